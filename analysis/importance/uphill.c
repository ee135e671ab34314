#include "analysis/importance/uphill.h"

#include <string.h>

enum {
    FEWEST_SCOUTED = 50, /* Points left. */
    MOST_LEAPS = 4,
    STEPS_A_LEAP = 3
};

/* Along one unknown, as shares of its cut. */
static const double FIRST_STEP = 1.0 / 16;
static const double LAST_STEP = 1.0 / 1024;

/* The corner that the gradient points to from a component's best point. */
static fmss_status aim_at_corner(survey *points, size_t index, side end, double **corner)
{
    const double *from = points->found[index].points[end];
    const unknown *unknowns = points->system->unknowns.items;
    slope_list by;
    arena_reset(&points->w->scratch);
    TRY(slopes_by_all(points->system, &points->w->scratch, &by, points->w->error));
    TRY(survey_copy_point(points, from, corner));
    TRY(points->f->move(points->f, from, 0));
    TRY(points->f->gradient(points->f, index, by));
    points->left -= 2;
    for (size_t u = 0; u < by.count; u++)
        if (by.slopes[u] != 0 && !unknowns[u].in_performance)
            (*corner)[u] = interval_end(points->box[u], by.slopes[u] > 0 ? end : opposite(end));
    return FMSS_OK;
}

static fmss_status try_between(survey *points, const double *from, const double *to, double share)
{
    double *point = NULL;
    TRY(survey_copy_point(points, from, &point));
    for (size_t u = 0; u < points->system->unknowns.count; u++)
        point[u] = value_between(points, from, to, u, share);
    return survey_try(points, point);
}

fmss_status uphill_leap(survey *points, size_t index, side end)
{
    const double *const *best = &points->found[index].points[end];
    const double *from = NULL;
    for (size_t round = 0; round < MOST_LEAPS && *best != from && points->left > 2; round++) {
        double *corner = NULL;
        from = *best;
        TRY(aim_at_corner(points, index, end, &corner));
        if (memcmp(corner, from, points->system->unknowns.count * sizeof *from) == 0)
            break;
        for (size_t step = 0; step < STEPS_A_LEAP && *best == from; step++)
            TRY(try_between(points, from, corner, pow(0.3, (double)step)));
    }
    return FMSS_OK;
}

static bool lacks_gradient(const survey *points, size_t u)
{
    return points->system->unknowns.items[u].in_performance ||
           (points->f->gradient == NULL && points->system->unknowns.items[u].users > 0);
}

/* Tries a component's best point with one unknown moved. Where each component takes solves of its
 * own, the others are spared. */
static fmss_status try_moved(survey *points, size_t index, side end, size_t u, double value)
{
    const double *from = points->found[index].points[end];
    double *point = NULL;
    if (!lacks_gradient(points, u) || from[u] == value || points->left <= 0)
        return FMSS_OK;
    TRY(survey_copy_point(points, from, &point));
    point[u] = value;
    return points->f->gradient != NULL || points->system->unknowns.items[u].in_unit_sum
               ? survey_try(points, point)
               : survey_try_alone(points, index, point);
}

fmss_status uphill_flip(survey *points, size_t index, side end)
{
    for (size_t u = 0; u < points->system->unknowns.count; u++) {
        TRY(try_moved(points, index, end, u, points->box[u].low));
        TRY(try_moved(points, index, end, u, points->box[u].high));
    }
    return FMSS_OK;
}

/* Steps to either side while that pays, and ever shorter where it does not. One step shows that the
 * end of a cut is best, as it mostly is. */
static fmss_status step_along(survey *points, size_t index, side end, size_t u)
{
    const interval cut = points->box[u];
    const double *const *best = &points->found[index].points[end];
    double share = FIRST_STEP;
    while (share >= LAST_STEP) {
        const double *from = *best;
        const double step = share * (cut.high - cut.low);
        TRY(try_moved(points, index, end, u, greater(cut.low, from[u] - step)));
        if (*best == from)
            TRY(try_moved(points, index, end, u, lesser(cut.high, from[u] + step)));
        if (*best == from && (from[u] == cut.low || from[u] == cut.high))
            break;
        share *= *best == from ? 0.25 : 2;
    }
    return FMSS_OK;
}

fmss_status uphill_step_inward(survey *points, size_t index, side end)
{
    TRY(uphill_flip(points, index, end));
    for (size_t u = 0; u < points->system->unknowns.count; u++)
        TRY(step_along(points, index, end, u));
    return FMSS_OK;
}

fmss_status uphill_scout(survey *points)
{
    const size_t count = (size_t)greater(0, points->left - FEWEST_SCOUTED) / 4;
    for (size_t i = 0; i < count; i++) {
        double *point = NULL;
        TRY(survey_copy_point(points, points->stations[i % 2 * STATIONS / 2], &point));
        for (size_t u = 0; u < points->system->unknowns.count; u++)
            point[u] = interval_end(points->box[u], hash_fraction(i, u) < 0.5 ? LOWER : UPPER);
        TRY(survey_try(points, point));
    }
    return FMSS_OK;
}
