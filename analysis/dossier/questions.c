/* Which questions suit a model, and how finely each is asked. */
#include <string.h>

#include "analysis/dossier/job.h"
#include "analysis/dossier/span.h"
#include "model/scenario.h"

enum {
    MANY_COMPONENTS = 100,
    MOST_STATES_DRAWN = 24,
    FINE_STEPS = 40,
    COARSE_STEPS = 20,
    MARGIN_STEPS = 30, /* At most. */
    LOAD_STEPS = 8     /* To each side of the load as it is. */
};

#define AXIS_OF(array) ((axis){COUNT_OF(array), array, NULL})

static const double ENDS[] = {0, 1};
static const double HALVES[] = {0, 0.5, 1};
static const double QUARTERS[] = {0, 0.25, 0.5, 0.75, 1};
static const double ENDS_AND_MEAN[] = {0, FMSS_MEAN, 1};
static const double TENTHS_AND_MEAN[] = {0,   0.1, 0.2, 0.3, 0.4, 0.5,
                                         0.6, 0.7, 0.8, 0.9, 1,   FMSS_MEAN};

static bool is_large(const dossier *report)
{
    return report->bound->components.count > MANY_COMPONENTS;
}

static bool is_sampled(const dossier *report)
{
    return report->bound->variable_count > 0;
}

/* Whether a level makes any difference. */
static bool is_fuzzy(const dossier *report)
{
    return report->bound->unknowns.count > report->bound->variable_count;
}

static axis levels_or(const dossier *report, axis usual)
{
    return report->asked.levels.count > 0 ? report->asked.levels
           : is_fuzzy(report)             ? usual
                                          : AXIS_OF(ENDS);
}

/* The user's measures and methods, for the base case at the chosen time. */
static fmss_query main_query(const dossier *report)
{
    fmss_query query = report->asked;
    query.scenarios.count = 0;
    query.times = (axis){1, &report->time, NULL};
    query.levels = levels_or(report, is_sampled(report) ? AXIS_OF(TENTHS_AND_MEAN) : tenths());
    query.at.count = 0;
    query.explain = false;
    return query;
}

static fmss_query side_query(const dossier *report, measure quantity, method way, axis levels)
{
    fmss_query query = main_query(report);
    query.levels = levels;
    return query_narrowed(&query, quantity, way);
}

static void choose_lead(dossier *report)
{
    const fmss_query *asked = &report->asked;
    report->lead = AVAILABILITY;
    for (size_t i = asked->measure_count; i-- > 0;)
        if (is_of_system(asked->measures[i]))
            report->lead = asked->measures[i];
    report->is_fleet = report->bound->period_count > 0;
    for (size_t i = 0; i < report->model->symbols.count; i++)
        report->is_fleet |= report->model->symbols.items[i].kind == SYMBOL_TABLE;
}

/* ---- The course and the answer ------------------------------------------------------------- */

static bool is_row_of(const fmss_row *row, measure quantity, method way)
{
    return strcmp(row->quantity, measure_name(quantity)) == 0 &&
           strcmp(row->method, method_name(way)) == 0;
}

static bool has_rows(const fmss_results *results, measure quantity, method way)
{
    for (size_t i = 0; i < results->rows.count; i++)
        if (is_row_of(&results->rows.items[i], quantity, way))
            return true;
    return false;
}

static method safest_method(const fmss_results *results, measure quantity)
{
    static const method ways[] = {EXTENSION, HYBRID,    UNCERTAIN,  TRIANGULAR,   NORMALIZED,
                                  UNIT_SUM,  CUT_RATIO, ARITHMETIC, PROBABILISTIC};
    size_t i = 0;
    while (i + 1 < COUNT_OF(ways) && !has_rows(results, quantity, ways[i]))
        i++;
    return ways[i];
}

