/* Zadeh's extension principle: each measure of the system, bounded over the box. */
#include "analysis/bounds/bounds.h"
#include "analysis/gauges.h"
#include "analysis/mean/mean.h"
#include "analysis/methods.h"

fmss_status extension_rows(study *s, assignment wanted, bool *has_mean)
{
    system_measure what;
    grid bounds;
    TRY(system_measure_make(s, wanted.quantity, &what));
    const bool by_crossings = crossings_suit(s, what.by_thresholds);
    const size_t level_count = by_crossings ? s->levels.count : s->query->levels.count;
    if (wanted.quantity == MEAN_AVAILABILITY)
        TRY(bound_gauge_over_time(s, what.measured, level_count, &bounds));
    else
        TRY(bound_gauge(s, what.measured, level_count, &bounds));
    if (by_crossings)
        TRY(mean_by_crossings(s, what.by_thresholds, &bounds, has_mean));
    return system_measure_rows(s, wanted, &what, &bounds);
}
