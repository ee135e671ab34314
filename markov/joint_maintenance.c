/* Each unit takes its moves by chance, apart from the others. All happen at once, so only the
 * census after the last of them says whether the system still works. */
#include "markov/joint_maintenance.h"

#include <string.h>

#include "markov/law.h"

enum {
    MOST_OUTCOMES = 1 << 27,
    OUTCOMES_A_POLL = 1 << 12
};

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

static fmss_status list_transfers(maintenance_outcomes *shop, unit_group group, arena *scratch)
{
    const maintenance_move *all = group.chain->maintenance_moves;
    for (size_t k = 0; k < group.chain->maintenance_move_count; k++) {
        double left = 1;
        for (size_t earlier = 0; earlier < k; earlier++)
            left -= all[earlier].from == all[k].from ? all[earlier].share : 0;
        const slot_transfer next = {
            group.first_slot + all[k].from, group.first_slot + all[k].to,
            without_residue(left - all[k].share, 1) > 0 ? all[k].share / left : 1};
        if (all[k].share > 0)
            APPEND(shop->transfers, next, scratch, shop->error);
    }
    return FMSS_OK;
}

static fmss_status deliver(maintenance_outcomes *shop, double chance)
{
    const size_t state = space_find(shop->space, shop->census);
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

/* How many a maintained chain has had by `time`. */
static double maintenance_count(const process *chain, double time)
{
    return round((time - chain_instant(chain, time).age) / chain->maintenance_interval);
}

double space_next_maintenance(const joint_space *space, double time)
{
    double next = INFINITY;
    for (size_t g = 0; g < space->groups.count; g++) {
        const process *chain = space->groups.items[g].chain;
        if (chain->maintenance_interval > 0)
            next = lesser(next, (maintenance_count(chain, time) + 1) * chain->maintenance_interval);
    }
    return next;
}

static bool may_resume_in(const joint_space *space, const uint32_t *census)
{
    for (size_t g = 0; g < space->groups.count; g++) {
        const unit_group group = space->groups.items[g];
        for (size_t s = 0; s < group.chain->state_count; s++)
            if (census[group.first_slot + s] > 0 && !chain_may_resume_in(group.chain, s))
                return false;
    }
    return true;
}

size_t space_resuming_states(const joint_space *space)
{
    size_t count = 0;
    for (size_t state = 0; state < space->state_count; state++)
        count += may_resume_in(space, space->censuses + state * space->slot_count);
    return count;
}

fmss_status space_maintain(const joint_space *space, interval times, monitor *watch, arena *scratch,
                           double *alive, double *lost, fmss_error *error)
{
    const size_t size = space->slot_count * sizeof *space->censuses;
    maintenance_outcomes shop = {.space = space, .watch = watch, .error = error};
    for (size_t g = 0; g < space->groups.count; g++) {
        const process *chain = space->groups.items[g].chain;
        if (chain->maintenance_interval > 0 &&
            maintenance_count(chain, times.high) > maintenance_count(chain, times.low))
            TRY(list_transfers(&shop, space->groups.items[g], scratch));
    }
    *lost = 0;
    if (shop.transfers.count == 0)
        return FMSS_OK;
    ALLOCATE(shop.unmoved, space->slot_count, scratch, error);
    ALLOCATE(shop.census, space->slot_count, scratch, error);
    ALLOCATE(shop.after, space->state_count, scratch, error);
    for (size_t state = 0; state < space->state_count; state++) {
        if (alive[state] == 0)
            continue;
        memcpy(shop.unmoved, space->censuses + state * space->slot_count, size);
        memcpy(shop.census, shop.unmoved, size);
        TRY(share_out(&shop, 0, alive[state]));
    }
    memcpy(alive, shop.after, space->state_count * sizeof *alive);
    *lost = shop.lost;
    return FMSS_OK;
}
