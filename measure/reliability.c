/* The chance of no failure up to a time. */
#include "measure/compound/lifetime.h"
#include "measure/compound/lone_units.h"

static fmss_status make(const measure_request *request, const measure **out)
{
    if (part_with_clocks(request->system) != NULL)
        return lone_units_reliability(request, out);
    return lifetime_make(request,
                         (lifetime_function){"reliability", FOR_RELIABILITY, 1, modules_reliability,
                                             reliability_enclose},
                         out);
}

const measure_kind RELIABILITY_KIND = {
    .name = "reliability",
    .title = "Reliability: the chance of no failure so far",
    .phrase = "the chance that the system has not yet failed (its reliability)",
    .unit = UNIT_PROBABILITY,
    .sense = RISING,
    .make = make,
};
