/* P(performance < demand), with all its digits. */
#include "measure/compound/rewards.h"

const measure_kind UNAVAILABILITY_KIND = {
    .name = "unavailability",
    .title = "Unavailability",
    .phrase = "the chance that the system falls short of its demand (its unavailability)",
    .unit = UNIT_PROBABILITY,
    .sense = FALLING,
    .reward = reward_of_missing,
};
