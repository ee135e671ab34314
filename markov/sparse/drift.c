/* Foster's criterion: a height that is 0 at the root, and is expected to fall at a rate of at least
 * r everywhere else, is at least r times the time to the root. The height that is tried is the work
 * in hand: the time to the root if only those transitions happened that lead toward it. Where that
 * does not fall fast enough, the time in that state is made to count for more. */
#include "markov/sparse/drift.h"

enum {
    MOST_TRIES = 8
};

static const double SLOWEST_FALL = 1.0 / 32;

typedef struct height {
    double value;
    double sum; /* Of the rates toward the root, and then of each rate times its rise. */
} height;

/* A state's height is final at its turn, and its sum negative from then on. */
static void find_heights(const generator *q, const uint32_t *order, const float *extras,
                         height *all)
{
    for (size_t turn = 0; turn < q->state_count; turn++) {
        const uint32_t s = order[turn];
        const double own = turn == 0 ? 0 : (1 + (double)extras[s] + all[s].value) / all[s].sum;
        all[s] = (height){own, -1};
        for (size_t k = q->first_into[s]; k < q->first_into[s + 1]; k++) {
            height *before = &all[q->transitions[k].from];
            const double rate = before->sum >= 0 ? q->rates[k] : 0;
            before->value += rate * own;
            before->sum += rate;
        }
    }
}

/* Gives the slowest fall, and raises the extras where that is too slow. */
static double find_falls(const generator *q, size_t root, float *extras, height *all)
{
    double slowest = 1;
    for (size_t k = 0; k < q->transition_count; k++) {
        height *from = &all[q->transitions[k].from];
        from->sum += q->rates[k] * (all[q->transitions[k].to].value - from->value);
    }
    for (size_t s = 0; s < q->state_count; s++) {
        const double rounding = 8 * DBL_EPSILON * q->exits[s] * all[s].value;
        const double fall = s == root ? 1 : -(all[s].sum + 1) - rounding;
        if (!(fall >= SLOWEST_FALL))
            extras[s] += (float)lesser(1e30, 1 - 2 * fall);
        slowest = fall >= 0 ? lesser(slowest, fall) : 0;
    }
    return slowest;
}

fmss_status drift_bound_returns(const generator *q, const uint32_t *order, arena *memory,
                                double **returns, fmss_error *error)
{
    float *extras = NULL;
    height *all = arena_take(memory, q->state_count, sizeof *all);
    double fall = 0;
    *returns = NULL;
    ALLOCATE(extras, q->state_count, memory, error);
    if (all == NULL)
        return OUT_OF_MEMORY(error);
    for (size_t tries = 0; tries < MOST_TRIES && fall < SLOWEST_FALL; tries++) {
        TRY(monitor_poll(q->watch, error));
        for (size_t s = 0; s < q->state_count; s++)
            all[s] = (height){0, 0};
        find_heights(q, order, extras, all);
        fall = find_falls(q, order[0], extras, all);
    }
    if (fall < SLOWEST_FALL)
        return FMSS_OK;
    ALLOCATE(*returns, q->state_count, memory, error);
    for (size_t s = 0; s < q->state_count; s++)
        (*returns)[s] = all[s].value / fall;
    return FMSS_OK;
}
