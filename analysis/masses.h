/* A circuit run on state probabilities that need not sum to one: each joint state counts with the
 * plain product of those of all the units in use. */
#ifndef FMSS_ANALYSIS_MASSES_H
#define FMSS_ANALYSIS_MASSES_H

#include "model/system.h"
#include "ugf/circuit.h"

typedef struct masses {
    const compiled_system *source;
    const circuit *polynomial;
    size_t *first_state; /* Each component's place in `values`, and then their number. */
    double *values;      /* The caller's to fill: one for each state of each component. */

    /* Of the last run: */
    double *slots;
    double factor;
} masses;

fmss_status masses_open(const compiled_system *source, const circuit *polynomial, arena *memory,
                        masses *out, fmss_error *error);

void masses_run(masses *m);

/* An objective of the circuit, at the last run. */
double masses_value(const masses *m, const objective *goal);

/* Its derivative by each of `values`, for an objective with no negative weight. Where all of a
 * component's are zero, every derivative is given as zero. `adjoints` are circuit_adjoints. */
void masses_gradient(const masses *m, const objective *goal, double *adjoints, double *gradient);

#endif
