#include "markov/joint_space.h"

#include <string.h>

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

static size_t find_coded(const joint_space *space, const uint32_t *census, uint64_t code)
{
    hash_probe probe = hash_find(hash_mix(code, 0));
    for (size_t state = 0; hash_next(&space->index, &probe, &state);)
        if (memcmp(census_of(space, state), census, space->slot_count * sizeof *census) == 0)
            return state;
    return SIZE_MAX;
}

size_t space_find(const joint_space *space, const uint32_t *census)
{
    return find_coded(space, census, census_code(space, census));
}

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
    const size_t found = find_coded(l->space, l->census, l->code - slot_code(from) + slot_code(to));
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

fmss_status space_weigh(const joint_space *space, const double *chances, arena *scratch,
                        double *probabilities, fmss_error *error)
{
    long double *log_factorials = NULL;
    long double *log_chances = NULL;
    size_t largest = 0;
    for (size_t g = 0; g < space->groups.count; g++)
        largest = space->groups.items[g].count > largest ? space->groups.items[g].count : largest;
    ALLOCATE(log_factorials, largest + 1, scratch, error);
    ALLOCATE(log_chances, space->slot_count, scratch, error);
    for (size_t n = 2; n <= largest; n++)
        log_factorials[n] = log_factorials[n - 1] + logl((long double)n);

    /* Far below the logarithm of any double, and finite, which is quick to add. */
    for (size_t slot = 0; slot < space->slot_count; slot++)
        log_chances[slot] = chances[slot] > 0 ? logl((long double)chances[slot]) : -1e30L;
    for (size_t state = 0; state < space->state_count; state++) {
        long double sum = 0;
        for (size_t g = 0; g < space->groups.count; g++)
            sum += log_chance(space->groups.items[g], census_of(space, state), log_factorials,
                              log_chances);
        probabilities[state] = exp((double)sum);
    }
    return FMSS_OK;
}
