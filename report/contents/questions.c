#include "report/contents/questions.h"

#include "model/scenario.h"
#include "report/contents/course.h"
#include "report/rounding.h"

enum {
    MOST_STATES_DRAWN = 24,
    FINE_STEPS = 160,  /* At most, over the margin's range. */
    COARSE_STEPS = 40, /* Where each may solve a large joint chain. */
    OVERHANG = 3,      /* Steps past each end of it. */
    LOAD_STEPS = 8,    /* To each side of a fleet's load. */
    MEAN_ARGUMENTS = 24
};

static const char NO_STEADY_STATE[] =
    "a system that ages or is maintained has no steady state; give --time";

static bool lacks_a_moment(const report_contents *report)
{
    return report->is_timed && report->time == FMSS_STEADY;
}

static void choose_lead(report_contents *report)
{
    const fmss_query *asked = &report->asked;
    report->lead = AVAILABILITY;
    for (size_t i = asked->measure_count; i-- > 0;)
        if (is_of_system(asked->measures[i])) {
            report->lead = asked->measures[i];
            report->is_lead_asked = true;
        }
}

static void recognize_fleet(report_contents *report)
{
    report->is_fleet = report->bound->period_count > 0 || unit_count(report) > MANY_COMPONENTS;
    for (size_t i = 0; i < report->model->symbols.count; i++)
        report->is_fleet |= report->model->symbols.items[i].kind == SYMBOL_TABLE;
}

static fmss_status ask_answer(const report_job *job)
{
    report_contents *report = job->report;
    fmss_query query = main_query(report);
    for (size_t i = 0; i < query.measure_count; i++) {
        if (kind_of(query.measures[i])->argument != UNIT_NONE)
            query.at = report->asked.at;
    }
    if (!report->is_lead_asked)
        query.measures[query.measure_count++] = report->lead;
    if (!report->is_lead_asked && report->lead != AVAILABILITY)
        query.measures[query.measure_count++] = AVAILABILITY;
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
    const report_contents *report = job->report;
    const topic_result *given = &report->topics[TOPIC_ANSWER];
    if (report->asked.method_count > 0 || !is_fuzzy(report))
        return FMSS_OK;
    fmss_query query = side_query(report, report->lead, PROBABILISTIC, given->query.levels);
    if (has_rows(given->results, report->lead, TRIANGULAR)) {
        query.methods[0] = NORMALIZED;
        query.methods[query.method_count++] = UNIT_SUM;
        query.methods[query.method_count++] = CUT_RATIO;
    } else if (!is_sampled(report)) {
        return FMSS_OK;
    }
    return job_ask(job, TOPIC_INDICES, query, IF_POSSIBLE);
}

/* ---- States -------------------------------------------------------------------------------- */

static fmss_status enclose_demand(const report_job *job)
{
    report_contents *report = job->report;
    const compiled_system *bound = report->bound;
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
        box[i] = bound->numbers[program.unknowns[i]].core;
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
    const report_contents *report = job->report;
    if (is_sampled(report))
        return job_omit(job, TOPIC_PERFORMANCES,
                        "with continuous random variables the system has no list of states");
    if (lacks_a_moment(report))
        return job_omit(job, TOPIC_PERFORMANCES, NO_STEADY_STATE);
    if (is_large(report))
        return job_omit(job, TOPIC_PERFORMANCES, "the system has too many components");
    fmss_query query = side_query(report, STATE_PERFORMANCE, default_method(report->bound),
                                  levels_or(report, AXIS_OF(HALVES)));
    TRY(job_ask(job, TOPIC_PERFORMANCES, query, IF_POSSIBLE));
    const topic_result *listed = &report->topics[TOPIC_PERFORMANCES];
    if (listed->results == NULL ? listed->refusal == MESSAGE_TOO_MANY_STATES
                                : count_states(listed->results) > MOST_STATES_DRAWN)
        return job_omit(job, TOPIC_PERFORMANCES, too_many);
    if (listed->results == NULL)
        return FMSS_OK;
    TRY(enclose_demand(job));
    query.measures[0] = STATE_PROBABILITY;
    if (report->topics[TOPIC_COURSE].results != NULL && !has_groups(report))
        query.times = report->topics[TOPIC_COURSE].query.times;
    return job_ask(job, TOPIC_STATES, query, IF_POSSIBLE);
}

