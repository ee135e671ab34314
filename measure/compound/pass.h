/* A circuit at a point: the parts' probabilities go in, and gradients come back to the unknowns. */
#ifndef FMSS_MEASURE_COMPOUND_PASS_H
#define FMSS_MEASURE_COMPOUND_PASS_H

#include "measure/measure.h"
#include "ugf/circuit.h"

typedef struct circuit_pass {
    workspace *w;
    const compiled_system *system;
    const circuit *polynomial;
    arena *memory;

    double *slots;
    double *inputs; /* Of each part's law in turn, at the last move. */
    size_t when;
    double time;
    size_t unpolled;

    double *adjoints;       /* After pass_differentiate. */
    double *nudged, *bend;  /* See pass_nudge. */
    double *gains, *slopes; /* Room for any part. */
} circuit_pass;

fmss_status pass_open(workspace *w, const compiled_system *system, const circuit *polynomial,
                      arena *memory, circuit_pass *out);

static inline const system_part *pass_part(const circuit_pass *pass, const circuit_input *input)
{
    return &pass->system->parts.items[input->component];
}

/* Fills the slots. It solves only the parts that the move has changed. */
fmss_status pass_move(circuit_pass *pass, const double *point, size_t when);

/* Fills the adjoints of one objective. */
fmss_status pass_differentiate(circuit_pass *pass, const objective *goal);

/* From `adjoints`, the pass's or any others: the change in the objective as one unit of an input is
 * held in `state` and not in `other`. */
double pass_contrast(const double *adjoints, const circuit_input *input, size_t state,
                     size_t other);

/* An input's most probable state at the last move. */
size_t pass_likeliest(const circuit_pass *pass, const circuit_input *input);

/* The change as it is held in each state, and not left to chance. It lasts until the next call. */
const double *pass_gains(const circuit_pass *pass, const double *adjoints,
                         const circuit_input *input);

/* Adds the gradient of the objective that has these adjoints. */
fmss_status pass_pull_back(const circuit_pass *pass, const double *adjoints, slope_list by);

/* For second derivatives, copy the slots to `nudged` with the first, and move some probability
 * there by a short `step`. The second fills `bend` with the slope of each adjoint along that. */
fmss_status pass_nudge(circuit_pass *pass);
void pass_bend(const circuit_pass *pass, const objective *goal, double step);

#endif