/* The first of the times at which the unfavourable bound is at its worst. */
static double worst_time(const fmss_results *course, measure quantity)
{
    const method way = safest_method(course, quantity);
    double worst = (double)INFINITY;
    double time = 0;
    for (size_t i = 0; i < course->rows.count; i++) {
        const fmss_row *row = &course->rows.items[i];
        const double merit = is_benefit(quantity) ? row->lower : -row->upper;
        if (is_row_of(row, quantity, way) && merit < worst) {
            worst = merit - 1e-9 * fabs(merit); /* Periods that repeat differ by rounding. */
            time = row->time;
        }
    }
    return time;
}

/* The lead and whatever else was asked of the whole system over time. */
static fmss_query course_query(const dossier *report, axis times)
{
    fmss_query query = main_query(report);
    query.times = times;
    query.levels = levels_or(report, is_large(report) || is_sampled(report) ? AXIS_OF(HALVES)
                                                                            : AXIS_OF(QUARTERS));
    query.measure_count = 0;
    for (size_t i = 0; i < report->asked.measure_count; i++)
        if (is_of_system(report->asked.measures[i]) && report->asked.measures[i] != MTTF)
            query.measures[query.measure_count++] = report->asked.measures[i];
    return query;
}

/* Chooses the time too: the latest that was asked for, or else the steady state or the worst. */
static fmss_status ask_course(const report_job *job)
{
    dossier *report = job->report;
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
    report->is_timed = view.timed;
    if (finite > 1)
        return job_ask(job, TOPIC_COURSE, course_query(report, times), REQUIRED);
    if (view.span == 0)
        return job_omit(job, TOPIC_COURSE, "nothing in this model changes with time");
    view.span = latest > 0 ? latest : view.span;
    const size_t steps = is_large(report) || is_sampled(report) ? COARSE_STEPS : FINE_STEPS;
    TRY(horizon_times(view, steps, &report->memory, &times, job->error));
    report->is_worst = view.timed && report->asked.times.count == 0 && report->lead != MTTF;
    TRY(job_ask(job, TOPIC_COURSE, course_query(report, times),
                report->is_worst ? REQUIRED : IF_POSSIBLE));
    if (report->is_worst)
        report->time = worst_time(report->topics[TOPIC_COURSE].results, report->lead);
    else if (view.timed && report->asked.times.count == 0)
        report->time = view.span;
    return FMSS_OK;
}

static fmss_status ask_answer(const report_job *job)
{
    dossier *report = job->report;
    fmss_query query = main_query(report);
    bool has_lead = false;
    for (size_t i = 0; i < query.measure_count; i++) {
        const measure quantity = query.measures[i];
        has_lead |= quantity == report->lead;
        if (quantity == ADEQUACY_CDF || quantity == STATE_PROBABILITY_CDF ||
            quantity == STATE_PERFORMANCE_CDF)
            query.at = report->asked.at;
    }
    if (!has_lead)
        query.measures[query.measure_count++] = report->lead;
    if (report->asked.measure_count == 0 && report->bound->period_count > 0 &&
        !report->bound->uncertain) {
        query.measures[query.measure_count++] = LOLE;
        query.measures[query.measure_count++] = EENS;
    }
    query.explain = report->asked.explain;
    TRY(job_ask(job, TOPIC_ANSWER, query, REQUIRED));
    report->way = safest_method(report->topics[TOPIC_ANSWER].results, report->lead);
    return FMSS_OK;
}

/* Where the default `triangular` was quick, so are the indices that share its work. */
static fmss_status ask_indices(const report_job *job)
{
    const dossier *report = job->report;
    const topic_result *answer = &report->topics[TOPIC_ANSWER];
    if (report->asked.method_count > 0 || !is_fuzzy(report))
        return FMSS_OK;
    fmss_query query = side_query(report, report->lead, PROBABILISTIC, answer->query.levels);
    if (has_rows(answer->results, report->lead, TRIANGULAR)) {
        query.methods[0] = NORMALIZED;
        query.methods[query.method_count++] = UNIT_SUM;
        query.methods[query.method_count++] = CUT_RATIO;
    } else if (!is_sampled(report)) {
        return FMSS_OK;
    }
    return job_ask(job, TOPIC_INDICES, query, IF_POSSIBLE);
}

/* ---- States and the margin ----------------------------------------------------------------- */