/* ---- The system less the demand ------------------------------------------------------------ */

static const double MEAN[] = {FMSS_MEAN};
static const double ENDS_AND_MEAN[] = {0, FMSS_MEAN, 1};

/* Round arguments over the margin's range, or only about the present load. None, for the default
 * ones, where that range has no width or no end. */
static fmss_status even_arguments(const report_job *job, bool near_load, axis *out)
{
    const compiled_system *bound = job->report->bound;
    const interval supply = expression_at(&bound->pool, bound->performance).range;
    const interval demand = expression_at(&bound->pool, bound->demand).range;
    const interval range = {supply.low - demand.high, supply.high - demand.low};
    const double width = range.high - range.low;
    if (!(width > 0 && isfinite(width)))
        return FMSS_OK;
    /* The spread of a sum grows as the root of the number of its terms. */
    const double spread = width / sqrt((double)unit_count(job->report) + 1);
    const bool is_dear =
        has_groups(job->report) && job->report->topics[TOPIC_PERFORMANCES].results == NULL;
    const double step = round_step(near_load ? spread / (2 * LOAD_STEPS)
                                             : width / (is_dear ? COARSE_STEPS : FINE_STEPS));
    const double first = near_load ? -LOAD_STEPS : floor(range.low / step) - OVERHANG;
    const double last = near_load ? LOAD_STEPS : ceil(range.high / step) + OVERHANG;
    if (!(fabs(first) < 1e9)) /* They would not differ in their digits. */
        return FMSS_OK;
    const size_t count = (size_t)(last - first) + 1;
    double *values = NULL;
    ALLOCATE(values, count, &job->report->memory, job->error);
    for (size_t i = 0; i < count; i++)
        values[i] = tidied((first + (double)i) * step);
    *out = (axis){count, values, NULL};
    return FMSS_OK;
}

static bool differs(double a, double b)
{
    return fabs(a - b) > 1e-9 * fmax(a, b);
}

/* Marks both ends, and both sides of each step in any of the boxes. Returns how many those are. */
static size_t mark_steps(const fmss_results *boxes, axis at, bool *marked)
{
    size_t count = 0;
    marked[0] = marked[at.count - 1] = true;
    for (size_t i = 0; i < at.count; i++) {
        for (size_t k = i; i + 1 < at.count && k < boxes->rows.count; k += at.count) {
            const fmss_row *row = &boxes->rows.items[k];
            if (differs(row->lower, row[1].lower) || differs(row->upper, row[1].upper))
                marked[i] = marked[i + 1] = true;
        }
        count += marked[i];
    }
    return count;
}

/* The mean costs hundreds of levels at each argument. It bends where the other boxes step, so it is
 * asked there if those places are few, and else at even ones. */
static fmss_status mean_arguments(const report_job *job, axis *out)
{
    const topic_result *boxes = &job->report->topics[TOPIC_MARGIN];
    const axis at = boxes->query.at;
    bool *marked = NULL;
    double *values = NULL;
    ALLOCATE(marked, at.count, &job->report->memory, job->error);
    ALLOCATE(values, at.count, &job->report->memory, job->error);
    const bool are_few = mark_steps(boxes->results, at, marked) <= (size_t)2 * MEAN_ARGUMENTS;
    const size_t stride = at.count / MEAN_ARGUMENTS + 1;
    *out = (axis){0, values, NULL};
    for (size_t i = 0; i < at.count; i++)
        if (are_few ? marked[i] : i % stride == 0 || i + 1 == at.count)
            values[out->count++] = at.values[i];
    return FMSS_OK;
}

/* The mean over the levels then takes a search at each of them. */
static bool is_searched(const report_contents *report)
{
    const fmss_results *given = report->topics[TOPIC_ANSWER].results;
    bool searched = report->is_timed;
    for (size_t i = 0; i < given->rows.count; i++)
        searched |= is_row_of(&given->rows.items[i], report->lead, report->way) &&
                    given->rows.items[i].status == FMSS_SEARCHED;
    return searched;
}

