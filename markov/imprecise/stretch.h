/* A span of a timed chain's life that no maintenance falls within, and its steps. */
#ifndef FMSS_MARKOV_IMPRECISE_STRETCH_H
#define FMSS_MARKOV_IMPRECISE_STRETCH_H

#include "markov/imprecise/chain.h"

enum {
    DEEPEST_STEP = 100
};

typedef struct chain_stretch {
    imprecise_chain *c;
    interval span;
    bool maintained;   /* At its end. */
    double *exposures; /* About the integral of each move's rate over it. */
} chain_stretch;

/* From the start of `most` to the next maintenance, or else to its end. */
fmss_status stretch_open(imprecise_chain *c, interval most, arena *memory, chain_stretch *out);

/* Reads the rates over some times from its start, which `depth` splits have led to. Says whether
 * they move too far there for one step, and then where to split it. */
bool stretch_splits(const chain_stretch *s, interval ahead, size_t depth, double *middle);

/* Fills the square matrix of the maintenance at its end. */
fmss_status stretch_maintenance(const chain_stretch *s, const sloped_matrix *out);

#endif
