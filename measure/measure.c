#include "measure/measure.h"

/* About so many, for the progress. */
static const double CALLS_A_TASK = 100;

fmss_status call_begin(const measure *f, workspace *w, arena *memory, measure_call *out)
{
    *out = (measure_call){.f = f, .w = w, .memory = arena_nest(memory)};
    ALLOCATE(out->box, f->system->unknowns.count, memory, w->error);
    return out->memory == NULL ? OUT_OF_MEMORY(w->error) : FMSS_OK;
}

static bool is_open_at(const measure_call *call, const double *shape)
{
    const compiled_system *system = call->f->system;
    for (size_t u = 0; call->ends[UPPER] != NULL && u < system->unknowns.count; u++)
        if (system->unknowns.items[u].in_performance && call->box[u].low != shape[u])
            return false;
    return call->ends[UPPER] != NULL;
}

static fmss_status open_at(measure_call *call, const double *shape)
{
    scope over = {call->w, call->box, LOWER, call->memory};
    arena_reset(call->memory);
    call->ends[UPPER] = NULL;
    for (size_t u = 0; u < call->f->system->unknowns.count; u++)
        call->box[u] = interval_point(shape[u]);
    TRY(measure_open(call->f, over, &call->ends[LOWER]));
    if (!call->ends[LOWER]->rounded) {
        call->ends[UPPER] = call->ends[LOWER];
        return FMSS_OK;
    }
    over.end = UPPER;
    return measure_open(call->f, over, &call->ends[UPPER]);
}

fmss_status call_apart(measure_call *call, const double *shape, const double *point, size_t when)
{
    monitor_piece(call->w->watch, CALLS_A_TASK);
    TRY(monitor_poll(call->w->watch, call->w->error));
    if (!is_open_at(call, shape))
        TRY(open_at(call, shape));
    TRY(call->ends[LOWER]->move(call->ends[LOWER], point, when));
    if (call->ends[UPPER] == call->ends[LOWER])
        return FMSS_OK;
    return call->ends[UPPER]->move(call->ends[UPPER], point, when);
}

fmss_status call_value(const measure_call *call, size_t which, interval *out)
{
    TRY(call->ends[LOWER]->value(call->ends[LOWER], which, out));
    if (call->ends[UPPER] == call->ends[LOWER])
        return FMSS_OK;
    return evaluator_end(call->ends[UPPER], which, &out->high);
}

bool slopes_need(slope_list by, const tape *law)
{
    for (size_t i = 0; i < law->input_count; i++)
        if (by.places[law->unknowns[i]] > 0)
            return true;
    return false;
}

void slopes_add(slope_list by, const tape *law, const double *slopes)
{
    for (size_t i = 0; i < law->input_count; i++)
        if (by.places[law->unknowns[i]] > 0)
            by.slopes[by.places[law->unknowns[i]] - 1] += slopes[i];
}

fmss_status slopes_by_all(const compiled_system *system, arena *memory, slope_list *out,
                          fmss_error *error)
{
    const size_t count = system->unknowns.count;
    size_t *unknowns = NULL;
    uint32_t *places = NULL;
    ALLOCATE(unknowns, count, memory, error);
    ALLOCATE(places, count, memory, error);
    for (size_t u = 0; u < count; u++) {
        unknowns[u] = u;
        places[u] = (uint32_t)u + 1;
    }
    *out = (slope_list){count, unknowns, places, NULL};
    ALLOCATE(out->slopes, count, memory, error);
    return FMSS_OK;
}
