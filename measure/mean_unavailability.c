/* The mean of the unavailability over a window, with all its digits. */
#include "measure/compound/rewards.h"

const measure_kind MEAN_UNAVAILABILITY_KIND = {
    .name = "mean_unavailability",
    .title = "Mean unavailability",
    .phrase = "the share of the time in which the system falls short of its demand",
    .unit = UNIT_PROBABILITY,
    .sense = FALLING,
    .reward = reward_of_missing,
    .over_time = true,
    .momentary = "unavailability",
};
