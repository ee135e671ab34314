/* Each fuzzy value is drawn once for all its uses, from its membership function as a density.
 * Fuzzy probabilities are drawn on the condition that they sum to one. */
#ifndef FMSS_ANALYSIS_SAMPLING_PROBABILISTIC_H
#define FMSS_ANALYSIS_SAMPLING_PROBABILISTIC_H

#include "analysis/sampling/sampler.h"

/* Refuses fuzzy values that cannot be drawn. */
fmss_status probabilistic_check(study *s);

/* An experiment's `draw_values`. */
fmss_status fill_probabilistic_inputs(sampler *draw);

#endif
