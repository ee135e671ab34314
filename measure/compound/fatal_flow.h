/* The flow of probability along the fatal moves of some modules in series. It is a polynomial in
 * the units' probabilities and rates that has no negative term, so it keeps its digits. */
#ifndef FMSS_MEASURE_COMPOUND_FATAL_FLOW_H
#define FMSS_MEASURE_COMPOUND_FATAL_FLOW_H

#include "markov/generator.h"
#include "markov/joint_space.h"
#include "measure/measure.h"

/* An evaluator of `f` that sums each module's flow, times the chance that the others work. The
 * modules must last as long as it does, and so must the readings of their parts. */
fmss_status fatal_flow_open(const measure *f, const series_modules *modules, size_t reading_count,
                            const part_reading *readings, scope over, evaluator **out);

/* For such an evaluator after a move, the flow along each fatal move of its first module. */
void fatal_flows(evaluator *f, double *out);

/* What any evaluator of a frequency starts from, given the products of one evaluation. */
evaluator flow_evaluator(const measure *f, scope over, size_t cost);

/* A chain's rates at these inputs of its law, and at one of the workspace's times. */
fmss_status flow_rates(workspace *w, const process *chain, const double *inputs, size_t when,
                       arena *memory, generator *out);

#endif
