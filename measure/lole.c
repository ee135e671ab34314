/* The unavailability, summed over the periods of a demand table. */
#include "measure/compound/rewards.h"

static fmss_status lost_time(const measure_request *request, system_reward *out)
{
    TRY(reward_of_missing(request, out));
    return reward_sum_over_periods(request, "lole", "unavailability", out);
}

const measure_kind LOLE_KIND = {
    .name = "lole",
    .title = "Loss-of-load expectation",
    .phrase = "the expected time with too little supply (the loss-of-load expectation)",
    .unit = UNIT_TIME_OF_SPAN,
    .sense = FALLING,
    .reward = lost_time,
};
