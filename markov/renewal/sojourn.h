/* One stay in a state: how long it lasts, and which move ends it. */
#ifndef FMSS_MARKOV_RENEWAL_SOJOURN_H
#define FMSS_MARKOV_RENEWAL_SOJOURN_H

#include "markov/renewal/piecewise.h"
#include "markov/renewal/semi_markov.h"

/* Only what is asked of an answer need be resolved. */
typedef struct resolution {
    double time;   /* None is asked for before it. */
    double chance; /* A smaller probability need not keep its digits. */
} resolution;

typedef struct sojourn {
    semi_markov unit;
    LIST(size_t) moves;
    double plain_rate;    /* The sum over the moves that are not drawn. */
    double typical;       /* About its median, but no more than the resolution's time. */
    LIST(double) corners; /* The times above 0 at which a density may jump. */

    /* For each move, the density of the stay's ending by it. It is 0 beyond the pieces. */
    piecewise densities;
} sojourn;

/* Finds the densities up to `horizon` at least, which may be infinite. No piece depends on that. */
fmss_status sojourn_fit(semi_markov unit, size_t state, resolution fine, double horizon,
                        arena *memory, sojourn *out, fmss_error *error);

/* The chance that it is shorter or longer than `time`. */
double sojourn_tail(const sojourn *stay, side end, double time);

/* Sets the chance of each of a state's moves in `chances`, which has all the transitions, and gives
 * the mean length of a stay. One of them is drawn. */
fmss_status sojourn_totals(semi_markov unit, size_t state, arena *scratch, double *chances,
                           double *mean, fmss_error *error);

#endif
