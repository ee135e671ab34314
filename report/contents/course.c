#include "report/contents/course.h"

#include "base/sort.h"
#include "report/rounding.h"

enum {
    FINE_STEPS = 40,
    COARSE_STEPS = 20,
    PREVIEW_STEPS = 4,
    SPANS_TRIED = 3,
    RENEWALS_SHOWN = 3,
    PERIODS_SHOWN = 4
};

static const double QUARTERS[] = {0, 0.25, 0.5, 0.75, 1};

/* Below this unavailability, an availability is a row of nines that no axis can show. */
static const double RARE = 1e-4;

/* The share of its way that a settled bound may still have to go. */
static const double SETTLED = 0.05;

/* ---- The times at which a system is worth watching ----------------------------------------- */

static const double SHORTEST_SPAN = 1e-9, LONGEST_SPAN = 1e12;

/* The share of its way that a settled chain may still have to go. */
static const double CHAIN_SETTLED = 0.02;

/* How long before a maintenance its effect is looked at, as a share of its interval. */
static const double JUST_BEFORE = 0.001;

typedef struct horizon {
    double span; /* A round time by which the system has settled; 0 if it never changes. */
    LIST(maintenance_task) tasks; /* By rising interval, with no two at the same times. */
    bool timed;                   /* It has no steady state. */
    bool is_solved;               /* The default method gave a preview. */
} horizon;

typedef struct span_search {
    process_solver *solver;
    horizon view;
    double times[3]; /* The start, the span tried, and the time to compare that with. */
    arena *memory;
    fmss_error *error;
} span_search;

/* The probability that differs between two distributions. */
static double mass_between(size_t count, const double *a, const double *b)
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
    const double gone = mass_between(count, room, room + count);
    const double left = mass_between(count, room + count, room + 2 * count);
    *settled = chain->ages ? gone > 0.5 || left < CHAIN_SETTLED * gone
                           : left <= CHAIN_SETTLED * gone || left < 1e-14;
    return FMSS_OK;
}

static void cover(span_search *search, double time)
{
    search->view.span =
        fmax(search->view.span, round_step(fmin(fmax(time, SHORTEST_SPAN), LONGEST_SPAN)));
}

