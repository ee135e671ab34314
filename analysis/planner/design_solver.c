#include "analysis/planner/design_solver.h"

#include <float.h>

#include "analysis/planner/decisions.h"
#include "analysis/planner/readings.h"
#include "analysis/solve.h"
#include "model/compile.h"
#include "model/copy.h"

static const double SHARE_OF_A_SOLVE = 0.05;

void design_solver_close(design_solver *solver)
{
    fmss_model_free(solver->model);
    arena_free(&solver->scratch);
}

static fmss_query query_for(const design_solver *solver, const plan_goal *aimed, scrutiny depth)
{
    fmss_query query =
        query_narrowed(solver->planning->query, aimed->wanted.quantity, aimed->wanted.way);

    query.times = (axis){1, &aimed->asked->time, NULL};
    query.levels = (axis){1, &aimed->asked->alpha, NULL};
    query.at = (axis){0};
    query.threads = solver->threads;
    query.attained_only = depth == SCREENING && aimed->wanted.way == EXTENSION;
    return query;
}

static goal_bounds bounds_of(const study *s, const plan_goal *aimed, const answer *solved)
{
    const cell found = solved->entries.items[0].table.cells[0];
    const bool at_safe_end = aimed->wanted.way == EXTENSION && !s->query->attained_only;
    const interval safe = cell_safe_within(&found, measure_limits(aimed->wanted.quantity));
    return (goal_bounds){.valid = true,
                         .found = found,
                         .judged = interval_end(at_safe_end ? safe : found.range, aimed->end),
                         .awaits_proof = s->query->attained_only && found.caveats & SEARCHED,
                         .time = s->cuts.times.values[0],
                         .alpha = solved->no_level ? (double)NAN : aimed->asked->alpha};
}

static fmss_status solve_goal(design_solver *solver, const compiled_system *system,
                              const plan_goal *aimed, scrutiny depth, warnings *notes,
                              goal_bounds *out, fmss_error *error)
{
    const fmss_query query = query_for(solver, aimed, depth);
    warnings unheard = {.memory = &solver->scratch};
    study s = {system, &query, notes != NULL ? notes : &unheard, &solver->scratch, .error = error};
    answer found;
    arena_reset(&solver->scratch);
    /* How many solves a search takes is not known, so each is a share of what is left. */
    monitor_stage(solver->watch, SHARE_OF_A_SOLVE, 1);
    monitor watch = monitor_within(solver->watch);
    const fmss_status status = solve_one(&s, &watch, &found, NULL);
    if (status == FMSS_OK)
        *out = bounds_of(&s, aimed, &found);
    if (status != FMSS_BAD_INPUT || error_code(error) == MESSAGE_NEEDS_SIMULATION)
        return status;

    /* A model that compiles was refused for what was asked of it, and another design is no way out.
     */
    const fmss_error refusal = *error;
    return REFUSE(error, model_place(solver->model, aimed->asked->at),
                  "this aim cannot be judged with its \"measure\", \"method\" and \"time\": %s",
                  refusal.message);
}

fmss_status design_solve(design_solver *solver, const double *design, const plan_goal *aimed,
                         scrutiny depth, warnings *notes, goal_bounds *out, fmss_error *error)
{
    const design_problem *planning = solver->planning;
    const compiled_system *system = NULL;
    *out = (goal_bounds){.valid = false};
    TRY(monitor_poll(solver->watch, error));
    if (solver->model == NULL)
        TRY(model_copy(planning->model, &solver->model, error));
    for (size_t i = 0; i < planning->decision_count; i++)
        TRY(decision_set(&planning->decisions[i], fmss_number(design[i]), solver->model, error));
    const fmss_status status = model_system(solver->model, notes, solver->watch, &system, error);
    if (status != FMSS_OK)
        return status == FMSS_BAD_INPUT ? FMSS_OK : status;
    return solve_goal(solver, system, aimed, depth, notes, out, error);
}

