/* A loop through the measure's own two bounds, on which most extremes of a long sum lie. */
#include "analysis/importance/shared_search.h"

enum {
    MOST_EVEN_PERFORMANCES = 8
};

/* A few performances move evenly. Many would lose their common step, and turn one by one. */
static void turn_performances(const shared_search *search, double *turns)
{
    size_t count = 0;
    size_t passed = 0;
    for (size_t u = 0; u < unknown_count(search); u++)
        count += search->asked->in_performance[u];
    for (size_t u = 0; u < unknown_count(search); u++)
        turns[u] = search->asked->in_performance[u] && count > MOST_EVEN_PERFORMANCES
                       ? ((double)passed++ + 0.5) / (double)count
                       : (double)NAN;
}

/* A unit of a long sum matters as much as the rest is likely to be near the demand, which its mean
 * and its variance decide. For a given mean, the variance is at an extreme where the components
 * above some importance are at one bound and all others at the other. So the loop leads from one
 * bound to the other and back, and the most important components always go first. */
static fmss_status lay_loop(shared_search *search)
{
    worker *w = search->w;
    double *turns = NULL;
    double total = 0;
    double passed = 0;
    ALLOCATE(search->order, search->count, &w->task, &w->error);
    ALLOCATE(turns, unknown_count(search), &w->task, &w->error);
    for (size_t c = 0; c < search->count; c++) {
        const double size = lesser(interval_magnitude(search->found[c].range), 1e100);
        search->order[c] = (keyed){-size, c};
        total += size * (double)component_at(search, c)->count;
    }
    TRY(sort_keyed(search->count, &search->order, &w->task, &w->error));
    turn_performances(search, turns);
    for (size_t k = 0; k < search->count && total > 0; k++) {
        const system_part *part = component_at(search, search->order[k].position);
        const double share = -search->order[k].key * (double)part->count / total;
        for (size_t i = 0; i < part->process.law.input_count; i++)
            turns[part->process.law.unknowns[i]] = passed + share / 2;
        passed += share;
    }
    search->turns = turns;
    return FMSS_OK;
}

/* An unknown with no turn of its own moves evenly. */
static fmss_status try_station(shared_search *search, size_t station)
{
    const size_t half = STATIONS / 2;
    const double share = (double)(station % half) / (double)half;
    const double *from = search->stations[station < half ? 0 : half];
    const double *to = search->stations[station < half ? half : 0];
    double *point = NULL;
    if (search->stations[station] != NULL || search->points_left <= 0)
        return FMSS_OK;
    TRY(shared_copy_point(search, from, &point));
    for (size_t u = 0; u < unknown_count(search); u++) {
        const double turn = search->turns[u];
        if (isnan(turn))
            point[u] = value_between(search, from, to, u, share);
        else if (turn < share)
            point[u] = to[u];
    }
    search->stations[station] = point;
    search->station = station;
    return shared_try(search, point);
}

fmss_status loop_go_round(shared_search *search, double *from, double *to)
{
    search->stations[0] = from;
    search->stations[STATIONS / 2] = to;
    TRY(shared_try_peaks(search));
    TRY(lay_loop(search));
    TRY(shared_try(search, from));
    search->station = STATIONS / 2;
    TRY(shared_try(search, to));
    for (size_t stride = STATIONS / 4; stride >= STATIONS / 8; stride /= 2)
        for (size_t station = stride; station < STATIONS; station += 2 * stride)
            TRY(try_station(search, station));
    return FMSS_OK;
}

fmss_status loop_close_in(shared_search *search, size_t index, side end)
{
    for (size_t stride = STATIONS / 16; stride > 0; stride /= 2) {
        const size_t best = search->found[index].stations[end];
        if (best % (STATIONS / 2) == 0 && stride < STATIONS / 32)
            break;
        TRY(try_station(search, (best + stride) % STATIONS));
        TRY(try_station(search, (best + STATIONS - stride) % STATIONS));
    }
    return FMSS_OK;
}
