#include "analysis/planner/design_solver.h"

#include <float.h>

#include "analysis/planner/decisions.h"
#include "analysis/solve.h"
#include "base/number.h"
#include "model/compile.h"
#include "model/copy.h"

static const interval SIZES = {-1e200, 1e200}; /* An mttf may be infinite. */
static const double SHARE_OF_A_SOLVE = 0.05;

void design_solver_close(design_solver *solver)
{
    fmss_model_free(solver->model);
    arena_free(&solver->scratch);
}

static fmss_query query_for(const design_solver *solver, const plan_goal *aimed)
{
    fmss_query query =
        query_narrowed(solver->planning->query, aimed->wanted.quantity, aimed->wanted.way);

    query.times = (axis){1, &aimed->asked->time, NULL};
    query.levels = (axis){1, &aimed->asked->alpha, NULL};
    query.at = (axis){0};
    query.threads = solver->threads;
    return query;
}

static fmss_status solve_goal(design_solver *solver, const compiled_system *system,
                              const plan_goal *aimed, warnings *notes, goal_bounds *out,
                              fmss_error *error)
{
    const fmss_query query = query_for(solver, aimed);
    warnings unheard = {.memory = &solver->scratch};
    study s = {system, &query, notes != NULL ? notes : &unheard, &solver->scratch, .error = error};
    answer found;
    arena_reset(&solver->scratch);
    /* How many solves a search takes is not known, so each is a share of what is left. */
    monitor_stage(solver->watch, SHARE_OF_A_SOLVE, 1);
    monitor watch = monitor_within(solver->watch);
    const fmss_status status = solve_one(&s, &watch, &found, NULL);
    if (status == FMSS_OK)
        *out = (goal_bounds){true, found.entries.items[0].table.cells[0], s.cuts.times.values[0],
                             found.no_level ? (double)NAN : aimed->asked->alpha};
    if (status != FMSS_BAD_INPUT)
        return status;

    /* A model that compiles was refused for what was asked of it, and another design is no way out.
     */
    const fmss_error refusal = *error;
    return REFUSE(error, model_place(solver->model, aimed->asked->at),
                  "this aim cannot be judged with its \"measure\", \"method\" and \"time\": %s",
                  refusal.message);
}

fmss_status design_solve(design_solver *solver, const double *design, const plan_goal *aimed,
                         warnings *notes, goal_bounds *out, fmss_error *error)
{
    const design_problem *planning = solver->planning;
    const compiled_system *system = NULL;
    *out = (goal_bounds){.found.range = {(double)NAN, (double)NAN}};
    TRY(monitor_poll(solver->watch, error));
    if (solver->model == NULL)
        TRY(model_copy(planning->model, &solver->model, error));
    for (size_t i = 0; i < planning->decision_count; i++)
        TRY(decision_set(&planning->decisions[i], fmss_number(design[i]), solver->model, error));
    const fmss_status status = model_system(solver->model, notes, solver->watch, &system, error);
    if (status != FMSS_OK)
        return status == FMSS_BAD_INPUT ? FMSS_OK : status;
    return solve_goal(solver, system, aimed, notes, out, error);
}

