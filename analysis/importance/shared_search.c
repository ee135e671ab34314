/* Tries points, and keeps the extremes that each component meets. */
#include "analysis/importance/shared_search.h"

static void record(const shared_search *search, size_t index, interval value, const double *point)
{
    extremes *own = &search->found[index];
    if (own->points[LOWER] == NULL)
        *own = (extremes){value, {point, point}, {WHOLE_LINE.high, WHOLE_LINE.low}, {0, 0}};
    own->points[LOWER] = value.low < own->range.low ? point : own->points[LOWER];
    own->points[UPPER] = value.high > own->range.high ? point : own->points[UPPER];
    own->range = interval_hull(own->range, value);
    if (point != search->stations[search->station])
        return;
    own->stations[LOWER] = value.low < own->on_loop.low ? search->station : own->stations[LOWER];
    own->stations[UPPER] = value.high > own->on_loop.high ? search->station : own->stations[UPPER];
    own->on_loop = interval_hull(own->on_loop, value);
}

static fmss_status try_by_circuit(shared_search *search, const double *point)
{
    TRY(held_run_at(&search->view, point));
    for (size_t c = 0; c < search->count; c++) {
        const circuit_input *input = held_input(&search->view, c);
        record(search, c,
               input == NULL ? interval_point(0)
                             : held_contrast(&search->view, input, input->states.count - 1, 0),
               point);
    }
    search->enclosed = search->enclosed || search->view.rounded;
    return FMSS_OK;
}

fmss_status shared_try_alone(shared_search *search, size_t index, const double *point)
{
    interval value;
    TRY(birnbaum_solve(&search->solvers[index], point, &value));
    search->enclosed = search->enclosed || search->solvers[index].enclosed;
    record(search, index, value, point);
    return FMSS_OK;
}

fmss_status shared_try(shared_search *search, double *point)
{
    worker *w = search->w;
    const system_part *missed = NULL;
    search->points_left--;
    arena_reset(&w->scratch);
    TRY(meet_unit_sums(w->study->system, w->box, &w->scratch, point, &missed, &w->error));
    if (missed != NULL)
        return FMSS_OK;
    if (search->asked->by_circuit)
        return try_by_circuit(search, point);
    for (size_t c = 0; c < search->count; c++)
        TRY(shared_try_alone(search, c, point));
    return FMSS_OK;
}

fmss_status shared_try_peaks(shared_search *search)
{
    double *point = NULL;
    ALLOCATE(point, unknown_count(search), &search->w->task, &search->w->error);
    importance_peaks(search->asked, search->time, point);
    return shared_try(search, point);
}

fmss_status shared_copy_point(const shared_search *search, const double *point, double **out)
{
    *out = arena_copy(&search->w->task, point, unknown_count(search), sizeof *point);
    return *out == NULL ? OUT_OF_MEMORY(&search->w->error) : FMSS_OK;
}

fmss_status shared_try_between(shared_search *search, const double *from, const double *to,
                               double share)
{
    double *point = NULL;
    TRY(shared_copy_point(search, from, &point));
    for (size_t u = 0; u < unknown_count(search); u++)
        point[u] = value_between(search, from, to, u, share);
    return shared_try(search, point);
}
