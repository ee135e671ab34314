/* A polynomial that is proved to lie near a semi-Markov process's answers all over a cell. */
#ifndef FMSS_MARKOV_RENEWAL_SURFACE_H
#define FMSS_MARKOV_RENEWAL_SURFACE_H

#include "markov/kind.h"
#include "markov/renewal/chebyshev.h"
#include "markov/renewal/growth.h"

typedef struct surface_axis {
    size_t number;
    bool by_logarithm;
    interval span;    /* Of its coordinate. */
    double steepness; /* The error's slope is at most so many times the error, from -1 to 1. */
} surface_axis;

typedef struct answer_surface {
    renewal_cell cell; /* Its numbers must last. */
    chebyshev_grid grid;
    surface_axis axes[MOST_VARIABLES];
    size_t width; /* Of the answers: one for each state, or for each transition and one more. */

    double error;     /* Of any answers with weights of at most 1. It may be infinite. */
    double spreading; /* What an error at the nodes grows by between them. */
    bool is_fine;     /* More nodes would prove no more. */

    double time;
    double *terms; /* For each answer, at that time. */
    double noise;  /* The solver does not keep the digits of a smaller answer. */
} answer_surface;

/* Chooses at most `most_nodes` nodes. It solves the process at a few points of the cell. */
fmss_status surface_design(process_solver *solver, renewal_cell cell, double most_nodes,
                           arena *scratch, answer_surface *out, fmss_error *error);

/* Solves the process at the nodes, unless the solver remembers that. */
fmss_status surface_fit(process_solver *solver, answer_surface *s, double time, arena *memory,
                        arena *scratch, fmss_error *error);

/* Encloses the sum of the answers times `weights` over numbers within the cell, and unless `slopes`
 * is NULL its slope by each number that has a width there. `room` has twice the grid's size. */
interval surface_enclose(const answer_surface *s, const interval *numbers, const double *weights,
                         double *room, interval *slopes);

#endif
