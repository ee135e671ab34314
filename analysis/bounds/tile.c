#include "analysis/bounds/tile.h"

#include "analysis/bounds/over_time.h"
#include "analysis/bounds/witness.h"

/* One end of subjects that share a polynomial and its ranks, and so a plan. */
typedef struct pass {
    worker *w;
    tile part;
    expectation composed;
    plan route;
    partial_point (*points)[2]; /* For each time and subject, if witnesses are asked for. */
} pass;

static fmss_row_status subsystems_status(const worker *w, size_t time, size_t level)
{
    const study *s = w->study;
    fmss_row_status status = FMSS_EXACT;
    for (size_t i = 0; i < s->system->subsystems.count; i++)
        if (w->notes[s->system->subsystems.items[i].unknown].touched)
            status = weaker(status, grid_at(&s->subsystems, i, time, level)->status);
    return status;
}

/* Whether the probabilities want an unknown at another value than the performances do. */
static bool pulls_apart(const pass *p)
{
    const worker *w = p->w;
    const double *witness = p->composed.witness;
    for (size_t i = 0; witness != NULL && i < p->route.unknowns.count; i++) {
        const size_t u = p->route.unknowns.items[i];
        const bool matters = w->notes[u].placed || w->notes[u].effect != FLAT;
        if (matters && fabs(witness[u] - w->point[u]) > 1e-12 * fabs(w->point[u]))
            return true;
    }
    return p->composed.conflict;
}

static fmss_status note_witness(const pass *p, partial_point *out)
{
    worker *w = p->w;
    const double *witness = p->composed.witness;
    for (size_t u = 0; witness != NULL && u < w->study->system->unknowns.count; u++)
        if (!isnan(witness[u]))
            APPEND(*out, ((setting){u, witness[u]}), &w->task, &w->error);
    for (size_t i = 0; i < p->route.unknowns.count; i++) {
        const size_t u = p->route.unknowns.items[i];
        APPEND(*out, ((setting){u, w->point[u]}), &w->task, &w->error);
    }
    return FMSS_OK;
}

static cell *cell_at(const pass *p, size_t subject, size_t when)
{
    return grid_at(p->part.work->out, p->part.first_subject + subject, p->part.first_time + when,
                   p->part.level);
}

/* Where nothing is free, one pass through the circuit serves every subject. */
static fmss_status solve(const pass *p, size_t subject, size_t when, double *value, bool *proved)
{
    const objective goal = expectation_goal(&p->composed, subject);
    plan route = p->route;
    route.goal = &goal;
    if (subject == 0 || route.axes.count > 0)
        return plan_solve(p->w, &route, when,
                          isinf(p->w->study->query->times.values[p->part.first_time + when]), value,
                          proved);
    *value = objective_value(&goal, route.slots);
    *proved = true;
    return FMSS_OK;
}

static fmss_status bound_cell(const pass *p, size_t subject, size_t when)
{
    worker *w = p->w;
    cell *out = cell_at(p, subject, when);
    bool proved = false;
    TRY(solve(p, subject, when, p->route.end == LOWER ? &out->range.low : &out->range.high,
              &proved));

    const bool searched = !proved || p->composed.searched;
    const bool enclosed = p->composed.rounded || pulls_apart(p);
    const fmss_row_status own = enclosed ? FMSS_ENCLOSED : searched ? FMSS_SEARCHED : FMSS_EXACT;
    const fmss_row_status inherited =
        subsystems_status(w, p->part.first_time + when, p->part.level);
    const fmss_row_status status = weaker(out->status, weaker(own, inherited));
    w->doubtful =
        w->doubtful || (status == FMSS_ENCLOSED &&
                        (searched || inherited == FMSS_SEARCHED || out->status == FMSS_SEARCHED));
    out->status = status;
    return p->points == NULL
               ? FMSS_OK
               : note_witness(p, &p->points[when * p->part.subject_count + subject][p->route.end]);
}

static fmss_status read_point(const pass *p, size_t when)
{
    worker *w = p->w;
    const point_reader *reader = p->part.work->reader;
    const bool pinned = p->route.axes.count == 0;
    double value = 0;
    bool proved = false;
    if (!pinned && reader->pilot.count > 0)
        TRY(solve(p, 0, when, &value, &proved));
    for (size_t u = 0; u < w->study->system->unknowns.count; u++)
        if (!w->notes[u].touched)
            w->point[u] = interval_middle(w->box[u]);
    const bound_place at = {p->part.first_time + when, when, p->part.level, p->route.end};
    return reader->read(w, reader->context, at, pinned || reader->pilot.count > 0);
}

