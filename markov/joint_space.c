#include "markov/joint_space.h"

#include <string.h>

#include "base/count.h"
#include "base/number.h"
#include "markov/law.h"

enum {
    MOST_OUTCOMES = 1 << 27,
    OUTCOMES_A_POLL = 1 << 12
};

double census_count(size_t units, size_t states)
{
    double count = 1;
    for (size_t k = 1; k < states && isfinite(count); k++)
        count = round(count * (double)(units + k) / (double)k);
    return count;
}

fmss_status space_add_group(joint_space *space, const process *chain, arena *memory,
                            fmss_error *error)
{
    APPEND(space->groups, ((unit_group){chain, 0, space->slot_count, space->move_count}), memory,
           error);
    space->slot_count += chain->state_count;
    space->move_count += chain->transition_count;
    return FMSS_OK;
}

static uint32_t *census_of(const joint_space *space, size_t state)
{
    return space->censuses + state * space->slot_count;
}

/* A census's code is the sum of its units' codes, so that a move changes it in two steps. */
static uint64_t slot_code(size_t slot)
{
    return hash_mix(hash_mix(hash_mix(1, slot), 2), 3);
}

static uint64_t census_code(const joint_space *space, const uint32_t *census)
{
    uint64_t code = 0;
    for (size_t slot = 0; slot < space->slot_count; slot++)
        code += census[slot] * slot_code(slot);
    return code;
}

/* The state with this census, or SIZE_MAX. */
static size_t find_state(const joint_space *space, const uint32_t *census, uint64_t code)
{
    hash_probe probe = hash_find(hash_mix(code, 0));
    for (size_t state = 0; hash_next(&space->index, &probe, &state);)
        if (memcmp(census_of(space, state), census, space->slot_count * sizeof *census) == 0)
            return state;
    return SIZE_MAX;
}

/* ---- Moves ----------------------------------------------------------------------------------- */

/* One state's links. They are counted first, and written once there is room. */
typedef struct space_linker {
    joint_space *space;
    uint32_t *census; /* A copy, to move units in. */
    uint64_t code;
    uint32_t state, link_count;
} space_linker;

static size_t neighbour(const space_linker *l, size_t from, size_t to)
{
    l->census[from]--;
    l->census[to]++;
    const size_t found = find_state(l->space, l->census, l->code - slot_code(from) + slot_code(to));
    l->census[from]++;
    l->census[to]--;
    return found;
}

static void link_move(space_linker *l, uint32_t move, size_t from, size_t to)
{
    joint_space *space = l->space;
    if (l->census[from] > 0 && neighbour(l, from, to) == SIZE_MAX) {
        if (space->fatal != NULL)
            space->fatal[space->fatal_count] = (fatal_move){l->state, {move, l->census[from]}};
        space->fatal_count++;
    }
    const size_t source = l->census[to] > 0 ? neighbour(l, to, from) : SIZE_MAX;
    if (source != SIZE_MAX && space->moves != NULL) {
        space->transitions[l->link_count] = (transition){(uint32_t)source, l->state};
        space->moves[l->link_count] = (joint_move){move, l->census[from] + 1};
    }
    l->link_count += source != SIZE_MAX;
}

static fmss_status link_states(space_linker *l, monitor *watch, fmss_error *error)
{
    joint_space *space = l->space;
    space->fatal_count = l->link_count = 0;
    for (l->state = 0; l->state < space->state_count;
         space->first_into[++l->state] = l->link_count) {
        const double done = l->state / (double)space->state_count + (space->moves != NULL);
        if (l->state % 64 == 63)
            TRY(monitor_advance(watch, done / 2, error));
        memcpy(l->census, census_of(space, l->state), space->slot_count * sizeof *l->census);
        l->code = census_code(space, l->census);
        for (size_t g = 0; g < space->groups.count; g++) {
            const unit_group group = space->groups.items[g];
            for (size_t k = 0; k < group.chain->transition_count; k++)
                link_move(l, (uint32_t)(group.first_move + k),
                          group.first_slot + group.chain->transitions[k].from,
                          group.first_slot + group.chain->transitions[k].to);
        }
    }
    return FMSS_OK;
}

