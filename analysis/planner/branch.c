/* The most promising boxes are taken a batch at a time. A batch sees only what earlier ones found,
 * and its size does not depend on the threads. A screened design waits among the boxes, and so is
 * proved only once nothing else is more promising. So does a *hint*: a combination that a bound
 * favours, and that some box holds too. */
#include "analysis/planner/branch.h"

#include <float.h>
#include <string.h>

#include "analysis/planner/corners.h"
#include "analysis/planner/cost.h"
#include "analysis/planner/descent.h"
#include "analysis/planner/stage_bound.h"

enum {
    WIDEST_BATCH = 64,
    MOST_SPANS = 200000000, /* Of all boxes, which take about a gigabyte then. */
    NARROW_BATCH = 2,       /* A winner and its runner-up. */
    FEW_COMBINATIONS = 1000 /* So many are searched to the end, at any effort. */
};

/* The work of a search at the usual effort, which is some ten seconds; and what the tables of the
 * stages, and the descent, may each take beyond a share of that. */
static const double USUAL_ALLOWANCE = 1e10, LEAST_ALLOWANCE = 5e8;

typedef struct region {
    merit bound;
    size_t serial;
    value_span *spans;
    const double *screened; /* The best design, if it is one combination that awaits its proof. */
    value_span *favourite;  /* NULL, or a combination of it that attains its bound by stages. */
    bool is_hint;
} region;

/* A region is halved; or, if it is one combination, screened and then perhaps proved. */
typedef struct region_job {
    region whole, halves[2];
    size_t cut;           /* The decision along which it is halved, or NOT_FOUND. */
    value_span *hints[2]; /* Room for the combination that the bound of each half favours. */
    stage_finding staged[2];
    design_candidate found;
    bool inexact;
    double work;
    char flaw[sizeof((fmss_error){0}.message)];
} region_job;

typedef struct tree {
    team *threads;
    arena *memory;
    fmss_error *error;
    const design_problem *planning;
    const stage_tables *tables; /* Or NULL. */
    design_solver *solvers;     /* By thread. */
    LIST(region) heap;
    size_t serial, job_count;
    region_job *jobs;
    double work, allowance;
    double *stakes; /* By decision: what a step between its values weighs, up to 1. */
    merit bar;
    interval ties;  /* With the bar. */
    merit hoped[2]; /* Of the best hints. A box that cannot beat the second need not say by how
                       much. */
    best_designs *leaders;
} tree;

/* Of equals the newest goes first, which gets down to a design soonest. */
static bool precedes(region a, region b)
{
    if (is_better(a.bound, b.bound) || is_better(b.bound, a.bound))
        return is_better(a.bound, b.bound);
    return a.is_hint != b.is_hint ? a.is_hint : a.serial > b.serial;
}

static fmss_status push(tree *t, region added)
{
    added.serial = t->serial++;
    APPEND(t->heap, added, t->memory, t->error);
    size_t at = t->heap.count - 1;
    for (; at > 0 && precedes(added, t->heap.items[(at - 1) / 2]); at = (at - 1) / 2)
        t->heap.items[at] = t->heap.items[(at - 1) / 2];
    t->heap.items[at] = added;
    return FMSS_OK;
}

