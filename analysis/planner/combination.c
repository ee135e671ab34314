#include "analysis/planner/combination.h"

#include <string.h>

#include "analysis/planner/cost.h"
#include "analysis/planner/design_problem.h"
#include "analysis/planner/readings.h"
#include "base/number.h"

enum {
    MOST_HANDICAPS = 3
};

/* Gaps between the readings of a screening and those of a proof. One that is narrow is much the
 * same for the designs nearby. */
static const double NEGLIGIBLE_GAP = 1e-6, NARROW_GAP = 0.1;

/* A handicap is so much more than the gap that it is to make up for, at first. */
static const double HEADROOM = 1.05;

typedef struct combination_search {
    design_solver *solver;
    design_candidate *found;
    arena *memory;
    scrutiny depth;    /* For the designs that pass the screening. */
    double *handicaps; /* What is taken off each screened slack; or NULL. */
    double *attained;  /* The readings at the attained ends of the last design. */

    /* The best design that was proved so far. */
    double *best_design;
    merit best;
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

static merit worth_of(const combination_search *now, const double *readings)
{
    return merit_of(reading_count(now->solver->planning), readings);
}

static void note_unproved(const combination_search *now, const double *readings)
{
    const merit hope = worth_of(now, now->attained);
    if (is_feasible(hope) && !is_feasible(worth_of(now, readings)) &&
        is_better(hope, now->found->unproved))
        now->found->unproved = hope;
}

static bool rely_on(const combination_search *now, const goal_bounds *solved)
{
    design_rely_on(now->solver, solved);
    now->found->awaits_proof |= solved->awaits_proof;
    return solved->valid;
}

static fmss_status read_goals(const combination_search *now, scrutiny depth, double *readings,
                              bool *valid, fmss_error *error)
{
    const design_problem *planning = now->solver->planning;
    goal_bounds solved;
    TRY(design_cost(now->solver, now->found->design, depth, &solved, error));
    *valid = rely_on(now, &solved);
    start_readings(planning, solved.judged, readings);
    start_readings(planning, solved.found.range.high, now->attained);
    for (size_t g = 0; *valid && g < planning->goal_count; g++) {
        const plan_goal *aimed = &planning->goals[g];
        if (aimed->twin != NULL)
            solved = now->solver->priced[aimed->twin - priced_goal(planning, 0)];
        else
            TRY(design_solve(now->solver, now->found->design, aimed, depth, NULL, &solved, error));
        *valid = rely_on(now, &solved);
        note_reading(planning, g, interval_end(solved.ends, aimed->end), readings);
        note_reading(planning, g, interval_end(solved.found.range, aimed->end), now->attained);
    }
    if (measured_count(planning) > 0)
        return FMSS_OK;
    const compiled_system *system = NULL;
    TRY(design_compile(now->solver, now->found->design, NULL, &system, error));
    *valid = system != NULL;
    return FMSS_OK;
}

static fmss_status read_design(const combination_search *now, scrutiny depth, double *readings,
                               bool *valid, fmss_error *error)
{
    TRY(read_goals(now, depth, readings, valid, error));
    if (!*valid)
        return note_flaw(now, error);
    note_unproved(now, readings);
    now->found->room = 1;
    for (size_t k = READ_FIRM_SLACK; k < reading_count(now->solver->planning); k++)
        now->found->room = lesser(now->found->room, readings[k]);
    return FMSS_OK;
}

static void keep_if_best(combination_search *now, const double *safe)
{
    if (!is_better(worth_of(now, safe), now->best))
        return;
    now->best = worth_of(now, safe);
    memcpy(now->best_design, now->found->design,
           now->solver->planning->decision_count * sizeof *now->best_design);
}

/* The search itself comes back with the best of those that meet the plan. But where none does, it
 * favours those that were only screened. */
static fmss_status prove_on_the_way(combination_search *now, double *readings, bool *valid,
                                    fmss_error *error)
{
    TRY(read_design(now, PROVING, readings, valid, error));
    if (*valid && !is_feasible(worth_of(now, readings)))
        keep_if_best(now, readings);
    return FMSS_OK;
}

static fmss_status estimate(void *context, const double *x, double *readings, fmss_error *error)
{
    const combination_search *now = context;
    const design_problem *planning = now->solver->planning;
    interval *box = NULL;
    double cost = 0;
    arena_reset(&now->solver->inputs);
    TRY(cost_inputs(planning, &now->solver->inputs, &box, error));
    place_ranges(planning, x, now->found->design);
    for (size_t i = 0; i < planning->decision_count; i++)
        box[i] = interval_point(now->found->design[i]);
    TRY(least_cost(now->solver, box, &cost, error));
    start_readings(planning, cost, readings);
    return FMSS_OK;
}

static fmss_status evaluate(void *context, const double *x, double *readings, bool *valid,
                            fmss_error *error)
{
    combination_search *now = context;
    const design_problem *planning = now->solver->planning;
    place_ranges(planning, x, now->found->design);
    TRY(read_design(now, SCREENING, readings, valid, error));
    if (*valid && now->depth == PROVING && is_feasible(worth_of(now, readings)))
        return prove_on_the_way(now, readings, valid, error);
    for (size_t k = READ_FIRM_SLACK; now->handicaps != NULL && k < reading_count(planning); k++)
        readings[k] -= now->handicaps[k];
    return FMSS_OK;
}

static fmss_status optimize(combination_search *now, fmss_error *error)
{
    const design_problem *planning = now->solver->planning;
    interval *box = NULL;
    optimum best = {0};
    ALLOCATE(box, planning->range_count, now->memory, error);
    ALLOCATE(best.point, planning->range_count, now->memory, error);
    optimum_problem task = {.box = box,
                            .reading_count = reading_count(planning),
                            .evaluate = evaluate,
                            .estimate = estimate,
                            .context = now,
                            .monotone = true,
                            .always_nlopt = planning->query->optimizer == FMSS_OPTIMIZER_NLOPT};
    for (size_t i = 0; i < planning->decision_count; i++)
        if (planning->decisions[i].count == 0) {
            box[task.dimension++] = planning->decisions[i].range;
            task.monotone = task.monotone && is_monotone_in(planning, i);
        }
    TRY(find_optimum(&task, now->memory, &best, error));
    place_ranges(planning, best.point, now->found->design);
    now->found->worth = best.worth;
    now->found->proved = best.proved;
    return FMSS_OK;
}

fmss_status combination_screen(design_solver *solver, arena *memory, design_candidate *out,
                               fmss_error *error)
{
    combination_search now = {solver, out, memory, SCREENING, .best = NO_MERIT};
    *out = (design_candidate){.design = out->design, .unproved = NO_MERIT};
    ALLOCATE(now.attained, reading_count(solver->planning), memory, error);
    return optimize(&now, error);
}

/* ---- The proof ------------------------------------------------------------------------------- */

typedef struct trial {
    combination_search now;
    double *screened, *safe; /* The readings of the design that was proved last. */
} trial;

/* Proves the design that the search stands at, and keeps it if it is the best so far. */
static fmss_status put_on_trial(trial *t, fmss_error *error)
{
    const design_problem *planning = t->now.solver->planning;
    bool valid = true;
    if (planning->range_count > 0)
        TRY(read_design(&t->now, SCREENING, t->screened, &valid, error));
    TRY(read_design(&t->now, PROVING, t->safe, &valid, error));
    if (valid)
        keep_if_best(&t->now, t->safe);
    return FMSS_OK;
}

/* How much the screening flattered the objective, or a requirement that is then missed. */
static double harmful_gap(const trial *t)
{
    double gap = t->safe[READ_OBJECTIVE] - t->screened[READ_OBJECTIVE];
    if (gap > 0 && t->now.solver->planning->objective == NULL)
        gap /= fabs(t->screened[READ_OBJECTIVE]);
    for (size_t k = READ_FIRM_SLACK; k < reading_count(t->now.solver->planning); k++)
        if (t->safe[k] < 0)
            gap = greater(gap, t->screened[k] - t->safe[k]);
    return gap;
}

/* Screens again, and asks of each requirement as much more as its proof took away. */
static fmss_status screen_with_handicaps(trial *t, fmss_error *error)
{
    const size_t count = reading_count(t->now.solver->planning);
    bool has_room = true;
    ALLOCATE(t->now.handicaps, count, t->now.memory, error);
    for (int round = 0; round < MOST_HANDICAPS && has_room && !is_feasible(t->now.best); round++) {
        for (size_t k = READ_FIRM_SLACK; k < count; k++)
            t->now.handicaps[k] = ldexp(HEADROOM, round) * greater(0, t->screened[k] - t->safe[k]);
        TRY(optimize(&t->now, error));
        has_room = is_feasible(t->now.found->worth);
        TRY(put_on_trial(t, error));
    }
    return FMSS_OK;
}

/* After a screened optimum that met the plan was put on trial. */
static fmss_status look_further(trial *t, fmss_error *error)
{
    const double gap = harmful_gap(t);
    if (is_feasible(t->now.best) && gap <= NEGLIGIBLE_GAP)
        return FMSS_OK;
    t->now.solver->inexact = true;
    if (gap <= NARROW_GAP)
        return screen_with_handicaps(t, error);
    t->now.depth = PROVING;
    TRY(optimize(&t->now, error));
    return put_on_trial(t, error);
}

fmss_status combination_prove(design_solver *solver, arena *memory, design_candidate *found,
                              fmss_error *error)
{
    const design_problem *planning = solver->planning;
    const size_t count = planning->decision_count;
    trial t = {.now = {solver, found, memory, SCREENING, .best = NO_MERIT}};
    ALLOCATE(t.now.attained, reading_count(planning), memory, error);
    ALLOCATE(t.screened, reading_count(planning), memory, error);
    ALLOCATE(t.safe, reading_count(planning), memory, error);
    ALLOCATE(t.now.best_design, count, memory, error);
    TRY(put_on_trial(&t, error));
    if (planning->range_count > 0 && is_feasible(found->worth))
        TRY(look_further(&t, error));
    memcpy(found->design, t.now.best_design, count * sizeof *found->design);
    found->worth = t.now.best;
    found->awaits_proof = false;
    return FMSS_OK;
}