static fmss_status ask_mean_margin(const report_job *job)
{
    const report_contents *report = job->report;
    const topic_result *boxes = &report->topics[TOPIC_MARGIN];
    if (boxes->results == NULL || !is_fuzzy(report) || report->is_fleet)
        return FMSS_OK;
    if (is_searched(report))
        return job_omit(job, TOPIC_MEAN_MARGIN, "it would take long to compute");
    fmss_query query = boxes->query;
    query.levels = AXIS_OF(MEAN);
    if (report->asked.at.count == 0 && query.at.count > 0)
        TRY(mean_arguments(job, &query.at));
    return job_ask(job, TOPIC_MEAN_MARGIN, query, IF_POSSIBLE);
}

/* Needs the answer and the states. */
static fmss_status ask_margin(const report_job *job)
{
    report_contents *report = job->report;
    if (report->bound->uncertain)
        return job_omit(job, TOPIC_MARGIN,
                        "degrees of belief give expected values, and no bounds on a risk");
    if (lacks_a_moment(report))
        return job_omit(job, TOPIC_MARGIN, NO_STEADY_STATE);
    const bool simulates = report->way == SIMULATION;
    const bool samples =
        !simulates && (is_sampled(report) || report->way == HYBRID || report->way == PROBABILISTIC);
    const method way = simulates ? SIMULATION : samples ? HYBRID : EXTENSION;
    const bool near_load = report->is_fleet && report->topics[TOPIC_PERFORMANCES].results == NULL;
    report->is_stepped = way == EXTENSION && !near_load;
    const axis levels = samples ? AXIS_OF(ENDS_AND_MEAN) : AXIS_OF(ENDS);
    fmss_query query =
        side_query(report, ADEQUACY_CDF, way, is_fuzzy(report) ? levels : (axis){1, ENDS, NULL});
    if (samples)
        query.methods[query.method_count++] = PROBABILISTIC;
    query.at = report->asked.at;
    if (query.at.count == 0 && (near_load || !samples))
        TRY(even_arguments(job, near_load, &query.at));
    TRY(job_ask(job, TOPIC_MARGIN, query, report->asked.at.count > 0 ? REQUIRED : IF_POSSIBLE));
    return way == EXTENSION ? ask_mean_margin(job) : FMSS_OK;
}

/* ---- Decisions ----------------------------------------------------------------------------- */

static fmss_status ask_scenarios(const report_job *job)
{
    report_contents *report = job->report;
    const size_t named = report->asked.scenarios.count;
    if (named == 0 && job->model->scenarios.count == 0)
        return job_omit(job, TOPIC_SCENARIOS, "the model has none");
    /* A scenario can make a crisp model fuzzy. */
    const bool is_crisp = !is_fuzzy(report) && report->asked.levels.count == 0;
    /* Simulation runs histories of their own for each level. */
    const axis levels = report->way == SIMULATION ? levels_or(report, AXIS_OF(HALVES))
                                                  : report->topics[TOPIC_ANSWER].query.levels;
    fmss_query query =
        side_query(report, report->lead, report->way, is_crisp ? AXIS_OF(ENDS) : levels);
    ALLOCATE(query.scenarios.items, named + 1, &report->memory, job->error);
    query.scenarios.items[0] = named == 0 ? "all" : "base";
    for (size_t i = 0; i < named; i++)
        query.scenarios.items[i + 1] = report->asked.scenarios.items[i];
    query.scenarios.count = query.scenarios.capacity = named + 1;
    return job_ask(job, TOPIC_SCENARIOS, query, named > 0 ? REQUIRED : IF_POSSIBLE);
}

static fmss_status ask_importance(const report_job *job)
{
    const report_contents *report = job->report;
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
    query.window = 0;
    query.times = query_default().times;
    query.levels = tenths();
    return job_ask(job, TOPIC_PLAN, query, IF_POSSIBLE);
}

fmss_status ask_questions(const report_job *job)
{
    report_contents *report = job->report;
    scenario_list named = {0}; /* A misspelt one is refused before the work, and not after. */
    TRY(scenarios_named(job->model, report->asked.scenarios.count, report->asked.scenarios.items,
                        &report->memory, &named, job->error));
    choose_lead(report);
    recognize_fleet(report);
    TRY(ask_course(job));
    TRY(ask_answer(job));
    TRY(ask_indices(job));
    TRY(ask_states(job));
    TRY(ask_margin(job));
    TRY(ask_scenarios(job));
    TRY(ask_importance(job));
    return ask_plan(job);
}