fmss_status space_link(joint_space *space, monitor *watch, arena *memory, fmss_error *error)
{
    space_linker l = {.space = space};
    for (size_t state = 0; state < space->state_count; state++)
        if (!hash_add(&space->index, hash_mix(census_code(space, census_of(space, state)), 0),
                      state, memory))
            return OUT_OF_MEMORY(error);
    ALLOCATE(l.census, space->slot_count, memory, error);
    ALLOCATE(space->first_into, space->state_count + 1, memory, error);
    TRY(link_states(&l, watch, error));
    ALLOCATE(space->transitions, l.link_count, memory, error);
    ALLOCATE(space->moves, l.link_count, memory, error);
    ALLOCATE(space->fatal, space->fatal_count, memory, error);
    return link_states(&l, watch, error);
}

fmss_status space_of_one_unit(const process *chain, arena *memory, joint_space *out,
                              fmss_error *error)
{
    *out = (joint_space){.state_count = chain->state_count};
    TRY(space_add_group(out, chain, memory, error));
    out->groups.items->count = 1;
    ALLOCATE(out->censuses, out->state_count * out->slot_count, memory, error);
    for (size_t state = 0; state < out->state_count; state++)
        census_of(out, state)[state] = 1;
    return space_link(out, NULL, memory, error);
}

/* ---- Probabilities --------------------------------------------------------------------------- */

/* The logarithm of a multinomial probability. The long type keeps the digits of its large terms,
 * which nearly cancel. */
static long double log_chance(unit_group group, const uint32_t *census,
                              const long double *log_factorials, const long double *log_chances)
{
    long double sum = log_factorials[group.count];
    for (size_t slot = group.first_slot; slot < group.first_slot + group.chain->state_count; slot++)
        if (census[slot] > 0)
            sum += census[slot] * log_chances[slot] - log_factorials[census[slot]];
    return sum;
}

static double chance_of_one(unit_group group, const uint32_t *census, const double *chances)
{
    size_t slot = group.first_slot;
    while (census[slot] == 0)
        slot++;
    return chances[slot];
}

fmss_status space_weigh(const joint_space *space, const double *chances, arena *scratch,
                        double *probabilities, fmss_error *error)
{
    long double *log_factorials = NULL;
    long double *log_chances = NULL;
    size_t largest = 0;
    if (space_is_explored(space)) {
        for (size_t state = 0; state < space->state_count; state++)
            probabilities[state] = state < space->slot_count ? chances[state] : 0;
        return FMSS_OK;
    }
    for (size_t g = 0; g < space->groups.count; g++)
        largest = greater_size(largest, space->groups.items[g].count);
    ALLOCATE(log_factorials, largest + 1, scratch, error);
    ALLOCATE(log_chances, space->slot_count, scratch, error);
    for (size_t n = 2; n <= largest; n++)
        log_factorials[n] = log_factorials[n - 1] + logl((long double)n);

    /* Far below the logarithm of any double, and finite, which is quick to add. */
    for (size_t slot = 0; largest > 1 && slot < space->slot_count; slot++)
        log_chances[slot] = chances[slot] > 0 ? logl((long double)chances[slot]) : -1e30L;
    for (size_t state = 0; state < space->state_count; state++) {
        const uint32_t *census = census_of(space, state);
        long double sum = 0;
        double product = 1;
        for (size_t g = 0; g < space->groups.count; g++)
            if (space->groups.items[g].count == 1)
                product *= chance_of_one(space->groups.items[g], census, chances);
            else
                sum += log_chance(space->groups.items[g], census, log_factorials, log_chances);
        probabilities[state] = largest > 1 ? product * exp((double)sum) : product;
    }
    return FMSS_OK;
}

