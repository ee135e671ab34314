/* A large chain, cut at likely states: its *roots*. A transition into one becomes a killing. The
 * rest is soon killed, however rare the events of interest, and so its equations can be proved. */
#ifndef FMSS_MARKOV_SPARSE_EXCURSION_H
#define FMSS_MARKOV_SPARSE_EXCURSION_H

#include "markov/sparse/balance.h"

/* The share to which the time in each state is found. */
#define EXCURSION_TOLERANCE 1e-10

/* A transition into a root, as it was. */
typedef struct cut_link {
    uint32_t number;
    double rate, killing; /* The second is that of its source. */
} cut_link;

/* Start from the first six fields. Every state leads to a killing, or to a root that leads back to
 * itself. */
typedef struct excursions {
    generator *q; /* It stays cut until excursions_mend. */
    size_t root_count;
    uint32_t *roots;
    const uint32_t *groups; /* Each state's root, by its number; NULL if there is one. */
    arena *memory;
    fmss_error *error;

    double *starts, *times; /* For each state, with one start in each root. */
    balance solver;
    LIST(cut_link) cuts;
    arena *of_cut;
} excursions;

/* Cuts the chain, and gives it rough times from a guess, which may be NULL. `solver.overran` says
 * that some state is far likelier than its root, and that the times mean nothing. */
fmss_status excursions_estimate(excursions *e, const double *guess);

/* Then proves the times, unless it overruns. */
fmss_status excursions_prove(excursions *e);

/* Both, while each root gives way to any far likelier state of its group. */
fmss_status excursions_find(excursions *e);

/* Gives the chain back its rates and its killing, also after a failure. */
void excursions_mend(excursions *e);

/* The mean time that a large chain spends in each state before its killing, which every state
 * leads to. It needs `first_into` and `exits`, and changes its rates for a while. */
fmss_status sparse_sojourns(generator *q, arena *memory, double *times, fmss_error *error);

#endif
