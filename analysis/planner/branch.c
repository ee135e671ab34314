/* The most promising boxes are taken a batch at a time. A batch sees only what earlier ones found,
 * and its size does not depend on the threads. A screened design waits among the boxes, and so is
 * proved only once nothing else is more promising. */
#include "analysis/planner/branch.h"

#include <string.h>

enum {
    WIDEST_BATCH = 64,
    PROOFS_A_BATCH = 2, /* A winner and its runner-up. */
    MOST_BOXES = 2000000
};

/* Some of a decision's values; both 0 for a continuous one. */
typedef struct value_span {
    uint32_t first, last;
} value_span;

typedef struct region {
    merit bound;
    size_t serial;
    value_span *spans;
    const double *screened; /* The best design, if it is one combination that awaits its proof. */
} region;

/* A region is halved; or, if it is one combination, screened and then perhaps proved. */
typedef struct region_job {
    region whole, halves[2];
    size_t cut; /* The decision along which it is halved, or NOT_FOUND. */
    design_candidate found;
    bool inexact;
    char flaw[sizeof((fmss_error){0}.message)];
} region_job;

typedef struct tree {
    team *threads;
    arena *memory;
    fmss_error *error;
    const design_problem *planning;
    design_solver *solvers; /* By thread. */
    LIST(region) heap;
    size_t serial, job_count;
    region_job *jobs;
    merit bar;
    best_designs *leaders;
} tree;

/* Of equals the newest goes first, which gets down to a design soonest. */
static bool precedes(region a, region b)
{
    return is_better(a.bound, b.bound) || (!is_better(b.bound, a.bound) && a.serial > b.serial);
}

