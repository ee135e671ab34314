/* A task is a tile of one level, some times and some subjects. It composes and plans once for all
 * its times, and its chain solver serves them all from one integration. */
#include "analysis/bounds/bounds.h"

#include "analysis/bounds/plan.h"
#include "analysis/bounds/witness.h"
#include "ugf/expectation.h"

enum {
    MOST_TIMES_A_TILE = 64,
    TILES_A_THREAD = 4
};

typedef struct job {
    const objective *goals; /* One a subject, or NULL to compose `root` at each level. */
    expr root;
    grid *out;
    size_t times_a_tile, time_tiles, subjects_a_tile, subject_tiles;
} job;

typedef struct tile {
    const job *work;
    size_t level, first_time, time_count, subject;
    partial_point (*points)[2]; /* For each time, if witnesses are asked for. */
} tile;

static size_t parts_of(size_t count, size_t size)
{
    return (count + size - 1) / size;
}

static size_t at_most(size_t count, size_t limit)
{
    return count < limit ? count : limit;
}

static void cut_subsystems(worker *w, size_t time, size_t level)
{
    const study *s = w->study;
    for (size_t i = 0; i < s->problem->subsystems.count; i++)
        w->box[s->problem->subsystems.items[i].unknown] =
            grid_at(&s->subsystems, i, time, level)->range;
}

static fmss_row_status subsystems_status(const worker *w, size_t time, size_t level)
{
    const study *s = w->study;
    fmss_row_status status = FMSS_EXACT;
    for (size_t i = 0; i < s->problem->subsystems.count; i++)
        if (w->notes[s->problem->subsystems.items[i].unknown].touched)
            status = weaker(status, grid_at(&s->subsystems, i, time, level)->status);
    return status;
}

/* Whether the probabilities want an unknown at another value than the performances do. */
static bool pulls_apart(const worker *w, const plan *route, const expectation *composed)
{
    for (size_t i = 0; composed->witness != NULL && i < route->unknowns.count; i++) {
        const size_t u = route->unknowns.items[i];
        const bool matters = w->notes[u].placed || w->notes[u].effect != FLAT;
        if (matters && fabs(composed->witness[u] - w->point[u]) > 1e-12 * fabs(w->point[u]))
            return true;
    }
    return composed->conflict;
}

static fmss_status note_witness(worker *w, const plan *route, const expectation *composed,
                                partial_point *out)
{
    for (size_t u = 0; composed->witness != NULL && u < w->study->problem->unknowns.count; u++)
        if (!isnan(composed->witness[u]))
            APPEND(*out, ((setting){u, composed->witness[u]}), &w->task, &w->error);
    for (size_t i = 0; i < route->unknowns.count; i++) {
        const size_t u = route->unknowns.items[i];
        APPEND(*out, ((setting){u, w->point[u]}), &w->task, &w->error);
    }
    return FMSS_OK;
}

static fmss_status bound_cell(worker *w, const tile *t, const plan *route,
                              const expectation *composed, size_t when)
{
    const size_t time = t->first_time + when;
    cell *out = grid_at(t->work->out, t->subject, time, t->level);
    bool proved = false;
    TRY(plan_solve(w, route, when, isinf(w->study->query->times.values[time]),
                   route->end == LOWER ? &out->range.low : &out->range.high, &proved));

    const bool searched = !proved || composed->searched;
    const bool enclosed = composed->rounded || pulls_apart(w, route, composed);
    const fmss_row_status own = enclosed ? FMSS_ENCLOSED : searched ? FMSS_SEARCHED : FMSS_EXACT;
    const fmss_row_status inherited = subsystems_status(w, time, t->level);
    const fmss_row_status status = weaker(out->status, weaker(own, inherited));
    w->doubtful =
        w->doubtful || (status == FMSS_ENCLOSED &&
                        (searched || inherited == FMSS_SEARCHED || out->status == FMSS_SEARCHED));
    out->status = status;
    return t->points == NULL ? FMSS_OK
                             : note_witness(w, route, composed, &t->points[when][route->end]);
}

static fmss_status bound_times(worker *w, const tile *t, const plan *route,
                               const expectation *composed, size_t first, size_t count)
{
    for (size_t when = first; when < first + count; when++)
        TRY(bound_cell(w, t, route, composed, when));
    return monitor_poll(w->study->watch, &w->error);
}

static fmss_status bound_end(worker *w, const tile *t, side end)
{
    study *s = w->study;
    expectation composed = {0};
    if (t->work->goals != NULL) {
        composed.goal = t->work->goals[t->subject];
    } else {
        const expectation_request request = {
            &s->problem->pool, t->work->root,   s->problem->unknowns.count, w->box, end,
            s->watch,          s->query->budget};
        TRY(ugf_expectation(&request, &w->task, &composed, &w->error));
    }

    /* A subsystem's cut changes with time, and the plan with it. */
    const size_t times_a_plan = s->problem->subsystems.count > 0 ? 1 : t->time_count;
    for (size_t first = 0; first < t->time_count; first += times_a_plan) {
        plan route;
        cut_subsystems(w, t->first_time + first, t->level);
        fmss_status status = plan_open(w, &composed.goal, end, &w->task, &route);
        if (status == FMSS_OK)
            status = bound_times(w, t, &route, &composed, first, times_a_plan);
        plan_close(w, &route);
        TRY(status);
    }
    return FMSS_OK;
}