static fmss_status follow_plan(const pass *p, size_t first, size_t count)
{
    for (size_t when = first; when < first + count; when++) {
        if (p->part.work->reader != NULL)
            TRY(read_point(p, when));
        else
            for (size_t subject = 0; subject < p->part.subject_count; subject++)
                TRY(bound_cell(p, subject, when));
    }
    return monitor_poll(p->w->study->watch, &p->w->error);
}

static fmss_status compose_end(pass *p, side end)
{
    worker *w = p->w;
    const bounding *work = p->part.work;
    if (work->goals != NULL || work->composed != NULL) {
        p->composed = work->goals != NULL
                          ? (expectation){.goal = work->goals[p->part.first_subject]}
                          : *work->composed;
        return FMSS_OK;
    }
    expectation_request request = study_request(w->study, work->measured, w->box, end);
    request.trends = work->trends;
    request.pilot = work->reader == NULL ? NULL : &work->reader->pilot;
    TRY(ugf_expectation(&request, &w->task, &p->composed, &w->error));
    w->products += p->composed.cost;
    return FMSS_OK;
}

static fmss_status bound_end(pass *p, side end)
{
    worker *w = p->w;
    TRY(compose_end(p, end));

    /* A subsystem's cut changes with time, and the plan with it. */
    const size_t times_a_plan = w->study->system->subsystems.count > 0 ? 1 : p->part.time_count;
    for (size_t first = 0; first < p->part.time_count; first += times_a_plan) {
        plan_cut_subsystems(w, p->part.first_time + first, p->part.level);
        fmss_status status = plan_open(w, &p->composed.goal, end, &w->task, &p->route);
        time_means means = {.w = w,
                            .route = &p->route,
                            .times = {p->part.time_count,
                                      w->study->query->times.values + p->part.first_time, NULL}};
        p->route.means = p->part.work->over_time ? &means : NULL;
        if (status == FMSS_OK)
            status = follow_plan(p, first, times_a_plan);
        p->route.means = NULL;
        time_means_close(&means);
        plan_close(w, &p->route);
        TRY(status);
    }
    return FMSS_OK;
}

/* Whether the lower bound, just found, is the upper one too. */
static bool is_single_point(const pass *p)
{
    const compiled_system *source = p->w->study->system;
    if (p->composed.rounded || p->part.work->reader != NULL || source->subsystems.count > 0)
        return false;
    for (size_t u = 0; u < source->unknowns.count; u++)
        if (p->w->box[u].low < p->w->box[u].high)
            return false;
    return true;
}

static fmss_status bound_both_ends(worker *w, tile part)
{
    pass p = {.w = w, .part = part};
    const size_t cell_count = part.time_count * part.subject_count;
    arena_reset(&w->task);
    if (w->study->query->explain && part.work->reader == NULL)
        ALLOCATE(p.points, cell_count, &w->task, &w->error);
    TRY(bound_end(&p, LOWER));
    if (p.points == NULL)
        arena_reset(&w->task);
    const bool single = is_single_point(&p);
    if (!single)
        TRY(bound_end(&p, UPPER));
    for (size_t i = 0; i < cell_count && (single || p.points != NULL); i++) {
        cell *out = cell_at(&p, i % part.subject_count, i / part.subject_count);
        if (single)
            out->range.high = out->range.low;
        if (p.points != NULL && out->status != FMSS_ENCLOSED)
            TRY(witness_cell(w, p.points[i], out));
    }
    return FMSS_OK;
}

fmss_status tile_bound(worker *w, tile part)
{
    const study *s = w->study;
    TRY(plan_cut_box(w, part.level));
    process_solver_set_times(w->chains, part.time_count, s->query->times.values + part.first_time);
    if (part.work->goals == NULL)
        return bound_both_ends(w, part);

    const size_t end = part.first_subject + part.subject_count;
    for (part.subject_count = 1; part.first_subject < end; part.first_subject++)
        TRY(bound_both_ends(w, part));
    return FMSS_OK;
}
