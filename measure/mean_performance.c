/* The mean of E[performance] over a window. */
#include "measure/compound/rewards.h"

const measure_kind MEAN_PERFORMANCE_KIND = {
    .name = "mean_performance",
    .title = "Mean performance",
    .phrase = "the mean performance",
    .unit = UNIT_PERFORMANCE,
    .sense = RISING,
    .ignores_demand = true,
    .continuous = true,
    .reward = reward_of_performance,
    .over_time = true,
    .momentary = "performance",
};
