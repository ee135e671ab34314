/* The mean of the availability over a window. */
#include "measure/compound/rewards.h"

extern const measure_kind MEAN_UNAVAILABILITY_KIND;

const measure_kind MEAN_AVAILABILITY_KIND = {
    .name = "mean_availability",
    .title = "Mean availability",
    .phrase = "the share of the time in which the system meets its demand",
    .unit = UNIT_PROBABILITY,
    .sense = RISING,
    .reward = reward_of_meeting,
    .over_time = true,
    .momentary = "availability",
    .complement = &MEAN_UNAVAILABILITY_KIND,
};
