#include "analysis/importance/survey.h"

#include "model/unit_sum.h"

static fmss_status record(survey *points, size_t index, const double *point)
{
    part_extremes *own = &points->found[index];
    interval value;
    TRY(points->f->value(points->f, index, &value));
    if (own->points[LOWER] == NULL)
        *own = (part_extremes){value, {point, point}, {WHOLE_LINE.high, WHOLE_LINE.low}, {0, 0}};
    own->points[LOWER] = value.low < own->range.low ? point : own->points[LOWER];
    own->points[UPPER] = value.high > own->range.high ? point : own->points[UPPER];
    own->range = interval_hull(own->range, value);
    if (point != points->stations[points->station])
        return FMSS_OK;
    own->stations[LOWER] = value.low < own->on_loop.low ? points->station : own->stations[LOWER];
    own->stations[UPPER] = value.high > own->on_loop.high ? points->station : own->stations[UPPER];
    own->on_loop = interval_hull(own->on_loop, value);
    return FMSS_OK;
}

fmss_status survey_try_alone(survey *points, size_t index, const double *point)
{
    points->left -= 1 / (double)points->shares;
    TRY(points->f->move(points->f, point, 0));
    return record(points, index, point);
}

fmss_status survey_try(survey *points, double *point)
{
    workspace *w = points->w;
    const system_part *missed = NULL;
    points->left--;
    arena_reset(&w->scratch);
    TRY(unit_sums_meet(points->system, points->box, &w->scratch, point, &missed, w->error));
    if (missed == NULL)
        TRY(points->f->move(points->f, point, 0));
    for (size_t c = 0; missed == NULL && c < points->count; c++)
        TRY(record(points, c, point));
    return FMSS_OK;
}

fmss_status survey_copy_point(const survey *points, const double *point, double **out)
{
    *out = arena_copy(&points->w->task, point, points->system->unknowns.count, sizeof *point);
    return *out == NULL ? OUT_OF_MEMORY(points->w->error) : FMSS_OK;
}
