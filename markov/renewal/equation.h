/* The Markov renewal equation. With S the chance that a stay lasts and k the density of each move,
 * the chance to be in state j at a time t after state i was entered is
 *
 *     v[i][j](t) = S[i](t) (i == j) + the sum over the moves i -> m of (k * v[m][j])(t)
 */
#ifndef FMSS_MARKOV_RENEWAL_EQUATION_H
#define FMSS_MARKOV_RENEWAL_EQUATION_H

#include "markov/renewal/sojourn.h"

typedef struct renewal_request {
    semi_markov unit;
    resolution fine;
    double horizon;    /* No earlier than the resolution's time. No piece depends on it. */
    bool counts_moves; /* Each on its own, and not all together. */
    monitor *watch;
} renewal_request;

/* For each state at the start, `out` has the chance of each state, and then the mean number of
 * moves so far. */
fmss_status renewal_solve(const renewal_request *request, arena *memory, piecewise *out,
                          fmss_error *error);

#endif
