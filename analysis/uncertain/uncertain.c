#include "analysis/methods.h"

bool uncertain_gives(measure quantity)
{
    return quantity == AVAILABILITY;
}

fmss_status uncertain_rows(study *s, measure quantity)
{
    return REFUSE(s->error, NOWHERE, "this version does not give %s by uncertain",
                  measure_name(quantity));
}