static fmss_status enclose_demand(const report_job *job)
{
    dossier *report = job->report;
    const problem *bound = report->bound;
    report->demand[0] = report->demand[1] = expression_at(&bound->pool, bound->demand).range;
    if (expression_at(&bound->pool, bound->demand).depends & ON_UNITS)
        return FMSS_OK;
    tape program;
    interval *box = NULL;
    interval *scratch = NULL;
    TRY(tape_compile(&bound->pool, 1, &bound->demand, &report->memory, &program, job->error));
    ALLOCATE(box, program.input_count, &report->memory, job->error);
    ALLOCATE(scratch, program.scratch_size, &report->memory, job->error);
    for (size_t i = 0; i < program.input_count; i++)
        box[i] = bound->unknowns.items[program.unknowns[i]].number.core;
    tape_enclose(&program, box, scratch, &report->demand[1]);
    return FMSS_OK;
}

static size_t count_states(const fmss_results *results)
{
    size_t count = 0;
    const fmss_row *rows = results->rows.items;
    for (size_t i = 0; i < results->rows.count; i++)
        count += is_of_system_state(&rows[i]) &&
                 (i == 0 || strcmp(rows[i].subject, rows[i - 1].subject) != 0);
    return count;
}

static fmss_status ask_states(const report_job *job)
{
    static const char too_many[] = "the system has too many states to draw each of them";
    const dossier *report = job->report;
    if (is_sampled(report))
        return job_omit(job, TOPIC_PERFORMANCES,
                        "with continuous random variables the system has no list of states");
    if (is_large(report))
        return job_omit(job, TOPIC_PERFORMANCES, "the system has too many components");
    fmss_query query =
        side_query(report, STATE_PERFORMANCE, report->bound->uncertain ? UNCERTAIN : EXTENSION,
                   levels_or(report, AXIS_OF(HALVES)));
    TRY(job_ask(job, TOPIC_PERFORMANCES, query, IF_POSSIBLE));
    const topic_result *listed = &report->topics[TOPIC_PERFORMANCES];
    if (listed->results == NULL ? strstr(listed->why_omitted, "too many states") != NULL
                                : count_states(listed->results) > MOST_STATES_DRAWN)
        return job_omit(job, TOPIC_PERFORMANCES, too_many);
    if (listed->results == NULL)
        return FMSS_OK;
    TRY(enclose_demand(job));
    query.measures[0] = STATE_PROBABILITY;
    if (report->topics[TOPIC_COURSE].results != NULL)
        query.times = report->topics[TOPIC_COURSE].query.times;
    return job_ask(job, TOPIC_STATES, query, IF_POSSIBLE);
}

/* Round arguments: for a fleet, about its present load, and else over the margin's range. None, for
 * the default ones, where that has no width or no end. */
static fmss_status margin_arguments(const report_job *job, axis *out)
{
    dossier *report = job->report;
    const problem *bound = report->bound;
    const interval supply = expression_at(&bound->pool, bound->system).range;
    const interval demand = expression_at(&bound->pool, bound->demand).range;
    interval range = {supply.low - demand.high, supply.high - demand.low};
    const double width = range.high - range.low;
    if (!(width > 0 && isfinite(width)))
        return FMSS_OK;
    double step = round_step(width / MARGIN_STEPS);
    if (report->is_fleet) {
        /* The spread of a sum grows as the root of the number of its terms. */
        step = round_step(width / MARGIN_STEPS / sqrt((double)bound->components.count + 1));
        range = (interval){-LOAD_STEPS * step, (LOAD_STEPS - 0.5) * step};
    }
    LIST(double) arguments = {0};
    const double first = floor(range.low / step);
    for (size_t i = 0; i <= MARGIN_STEPS + 1 && (first + (double)i - 1) * step <= range.high; i++)
        APPEND(arguments, tidied((first + (double)i) * step), &report->memory, job->error);
    if (fabs(first) < 1e9) /* Else they would not differ in their digits. */
        *out = (axis){arguments.count, arguments.items, NULL};
    return FMSS_OK;
}

