#include "analysis/planner/plan_rows.h"

#include "analysis/planner/cost.h"
#include "analysis/planner/readings.h"
#include "analysis/rows.h"
#include "base/number.h"

typedef struct judged_plan {
    row_writer rows;
    const design_problem *planning;
    design_solver solver;
    goal_bounds *measured; /* By goal. */
    plan_outcome outcome;
    fmss_error *error;
} judged_plan;

static fmss_status solve_valid(judged_plan *v, const double *design, const plan_goal *aimed,
                               warnings *notes, goal_bounds *out)
{
    TRY(design_solve(&v->solver, design, aimed, PROVING, notes, out, v->error));
    return out->valid ? FMSS_OK : FMSS_BAD_INPUT;
}

static const system_part *maintained_at(const compiled_system *system, double time)
{
    const system_part *found = NULL;
    for (const system_part *part = system->parts.items;
         part < system->parts.items + system->parts.count; part++)
        if (part_matters(part) && calendar_is_instant(&part->process.calendar, time))
            return part;
    for (size_t i = 0; found == NULL && i < system->subsystems.count; i++)
        found = maintained_at(system->subsystems.items[i].system, time);
    return found;
}

static fmss_status warn_of_instant(judged_plan *v, const double *design, const plan_goal *aimed)
{
    const measure_kind *kind = kind_of(aimed->wanted.quantity);
    const compiled_system *system = NULL;
    if (aimed->asked.time == FMSS_STEADY ||
        !(is_expectation(kind) || aimed->wanted.quantity == FREQUENCY))
        return FMSS_OK;
    TRY(design_compile(&v->solver, design, NULL, &system, v->error));
    const system_part *part = maintained_at(system, aimed->asked.time);
    if (part == NULL)
        return FMSS_OK;
    return warn(
        &v->rows.results->notes, v->error, model_place(v->planning->model, aimed->asked.at),
        "%s is judged at the time %s, just after a maintenance of \"%s\", and says little of "
        "the time between; ask for %s, over a window or at steady",
        kind->name, number_text(aimed->asked.time).text, part->name, mean_of(kind)->name);
}

static fmss_status solve_afresh(judged_plan *v, const double *design, size_t g)
{
    const plan_goal *aimed = &v->planning->goals[g];
    warnings *notes = &v->rows.results->notes;
    TRY(solve_valid(v, design, aimed, notes, &v->measured[g]));
    const caveat caveats = v->measured[g].found.caveats;
    v->outcome.proved = v->outcome.proved && (caveats == PROVED || g >= v->planning->goal_count);
    TRY(warn_of_instant(v, design, aimed));
    if (aimed->wanted.way == EXTENSION || !(caveats & (SEARCHED | SAMPLED)))
        return FMSS_OK;
    return warn(notes, v->error, model_place(v->planning->model, aimed->asked.at),
                "%s is judged on a bound that was %s, so the true one may be worse",
                measure_name(aimed->wanted.quantity),
                caveats & SAMPLED ? "sampled" : "searched for");
}

static fmss_status add_row(judged_plan *v, const char *quantity, const char *subject,
                           const plan_goal *aimed, const goal_bounds *bounds, interval limits)
{
    const row_heading heading = {quantity, aimed->wanted.way, .limits = limits,
                                 .may_be_infinite = true};
    const fmss_row row = {.subject = arena_print(&v->rows.results->memory, "%s", subject),
                          .time = bounds->time,
                          .alpha = bounds->alpha,
                          .at = (double)NAN};
    if (row.subject == NULL)
        return OUT_OF_MEMORY(v->error);
    return row_add(&v->rows, &heading, row, &bounds->found);
}

