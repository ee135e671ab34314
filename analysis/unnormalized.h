/* A circuit run on state probabilities that need not sum to one: each joint state counts with the
 * plain product of those of all the units in use. */
#ifndef FMSS_ANALYSIS_UNNORMALIZED_H
#define FMSS_ANALYSIS_UNNORMALIZED_H

#include "model/system.h"
#include "ugf/circuit.h"

typedef struct unnormalized_pass {
    const compiled_system *system;
    const circuit *polynomial;
    size_t *first_state; /* Each component's place in `values`, and then their number. */
    double *values;      /* The caller's to fill: one for each state of each component. */

    /* Of the last run: */
    double *slots;
    double factor;
} unnormalized_pass;

fmss_status unnormalized_open(const compiled_system *system, const circuit *polynomial,
                              arena *memory, unnormalized_pass *out, fmss_error *error);

void unnormalized_run(unnormalized_pass *m);

/* An objective of the circuit, at the last run. */
double unnormalized_value(const unnormalized_pass *m, const objective *goal);

/* Its derivative by each of `values`, for an objective with no negative weight. Where all of a
 * component's are zero, every derivative is given as zero. `adjoints` are circuit_adjoints. */
void unnormalized_gradient(const unnormalized_pass *m, const objective *goal, double *adjoints,
                           double *gradient);

#endif