fmss_status design_measure(design_solver *solver, const double *design, const plan_goal *aimed,
                           scrutiny depth, goal_bounds *out, fmss_error *error)
{
    TRY(design_solve(solver, design, aimed, depth, NULL, out, error));

    /* The true bound is no better than one that is attained, so that rules a design out exactly. */
    const caveat harmless = out->awaits_proof ? SEARCHED : PROVED;
    solver->inexact = solver->inexact || caveat_join(out->found.caveats, harmless) != harmless;
    return FMSS_OK;
}

fmss_status design_cost(design_solver *solver, const double *design, double *cost,
                        fmss_error *error)
{
    interval *box = NULL;
    price found = {0};
    arena_reset(&solver->scratch);
    ALLOCATE(box, solver->planning->decision_count, &solver->scratch, error);
    for (size_t i = 0; i < solver->planning->decision_count; i++)
        box[i] = interval_point(design[i]);
    TRY(price_over(&solver->planning->cost, box, &solver->scratch, &found, error));
    *cost = found.range.high;
    return FMSS_OK;
}

/* ---- A box of designs ------------------------------------------------------------------------ */

static fmss_status least_cost(design_solver *solver, const interval *box, double *cost,
                              fmss_error *error)
{
    const design_problem *planning = solver->planning;
    interval *cheap = NULL;
    bool crisp = true;
    arena_reset(&solver->scratch);
    ALLOCATE(cheap, planning->decision_count, &solver->scratch, error);
    for (size_t i = 0; i < planning->decision_count; i++) {
        const trend effect = planning->cost_trends[i];
        cheap[i] = effect == MIXED
                       ? box[i]
                       : interval_point(interval_end(box[i], trend_side(effect, LOWER)));
        crisp = crisp && cheap[i].low == cheap[i].high;
    }
    price found = {0};
    const fmss_status status = price_over(&planning->cost, cheap, &solver->scratch, &found, error);
    *cost = status != FMSS_OK || !found.known ? -DBL_MAX
            : crisp                           ? found.range.high
                                              : found.range.low;
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

/* Whether one corner of the box is proved to suit the goal best. If so, fills `design` with it. */
static bool find_best_corner(const design_problem *planning, const plan_goal *aimed,
                             const interval *box, double *design)
{
    for (size_t i = 0; i < planning->decision_count; i++) {
        if (aimed->trends[i] == MIXED && box[i].low < box[i].high)
            return false;
        design[i] = interval_end(box[i], trend_side(aimed->trends[i], opposite(aimed->end)));
    }
    return true;
}

/* A corner that cannot be solved proves nothing, and may never be needed. */
static fmss_status bound_goal(design_solver *solver, size_t g, const double *corner,
                              double *readings, fmss_error *error)
{
    goal_bounds solved;
    const fmss_status status =
        design_measure(solver, corner, &solver->planning->goals[g], SCREENING, &solved, error);
    if (status == FMSS_OK && solved.valid && solved.found.caveats <= SEARCHED)
        note_reading(solver->planning, g, solved.judged, readings);
    return status == FMSS_BAD_INPUT || status == FMSS_SOLVER_FAILED ? FMSS_OK : status;
}

fmss_status design_bound(design_solver *solver, const interval *box, merit bar, arena *memory,
                         merit *out, fmss_error *error)
{
    const design_problem *planning = solver->planning;
    const size_t count = reading_count(planning);
    double *readings = NULL;
    double *corner = NULL;
    double cost = 0;
    bool single = true;
    ALLOCATE(readings, count, memory, error);
    ALLOCATE(corner, planning->decision_count, memory, error);
    for (size_t i = 0; i < planning->decision_count; i++)
        single = single && box[i].low == box[i].high;
    TRY(least_cost(solver, box, &cost, error));
    start_readings(planning, cost, readings);
    for (size_t g = 0; !single && g < planning->goal_count; g++)
        if (is_better(merit_of(count, readings), bar) &&
            find_best_corner(planning, &planning->goals[g], box, corner))
            TRY(bound_goal(solver, g, corner, readings, error));
    *out = merit_of(count, readings);
    return FMSS_OK;
}