/* It has the method, the time and the level of the cost's measures, or else of the first aim. */
static fmss_status add_figure(judged_plan *v, const char *quantity, const char *subject,
                              cell figure)
{
    const design_problem *planning = v->planning;
    const plan_goal none = {.wanted.way = EXTENSION};
    const plan_goal *aimed = planning->cost.measures.count > 0 ? priced_goal(planning, 0)
                             : planning->goal_count > 0        ? planning->goals
                                                               : &none;
    goal_bounds bounds = {.time = planning->judge.time, .alpha = planning->judge.alpha};
    if (aimed == planning->goals && planning->goal_count > 0)
        bounds = v->measured[0];
    bounds.found = figure;
    return add_row(v, quantity, subject, aimed, &bounds, figure.range);
}

static cell as_proved(const judged_plan *v, double value)
{
    return (cell){.range = interval_point(value), .caveats = v->outcome.proved ? PROVED : SEARCHED};
}

static fmss_status add_design(judged_plan *v, const char *quantity, const char *cost_name,
                              const double *design, double cost)
{
    for (size_t i = 0; i < v->planning->decision_count; i++)
        TRY(add_figure(v, quantity, v->planning->decisions[i].asked->name,
                       as_proved(v, design[i])));
    return v->planning->cost.value == NULL ? FMSS_OK
                                           : add_figure(v, cost_name, "system", as_proved(v, cost));
}

/* How much better than the best that was found a design could still be. */
static fmss_status add_gap(judged_plan *v, merit floor, double cost)
{
    const plan_goal *aimed = v->planning->objective;
    const double reached = aimed == NULL ? cost : v->measured[aimed - v->planning->goals].judged;
    const double hope = objective_of(v->planning, floor);
    const double gap = aimed != NULL && aimed->end == LOWER ? hope - reached : reached - hope;
    v->outcome.gap = gap < 1e90 ? greater(gap, 0) : (double)INFINITY;
    return add_figure(v, "gap", aimed == NULL ? "cost" : measure_name(aimed->wanted.quantity),
                      (cell){.range = {0, v->outcome.gap}, .caveats = ENCLOSED});
}

/* With a measure to make best, that and not the cost is what the runner-up loses by. */
static fmss_status add_runner_up(judged_plan *v, const double *design)
{
    const plan_goal *aimed = v->planning->objective;
    goal_bounds solved;
    TRY(design_cost(&v->solver, design, PROVING, &solved, v->error));
    TRY(add_design(v, "runner_up_decision", "runner_up_cost", design, solved.judged));
    if (aimed == NULL)
        return FMSS_OK;
    TRY(solve_valid(v, design, aimed, NULL, &solved));
    return add_row(v, "runner_up_measure", measure_name(aimed->wanted.quantity), aimed, &solved,
                   measure_limits(aimed->wanted.quantity));
}

/* It is that of the safe end. The true one lies between that and the attained end's. */
static fmss_status add_margin(judged_plan *v, size_t g, aim_outcome *out)
{
    const plan_goal *aimed = &v->planning->goals[g];
    goal_bounds bounds = v->measured[g];
    const double spare = goal_margin(v->planning, aimed, bounds.judged);
    const double hope =
        goal_margin(v->planning, aimed, interval_end(bounds.found.range, aimed->end));
    const bool is_enclosed = (bounds.found.caveats & ENCLOSED) != 0;
    bounds.found.range = interval_point(spare);
    bounds.found.has_safe_ends = false;
    out->limit = aimed->asked.limit;
    out->met = spare >= 0;
    out->wants_proof = !out->met && hope >= 0;
    out->margin_row = out->row + 1;
    return add_row(v, "margin", out->measure, aimed, &bounds,
                   (interval){spare, is_enclosed ? spare : hope});
}

static fmss_status add_aim(judged_plan *v, size_t g, aim_outcome *out)
{
    const plan_goal *aimed = &v->planning->goals[g];
    *out = (aim_outcome){.measure = measure_name(aimed->wanted.quantity),
                         .kind = aimed->asked.kind,
                         .limit = (double)NAN,
                         .window = aimed->asked.window,
                         .is_priced = g >= v->planning->goal_count,
                         .met = true,
                         .row = v->rows.results->rows.count};
    TRY(add_row(v, out->measure, "system", aimed, &v->measured[g],
                measure_limits(aimed->wanted.quantity)));
    return is_requirement(out->kind) ? add_margin(v, g, out) : FMSS_OK;
}

