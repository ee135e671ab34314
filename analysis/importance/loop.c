#include "analysis/importance/loop.h"

enum {
    MOST_EVEN_PERFORMANCES = 8
};

/* A few performances move evenly. Many would lose their common step, and turn one by one. */
static void turn_performances(const survey *points, double *turns)
{
    size_t count = 0;
    size_t passed = 0;
    for (size_t u = 0; u < points->system->unknowns.count; u++)
        count += points->system->unknowns.items[u].in_performance;
    for (size_t u = 0; u < points->system->unknowns.count; u++)
        turns[u] =
            points->system->unknowns.items[u].in_performance && count > MOST_EVEN_PERFORMANCES
                ? ((double)passed++ + 0.5) / (double)count
                : (double)NAN;
}

/* A unit of a long sum matters as much as the rest is likely to be near the demand, which its mean
 * and its variance decide. For a given mean, the variance is at an extreme where the components
 * above some importance are at one bound and all others at the other. So the loop leads from one
 * bound to the other and back, and the most important components always go first. */
static fmss_status lay_loop(survey *points)
{
    workspace *w = points->w;
    double *turns = NULL;
    double total = 0;
    double passed = 0;
    ALLOCATE(points->order, points->count, &w->task, w->error);
    ALLOCATE(turns, points->system->unknowns.count, &w->task, w->error);
    for (size_t c = 0; c < points->count; c++) {
        const double size = lesser(interval_magnitude(points->found[c].range), 1e100);
        points->order[c] = (keyed){-size, c};
        total += c < points->part_count ? size * (double)points->system->parts.items[c].count : 0;
    }
    TRY(sort_keyed(points->count, &points->order, &w->task, w->error));
    turn_performances(points, turns);
    for (size_t k = 0; k < points->count && total > 0; k++) {
        if (points->order[k].position >= points->part_count)
            continue;
        const system_part *part = &points->system->parts.items[points->order[k].position];
        const double share = -points->order[k].key * (double)part->count / total;
        for (size_t i = 0; i < part->process.law.input_count; i++)
            turns[part->process.law.unknowns[i]] = passed + share / 2;
        passed += share;
    }
    points->turns = turns;
    return FMSS_OK;
}

/* An unknown with no turn of its own moves evenly. */
static fmss_status try_station(survey *points, size_t station)
{
    const size_t half = STATIONS / 2;
    const double share = (double)(station % half) / (double)half;
    const double *from = points->stations[station < half ? 0 : half];
    const double *to = points->stations[station < half ? half : 0];
    double *point = NULL;
    if (points->stations[station] != NULL || points->left <= 0)
        return FMSS_OK;
    TRY(survey_copy_point(points, from, &point));
    for (size_t u = 0; u < points->system->unknowns.count; u++) {
        const double turn = points->turns[u];
        if (isnan(turn))
            point[u] = value_between(points, from, to, u, share);
        else if (turn < share)
            point[u] = to[u];
    }
    points->stations[station] = point;
    points->station = station;
    return survey_try(points, point);
}

fmss_status loop_go_round(survey *points, double *peaks, double *from, double *to)
{
    points->stations[0] = from;
    points->stations[STATIONS / 2] = to;
    TRY(survey_try(points, peaks));
    TRY(lay_loop(points));
    TRY(survey_try(points, from));
    points->station = STATIONS / 2;
    TRY(survey_try(points, to));
    for (size_t stride = STATIONS / 4; stride >= STATIONS / 8; stride /= 2)
        for (size_t station = stride; station < STATIONS; station += 2 * stride)
            TRY(try_station(points, station));
    return FMSS_OK;
}

fmss_status loop_close_in(survey *points, size_t index, side end)
{
    for (size_t stride = STATIONS / 16; stride > 0; stride /= 2) {
        const size_t best = points->found[index].stations[end];
        if (best % (STATIONS / 2) == 0 && stride < STATIONS / 32)
            break;
        TRY(try_station(points, (best + stride) % STATIONS));
        TRY(try_station(points, (best + STATIONS - stride) % STATIONS));
    }
    return FMSS_OK;
}
