/* The most promising boxes are taken a batch at a time. A batch sees only what earlier ones found,
 * and its size does not depend on the threads. */
#include "analysis/planner/branch.h"

enum {
    WIDEST_BATCH = 64,
    MOST_BOXES = 2000000
};

/* Some of a decision's values; both 0 for a continuous one. */
typedef struct span {
    uint32_t first, last;
} span;

typedef struct region {
    merit bound;
    size_t serial;
    span *spans;
} region;

/* A region is halved, or searched if it is one combination. */
typedef struct job {
    region whole, halves[2];
    size_t cut; /* The decision along which it is halved, or NOT_FOUND. */
    candidate found;
    bool inexact;
    char flaw[sizeof((fmss_error){0}.message)];
} job;

typedef struct tree {
    study *study;
    const design_problem *planning;
    design_solver *solvers; /* By worker. */
    LIST(region) heap;
    size_t serial, job_count;
    job *jobs;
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
        return REFUSE(t->study->error, t->planning->where,
                      "the search is past its limit of %d boxes of designs; list fewer values",
                      MOST_BOXES);
    APPEND(t->heap, added, t->study->memory, t->study->error);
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
static size_t choose_cut(const design_problem *planning, const span *spans)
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

static interval span_range(const decision *moved, span part)
{
    return moved->count == 0 ? moved->range
                             : (interval){moved->values[part.first], moved->values[part.last]};
}

static fmss_status bound_halves(const tree *t, job *work, design_solver *solver, worker *w)
{
    interval *box = NULL;
    ALLOCATE(box, t->planning->decision_count, &w->task, &w->error);
    for (region *half = work->halves; half < work->halves + 2; half++) {
        for (size_t i = 0; i < t->planning->decision_count; i++)
            box[i] = span_range(&t->planning->decisions[i], half->spans[i]);
        TRY(design_bound(solver, box, t->bar, &w->task, &half->bound, &w->error));
        if (is_better(half->bound, work->whole.bound))
            half->bound = work->whole.bound;
    }
    return FMSS_OK;
}

static fmss_status search_combination(const tree *t, job *work, design_solver *solver, worker *w)
{
    for (size_t i = 0; i < t->planning->decision_count; i++)
        work->found.design[i] = span_range(&t->planning->decisions[i], work->whole.spans[i]).low;
    work->found.flaw = NULL;
    TRY(design_optimize(solver, &w->task, &work->found, &w->error));
    (void)snprintf(work->flaw, sizeof work->flaw, "%s",
                   work->found.flaw == NULL ? "" : work->found.flaw);
    return FMSS_OK;
}

static fmss_status do_job(worker *w, void *context, size_t index)
{
    const tree *t = context;
    job *work = &t->jobs[index];
    design_solver *solver = &t->solvers[w - t->study->workers];
    solver->threads = t->job_count == 1 ? t->study->worker_count : 1;
    solver->inexact = false;
    TRY(work->cut == NOT_FOUND ? search_combination(t, work, solver, w)
                               : bound_halves(t, work, solver, w));
    work->inexact = solver->inexact;
    return FMSS_OK;
}

/* The first half takes over the spans of the whole. */
static fmss_status prepare_job(tree *t, job *work)
{
    work->whole = pop(t);
    span *spans = work->whole.spans;
    work->cut = choose_cut(t->planning, spans);
    if (work->cut == NOT_FOUND)
        return FMSS_OK;
    span *upper = arena_copy(t->study->memory, spans, t->planning->decision_count, sizeof *spans);
    if (upper == NULL)
        return OUT_OF_MEMORY(t->study->error);
    spans[work->cut].last = (spans[work->cut].first + spans[work->cut].last) / 2;
    upper[work->cut].first = spans[work->cut].last + 1;
    work->halves[0].spans = spans;
    work->halves[1].spans = upper;
    return FMSS_OK;
}

static void swap_candidates(candidate *a, candidate *b)
{
    const candidate held = *a;
    *a = *b;
    *b = held;
}

static fmss_status take_in(tree *t, job *work)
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
        (leaders->flaw = arena_print(t->study->memory, "%s", work->flaw)) == NULL)
        return OUT_OF_MEMORY(t->study->error);
    if (is_better(work->found.worth, leaders->runner_up.worth))
        swap_candidates(&work->found, &leaders->runner_up);
    if (is_better(leaders->runner_up.worth, leaders->best.worth))
        swap_candidates(&leaders->runner_up, &leaders->best);
    return FMSS_OK;
}

/* Batches widen as the search goes on, so that a short one does little in vain. How much is left
 * is not known, so each takes an ever smaller share of it. */
static fmss_status run_batch(tree *t)
{
    const size_t width = t->serial / 8 + 2 < WIDEST_BATCH ? t->serial / 8 + 2 : WIDEST_BATCH;
    for (t->job_count = 0;
         t->job_count < width && t->heap.count > 0 && is_better(t->heap.items[0].bound, t->bar);
         t->job_count++)
        TRY(prepare_job(t, &t->jobs[t->job_count]));
    const double share = (double)t->job_count / (double)(t->job_count + t->serial + 4);
    TRY(study_run(t->study, t->job_count, share / 2, do_job, t));
    for (size_t i = 0; i < t->job_count; i++)
        TRY(take_in(t, &t->jobs[i]));
    t->bar = find_bar(t->leaders);
    return FMSS_OK;
}

static fmss_status grow(tree *t)
{
    study *s = t->study;
    const size_t n = t->planning->decision_count;
    region root = {.bound = {0, 0, -(double)INFINITY, -(double)INFINITY}};
    ALLOCATE(root.spans, n, s->memory, s->error);
    ALLOCATE(t->leaders->best.design, n, s->memory, s->error);
    ALLOCATE(t->leaders->runner_up.design, n, s->memory, s->error);
    ALLOCATE(t->jobs, WIDEST_BATCH, s->memory, s->error);
    for (size_t i = 0; i < WIDEST_BATCH; i++)
        ALLOCATE(t->jobs[i].found.design, n, s->memory, s->error);
    for (size_t i = 0; i < n; i++)
        if (t->planning->decisions[i].count > 0)
            root.spans[i].last = (uint32_t)t->planning->decisions[i].count - 1;
    TRY(push(t, root));
    while (t->heap.count > 0 && is_better(t->heap.items[0].bound, t->bar))
        TRY(run_batch(t));
    return FMSS_OK;
}

fmss_status find_best_designs(study *s, const design_problem *planning, best_designs *out)
{
    tree t = {.study = s, .planning = planning, .bar = NO_MERIT, .leaders = out};
    *out = (best_designs){.best.worth = NO_MERIT, .runner_up.worth = NO_MERIT, .proved = true};
    ALLOCATE(t.solvers, s->worker_count, s->memory, s->error);
    for (size_t i = 0; i < s->worker_count; i++)
        t.solvers[i] = (design_solver){.planning = planning, .watch = s->watch};
    const fmss_status status = grow(&t);
    for (size_t i = 0; i < s->worker_count; i++)
        design_solver_close(&t.solvers[i]);
    return status;
}
