#include "measure/catalog.h"

#include <string.h>

#include "measure/compound/expectation.h"
#include "measure/compound/reward_mean.h"

#define DECLARE_KIND(id) extern const measure_kind id##_KIND;
#define POINT_TO_KIND(id) &id##_KIND,

MEASURES(DECLARE_KIND)

static const measure_kind *const KINDS[] = {MEASURES(POINT_TO_KIND)};

const measure_kind *kind_of(measure_id id)
{
    return KINDS[id];
}

const measure_kind *kind_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(KINDS); i++)
        if (strcmp(KINDS[i]->name, name) == 0)
            return KINDS[i];
    return NULL;
}

const measure_kind *mean_of(const measure_kind *kind)
{
    for (size_t i = 0; i < COUNT_OF(KINDS); i++)
        if (KINDS[i]->momentary != NULL && strcmp(KINDS[i]->momentary, kind->name) == 0)
            return KINDS[i];
    return kind_of(kind->sense == FALLING ? MEAN_UNAVAILABILITY : MEAN_AVAILABILITY);
}

interval measure_limits(measure_id id)
{
    const measure_kind *kind = kind_of(id);
    if (kind->unit == UNIT_NONE || kind->unit == UNIT_PROBABILITY)
        return (interval){0, 1};

    /* A performance may be negative, and a shortfall may not. */
    const bool is_signed = kind->unit == UNIT_PERFORMANCE && kind->sense != FALLING;
    return is_signed ? WHOLE_LINE : (interval){0, (double)INFINITY};
}

fmss_status measure_of_reward(const measure_kind *kind, const measure_request *request,
                              const system_reward *earnings, const measure **out)
{
    return kind->over_time ? reward_mean_make(request, earnings, kind->sense == FALLING, out)
                           : expectation_make(request, earnings, out);
}

fmss_status measure_make(const measure_kind *kind, const measure_request *request,
                         const measure **out)
{
    system_reward earnings;
    if (kind->make != NULL)
        return kind->make(request, out);
    TRY(kind->reward(request, &earnings));
    return measure_of_reward(kind, request, &earnings, out);
}
