#include "analysis/planner/design_solver.h"

#include "analysis/planner/decisions.h"
#include "analysis/solve.h"
#include "model/compile.h"
#include "model/copy.h"

static const double SHARE_OF_A_SOLVE = 0.05;

/* So that a search of a costly model still gets somewhere. */
static const double MOST_WORK_A_SOLVE = 2e7;

void design_solver_close(design_solver *solver)
{
    fmss_model_free(solver->model);
    arena_free(&solver->scratch);
    arena_free(&solver->inputs);
}

/* How many solves a search takes is not known, so each is a share of what is left. */
monitor solver_stage(const design_solver *solver)
{
    monitor_stage(solver->watch, SHARE_OF_A_SOLVE, 1);
    return monitor_within(solver->watch);
}

void solver_charge(design_solver *solver, double work)
{
    solver->work += solver->is_alone ? 0 : lesser(work, MOST_WORK_A_SOLVE);
}

fmss_query goal_query(const design_solver *solver, const plan_goal *aimed, scrutiny depth)
{
    fmss_query query =
        query_narrowed(solver->planning->query, aimed->wanted.quantity, aimed->wanted.way);

    query.times = (axis){1, &aimed->asked.time, NULL};
    query.levels = (axis){1, &aimed->asked.alpha, NULL};
    query.at = (axis){0};
    query.window = aimed->asked.window;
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
                         .ends = at_safe_end ? safe : cell_ends(&found),
                         .judged = interval_end(at_safe_end ? safe : found.range, aimed->end),
                         .awaits_proof = s->query->attained_only && found.caveats & SEARCHED,
                         .time = s->cuts.times.values[0],
                         .alpha = solved->no_level ? (double)NAN : aimed->asked.alpha};
}

fmss_status goal_solve(design_solver *solver, const compiled_system *system, const plan_goal *aimed,
                       const fmss_query *query, warnings *notes, goal_bounds *out,
                       fmss_error *error)
{
    double work = 0;
    warnings unheard = {.memory = &solver->scratch};
    study s = {system, query, notes != NULL ? notes : &unheard, &solver->scratch, .error = error};
    answer found;
    arena_reset(&solver->scratch);
    monitor watch = solver_stage(solver);
    const fmss_status status = solve_one(&s, &watch, &found, &work);
    if (status == FMSS_OK) {
        *out = bounds_of(&s, aimed, &found);
        solver_charge(solver, out->found.caveats & SAMPLED ? MOST_WORK_A_SOLVE : work);
    }
    if (status != FMSS_BAD_INPUT || error_code(error) == MESSAGE_NEEDS_SIMULATION)
        return status;

    /* A model that compiles was refused for what was asked of it, and another design is no way out.
     */
    const fmss_error refusal = *error;
    return REFUSE(error, model_place(solver->planning->model, aimed->asked.at), "%s: %s",
                  aimed < priced_goal(solver->planning, 0)
                      ? "this aim cannot be judged with its \"measure\", \"method\" and \"time\""
                      : "the cost cannot be judged",
                  refusal.message);
}

fmss_status design_compile(design_solver *solver, const double *design, warnings *notes,
                           const compiled_system **out, fmss_error *error)
{
    const design_problem *planning = solver->planning;
    *out = NULL;
    TRY(monitor_poll(solver->watch, error));
    if (solver->model == NULL)
        TRY(model_copy(planning->model, &solver->model, error));
    for (size_t i = 0; i < planning->decision_count; i++)
        TRY(decision_set(&planning->decisions[i], fmss_number(design[i]), solver->model, error));
    const size_t size = solver->model->slots.count + solver->model->period_count / 8 + 8;
    solver->work += WORK_OF_A_VALUE * (double)size;
    const fmss_status status = model_system(solver->model, notes, solver->watch, out, error);
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

fmss_status design_solve(design_solver *solver, const double *design, const plan_goal *aimed,
                         scrutiny depth, warnings *notes, goal_bounds *out, fmss_error *error)
{
    const fmss_query query = goal_query(solver, aimed, depth);
    const compiled_system *system = NULL;
    *out = (goal_bounds){.valid = false};
    TRY(design_compile(solver, design, notes, &system, error));
    return system == NULL ? FMSS_OK : goal_solve(solver, system, aimed, &query, notes, out, error);
}

/* The true bound is no better than one that is attained, so that rules a design out exactly. */
void design_rely_on(design_solver *solver, const goal_bounds *solved)
{
    const caveat harmless = solved->awaits_proof ? SEARCHED : PROVED;
    solver->inexact = solver->inexact || caveat_join(solved->found.caveats, harmless) != harmless;
}
