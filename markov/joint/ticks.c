/* The chain is seen at the ticks of a Poisson clock that is faster than any of its states. */
#include <string.h>

#include "markov/joint/survival.h"
#include "markov/uniformization.h"

/* Beyond so many ticks, implicit steps are quicker: sooner where they need not iterate. */
enum {
    SMALL_CHAIN = 200,
    MOST_TICKS_IF_SMALL = 1000,
    MOST_TICKS = 10000,
    EDGES_A_POLL = 1 << 14
};

/* Keeps clear of subnormal numbers. */
static const double NOTHING = 1e-250;

static void tick(const leaky_chain *q, double length, const double *restrict before,
                 double *restrict after)
{
    for (size_t i = 0; i < q->state_count; i++) {
        const double stays = 1 - (q->exits[i] + q->leaks[i]) * length;
        const double chance = before[i] * stays + leaky_inflow(q, before, i) * length;
        after[i] = chance < NOTHING ? 0 : chance;
    }
}

static fmss_status follow(survival *life, double mean, double tick_length)
{
    const leaky_chain *q = &life->q;
    const size_t n = q->state_count;
    const size_t most = (size_t)(mean + 10 * sqrt(mean) + 40);
    double *chances = NULL;
    double *more = NULL; /* The chance of more ticks than each number. */
    double *walk = NULL;
    ALLOCATE(chances, most + 1, &life->leg, life->error);
    ALLOCATE(more, most + 1, &life->leg, life->error);
    ALLOCATE(walk, 2 * n, &life->leg, life->error);
    poisson_chances(mean, most, chances);
    for (size_t k = most; k-- > 0;)
        more[k] = more[k + 1] + chances[k + 1];

    memcpy(walk, life->alive, n * sizeof *walk);
    memset(life->alive, 0, n * sizeof *walk);
    for (size_t k = 0; k <= most; k++) {
        const double *now = walk + k % 2 * n;
        if (leaky_edge_count(q) >= EDGES_A_POLL)
            TRY(monitor_poll(life->watch, life->error));
        for (size_t i = 0; chances[k] >= NOTHING && i < n; i++)
            life->alive[i] += chances[k] * now[i];
        life->failed += more[k] * tick_length * leaky_loss(q, now);
        life->lived += more[k] * tick_length * leaky_mass(q, now);
        tick(q, tick_length, now, walk + (k + 1) % 2 * n);
    }
    return FMSS_OK;
}

fmss_status survival_by_ticks(survival *life, double length, bool *done)
{
    double fastest = 0;
    for (size_t i = 0; i < life->q.state_count; i++)
        fastest = greater(fastest, life->q.exits[i] + life->q.leaks[i]);
    const double mean = 1.02 * fastest * length + 0.5;
    *done = mean <= (life->q.state_count <= SMALL_CHAIN ? MOST_TICKS_IF_SMALL : MOST_TICKS);
    return *done ? follow(life, mean, length / mean) : FMSS_OK;
}
