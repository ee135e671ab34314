/* The rewards that several measures share. */
#ifndef FMSS_MEASURE_COMPOUND_REWARDS_H
#define FMSS_MEASURE_COMPOUND_REWARDS_H

#include "measure/kind.h"

/* 1 where the system meets the demand. Its `by_thresholds` is on the adequacy. */
fmss_status reward_of_meeting(const measure_request *request, system_reward *out);

/* 1 where it does not. Its `by_thresholds` is on the demand less the performance. */
fmss_status reward_of_missing(const measure_request *request, system_reward *out);

fmss_status reward_of_performance(const measure_request *request, system_reward *out);

/* max(demand - performance, 0). */
fmss_status reward_of_shortfall(const measure_request *request, system_reward *out);

/* The value of any expression of the system's pool. */
fmss_status reward_of_expression(const measure_request *request, expr root, system_reward *out);

/* Makes a reward's measure the sum over the rows of the demand table. Refuses a system that has
 * none, with the names of this measure and of the one to ask for instead. */
fmss_status reward_sum_over_periods(const measure_request *request, const char *name,
                                    const char *instead, system_reward *earnings);

/* Points the request at a copy of its system, whose performance and demand may then be changed. */
fmss_status request_own_system(measure_request *request);

/* The same for the system as it was before its groups were joined, if it has any. */
fmss_status request_unjoined(measure_request *request);

/* A request to compose a reward over a box. */
expectation_request reward_request(const compiled_system *system, reward earned,
                                   const interval *box, side end, monitor *watch);

/* For each unknown, how it moves `root` in every joint state at every level. */
fmss_status reward_trends(const measure_request *request, expr root, trend **out);

#endif
