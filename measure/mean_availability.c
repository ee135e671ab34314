/* The mean of the availability over a window. */
#include "measure/compound/rewards.h"

const measure_kind MEAN_AVAILABILITY_KIND = {
    .name = "mean_availability",
    .title = "Mean availability from time 0",
    .phrase = "the share of the time so far in which the system has met its demand",
    .unit = UNIT_PROBABILITY,
    .sense = RISING,
    .reward = reward_of_meeting,
    .over_time = true,
    .momentary = "availability",
};
