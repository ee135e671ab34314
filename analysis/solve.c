#include "analysis/solve.h"

#include "analysis/arithmetic.h"
#include "analysis/assignments.h"
#include "analysis/difference.h"
#include "analysis/extension.h"
#include "analysis/fallback.h"
#include "analysis/index.h"
#include "analysis/level_mean.h"
#include "analysis/rows.h"
#include "analysis/sampling/sampling.h"
#include "analysis/simulation/simulation.h"
#include "analysis/subsystems.h"
#include "analysis/uncertain/uncertain.h"

static const struct {
    method_function answer;
    bool has_mean; /* It works that out, or its sides are straight lines. */
} METHODS[METHOD_COUNT] = {
    [TRIANGULAR] = {triangular_answer, true}, [NORMALIZED] = {index_answer, false},
    [UNIT_SUM] = {index_answer, false},       [CUT_RATIO] = {index_answer, false},
    [ARITHMETIC] = {arithmetic_answer, true}, [EXTENSION] = {extension_answer, false},
    [HYBRID] = {sampled_answer, true},        [PROBABILISTIC] = {sampled_answer, true},
    [UNCERTAIN] = {uncertain_answer, true},   [SIMULATION] = {simulation_answer, true},
};

/* Bounding each system state is so many times the work of any other assignment, for the progress.
 */
static const double WEIGHT_OF_STATES = 20;

fmss_status solve_subsystems(study *s)
{
    bool suits = true;
    TRY(subsystems_solve(s, (assignment){AVAILABILITY, EXTENSION, true}, solve_one, &suits));
    subsystems_select(s, EXTENSION);
    return FMSS_OK;
}

static fmss_status need_levels(study *s, method way)
{
    if (way == TRIANGULAR || (way == EXTENSION && crossings_suit(s)))
        return study_need_levels(s, tenths());
    if (way == ARITHMETIC)
        return study_need_levels(s, ends_of_levels());
    return way == HYBRID || way == PROBABILISTIC ? sampling_need_levels(s, way) : FMSS_OK;
}

static fmss_status prepare(study *s, monitor *watch, assignment_list *list)
{
    TRY(study_open(s, watch));
    TRY(assignments_make(s, list));
    for (size_t i = 0; i < list->count; i++)
        TRY(need_levels(s, list->items[i].way));

    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        bool suits = true;
        TRY(subsystems_solve(s, list->items[i], solve_one, &suits));
        if (suits)
            list->items[kept++] = list->items[i];
    }
    list->count = kept;
    return FMSS_OK;
}

/* Runs a method as a stage that is this share of the work left. */
static fmss_status in_stage(study *s, double share, method_function run, assignment wanted,
                            answer *out)
{
    monitor *whole = s->threads.watch;
    monitor_stage(whole, share, 1);
    monitor own = monitor_within(whole);
    s->threads.watch = &own;
    const fmss_status status = run(s, wanted, out);
    s->threads.watch = whole;
    return status;
}

static fmss_status carry_out(study *s, assignment wanted, answer *out)
{
    *out = (answer){.has_mean = METHODS[wanted.way].has_mean || !query_wants_mean(s->query)};
    s->cuts.times = query_times_of(s->query, wanted.quantity);
    subsystems_select(s, wanted.way);
    const bool subtracts = s->system.base != NULL && wanted.way == EXTENSION;
    TRY(in_stage(s, out->has_mean ? 1 : 0.1,
                 subtracts ? difference_answer : METHODS[wanted.way].answer, wanted, out));
    return out->has_mean ? FMSS_OK : mean_by_quadrature(s, wanted, solve_one, out);
}

fmss_status solve_one(study *s, monitor *watch, answer *out, double *work)
{
    assignment_list list;
    fmss_status status = prepare(s, watch, &list);
    *out = (answer){0};
    if (status == FMSS_OK && list.count > 0)
        status = carry_out(s, list.items[0], out);
    if (work != NULL)
        *work += team_work(&s->threads);
    study_close(s);
    return status;
}

/* The share of the work from assignment `first` on that this one is. */
static double share_of(const assignment_list *list, size_t first)
{
    bool has_states = false;
    double own = 0;
    double left = 0;
    for (size_t i = 0; i < list->count; i++) {
        const bool bounds_states = needs_states(list->items[i]) && !has_states;
        const double weight = bounds_states ? WEIGHT_OF_STATES : 1;
        has_states = has_states || bounds_states;
        own = i == first ? weight : own;
        left += i >= first ? weight : 0;
    }
    return own / left;
}

static fmss_status solve_all(study *s, monitor *watch, fmss_results *results)
{
    row_writer rows = {results, s->source, s->error, NULL};
    assignment_list list;
    TRY(prepare(s, watch, &list));
    for (size_t i = 0; i < list.count; i++) {
        const assignment wanted = list.items[i];
        answer found;
        TRY(in_stage(s, share_of(&list, i), carry_out, wanted, &found));
        if (s->source->base != NULL)
            found.entries.items[0].subject = measure_name(wanted.quantity);
        const row_heading heading = {
            s->source->base != NULL ? "difference" : measure_name(wanted.quantity),
            wanted.way,
            s->cuts.times,
            s->query->levels,
            study_limits(s, wanted.quantity),
            .may_be_infinite = kind_of(wanted.quantity)->unit == UNIT_TIME};
        TRY(rows_add(&rows, heading, &found));
    }
    return FMSS_OK;
}

static fmss_status solve_as_asked(const analysis_job *job)
{
    study s = {job->system, job->query, &job->results->notes, job->memory, .error = job->error};
    job->results->explained = job->query->explain;
    const fmss_status status = solve_all(&s, job->watch, job->results);
    study_close(&s);
    return status;
}

static fmss_status solve(const analysis_job *job)
{
    return with_fallback(job, solve_as_asked, true);
}

fmss_status fmss_solve(const fmss_model *model, const fmss_query *query, fmss_results **results,
                       fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    return results_make(model, query, solve, results, error);
}