/* ---- Maintenance ----------------------------------------------------------------------------- */

/* A move between slots. Its share is of the units that earlier ones have left. */
typedef struct slot_transfer {
    size_t from, to;
    double share;
} slot_transfer;

typedef struct maintenance_outcomes {
    const joint_space *space;
    monitor *watch;
    fmss_error *error;
    LIST(slot_transfer) transfers;
    uint32_t *unmoved, *census;
    double *after, lost;
    size_t outcomes;
} maintenance_outcomes;

/* Takes the chances of a chain's states, and of one more, through the tasks within a span. `spare`
 * has room for as many. */
static void take_tasks(const calendar *own, interval times, const double *outputs, size_t count,
                       double *spare, double *chances)
{
    for (size_t k = 0; k < own->task_count; k++) {
        const maintenance_task *task = &own->tasks[k];
        if (task->move_count == 0 || !calendar_does(own, k, times))
            continue;
        task_kept_shares(task, outputs, count + 1, spare);
        for (size_t s = 0; s <= count; s++)
            spare[s] *= chances[s];
        for (const maintenance_move *move = task->moves; move < task->moves + task->move_count;
             move++)
            spare[move->to] += greater(0, move_share(*move, outputs)) * chances[move->from];
        memcpy(chances, spare, (count + 1) * sizeof *chances);
    }
}

static fmss_status list_transfers(maintenance_outcomes *shop, unit_group group, interval times,
                                  const double *outputs, arena *scratch)
{
    const size_t n = group.chain->state_count;
    double *fates = NULL;
    ALLOCATE(fates, 2 * (n + 1), scratch, shop->error);
    for (size_t from = 0; from < n; from++) {
        double left = 1;
        memset(fates, 0, n * sizeof *fates);
        fates[from] = 1;
        take_tasks(&group.chain->calendar, times, outputs, n, fates + n + 1, fates);
        for (size_t to = 0; to < n; to++) {
            if (to == from || fates[to] == 0)
                continue;
            const slot_transfer next = {group.first_slot + from, group.first_slot + to,
                                        without_residue(left - fates[to], 1) > 0 ? fates[to] / left
                                                                                 : 1};
            APPEND(shop->transfers, next, scratch, shop->error);
            left -= fates[to];
        }
    }
    return FMSS_OK;
}

static fmss_status deliver(maintenance_outcomes *shop, double chance)
{
    const size_t state =
        find_state(shop->space, shop->census, census_code(shop->space, shop->census));
    *(state == SIZE_MAX ? &shop->lost : &shop->after[state]) += chance;
    if (++shop->outcomes > MOST_OUTCOMES)
        return REFUSE(shop->error, NOWHERE,
                      "a maintenance has more outcomes in the joint chain than the limit of %d; "
                      "let fewer of its moves take only a share of a state",
                      MOST_OUTCOMES);
    return shop->outcomes % OUTCOMES_A_POLL == 0 ? monitor_poll(shop->watch, shop->error) : FMSS_OK;
}

/* Tries each number of units for transfer `next`, by its binomial chance, and then the rest. */
static fmss_status share_out(maintenance_outcomes *shop, size_t next, double chance)
{
    while (next < shop->transfers.count && shop->unmoved[shop->transfers.items[next].from] == 0)
        next++;
    if (next == shop->transfers.count)
        return deliver(shop, chance);

    const slot_transfer move = shop->transfers.items[next];
    const uint32_t units = shop->unmoved[move.from];
    double log_chance = units * log(move.share);
    for (uint32_t moved = units;; moved--) {
        shop->unmoved[move.from] -= moved;
        shop->census[move.from] -= moved;
        shop->census[move.to] += moved;
        if (chance * exp(log_chance) > 0)
            TRY(share_out(shop, next + 1, chance * exp(log_chance)));
        shop->unmoved[move.from] += moved;
        shop->census[move.from] += moved;
        shop->census[move.to] -= moved;
        if (moved == 0 || move.share == 1)
            return FMSS_OK;
        log_chance += log(moved * (1 - move.share) / ((units - moved + 1) * move.share));
    }
}

