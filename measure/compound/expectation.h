/* The measures that are a polynomial in the parts' probabilities at one time. */
#ifndef FMSS_MEASURE_COMPOUND_EXPECTATION_H
#define FMSS_MEASURE_COMPOUND_EXPECTATION_H

#include "measure/compound/circuit_box.h"
#include "measure/kind.h"

/* The expectation of a reward. With crisp performances, one circuit serves every box. */
fmss_status expectation_make(const measure_request *request, const system_reward *earnings,
                             const measure **out);

/* The sum of its first number over some draws of the random variables. */
fmss_status expectation_over_draws(const measure_request *request, reward earned, draws pilot,
                                   const measure **out);

/* One that is composed already. */
fmss_status expectation_of_circuit(const measure_request *request, const system_reward *earnings,
                                   const expectation *composed, const measure **out);

/* The probabilities of `count` events of one circuit. Only a single one keeps its ranks. */
fmss_status probabilities_make(const measure_request *request, size_t count,
                               const objective *events, const measure **out);

/* The evaluator of each of those. */
typedef struct expectation_evaluator {
    evaluator base;
    expectation composed;
    double scale;
    circuit_pass pass;
    circuit_box enclosed; /* At need. */
} expectation_evaluator;

static inline expectation_evaluator *as_expectation(evaluator *f)
{
    return (expectation_evaluator *)f;
}

/* What a circuit reads, with the ranks of an objective unless those are NULL. */
fmss_status readings_of(const compiled_system *system, const circuit *polynomial,
                        const double *const *ranks, arena *memory, part_reading **out,
                        fmss_error *error);

#endif
