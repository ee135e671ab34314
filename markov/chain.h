/* A component's states, and the law of their probabilities. */
#ifndef FMSS_MARKOV_CHAIN_H
#define FMSS_MARKOV_CHAIN_H

#include "expr/tape.h"

typedef struct transition {
    size_t from, to;
} transition;

/* At each maintenance this share of one state's probability moves to another, all moves at once. */
typedef struct overhaul {
    size_t from, to;
    double share;
} overhaul;

/* The indices of the givens that a rate may use: the mission time, and the time since the
 * component's last maintenance. Each has the range CLOCK_RANGE. */
enum {
    CLOCK_TIME = INT32_MAX - 1,
    CLOCK_AGE
};
#define CLOCK_RANGE ((interval){0, (double)INFINITY})

/* A continuous-time Markov chain whose rates and initial probabilities depend on unknowns. One
 * with no transitions keeps its initial probabilities for ever. */
typedef struct process {
    const char *name; /* For messages. */
    size_t state_count, transition_count;
    const transition *transitions; /* Between different states; no pair stands twice. */

    /* Outputs: each transition's rate, then each state's initial probability. Its inputs are the
     * unknowns alone, so its rates mean nothing if the chain ages. */
    tape law;

    /* The same steps, with the clocks that they use as further inputs. */
    tape clocked_law;
    bool ages; /* Some rate uses a clock. */

    double maintenance_interval; /* 0 without maintenance. */
    size_t overhaul_count;
    const overhaul *overhauls; /* The shares that leave one state sum to at most 1. */
} process;

/* Whether its generator changes with time or it is maintained, so that it has no limit. */
static inline bool process_is_timed(const process *chain)
{
    return chain->ages || chain->maintenance_interval > 0;
}

/* Fills the laws and `ages` of a chain that has its counts. `outputs` are as the law's; a rate may
 * hold the clocks. */
fmss_status process_compile(const expression_pool *pool, const expr *outputs, arena *memory,
                            process *chain, fmss_error *error);

/* Whether some rate uses CLOCK_TIME, or CLOCK_AGE. */
bool chain_uses(const process *chain, size_t clock);

/* The share of a state's probability that no overhaul moves. */
double chain_kept_share(const process *chain, size_t state);

/* A reading of a chain's clocks. */
typedef struct instant {
    double time, age;
} instant;

/* A time within rounding of a maintenance is just after it, with an age of 0. */
instant chain_instant(const process *chain, double time);

/* As tape_evaluate on the law when the clocks read `now`. tape_gradient on `law` may follow. */
void chain_evaluate(const process *chain, const double *point, instant now, double *scratch,
                    double *outputs);

/* As tape_enclose on the law over all times. tape_slopes on `law` may follow. */
void chain_enclose_law(const process *chain, const interval *box, interval *scratch,
                       interval *outputs);

#endif