double space_next_maintenance(const joint_space *space, double time)
{
    double next = INFINITY;
    for (size_t g = 0; g < space->groups.count; g++)
        next = lesser(next, calendar_next(&space->groups.items[g].chain->calendar, time));
    return next;
}

static bool may_resume_in(const joint_space *space, const uint32_t *census)
{
    for (size_t g = 0; g < space->groups.count; g++) {
        const unit_group group = space->groups.items[g];
        for (size_t s = 0; s < group.chain->state_count; s++)
            if (census[group.first_slot + s] > 0 && group.chain->calendar.task_count == 1 &&
                !task_may_leave_in(group.chain->calendar.tasks, s))
                return false;
    }
    return true;
}

size_t space_resuming_states(const joint_space *space)
{
    size_t count = 0;
    for (size_t state = 0; state < space->state_count; state++)
        count += space_is_explored(space) || may_resume_in(space, census_of(space, state));
    return count;
}

fmss_status space_check_horizon(const joint_space *space, double time, fmss_error *error)
{
    if (space->horizon == 0 || time <= space->horizon)
        return FMSS_OK;
    return REFUSE_AS(error, MESSAGE_NEEDS_SIMULATION, NOWHERE,
                     "the tasks of %s seldom or never repeat together, and its joint chain has "
                     "them only up to t = %s",
                     space->groups.items->chain->name, number_text(space->horizon).text);
}

static fmss_status maintain_explored(const joint_space *space, interval times,
                                     const double *outputs, arena *scratch, double *alive,
                                     double *lost, fmss_error *error)
{
    const size_t n = space->state_count;
    double *chances = NULL;
    TRY(space_check_horizon(space, times.high, error));
    ALLOCATE(chances, 2 * (n + 1), scratch, error);
    memcpy(chances, alive, n * sizeof *alive);
    take_tasks(&space->groups.items->chain->calendar, times, outputs, n, chances + n + 1, chances);
    memcpy(alive, chances, n * sizeof *alive);
    *lost = chances[n];
    return FMSS_OK;
}

/* Each unit takes its moves by chance, apart from the others. All happen at once, so only the
 * census after the last of them says whether the system still works. */
fmss_status space_maintain(const joint_space *space, interval times, const double *outputs,
                           monitor *watch, arena *scratch, double *alive, double *lost,
                           fmss_error *error)
{
    const size_t size = space->slot_count * sizeof *space->censuses;
    maintenance_outcomes shop = {.space = space, .watch = watch, .error = error};
    *lost = 0;
    if (space_is_explored(space) && process_is_maintained(space->groups.items->chain))
        return maintain_explored(space, times, outputs, scratch, alive, lost, error);
    for (size_t g = 0; g < space->groups.count; g++)
        if (calendar_occasion(&space->groups.items[g].chain->calendar, times) != 0)
            TRY(list_transfers(&shop, space->groups.items[g], times, outputs, scratch));
    if (shop.transfers.count == 0)
        return FMSS_OK;
    ALLOCATE(shop.unmoved, space->slot_count, scratch, error);
    ALLOCATE(shop.census, space->slot_count, scratch, error);
    ALLOCATE(shop.after, space->state_count, scratch, error);
    for (size_t state = 0; state < space->state_count; state++) {
        if (alive[state] == 0)
            continue;
        memcpy(shop.unmoved, census_of(space, state), size);
        memcpy(shop.census, shop.unmoved, size);
        TRY(share_out(&shop, 0, alive[state]));
    }
    memcpy(alive, shop.after, space->state_count * sizeof *alive);
    *lost = shop.lost;
    return FMSS_OK;
}
