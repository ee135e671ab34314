#include "analysis/planner/corners.h"

#include "analysis/planner/cost.h"
#include "analysis/planner/readings.h"

/* Solves the corner that is proved to suit a goal best, if there is one. One that cannot be solved
 * proves nothing, and may never be needed. */
static fmss_status solve_best_corner(design_solver *solver, const plan_goal *aimed,
                                     const interval *box, double *corner, goal_bounds *out,
                                     fmss_error *error)
{
    *out = (goal_bounds){.valid = false};
    for (size_t i = 0; i < solver->planning->decision_count; i++) {
        if (aimed->trends[i] == MIXED && box[i].low < box[i].high)
            return FMSS_OK;
        corner[i] = interval_end(box[i], trend_side(aimed->trends[i], opposite(aimed->end)));
    }
    const fmss_status status = design_solve(solver, corner, aimed, SCREENING, NULL, out, error);
    design_rely_on(solver, out);
    out->valid = status == FMSS_OK && out->valid && out->found.caveats <= SEARCHED;
    return status == FMSS_BAD_INPUT || status == FMSS_SOLVER_FAILED ? FMSS_OK : status;
}

/* One measure is at least as bad as the corner's at some point. Several need not be so at once, but
 * none is anywhere better than the corner's other end. */
static fmss_status narrow_measures(design_solver *solver, interval *box, double *corner,
                                   fmss_error *error)
{
    const design_problem *planning = solver->planning;
    const size_t count = planning->cost.measures.count;
    for (size_t m = 0; m < count; m++) {
        const plan_goal *aimed = priced_goal(planning, m);
        goal_bounds solved = {0};
        if (planning->cost_trends[planning->decision_count + m] != MIXED)
            TRY(solve_best_corner(solver, aimed, box, corner, &solved, error));
        if (solved.valid && (count == 1 || solved.found.caveats == PROVED))
            box[planning->decision_count + m] = interval_point(
                interval_end(solved.ends, count == 1 ? aimed->end : opposite(aimed->end)));
    }
    return FMSS_OK;
}

/* A requirement whose corner is that of the whole box would only be met again. */
static bool is_met_again(const design_problem *planning, const plan_goal *aimed, box_half half)
{
    const trend effect = aimed->trends[half.cut];
    return half.may_meet && aimed != planning->objective && effect != MIXED &&
           trend_side(effect, opposite(aimed->end)) == half.end;
}

fmss_status bound_by_corners(design_solver *solver, box_half half, merit bar, arena *memory,
                             merit *out, fmss_error *error)
{
    const design_problem *planning = solver->planning;
    const size_t count = reading_count(planning);
    double *readings = NULL;
    double *corner = NULL;
    interval *box = NULL;
    double cost = 0;
    bool single = true;
    ALLOCATE(readings, count, memory, error);
    ALLOCATE(corner, planning->decision_count, memory, error);
    TRY(cost_inputs(planning, memory, &box, error));
    for (size_t i = 0; i < planning->decision_count; i++) {
        box[i] = span_range(&planning->decisions[i], half.spans[i]);
        single = single && box[i].low == box[i].high;
    }
    if (!single)
        TRY(narrow_measures(solver, box, corner, error));
    TRY(least_cost(solver, box, &cost, error));
    start_readings(planning, cost, readings);
    for (size_t g = 0;
         !single && g < planning->goal_count && is_better(merit_of(count, readings), bar); g++) {
        goal_bounds solved;
        if (is_met_again(planning, &planning->goals[g], half))
            continue;
        TRY(solve_best_corner(solver, &planning->goals[g], box, corner, &solved, error));
        if (solved.valid)
            note_reading(planning, g, solved.judged, readings);
    }
    *out = merit_of(count, readings);
    return FMSS_OK;
}
