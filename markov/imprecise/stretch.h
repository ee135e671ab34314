/* A span of a timed chain's life that no instant of a calendar falls within, and its steps. */
#ifndef FMSS_MARKOV_IMPRECISE_STRETCH_H
#define FMSS_MARKOV_IMPRECISE_STRETCH_H

#include "markov/imprecise/chain.h"

enum {
    DEEPEST_STEP = 100
};

typedef struct chain_stretch {
    imprecise_chain *c;
    interval span;
    bool stopped;
    size_t task_count; /* That may be done at its end. Those of several units count as one. */
    double *exposures; /* About the integral of each move's rate over it. */
} chain_stretch;

/* From the start of `most` to the next instant, or else to its end. */
fmss_status stretch_open(imprecise_chain *c, interval most, arena *memory, chain_stretch *out);

/* Reads the rates over some times from its start, which `depth` splits have led to. Says whether
 * they move too far there for one step, and then where to split it. */
bool stretch_splits(const chain_stretch *s, interval ahead, size_t depth, double *middle);

/* Whether one of those tasks moves anything then. The second fills its square matrix. */
bool stretch_does(const chain_stretch *s, size_t task);
fmss_status stretch_task(const chain_stretch *s, size_t task, const sloped_matrix *out);

#endif
