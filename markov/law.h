/* A process's law as time goes by: its clocks and its maintenance. */
#ifndef FMSS_MARKOV_LAW_H
#define FMSS_MARKOV_LAW_H

#include "markov/process.h"

/* The indices of the givens that a rate may use: the mission time, and the calendar's age.
 * Each has the range CLOCK_RANGE. */
enum {
    CLOCK_TIME = INT32_MAX - 1,
    CLOCK_AGE
};
#define CLOCK_RANGE ((interval){0, (double)INFINITY})

/* Whether some rate uses CLOCK_TIME, or CLOCK_AGE. */
bool chain_uses(const process *chain, size_t clock);

/* Whether its rates and its maintenance repeat, from the calendar's lead-in on. Only such a chain
 * may be settled. That its states go round a cycle shows only at a point. */
bool chain_repeats(const process *chain);

/* The outputs of a law, with or without its clocks, as expressions of a pool. */
fmss_status law_express(const tape *law, const fuzzy_number *numbers, expression_pool *pool,
                        arena *memory, expr **outputs, fmss_error *error);

/* A reading of a chain's clocks. */
typedef struct instant {
    double time, age;
} instant;

instant chain_instant(const process *chain, double time);

/* As tape_evaluate on the law when the clocks read `now`. tape_gradient on `law` may follow. */
void chain_evaluate(const process *chain, const double *point, instant now, double *scratch,
                    double *outputs);

/* As tape_enclose on the law over all times. tape_slopes on `law` may follow. */
void chain_enclose_law(const process *chain, const interval *box, interval *scratch,
                       interval *outputs);

/* The same at one point of an ageing chain's inputs, over some times and ages. */
void chain_enclose_span(const process *chain, const double *point, interval times, interval ages,
                        interval *scratch, interval *outputs);

#endif
