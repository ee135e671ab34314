/* P(performance >= demand). */
#include "measure/compound/rewards.h"

extern const measure_kind UNAVAILABILITY_KIND;

const measure_kind AVAILABILITY_KIND = {
    .name = "availability",
    .title = "Availability",
    .phrase = "the chance that the system meets its demand (its availability)",
    .unit = UNIT_PROBABILITY,
    .sense = RISING,
    .reward = reward_of_meeting,
    .complement = &UNAVAILABILITY_KIND,
};