/* After the aims. */
static fmss_status give_verdict(judged_plan *v, const best_designs *leaders,
                                const goal_bounds *cost)
{
    plan_outcome *outcome = &v->outcome;
    bool may_meet = budget_margin(v->planning, cost->found.range.high) >= 0;
    outcome->met = budget_margin(v->planning, cost->judged) >= 0;
    for (size_t g = 0; g < outcome->aim_count; g++) {
        outcome->met = outcome->met && outcome->aims[g].met;
        may_meet = may_meet && (outcome->aims[g].met || outcome->aims[g].wants_proof);
    }
    outcome->wants_proof =
        (may_meet && !outcome->met) || is_better(leaders->unproved, leaders->best.worth);
    if (outcome->met || !outcome->wants_proof)
        return FMSS_OK;
    return warn(&v->rows.results->notes, v->error, v->planning->where,
                "the plan is not met for want of proof: the bounds that were found meet it, but "
                "their safe ends do not; more --effort may settle it");
}

/* A measure of the cost that is an aim too has that one's row. */
static bool has_row(const design_problem *planning, size_t g)
{
    return g < planning->goal_count || planning->goals[g].twin == NULL;
}

static fmss_status judge(judged_plan *v, const best_designs *leaders)
{
    fmss_results *results = v->rows.results;
    aim_outcome *aims = NULL;
    goal_bounds cost;
    ALLOCATE(aims, measured_count(v->planning), &results->memory, v->error);
    for (size_t g = 0; g < measured_count(v->planning); g++)
        if (has_row(v->planning, g))
            TRY(solve_afresh(v, leaders->best.design, g));
    TRY(design_cost(&v->solver, leaders->best.design, PROVING, &cost, v->error));
    const double spare = budget_margin(v->planning, cost.judged);
    v->outcome.aims = aims;
    v->outcome.proved =
        (v->outcome.proved || v->planning->decision_count == 0) && cost.found.caveats == PROVED;
    TRY(add_design(v, "decision", "cost", leaders->best.design, cost.judged));
    if (spare < 0)
        TRY(add_figure(v, "margin", "budget", as_proved(v, spare)));
    for (size_t g = 0; g < measured_count(v->planning); g++)
        if (has_row(v->planning, g))
            TRY(add_aim(v, g, &aims[v->outcome.aim_count++]));
    TRY(give_verdict(v, leaders, &cost));
    if (v->outcome.met && leaders->cut_short)
        TRY(add_gap(v, leaders->floor, cost.judged));
    if (v->outcome.met && is_feasible(leaders->runner_up.worth))
        TRY(add_runner_up(v, leaders->runner_up.design));
    v->outcome.row_count = results->rows.count - v->outcome.first_row;
    APPEND(results->plans, v->outcome, &results->memory, v->error);
    return FMSS_OK;
}

fmss_status add_plan_rows(const analysis_job *job, const design_problem *planning,
                          const best_designs *leaders)
{
    judged_plan v = {
        .rows = {job->results, job->system, job->error, NULL},
        .error = job->error,
        .planning = planning,
        .solver = {.planning = planning, .watch = job->watch, .threads = job->query->threads},
        .outcome = {.first_row = job->results->rows.count,
                    .proved = leaders->proved,
                    .choice_count = planning->decision_count,
                    .budget = isinf(planning->budget) ? (double)NAN : planning->budget,
                    .cut_short = leaders->cut_short}};
    ALLOCATE(v.measured, measured_count(planning), job->memory, job->error);
    const fmss_status status = judge(&v, leaders);
    design_solver_close(&v.solver);

    return status;
}
