/* The deficiency, summed over the periods of a demand table. */
#include "measure/compound/rewards.h"

static fmss_status lost_energy(const measure_request *request, system_reward *out)
{
    TRY(reward_of_shortfall(request, out));
    return reward_sum_over_periods(request, "eens", "deficiency", out);
}

const measure_kind EENS_KIND = {
    .name = "eens",
    .title = "Expected energy not supplied",
    .phrase = "the expected energy not supplied",
    .unit = UNIT_ENERGY_OF_SPAN,
    .sense = FALLING,
    .continuous = true,
    .reward = lost_energy,
};