/* The mean over the levels then takes a search at each of hundreds of them. */
static bool is_searched(const dossier *report)
{
    const fmss_results *answer = report->topics[TOPIC_ANSWER].results;
    bool searched = report->is_timed;
    for (size_t i = 0; i < answer->rows.count; i++)
        searched |= is_row_of(&answer->rows.items[i], report->lead, report->way) &&
                    answer->rows.items[i].status == FMSS_SEARCHED;
    return searched;
}

static fmss_status ask_margin(const report_job *job)
{
    const dossier *report = job->report;
    if (report->bound->uncertain)
        return job_omit(job, TOPIC_MARGIN,
                        "degrees of belief give expected values, and no bounds on a risk");
    const bool samples =
        is_sampled(report) || report->way == HYBRID || report->way == PROBABILISTIC;
    const bool has_mean =
        is_fuzzy(report) && (samples || !(report->is_fleet || is_searched(report)));
    fmss_query query = side_query(report, ADEQUACY_CDF, samples ? HYBRID : EXTENSION,
                                  has_mean ? AXIS_OF(ENDS_AND_MEAN) : AXIS_OF(ENDS));
    if (samples)
        query.methods[query.method_count++] = PROBABILISTIC;
    query.at = report->asked.at;
    if (query.at.count == 0 && (report->is_fleet || !samples))
        TRY(margin_arguments(job, &query.at));
    return job_ask(job, TOPIC_MARGIN, query, report->asked.at.count > 0 ? REQUIRED : IF_POSSIBLE);
}

/* ---- Decisions ----------------------------------------------------------------------------- */

static fmss_status ask_scenarios(const report_job *job)
{
    dossier *report = job->report;
    const size_t named = report->asked.scenarios.count;
    if (named == 0 && job->model->scenarios.count == 0)
        return job_omit(job, TOPIC_SCENARIOS, "the model has none");
    fmss_query query =
        side_query(report, report->lead, report->way, report->topics[TOPIC_ANSWER].query.levels);
    ALLOCATE(query.scenarios.items, named + 1, &report->memory, job->error);
    query.scenarios.items[0] = named == 0 ? "all" : "base";
    for (size_t i = 0; i < named; i++)
        query.scenarios.items[i + 1] = report->asked.scenarios.items[i];
    query.scenarios.count = query.scenarios.capacity = named + 1;
    return job_ask(job, TOPIC_SCENARIOS, query, named > 0 ? REQUIRED : IF_POSSIBLE);
}

static fmss_status ask_importance(const report_job *job)
{
    const dossier *report = job->report;
    if (is_sampled(report) || report->bound->uncertain)
        return job_omit(job, TOPIC_IMPORTANCE,
                        is_sampled(report) ? "it is not computed for continuous random variables"
                                           : "it is not computed for degrees of belief");
    return job_ask(job, TOPIC_IMPORTANCE,
                   side_query(report, report->lead, EXTENSION, AXIS_OF(ENDS)), IF_POSSIBLE);
}

static fmss_status ask_plan(const report_job *job)
{
    if (job->model->plan.aims.count + job->model->plan.choices.count == 0)
        return job_omit(job, TOPIC_PLAN, "the model has none");
    fmss_query query = main_query(job->report);
    query.measure_count = query.method_count = 0;
    query.times = query_default().times;
    query.levels = tenths();
    return job_ask(job, TOPIC_PLAN, query, IF_POSSIBLE);
}

fmss_status ask_questions(const report_job *job)
{
    dossier *report = job->report;
    scenario_list named = {0}; /* A misspelt one is refused before the work, and not after. */
    TRY(scenarios_named(job->model, report->asked.scenarios.count, report->asked.scenarios.items,
                        &report->memory, &named, job->error));
    choose_lead(report);
    TRY(ask_course(job));
    TRY(ask_answer(job));
    TRY(ask_indices(job));
    TRY(ask_states(job));
    TRY(ask_margin(job));
    TRY(ask_scenarios(job));
    TRY(ask_importance(job));
    return ask_plan(job);
}