static fmss_status push(tree *t, region added)
{
    added.serial = t->serial++;
    if (t->serial > MOST_BOXES)
        return REFUSE(t->error, t->planning->where,
                      "the search is past its limit of %d boxes of designs; list fewer values",
                      MOST_BOXES);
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
static size_t choose_cut(const design_problem *planning, const value_span *spans)
{
    size_t cut = NOT_FOUND;
    double widest = 0;
    for (size_t i = 0; i < planning->decision_count; i++) {
        double width = spans[i].last - spans[i].first;
        for (size_t g = 0; g < planning->goal_count; g++)
            if (planning->goals[g].trends[i] == MIXED && width > 0)
                width += UINT32_MAX;
        if (width > widest) {
            widest = width;
            cut = i;
        }
    }
    return cut;
}

static interval span_range(const decision *moved, value_span part)
{
    return moved->count == 0 ? moved->range
                             : (interval){moved->values[part.first], moved->values[part.last]};
}

static fmss_status bound_halves(const tree *t, region_job *work, design_solver *solver,
                                workspace *w)
{
    interval *box = NULL;
    ALLOCATE(box, t->planning->decision_count, &w->task, w->error);
    for (region *half = work->halves; half < work->halves + 2; half++) {
        for (size_t i = 0; i < t->planning->decision_count; i++)
            box[i] = span_range(&t->planning->decisions[i], half->spans[i]);
        TRY(design_bound(solver, box, t->bar, &w->task, &half->bound, w->error));
        if (is_better(half->bound, work->whole.bound))
            half->bound = work->whole.bound;
    }
    return FMSS_OK;
}

static fmss_status search_combination(const tree *t, region_job *work, design_solver *solver,
                                      workspace *w)
{
    double *design = work->found.design;
    if (work->whole.screened != NULL) {
        memcpy(design, work->whole.screened, t->planning->decision_count * sizeof *design);
        work->found = (design_candidate){design, work->whole.bound, true, .unproved = NO_MERIT};
        TRY(combination_prove(solver, &w->task, &work->found, w->error));
    } else {
        for (size_t i = 0; i < t->planning->decision_count; i++)
            design[i] = span_range(&t->planning->decisions[i], work->whole.spans[i]).low;
        TRY(combination_screen(solver, &w->task, &work->found, w->error));
    }
    (void)snprintf(work->flaw, sizeof work->flaw, "%s",
                   work->found.flaw == NULL ? "" : work->found.flaw);
    return FMSS_OK;
}

static fmss_status do_job(workspace *w, void *context, size_t index)
{
    const tree *t = context;
    region_job *work = &t->jobs[index];
    design_solver *solver = &t->solvers[w->thread];
    solver->threads = t->job_count == 1 ? t->threads->size : 1;
    solver->watch = w->watch;
    solver->inexact = false;
    TRY(work->cut == NOT_FOUND ? search_combination(t, work, solver, w)
                               : bound_halves(t, work, solver, w));
    work->inexact = solver->inexact;
    return FMSS_OK;
}

/* The first half takes over the spans of the whole. */
static fmss_status prepare_job(tree *t, region_job *work)
{
    work->whole = pop(t);
    value_span *spans = work->whole.spans;
    work->cut = choose_cut(t->planning, spans);
    if (work->cut == NOT_FOUND)
        return FMSS_OK;
    value_span *upper = arena_copy(t->memory, spans, t->planning->decision_count, sizeof *spans);
    if (upper == NULL)
        return OUT_OF_MEMORY(t->error);
    spans[work->cut].last = (spans[work->cut].first + spans[work->cut].last) / 2;
    upper[work->cut].first = spans[work->cut].last + 1;
    work->halves[0].spans = spans;
    work->halves[1].spans = upper;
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

static fmss_status take_in(tree *t, region_job *work)
{
    best_designs *leaders = t->leaders;
    leaders->proved = leaders->proved && !work->inexact;
    if (work->cut != NOT_FOUND) {
        for (size_t i = 2; i-- > 0;)
            if (is_better(work->halves[i].bound, t->bar))
                TRY(push(t, work->halves[i]));
        return FMSS_OK;
    }
    leaders->proved = leaders->proved && work->found.proved;
    if (leaders->flaw == NULL && work->flaw[0] != '\0' &&
        (leaders->flaw = arena_print(t->memory, "%s", work->flaw)) == NULL)
        return OUT_OF_MEMORY(t->error);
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

/* Batches widen as the search goes on, so that a short one does little in vain. One with a proof is
 * narrow, since that is costly and may end the search. */
static fmss_status fill_batch(tree *t)
{
    size_t width = t->serial / 8 + 2 < WIDEST_BATCH ? t->serial / 8 + 2 : WIDEST_BATCH;
    t->job_count = 0;
    while (t->heap.count > 0 && is_better(t->heap.items[0].bound, t->bar)) {
        width = t->heap.items[0].screened != NULL ? PROOFS_A_BATCH : width;
        if (t->job_count >= width)
            break;
        TRY(prepare_job(t, &t->jobs[t->job_count++]));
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
    t->bar = find_bar(t->leaders);
    return FMSS_OK;
}

static fmss_status grow(tree *t)
{
    const size_t n = t->planning->decision_count;
    region root = {.bound = {0, 0, -(double)INFINITY, -(double)INFINITY}};
    ALLOCATE(root.spans, n, t->memory, t->error);
    ALLOCATE(t->leaders->best.design, n, t->memory, t->error);
    ALLOCATE(t->leaders->runner_up.design, n, t->memory, t->error);
    ALLOCATE(t->jobs, WIDEST_BATCH, t->memory, t->error);
    for (size_t i = 0; i < WIDEST_BATCH; i++)
        ALLOCATE(t->jobs[i].found.design, n, t->memory, t->error);
    for (size_t i = 0; i < n; i++)
        if (t->planning->decisions[i].count > 0)
            root.spans[i].last = (uint32_t)t->planning->decisions[i].count - 1;
    TRY(push(t, root));
    while (t->heap.count > 0 && is_better(t->heap.items[0].bound, t->bar))
        TRY(run_batch(t));
    return FMSS_OK;
}

fmss_status find_best_designs(team *threads, const design_problem *planning, arena *memory,
                              best_designs *out)
{
    tree t = {.threads = threads,
              .memory = memory,
              .error = threads->error,
              .planning = planning,
              .bar = NO_MERIT,
              .leaders = out};
    *out = (best_designs){
        .best.worth = NO_MERIT, .runner_up.worth = NO_MERIT, .proved = true, .unproved = NO_MERIT};
    ALLOCATE(t.solvers, team_size(threads), memory, threads->error);
    for (size_t i = 0; i < team_size(threads); i++)
        t.solvers[i] = (design_solver){.planning = planning};
    const fmss_status status = grow(&t);
    for (size_t i = 0; i < team_size(threads); i++)
        design_solver_close(&t.solvers[i]);
    return status;
}
