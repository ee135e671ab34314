#include "report/contents/questions.h"

#include <string.h>

#include "model/scenario.h"
#include "report/contents/course.h"
#include "report/contents/margin.h"
#include "report/contents/queries.h"

enum {
    MOST_STATES_DRAWN = 24
};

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
    if (report->topics[TOPIC_COURSE].results != NULL)
        query.times = report->topics[TOPIC_COURSE].query.times;
    return job_ask(job, TOPIC_STATES, query, IF_POSSIBLE);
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
    fmss_query query =
        side_query(report, report->lead, report->way,
                   is_crisp ? AXIS_OF(ENDS) : report->topics[TOPIC_ANSWER].query.levels);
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
