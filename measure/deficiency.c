/* E[max(demand - performance, 0)]. */
#include "measure/compound/rewards.h"

const measure_kind DEFICIENCY_KIND = {
    .name = "deficiency",
    .title = "Expected deficiency",
    .phrase = "the expected shortfall",
    .unit = UNIT_PERFORMANCE,
    .sense = FALLING,
    .continuous = true,
    .reward = reward_of_shortfall,
};
