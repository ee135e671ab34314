/* E[performance]. */
#include "measure/compound/rewards.h"

const measure_kind PERFORMANCE_KIND = {
    .name = "performance",
    .title = "Expected performance",
    .phrase = "the expected performance",
    .unit = UNIT_PERFORMANCE,
    .sense = RISING,
    .ignores_demand = true,
    .continuous = true,
    .reward = reward_of_performance,
};