/* The goal's unfavourable bound; NaN where the design is not valid. */
static fmss_status measure_design(design_solver *solver, const double *design,
                                  const plan_goal *aimed, double *value, caveat *trust,
                                  fmss_error *error)
{
    goal_bounds solved;
    TRY(design_solve(solver, design, aimed, NULL, &solved, error));
    *value = interval_end(solved.found.range, aimed->end);
    *trust = solved.found.caveats;
    solver->inexact = solver->inexact || *trust != PROVED;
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

/* Three at 0.1 each are within a budget of 0.3. A range can always give way instead. */
static double room_between(const design_problem *planning, double low, double high)
{
    const double room = high - low;
    return planning->range_count == 0 ? without_residue(room, fabs(low) / 2) : room;
}

double goal_margin(const design_problem *planning, const plan_goal *aimed, double value)
{
    const double limit = aimed->asked->limit;
    return aimed->end == LOWER ? room_between(planning, limit, value)
                               : room_between(planning, value, limit);
}

double budget_margin(const design_problem *planning, double cost)
{
    return room_between(planning, cost, planning->budget);
}

/* Keeps the sign, and turns decades into steps. */
static double slack_of(double margin, double scale)
{
    return asinh(interval_clamp(SIZES, margin / (scale > 0 ? scale : 1)));
}

/* A probability near 1 is judged on the scale of what it lacks. */
static double reading_of(const design_problem *planning, const plan_goal *aimed, double value)
{
    const double limit = aimed->asked->limit;
    const bool odds = kind_of(aimed->wanted.quantity)->unit == UNIT_PROBABILITY;
    if (is_requirement(aimed->asked->kind))
        return slack_of(goal_margin(planning, aimed, value),
                        odds ? lesser(limit, 1 - limit) : fabs(limit));
    const double size =
        slack_of(value, 1e-100) - (odds ? slack_of(greater(1 - value, 0), 1e-100) : 0);
    return aimed->end == LOWER ? -size : size;
}

/* Each goal has a slack, though that of the objective says nothing. */
static void start_readings(const design_problem *planning, double cost, double *readings)
{
    readings[READ_OBJECTIVE] = planning->objective == NULL ? cost : -(double)INFINITY;
    readings[READ_TIE] = cost;
    readings[READ_FIRM_SLACK] =
        isinf(planning->budget) ? 1
                                : slack_of(budget_margin(planning, cost), fabs(planning->budget));
    for (size_t g = 0; g < planning->goal_count; g++)
        readings[READ_SLACKS + g] = 1;
}

static void note_reading(const design_problem *planning, size_t g, double value, double *readings)
{
    const plan_goal *aimed = &planning->goals[g];
    readings[aimed == planning->objective ? READ_OBJECTIVE : READ_SLACKS + g] =
        reading_of(planning, aimed, value);
}

/* ---- One combination ------------------------------------------------------------------------- */

typedef struct combination_search {
    design_solver *solver;
    design_candidate *found;
    arena *memory;
} combination_search;

static void place_ranges(const design_problem *planning, const double *x, double *design)
{
    for (size_t i = 0; i < planning->decision_count; i++)
        if (planning->decisions[i].count == 0)
            design[i] = *x++;
}

static fmss_status note_flaw(const combination_search *now, fmss_error *error)
{
    const design_problem *planning = now->solver->planning;
    if (now->found->flaw != NULL)
        return FMSS_OK;
    const char *text = "with";
    for (size_t i = 0; i < planning->decision_count && text != NULL; i++)
        text = arena_print(now->memory, "%s %s = %s,", text, planning->decisions[i].asked->name,
                           number_text(now->found->design[i]).text);
    now->found->flaw =
        text == NULL ? NULL : arena_print(now->memory, "%s %s", text, error->message);
    return now->found->flaw == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

static fmss_status read_cost(void *context, const double *x, double *readings, fmss_error *error)
{
    const combination_search *now = context;
    double cost = 0;
    place_ranges(now->solver->planning, x, now->found->design);
    TRY(design_cost(now->solver, now->found->design, &cost, error));
    start_readings(now->solver->planning, cost, readings);
    return FMSS_OK;
}

static fmss_status evaluate(void *context, const double *x, double *readings, bool *valid,
                            fmss_error *error)
{
    const combination_search *now = context;
    const design_problem *planning = now->solver->planning;
    const double *design = now->found->design;
    double value = 0;
    TRY(read_cost(context, x, readings, error));
    for (size_t g = 0; g < planning->goal_count; g++) {
        caveat trust = PROVED;
        TRY(measure_design(now->solver, design, &planning->goals[g], &value, &trust, error));
        *valid = !isnan(value);
        if (!*valid)
            return note_flaw(now, error);
        note_reading(planning, g, value, readings);
    }
    return FMSS_OK;
}

fmss_status design_optimize(design_solver *solver, arena *memory, design_candidate *out,
                            fmss_error *error)
{
    const design_problem *planning = solver->planning;
    combination_search now = {solver, out, memory};
    interval *box = NULL;
    optimum best = {0};
    ALLOCATE(box, planning->range_count, memory, error);
    ALLOCATE(best.point, planning->range_count, memory, error);
    optimum_problem task = {.box = box,
                            .reading_count = READ_SLACKS + planning->goal_count,
                            .evaluate = evaluate,
                            .estimate = read_cost,
                            .context = &now,
                            .monotone = true,
                            .always_nlopt = planning->query->optimizer == FMSS_OPTIMIZER_NLOPT};
    for (size_t i = 0; i < planning->decision_count; i++)
        if (planning->decisions[i].count == 0) {
            box[task.dimension++] = planning->decisions[i].range;
            task.monotone = task.monotone && planning->cost_trends[i] != MIXED;
        }
    for (size_t g = 0; g < planning->goal_count; g++)
        task.monotone = task.monotone && goal_is_monotone(planning, &planning->goals[g], true);
    TRY(find_optimum(&task, memory, &best, error));
    place_ranges(planning, best.point, out->design);
    out->worth = best.worth;
    out->proved = best.proved;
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
    double value = 0;
    caveat trust = PROVED;
    const fmss_status status =
        measure_design(solver, corner, &solver->planning->goals[g], &value, &trust, error);
    if (status == FMSS_OK && !isnan(value) && trust <= SEARCHED)
        note_reading(solver->planning, g, value, readings);
    return status == FMSS_BAD_INPUT || status == FMSS_SOLVER_FAILED ? FMSS_OK : status;
}

fmss_status design_bound(design_solver *solver, const interval *box, merit bar, arena *memory,
                         merit *out, fmss_error *error)
{
    const design_problem *planning = solver->planning;
    const size_t count = READ_SLACKS + planning->goal_count;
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
