/* The mean over time of a reward's expectation, or its share of the mean of a divisor. */
#ifndef FMSS_MEASURE_COMPOUND_REWARD_MEAN_H
#define FMSS_MEASURE_COMPOUND_REWARD_MEAN_H

#include "measure/kind.h"
#include "measure/measure.h"

/* That of a loss keeps its digits, however small it is. */
fmss_status reward_mean_make(const measure_request *request, const system_reward *earnings,
                             bool is_loss, const measure **out);

#endif