static fmss_status bound_subject(worker *w, tile *t)
{
    arena_reset(&w->task);
    if (w->study->query->explain)
        ALLOCATE(t->points, t->time_count, &w->task, &w->error);
    TRY(bound_end(w, t, LOWER));
    if (t->points == NULL)
        arena_reset(&w->task);
    TRY(bound_end(w, t, UPPER));
    for (size_t when = 0; t->points != NULL && when < t->time_count; when++) {
        cell *out = grid_at(t->work->out, t->subject, t->first_time + when, t->level);
        if (out->status != FMSS_ENCLOSED)
            TRY(witness_cell(w, t->points[when], out));
    }
    return FMSS_OK;
}

static fmss_status bound_tile(worker *w, void *context, size_t index)
{
    const job *work = context;
    const study *s = w->study;
    const size_t first_subject = index % work->subject_tiles * work->subjects_a_tile;
    tile t = {.work = work, .level = index / work->subject_tiles / work->time_tiles};
    t.first_time = index / work->subject_tiles % work->time_tiles * work->times_a_tile;
    t.time_count = at_most(work->times_a_tile, work->out->time_count - t.first_time);

    TRY(worker_ready(w));
    if (w->notes == NULL)
        ALLOCATE(w->notes, s->problem->unknowns.count, &w->kept, &w->error);
    chain_solver_set_times(w->chains, t.time_count, s->query->times.values + t.first_time);
    for (size_t u = 0; u < s->problem->unknowns.count; u++)
        w->box[u] = fuzzy_cut(&s->numbers[u], s->levels.items[t.level]);
    const size_t last_subject =
        at_most(first_subject + work->subjects_a_tile, work->out->subject_count);
    for (t.subject = first_subject; t.subject < last_subject; t.subject++)
        TRY(bound_subject(w, &t));
    return FMSS_OK;
}

/* Cuts the grid by level, then by subject and by time as far as the threads need. */
static fmss_status run(study *s, job *work, double share)
{
    const grid *out = work->out;
    const size_t wanted = parts_of(TILES_A_THREAD * s->worker_count, out->level_count);
    if (out->subject_count == 0)
        return FMSS_OK;
    work->subjects_a_tile = at_most(parts_of(out->subject_count, wanted), 16);
    work->subject_tiles = parts_of(out->subject_count, work->subjects_a_tile);
    const size_t time_cuts = parts_of(s->worker_count, out->level_count * work->subject_tiles);
    work->times_a_tile = at_most(parts_of(out->time_count, time_cuts), MOST_TIMES_A_TILE);
    work->time_tiles = parts_of(out->time_count, work->times_a_tile);
    TRY(study_run(s, out->level_count * work->time_tiles * work->subject_tiles, share, bound_tile,
                  work));

    for (size_t i = 0; i < s->worker_count; i++)
        if (s->workers[i].doubtful)
            return warn(&s->results->notes, s->error, NOWHERE,
                        "some enclosed rows rest on a search of the box too: they are safe only if "
                        "it found the extremes");
    return FMSS_OK;
}

/* Rounding may carry a sum of probabilities just past 1. */
static void grid_clamp(const grid *table, interval limits)
{
    for (size_t i = 0; i < table->subject_count * table->time_count * table->level_count; i++) {
        interval *range = &table->cells[i].range;
        *range =
            (interval){interval_clamp(limits, range->low), interval_clamp(limits, range->high)};
    }
}

fmss_status bound_probabilities(study *s, size_t count, const objective *goals, size_t level_count,
                                grid *out)
{
    job work = {.goals = goals, .out = out};
    TRY(study_grid(s, count, level_count, out));
    TRY(run(s, &work, 0.8));
    grid_clamp(out, (interval){0, 1});
    return FMSS_OK;
}

fmss_status bound_expectation(study *s, expr root, grid *out)
{
    job work = {.root = root, .out = out};
    const expression_node node = expression_at(&s->problem->pool, root);
    expectation composed;
    TRY(study_grid(s, 1, s->query->levels.count, out));

    /* With crisp performances, one polynomial serves both bounds at every level, unless it is
     * rounded. */
    if (!(node.depends & ON_UNKNOWNS)) {
        const expectation_request request = {&s->problem->pool, root, 0, NULL, LOWER, s->watch,
                                             s->query->budget};
        TRY(ugf_expectation(&request, s->memory, &composed, s->error));
        work.goals = composed.rounded ? NULL : &composed.goal;
    }
    TRY(run(s, &work, 0.8));
    grid_clamp(out, node.range);
    return FMSS_OK;
}
