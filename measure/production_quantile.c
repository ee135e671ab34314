/* The quantiles of what one history delivers in a window, as a share of its demand there. */
#include "base/number.h"
#include "measure/catalog.h"

static fmss_status share_at_chances(const measure_request *request, system_reward *out)
{
    static const double USUAL[] = {0.1, 0.5, 0.9};
    const compiled_system *system = request->system;
    for (size_t k = 0; k < request->at.count; k++)
        if (!(request->at.values[k] > 0 && request->at.values[k] < 1))
            return REFUSE(
                request->error, NOWHERE,
                "production_quantile needs --at between 0 and 1, and not at %s; P90, which "
                "nine windows in ten pass, is at 0.1",
                number_text(request->at.values[k]).text);
    if (system->subsystems.count > 0)
        return REFUSE(
            request->error, system->parts.items[system->subsystems.items[0].component].where,
            "production_quantile needs the history of each part, and a subsystem has only "
            "bounds at each time; write its components into this model");
    TRY(kind_of(PRODUCTION_AVAILABILITY)->reward(request, out));
    out->at = request->at.count > 0 ? request->at : (axis){COUNT_OF(USUAL), USUAL, NULL};
    return FMSS_OK;
}

const measure_kind PRODUCTION_QUANTILE_KIND = {
    .name = "production_quantile",
    .title = "Quantiles of production",
    .subject = OF_HISTORIES,
    .unit = UNIT_PROBABILITY,
    .argument = UNIT_PROBABILITY,
    .sense = RISING,
    .continuous = true,
    .reward = share_at_chances,
    .over_time = true,
    .momentary = "deficiency",
};