/* Lengthens the span until the chain settles in it. */
static fmss_status lengthen_span(span_search *search, const compiled_system *bound,
                                 const process *chain)
{
    double *point = NULL;
    double *room = NULL;
    ALLOCATE(point, chain->law.input_count, search->memory, search->error);
    ALLOCATE(room, 3 * chain->state_count, search->memory, search->error);
    for (size_t i = 0; i < chain->law.input_count; i++)
        point[i] = fuzzy_peak(&bound->numbers[chain->law.unknowns[i]]);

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

/* Renewals fall out of step only after some of the longest times that are drawn. */
static fmss_status span_renewals(span_search *search, const compiled_system *bound,
                                 const process *chain)
{
    const tape *law = &chain->law;
    interval *box = NULL;
    interval *scratch = NULL;
    interval *rates = NULL;
    ALLOCATE(box, law->input_count, search->memory, search->error);
    ALLOCATE(scratch, law->scratch_size, search->memory, search->error);
    ALLOCATE(rates, law->output_count, search->memory, search->error);
    for (size_t i = 0; i < law->input_count; i++)
        box[i] = interval_point(fuzzy_peak(&bound->numbers[law->unknowns[i]]));
    tape_enclose(law, box, scratch, rates);
    for (size_t k = 0; k < chain->transition_count; k++)
        if (chain->clocks[k].drawn)
            cover(search, RENEWALS_SHOWN / rates[k].high);
    return FMSS_OK;
}

static fmss_status note_task(span_search *search, maintenance_task task)
{
    horizon *view = &search->view;
    size_t at = view->tasks.count;
    for (size_t i = 0; i < at; i++)
        if (view->tasks.items[i].every == task.every && view->tasks.items[i].first == task.first &&
            view->tasks.items[i].duration == task.duration)
            return FMSS_OK;
    APPEND(view->tasks, task, search->memory, search->error);
    for (; at > 0 && view->tasks.items[at - 1].every > task.every; at--)
        view->tasks.items[at] = view->tasks.items[at - 1];
    view->tasks.items[at] = task;
    return FMSS_OK;
}

static fmss_status search_components(span_search *search, const compiled_system *bound)
{
    for (size_t c = 0; c < bound->parts.count; c++) {
        const system_part *part = &bound->parts.items[c];
        if (!part->used)
            continue;
        search->view.timed |= process_is_timed(&part->process);
        for (size_t k = 0; k < part->process.calendar.task_count; k++)
            TRY(note_task(search, part->process.calendar.tasks[k]));
        if (process_is_maintained(&part->process))
            continue;
        if (part->process.clocks != NULL && !part->process.ages)
            TRY(span_renewals(search, bound, &part->process));
        else if (part->process.transition_count > 0)
            TRY(lengthen_span(search, bound, &part->process));
    }
    for (size_t i = 0; i < bound->ties.stores.count; i++) {
        const interval rate =
            expression_at(&bound->pool, bound->ties.stores.items[i].arrival).range;
        cover(search, -log(CHAIN_SETTLED) / rate.high);
    }
    for (size_t i = 0; i < bound->subsystems.count; i++)
        if (bound->parts.items[bound->subsystems.items[i].component].used)
            TRY(search_components(search, bound->subsystems.items[i].system));
    return FMSS_OK;
}

/* Judges by the components and the stores alone, those of subsystems too, with each value at its
 * peak. */
static fmss_status horizon_find(const compiled_system *bound, arena *memory, horizon *out,
                                fmss_error *error)
{
    span_search search = {.memory = memory, .error = error};
    TRY(process_solver_new(FMSS_INTEGRATOR_AUTO, &search.solver, error));
    const fmss_status status = search_components(&search, bound);
    process_solver_free(search.solver);
    *out = search.view;
    TRY(status);
    if (out->tasks.count > 0)
        out->span = tidied(PERIODS_SHOWN * out->tasks.items[out->tasks.count - 1].every);
    else if (out->timed && out->span == 0)
        out->span = 1;
    return FMSS_OK;
}

/* About `steps` even steps from 0 to the span, and then the steady state if there is one. Up
 * to `steps` maintenances are added, the rarest first, each with the moment before it and the end
 * of its stop. */
static fmss_status horizon_times(const horizon *view, size_t steps, arena *memory, axis *out,
                                 fmss_error *error)
{
    double *times = NULL;
    size_t count = 0;
    ALLOCATE(times, 5 * steps + 2, memory, error);
    for (size_t i = 0; i <= steps; i++)
        times[count++] = tidied(view->span * (double)i / (double)steps);
    size_t room = steps;
    for (size_t k = view->tasks.count; k-- > 0;) {
        const maintenance_task task = view->tasks.items[k];
        const double maintenances = floor(tidied((view->span - task.first) / task.every)) + 1;
        if (maintenances > (double)room)
            break;
        for (size_t i = 0; (double)i < maintenances; i++, room--) {
            const double done = task.first + (double)i * task.every;
            times[count++] = tidied(fmax(0, done - JUST_BEFORE * task.every));
            times[count++] = tidied(done);
            if (task.duration > 0 && done + task.duration <= view->span) {
                times[count++] = tidied(done + (1 - JUST_BEFORE) * task.duration);
                times[count++] = tidied(done + task.duration);
            }
        }
    }
    if (!view->timed)
        times[count++] = FMSS_STEADY;
    *out = (axis){count, times, NULL};
    return sort_distinct(&out->count, times, memory, error);
}

/* ---- The questions ------------------------------------------------------------------------- */

/* The start, the span, some longer round ones, and the steady state. */
static fmss_status spans_to_try(const report_job *job, double span, axis *out)
{
    double *times = NULL;
    ALLOCATE(times, SPANS_TRIED + 2, &job->report->memory, job->error);
    times[0] = 0;
    for (size_t i = 1; i <= SPANS_TRIED; i++)
        times[i] = i == 1 ? span : round_step(1.5 * times[i - 1]);
    times[SPANS_TRIED + 1] = FMSS_STEADY;
    *out = (axis){SPANS_TRIED + 2, times, NULL};
    return FMSS_OK;
}

static double distance(const fmss_row *a, const fmss_row *b)
{
    return fmax(fabs(a->lower - b->lower), fabs(a->upper - b->upper));
}

/* The widest bounds settle later than the components do at their peaks. */
static double settled_span(const fmss_results *preview)
{
    const size_t stride = preview->rows.count / (SPANS_TRIED + 2);
    const fmss_row *rows = preview->rows.items;
    const fmss_row *steady = &rows[(SPANS_TRIED + 1) * stride];
    double way = 0;
    for (size_t i = 0; i <= SPANS_TRIED; i++)
        way = fmax(way, distance(&rows[i * stride], steady));
    size_t i = 1;
    while (i < SPANS_TRIED && distance(&rows[i * stride], steady) > SETTLED * way)
        i++;
    return rows[i * stride].time;
}

static bool fails_rarely(const fmss_results *preview)
{
    bool can_fail = false;
    for (size_t i = 0; i < preview->rows.count; i++) {
        const fmss_row *row = &preview->rows.items[i];
        if (row->alpha != 0 && row->upper >= RARE)
            return false;
        can_fail |= row->upper > 0;
    }
    return can_fail;
}

/* A few cheap rows, which the page does not show, choose the lead and lengthen the span. */
static fmss_status ask_preview(const report_job *job, bool has_span, horizon *view)
{
    report_contents *report = job->report;
    const bool seeks_span = !has_span && !view->timed && view->span > 0;
    if (!seeks_span && report->is_lead_asked)
        return FMSS_OK;
    fmss_query query =
        side_query(report, UNAVAILABILITY, default_method(report->bound), AXIS_OF(ENDS));
    if (seeks_span)
        TRY(spans_to_try(job, view->span, &query.times));
    else if (view->timed && report->asked.times.count == 0)
        TRY(horizon_times(view, PREVIEW_STEPS, &report->memory, &query.times, job->error));
    TRY(job_ask(job, TOPIC_PREVIEW, query, IF_POSSIBLE));
    const fmss_results *preview = report->topics[TOPIC_PREVIEW].results;
    view->is_solved = preview != NULL;
    if (preview != NULL && seeks_span)
        view->span = settled_span(preview);
    if (preview != NULL && !report->is_lead_asked && fails_rarely(preview))
        report->lead = UNAVAILABILITY;
    return job_omit(job, TOPIC_PREVIEW, NULL);
}

/* The first of the times at which the unfavourable bound is at its worst. */
static double worst_time(const fmss_results *course, measure_id quantity)
{
    const method way = safest_method(course, quantity);
    double worst = (double)INFINITY;
    double time = 0;
    for (size_t i = 0; i < course->rows.count; i++) {
        const fmss_row *row = &course->rows.items[i];
        const double merit = kind_of(quantity)->sense == RISING ? row->lower : -row->upper;
        if (is_row_of(row, quantity, way) && merit < worst) {
            worst = merit - 1e-9 * fabs(merit); /* Periods that repeat differ by rounding. */
            time = row->time;
        }
    }
    return time;
}

/* The lead and whatever else was asked of the whole system over time. */
static fmss_query course_query(const report_contents *report, const horizon *view, axis times)
{
    fmss_query query = main_query(report);
    query.times = times;
    query.levels = levels_or(report, is_large(report) || is_sampled(report) ? AXIS_OF(HALVES)
                                                                            : AXIS_OF(QUARTERS));
    query.measure_count = 0;
    for (size_t i = 0; i < report->asked.measure_count; i++)
        if (is_of_system(report->asked.measures[i]) &&
            !kind_of(report->asked.measures[i])->timeless)
            query.measures[query.measure_count++] = report->asked.measures[i];
    if (!report->is_lead_asked)
        query.measures[query.measure_count++] = report->lead;

    /* An index searches a joint chain anew for each state and time. */
    if (query.method_count == 0 && view->is_solved && has_groups(report))
        query.methods[query.method_count++] = default_method(report->bound);
    return query;
}

/* The window of the measures that were asked for; 0 if none of them has one. */
static double window_in_use(const report_contents *report)
{
    for (size_t i = 0; i < report->asked.measure_count; i++)
        if (kind_of(report->asked.measures[i])->over_time)
            return report->asked.window;
    return 0;
}

/* Of times that rise. */
static axis times_from(axis times, double first)
{
    size_t i = 0;
    while (i < times.count && times.values[i] < first)
        i++;
    return axis_part(times, i, times.count - i);
}

/* The time is the latest that was asked for, or else the steady state or the worst. */
fmss_status ask_course(const report_job *job)
{
    report_contents *report = job->report;
    axis times = report->asked.times;
    size_t finite = 0;
    double latest = 0;
    report->time = times.count == 0 ? FMSS_STEADY : 0;
    for (size_t i = 0; i < times.count; i++) {
        report->time = fmax(report->time, times.values[i]);
        finite += times.values[i] != FMSS_STEADY;
        latest = times.values[i] == FMSS_STEADY ? latest : fmax(latest, times.values[i]);
    }
    horizon view;
    TRY(horizon_find(report->bound, &report->memory, &view, job->error));
    report->changes = view.span > 0;
    report->is_timed = view.timed;
    TRY(ask_preview(job, latest > 0, &view));
    if (finite > 1)
        return job_ask(job, TOPIC_COURSE, course_query(report, &view, times), REQUIRED);
    if (view.span == 0)
        return job_omit(job, TOPIC_COURSE, "nothing in this model changes with time");
    const double window = window_in_use(report);
    view.span = latest > 0 ? latest : fmax(view.span, PERIODS_SHOWN * window);
    const size_t steps =
        is_large(report) || is_sampled(report) || has_groups(report) ? COARSE_STEPS : FINE_STEPS;
    TRY(horizon_times(&view, steps, &report->memory, &times, job->error));
    times = times_from(times, window);
    if (times.count < 2 || times.values[1] == FMSS_STEADY)
        return job_omit(job, TOPIC_COURSE, "the window leaves no earlier times to show");
    report->is_worst =
        view.timed && report->asked.times.count == 0 && !kind_of(report->lead)->timeless;
    TRY(job_ask(job, TOPIC_COURSE, course_query(report, &view, times),
                report->is_worst ? REQUIRED : IF_POSSIBLE));
    if (report->is_worst)
        report->time = worst_time(report->topics[TOPIC_COURSE].results, report->lead);
    else if (view.timed && report->asked.times.count == 0)
        report->time = view.span;
    return FMSS_OK;
}
