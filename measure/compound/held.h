/* An expectation with any one unit held in any state, for all of them from one backward pass. */
#ifndef FMSS_MEASURE_COMPOUND_HELD_H
#define FMSS_MEASURE_COMPOUND_HELD_H

#include "measure/compound/expectation.h"

/* For a call of an expectation: fills its adjoints, which the two below read. */
fmss_status held_prepare(const measure_call *call);

/* Encloses the measure with one unit of an input held in each state. */
void held_values(const measure_call *call, const circuit_input *input, interval *out);

/* Encloses the same for one state, less that for `other`. */
interval held_contrast(const measure_call *call, const circuit_input *input, size_t state,
                       size_t other);

/* Encloses the same for one state, less the measure as it is. */
interval held_gain(const measure_call *call, const circuit_input *input, size_t state);

/* For an evaluator whose adjoints are filled: the change in it as one unit of an input gets other
 * probabilities. */
double held_change(const expectation_evaluator *f, const circuit_input *input,
                   const double *probabilities);

/* For each part, its input in the circuit of such a call, or NULL if it cannot matter. */
fmss_status held_inputs(const measure_call *call, arena *memory, const circuit_input ***out);

#endif
