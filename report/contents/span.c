#include "report/contents/span.h"

#include "base/number.h"
#include "base/sort.h"

enum {
    PERIODS_SHOWN = 4
};

static const double SHORTEST_SPAN = 1e-9, LONGEST_SPAN = 1e12;

/* The share of its way that a settled chain may still have to go. */
static const double SETTLED = 0.02;

/* How long before a maintenance its effect is looked at, as a share of its interval. */
static const double JUST_BEFORE = 0.001;

double tidied(double number)
{
    double size = 0;
    (void)number_read(number_with_digits(fabs(number), 12).text, &size);
    return number < 0 ? -size : size;
}

double round_step(double number)
{
    static const double mantissas[] = {1, 2, 5};
    const double decade = pow(10, floor(log10(number)));
    for (size_t i = 0; i < COUNT_OF(mantissas); i++)
        if (tidied(mantissas[i] * decade) >= number)
            return tidied(mantissas[i] * decade);
    return tidied(10 * decade);
}

typedef struct span_search {
    process_solver *solver;
    horizon view;
    double times[3]; /* The start, the span tried, and the time to compare that with. */
    arena *memory;
    fmss_error *error;
} span_search;

/* The probability that differs between two distributions. */
static double distance(size_t count, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabs(a[i] - b[i]);
    return sum / 2;
}

/* `room` holds three distributions. A chain that ages has no limit: it has shown enough once it
 * has all but stopped, or is as likely as not to have left its first state. */
static fmss_status has_settled(span_search *search, const process *chain, const double *point,
                               double span, double *room, bool *settled)
{
    const size_t count = chain->state_count;
    search->times[1] = span;
    search->times[2] = chain->ages ? span / 2 : FMSS_STEADY;
    process_solver_set_times(search->solver, COUNT_OF(search->times), search->times);
    for (size_t i = 0; i < COUNT_OF(search->times); i++)
        TRY(process_probabilities(search->solver, chain, point, i, room + i * count,
                                  search->error));
    const double gone = distance(count, room, room + count);
    const double left = distance(count, room + count, room + 2 * count);
    *settled =
        chain->ages ? gone > 0.5 || left < SETTLED * gone : left <= SETTLED * gone || left < 1e-14;
    return FMSS_OK;
}

/* Lengthens the span until the chain settles in it. */
static fmss_status lengthen_span(span_search *search, const compiled_system *source,
                                 const process *chain)
{
    double *point = NULL;
    double *room = NULL;
    ALLOCATE(point, chain->law.input_count, search->memory, search->error);
    ALLOCATE(room, 3 * chain->state_count, search->memory, search->error);
    for (size_t i = 0; i < chain->law.input_count; i++)
        point[i] = fuzzy_peak(&source->numbers[chain->law.unknowns[i]]);

    double span = fmax(search->view.span, SHORTEST_SPAN);
    bool settled = false;
    while (span < LONGEST_SPAN) {
        const fmss_status status = has_settled(search, chain, point, span, room, &settled);
        /* A rate that ages may have a meaning only for so long. */
        if (status == FMSS_BAD_INPUT || status == FMSS_SOLVER_FAILED) {
            span = round_step(span / 3);
            break;
        }
        TRY(status);
        if (settled)
            break;
        span = round_step(1.5 * span);
    }
    if (span > SHORTEST_SPAN)
        search->view.span = fmax(search->view.span, span);
    return FMSS_OK;
}

static fmss_status note_period(span_search *search, double period)
{
    horizon *view = &search->view;
    for (size_t i = 0; i < view->periods.count; i++)
        if (view->periods.items[i] == period)
            return FMSS_OK;
    APPEND(view->periods, period, search->memory, search->error);
    double *periods = view->periods.items;
    for (size_t i = view->periods.count - 1; i > 0 && periods[i - 1] < period; i--) {
        periods[i] = periods[i - 1];
        periods[i - 1] = period;
    }
    return FMSS_OK;
}

static fmss_status search_components(span_search *search, const compiled_system *source)
{
    for (size_t c = 0; c < source->parts.count; c++) {
        const system_part *part = &source->parts.items[c];
        if (!part->used)
            continue;
        search->view.timed |= process_is_timed(&part->process);
        if (part->process.maintenance_interval > 0)
            TRY(note_period(search, part->process.maintenance_interval));
        else if (part->process.transition_count > 0)
            TRY(lengthen_span(search, source, &part->process));
    }
    for (size_t i = 0; i < source->subsystems.count; i++)
        if (source->parts.items[source->subsystems.items[i].component].used)
            TRY(search_components(search, source->subsystems.items[i].system));
    return FMSS_OK;
}

fmss_status horizon_find(const compiled_system *source, arena *memory, horizon *out,
                         fmss_error *error)
{
    span_search search = {.memory = memory, .error = error};
    TRY(process_solver_new(FMSS_INTEGRATOR_AUTO, &search.solver, error));
    const fmss_status status = search_components(&search, source);
    process_solver_free(search.solver);
    *out = search.view;
    if (out->periods.count > 0)
        out->span = tidied(PERIODS_SHOWN * out->periods.items[0]);
    else if (out->timed && out->span == 0)
        out->span = 1;
    return status;
}

fmss_status horizon_times(const horizon *view, size_t steps, arena *memory, axis *out,
                          fmss_error *error)
{
    double *times = NULL;
    size_t count = 0;
    ALLOCATE(times, 3 * steps + 2, memory, error);
    for (size_t i = 0; i <= steps; i++)
        times[count++] = tidied(view->span * (double)i / (double)steps);
    size_t room = steps;
    for (size_t k = 0; k < view->periods.count; k++) {
        const double period = view->periods.items[k];
        const double maintenances = floor(tidied(view->span / period));
        if (maintenances > (double)room)
            break;
        for (size_t i = 1; i <= (size_t)maintenances; i++, room--) {
            times[count++] = tidied(((double)i - JUST_BEFORE) * period);
            times[count++] = tidied((double)i * period);
        }
    }
    if (!view->timed)
        times[count++] = FMSS_STEADY;
    *out = (axis){count, times, NULL};
    return sort_distinct(&out->count, times, memory, error);
}