static region pop(tree *t)
{
    region *items = t->heap.items;
    const region top = items[0];
    const region last = items[--t->heap.count];
    size_t at = 0;
    for (size_t child = 1; child < t->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < t->heap.count && precedes(items[child + 1], items[child]);
        if (!precedes(items[child], last))
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return top;
}

/* What a design must beat to matter. */
static merit find_bar(const best_designs *leaders)
{
    if (!is_feasible(leaders->best.worth))
        return leaders->best.worth;
    return is_feasible(leaders->runner_up.worth) ? leaders->runner_up.worth
                                                 : (merit){0, 0, (double)INFINITY, 0};
}

/* The widest decision, but first those of unknown trend, since no measure is bounded until then. */
static size_t choose_cut(const tree *t, const value_span *spans)
{
    const design_problem *planning = t->planning;
    size_t cut = NOT_FOUND;
    double widest = 0;
    for (size_t i = 0; i < planning->decision_count; i++) {
        double width = (spans[i].last - spans[i].first) * t->stakes[i];
        for (size_t g = 0; g < measured_count(planning); g++)
            if (planning->goals[g].trends[i] == MIXED && width > 0)
                width += UINT32_MAX;
        if (width > widest) {
            widest = width;
            cut = i;
        }
    }
    return cut;
}

static void raise_bound(merit *bound, merit other)
{
    *bound = is_better(*bound, other) ? other : *bound;
}

/* A half that has its favourite keeps the bound by stages that the whole had. */
static fmss_status bound_halves(const tree *t, region_job *work, design_solver *solver,
                                workspace *w)
{
    const bool may_wait =
        is_better(work->whole.bound, t->hoped[1]) && is_better(t->hoped[1], t->bar);
    for (size_t i = 0; i < 2; i++) {
        region *half = &work->halves[i];
        const box_half box = {half->spans, work->cut, i == 0 ? LOWER : UPPER,
                              work->whole.serial > 0 && is_feasible(half->bound)};
        merit by_corners = half->bound;
        work->staged[i] = (stage_finding){.bound = half->bound, .favourite = work->hints[i]};
        if (t->tables != NULL && half->favourite == NULL)
            TRY(bound_by_stages(solver, t->tables, half->spans, may_wait ? t->hoped[1] : t->bar,
                                t->ties, &w->task, &work->staged[i], w->error));
        raise_bound(&half->bound, work->staged[i].bound);
        if ((t->tables == NULL || !t->tables->cover_all) && is_better(half->bound, t->bar))
            TRY(bound_by_corners(solver, box, t->bar, &w->task, &by_corners, w->error));
        raise_bound(&half->bound, by_corners);
    }
    return FMSS_OK;
}

static bool has_combination(const design_problem *planning, const design_candidate *leader,
                            const double *design)
{
    for (size_t i = 0; i < planning->decision_count; i++)
        if (planning->decisions[i].count > 0 && leader->design[i] != design[i])
            return false;
    return is_better(leader->worth, NO_MERIT);
}

/* A hint is met again in its box. */
static bool is_leader(const tree *t, const double *design)
{
    return has_combination(t->planning, &t->leaders->best, design) ||
           has_combination(t->planning, &t->leaders->runner_up, design);
}

static fmss_status search_combination(const tree *t, region_job *work, design_solver *solver,
                                      workspace *w)
{
    double *design = work->found.design;
    design_at(t->planning, work->whole.spans, design);
    if (is_leader(t, design)) {
        work->found = (design_candidate){design, NO_MERIT, .proved = true, .unproved = NO_MERIT};
    } else if (work->whole.screened != NULL) {
        memcpy(design, work->whole.screened, t->planning->decision_count * sizeof *design);
        work->found =
            (design_candidate){design, work->whole.bound, .proved = true, .unproved = NO_MERIT};
        TRY(combination_prove(solver, &w->task, &work->found, w->error));
    } else {
        TRY(combination_screen(solver, &w->task, &work->found, w->error));
    }
    (void)snprintf(work->flaw, sizeof work->flaw, "%s",
                   work->found.flaw == NULL ? "" : work->found.flaw);
    return FMSS_OK;
}

static design_solver *solver_for(const tree *t, workspace *w, bool is_alone)
{
    design_solver *solver = &t->solvers[w->thread];
    solver->is_alone = is_alone;
    solver->threads = is_alone ? t->threads->size : 1;
    solver->watch = w->watch;
    solver->inexact = false;
    solver->work = 0;
    return solver;
}

static fmss_status do_job(workspace *w, void *context, size_t index)
{
    const tree *t = context;
    region_job *work = &t->jobs[index];
    design_solver *solver = solver_for(t, w, t->job_count == 1);
    TRY(work->cut == NOT_FOUND ? search_combination(t, work, solver, w)
                               : bound_halves(t, work, solver, w));
    work->inexact = solver->inexact;
    work->work = solver->work;
    return FMSS_OK;
}

static fmss_status copy_spans(const tree *t, const value_span *spans, value_span **out)
{
    *out = arena_copy(t->memory, spans, t->planning->decision_count, sizeof *spans);
    return *out == NULL ? OUT_OF_MEMORY(t->error) : FMSS_OK;
}

/* The first half takes over the spans of the whole. */
static fmss_status prepare_job(tree *t, region_job *work)
{
    work->whole = pop(t);
    value_span *spans = work->whole.spans;
    value_span *favourite = work->whole.favourite;
    const size_t cut = work->cut = choose_cut(t, spans);
    if (cut == NOT_FOUND)
        return FMSS_OK;
    work->halves[0] = work->halves[1] = (region){.bound = work->whole.bound, .spans = spans};
    TRY(copy_spans(t, spans, &work->halves[1].spans));
    spans[cut].last = (spans[cut].first + spans[cut].last) / 2;
    work->halves[1].spans[cut].first = spans[cut].last + 1;
    if (favourite != NULL)
        work->halves[favourite[cut].first > spans[cut].last].favourite = favourite;
    return FMSS_OK;
}

static void swap_candidates(design_candidate *a, design_candidate *b)
{
    const design_candidate held = *a;
    *a = *b;
    *b = held;
}

static fmss_status await_proof(tree *t, const region_job *work)
{
    region waiting = {.bound = work->found.worth, .spans = work->whole.spans};
    if (!is_better(waiting.bound, t->bar))
        return FMSS_OK;
    waiting.screened = arena_copy(t->memory, work->found.design, t->planning->decision_count,
                                  sizeof *waiting.screened);
    if (waiting.screened == NULL)
        return OUT_OF_MEMORY(t->error);
    return push(t, waiting);
}

static fmss_status take_half(tree *t, region half, stage_finding staged)
{
    region hint = {.bound = half.bound, .is_hint = true};
    if (!is_better(half.bound, t->bar))
        return FMSS_OK;
    if (staged.has_favourite) {
        TRY(copy_spans(t, staged.favourite, &hint.spans));
        TRY(push(t, hint));
        half.favourite = staged.is_attained ? hint.spans : NULL;
        t->hoped[1] = is_better(half.bound, t->hoped[0])   ? t->hoped[0]
                      : is_better(half.bound, t->hoped[1]) ? half.bound
                                                           : t->hoped[1];
        t->hoped[0] = is_better(half.bound, t->hoped[0]) ? half.bound : t->hoped[0];
    }
    return push(t, half);
}

static void lower_floor(best_designs *leaders, merit bound)
{
    leaders->floor = is_better(bound, leaders->floor) ? bound : leaders->floor;
}

static fmss_status take_in(tree *t, region_job *work)
{
    best_designs *leaders = t->leaders;
    t->work += work->work;
    leaders->proved = leaders->proved && !work->inexact;
    if (work->cut != NOT_FOUND) {
        for (size_t i = 2; i-- > 0;)
            TRY(take_half(t, work->halves[i], work->staged[i]));
        return FMSS_OK;
    }
    leaders->proved = leaders->proved && work->found.proved;
    if (work->inexact || !work->found.proved)
        lower_floor(leaders, work->whole.bound);
    if (is_leader(t, work->found.design))
        return FMSS_OK;
    if (leaders->flaw == NULL && work->flaw[0] != '\0' &&
        (leaders->flaw = arena_print(t->memory, "%s", work->flaw)) == NULL)
        return OUT_OF_MEMORY(t->error);
    work->found.worth = as_tied(t->ties, work->found.worth);
    if (work->found.awaits_proof)
        return await_proof(t, work);
    if (is_better(work->found.unproved, leaders->unproved))
        leaders->unproved = work->found.unproved;
    if (is_better(work->found.worth, leaders->runner_up.worth))
        swap_candidates(&work->found, &leaders->runner_up);
    if (is_better(leaders->runner_up.worth, leaders->best.worth))
        swap_candidates(&leaders->runner_up, &leaders->best);
    return FMSS_OK;
}

static bool is_open(const tree *t)
{
    return t->heap.count > 0 && is_better(t->heap.items[0].bound, t->bar);
}

/* Batches widen as the search goes on, so that a short one does little in vain. One with a proof is
 * narrow, since that is costly and may end the search; and so are all where bounds are tight. */
static fmss_status fill_batch(tree *t)
{
    size_t width = t->serial / 8 + 2 < WIDEST_BATCH ? t->serial / 8 + 2 : WIDEST_BATCH;
    t->job_count = 0;
    if (is_better(t->hoped[1], t->heap.items[0].bound))
        t->hoped[0] = t->hoped[1] = NO_MERIT;
    while (is_open(t)) {
        width = t->heap.items[0].screened != NULL || t->tables != NULL ? NARROW_BATCH : width;
        if (t->job_count >= width)
            break;
        TRY(prepare_job(t, &t->jobs[t->job_count++]));
    }
    return FMSS_OK;
}

/* A bound by stages errs to the worse side. So a box that ties with the new bar may yet hold a
 * cheaper design, and is bounded anew. */
static fmss_status move_bar(tree *t)
{
    const size_t count = t->heap.count;
    const double before = t->bar.objective;
    t->bar = find_bar(t->leaders);
    t->ties = stage_ties(t->planning, t->tables, t->bar);
    if (t->bar.objective == before || t->ties.low == t->ties.high)
        return FMSS_OK;
    t->heap.count = 0;
    for (size_t i = 0; i < count; i++) {
        region moved = t->heap.items[i];
        moved.bound = as_tied(t->ties, moved.bound);
        if (moved.bound.objective == t->ties.low && moved.screened == NULL && !moved.is_hint) {
            moved.bound.tie = -(double)INFINITY;
            moved.favourite = NULL;
        }
        TRY(push(t, moved));
    }
    return FMSS_OK;
}

/* How much is left is not known, so each takes an ever smaller share of it. */
static fmss_status run_batch(tree *t)
{
    TRY(fill_batch(t));
    const double share = (double)t->job_count / (double)(t->job_count + t->serial + 4);
    TRY(team_run(t->threads, t->job_count, share / 2, do_job, t));
    for (size_t i = 0; i < t->job_count; i++)
        TRY(take_in(t, &t->jobs[i]));
    return move_bar(t);
}

static fmss_status run_descent(workspace *w, void *context, size_t index)
{
    tree *t = context;
    region found = {.bound = t->leaders->floor, .is_hint = true};
    (void)index;
    ALLOCATE(found.spans, t->planning->decision_count, t->memory, w->error);
    TRY(descend(solver_for(t, w, false), LEAST_ALLOWANCE + t->allowance / 4, &w->task, found.spans,
                w->error));
    return push(t, found);
}

static fmss_status give_up_boxes(tree *t, bool keeps_hints)
{
    const size_t count = t->heap.count;
    t->heap.count = 0;
    for (size_t i = 0; i < count; i++) {
        const region left = t->heap.items[i];
        lower_floor(t->leaders, left.bound);
        if (left.screened != NULL || (left.is_hint && keeps_hints))
            TRY(push(t, left));
    }
    return FMSS_OK;
}

/* Judges the designs that are at hand. If no box could beat the best of them, only the runner-up is
 * in doubt. */
static fmss_status wind_up(tree *t)
{
    best_designs *leaders = t->leaders;
    TRY(give_up_boxes(t, true));
    if (is_better(leaders->floor, leaders->best.worth))
        TRY(team_run(t->threads, 1, 0.5, run_descent, t));
    for (const double limit = t->work + LEAST_ALLOWANCE; is_open(t) && t->work <= limit;)
        TRY(run_batch(t));
    TRY(give_up_boxes(t, false));
    while (is_open(t) && is_better(t->heap.items[0].bound, leaders->best.worth))
        TRY(run_batch(t));
    leaders->cut_short = is_better(leaders->floor, leaders->best.worth);
    leaders->proved = leaders->proved && !leaders->cut_short;
    leaders->runner_up.worth = NO_MERIT;
    return FMSS_OK;
}

/* By what it costs, since the cost of a box is in doubt by that. */
static fmss_status weigh_steps(const tree *t, design_solver *solver, workspace *w)
{
    const design_problem *planning = t->planning;
    interval *box = NULL;
    double least = 0;
    double most = DBL_MIN;
    TRY(cost_inputs(planning, &w->task, &box, w->error));
    TRY(least_cost(solver, box, &least, w->error));
    for (size_t i = 0; i < planning->decision_count && planning->cost_encloses; i++) {
        const decision *moved = &planning->decisions[i];
        box[i] =
            interval_point(interval_end(moved->range, trend_side(planning->cost_trends[i], UPPER)));
        TRY(least_cost(solver, box, &t->stakes[i], w->error));
        t->stakes[i] = (t->stakes[i] - least) / (double)(moved->count + 1);
        most = greater(most, t->stakes[i]);
        box[i] = moved->range;
    }
    for (size_t i = 0; i < planning->decision_count && planning->cost_encloses; i++)
        t->stakes[i] =
            t->stakes[i] > 0 && t->stakes[i] < most ? greater(t->stakes[i] / most, DBL_EPSILON) : 1;
    return FMSS_OK;
}

static fmss_status study_large_plan(workspace *w, void *context, size_t index)
{
    tree *t = context;
    design_solver *solver = solver_for(t, w, false);
    (void)index;
    TRY(weigh_steps(t, solver, w));
    return stage_tables_make(solver, LEAST_ALLOWANCE + t->allowance / 2, t->memory, &t->tables,
                             w->error);
}

static fmss_status make_room(tree *t)
{
    const size_t n = t->planning->decision_count;
    ALLOCATE(t->leaders->best.design, n, t->memory, t->error);
    ALLOCATE(t->leaders->runner_up.design, n, t->memory, t->error);
    ALLOCATE(t->stakes, n, t->memory, t->error);
    for (size_t i = 0; i < n; i++)
        t->stakes[i] = 1;
    ALLOCATE(t->jobs, WIDEST_BATCH, t->memory, t->error);
    for (region_job *work = t->jobs; work < t->jobs + WIDEST_BATCH; work++) {
        ALLOCATE(work->found.design, n, t->memory, t->error);
        ALLOCATE(work->hints[0], 2 * n, t->memory, t->error);
        work->hints[1] = work->hints[0] + n;
    }
    return FMSS_OK;
}

/* Whether it is searched to the end from the usual effort on. Groups take too long to solve. */
static bool is_modest(const design_problem *planning)
{
    bool has_trends = planning->cost_encloses && planning->cost.measures.count == 0;
    for (size_t g = 0; g < planning->goal_count; g++)
        for (size_t i = 0; i < planning->decision_count; i++)
            has_trends = has_trends && planning->goals[g].trends[i] != MIXED;
    const double most = (has_trends ? 1e7 : 1e5) / (planning->range_count > 0 ? 100 : 1);
    return !planning->has_groups && combination_count(planning) <= most;
}

static fmss_status grow(tree *t)
{
    const design_problem *planning = t->planning;
    const bool is_large = combination_count(planning) > FEW_COMBINATIONS;
    const bool has_limit = is_large && (planning->query->effort < 1 || !is_modest(planning));
    region root = {.bound = {0, 0, -(double)INFINITY, -(double)INFINITY}};
    TRY(make_room(t));
    ALLOCATE(root.spans, planning->decision_count, t->memory, t->error);
    for (size_t i = 0; i < planning->decision_count; i++)
        if (planning->decisions[i].count > 0)
            root.spans[i].last = (uint32_t)planning->decisions[i].count - 1;
    t->allowance = USUAL_ALLOWANCE * planning->query->effort;
    if (is_large)
        TRY(team_run(t->threads, 1, 0.2, study_large_plan, t));
    TRY(push(t, root));
    if (t->tables != NULL && t->tables->flawed != NULL)
        TRY(push(t, (region){root.bound, .spans = t->tables->flawed, .is_hint = true}));
    while (is_open(t) && (!has_limit || t->work <= t->allowance) &&
           t->serial * (planning->decision_count + 16) < MOST_SPANS)
        TRY(run_batch(t));
    return is_open(t) ? wind_up(t) : FMSS_OK;
}

fmss_status find_best_designs(team *threads, const design_problem *planning, arena *memory,
                              best_designs *out)
{
    tree t = {.threads = threads,
              .memory = memory,
              .error = threads->error,
              .planning = planning,
              .bar = NO_MERIT,
              .hoped = {NO_MERIT, NO_MERIT},
              .leaders = out};
    *out = (best_designs){.best.worth = NO_MERIT,
                          .runner_up.worth = NO_MERIT,
                          .proved = true,
                          .floor = NO_MERIT,
                          .unproved = NO_MERIT};
    ALLOCATE(t.solvers, team_size(threads), memory, threads->error);
    for (size_t i = 0; i < team_size(threads); i++)
        t.solvers[i] = (design_solver){.planning = planning};
    const fmss_status status = grow(&t);
    for (size_t i = 0; i < team_size(threads); i++)
        design_solver_close(&t.solvers[i]);
    return status;
}
