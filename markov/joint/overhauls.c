/* Each unit takes its moves by chance, apart from the others. All happen at once, so only the
 * census after the last of them says whether the system still works. */
#include <string.h>

#include "markov/joint/survival.h"

enum {
    MOST_OUTCOMES = 1 << 27,
    OUTCOMES_A_POLL = 1 << 12
};

/* An overhaul between slots. Its share is of the units that earlier ones have left. */
typedef struct transfer {
    size_t from, to;
    double share;
} transfer;

typedef struct maintenance {
    survival *life;
    LIST(transfer) transfers;
    uint32_t *unmoved, *census;
    double *after;
    size_t outcomes;
} maintenance;

static fmss_status list_transfers(maintenance *shop, unit_group group)
{
    const overhaul *all = group.chain->overhauls;
    for (size_t k = 0; k < group.chain->overhaul_count; k++) {
        double left = 1;
        for (size_t earlier = 0; earlier < k; earlier++)
            left -= all[earlier].from == all[k].from ? all[earlier].share : 0;
        const transfer next = {group.first_slot + all[k].from, group.first_slot + all[k].to,
                               without_residue(left - all[k].share, 1) > 0 ? all[k].share / left
                                                                           : 1};
        if (all[k].share > 0)
            APPEND(shop->transfers, next, &shop->life->leg, shop->life->error);
    }
    return FMSS_OK;
}

static fmss_status deliver(maintenance *shop, double chance)
{
    survival *life = shop->life;
    const size_t state = space_find(life->space, shop->census);
    *(state == SIZE_MAX ? &life->failed : &shop->after[state]) += chance;
    if (++shop->outcomes > MOST_OUTCOMES)
        return REFUSE(life->error, NOWHERE,
                      "a maintenance has more outcomes in the joint chain than the limit of %d; "
                      "let fewer of its moves take only a share of a state",
                      MOST_OUTCOMES);
    return shop->outcomes % OUTCOMES_A_POLL == 0 ? monitor_poll(life->watch, life->error) : FMSS_OK;
}

/* Tries each number of units for transfer `next`, by its binomial chance, and then the rest. */
static fmss_status share_out(maintenance *shop, size_t next, double chance)
{
    while (next < shop->transfers.count && shop->unmoved[shop->transfers.items[next].from] == 0)
        next++;
    if (next == shop->transfers.count)
        return deliver(shop, chance);

    const transfer move = shop->transfers.items[next];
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

fmss_status survival_overhaul(survival *life, const bool *due)
{
    const joint_space *space = life->space;
    const size_t size = space->slot_count * sizeof *space->censuses;
    maintenance shop = {.life = life};
    ALLOCATE(shop.unmoved, space->slot_count, &life->leg, life->error);
    ALLOCATE(shop.census, space->slot_count, &life->leg, life->error);
    ALLOCATE(shop.after, space->state_count, &life->leg, life->error);
    for (size_t g = 0; g < space->groups.count; g++)
        if (due[g])
            TRY(list_transfers(&shop, space->groups.items[g]));
    for (size_t state = 0; state < space->state_count; state++) {
        if (life->alive[state] == 0)
            continue;
        memcpy(shop.unmoved, space->censuses + state * space->slot_count, size);
        memcpy(shop.census, shop.unmoved, size);
        TRY(share_out(&shop, 0, life->alive[state]));
    }
    memcpy(life->alive, shop.after, space->state_count * sizeof *life->alive);
    return FMSS_OK;
}
