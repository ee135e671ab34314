#include "analysis/bound/bound.h"

#include "analysis/bound/branch.h"
#include "analysis/bound/cells.h"
#include "analysis/bound/change.h"
#include "analysis/bound/modules.h"
#include "analysis/bound/search.h"
#include "analysis/bound/steps.h"
#include "analysis/bound/terms.h"
#include "analysis/bound/vertices.h"

/* So few vertices are quicker to try than a proof. */
enum {
    FEW_VERTICES = 64
};

/* The share of the effort that one of many bounds gets. */
static const double EFFORT_IN_A_SET = 1.0 / 64;

static const double SIX_DIGITS = 1e-6;

/* About so many, for the progress, where a task does not count them. */
static const double BOUNDS_A_TASK = 4;

typedef struct bounding {
    const bound_request *request;
    evaluator *f;
    face free;
    vertex_set vertices;
    caveat inherited;
    bool proves;    /* What pinning leaves is to be proved. */
    arena *scratch; /* Of one proof. */
} bounding;

static caveat inherited_caveats(const bounding *job)
{
    caveat all = PROVED;
    for (size_t i = 0; job->request->caveats != NULL && i < job->free.unknowns.count; i++)
        all = caveat_join(all, job->request->caveats[job->free.unknowns.items[i]]);
    return all;
}

/* Where a performance's unknown stands, or NaN. One that a change has pinned was never settled. */
static double settled_value(const evaluator *f, size_t u)
{
    const interval cut = f->over.box[u];
    const bool is_pinned = f->of->formula != NULL && f->of->formula->change != NULL &&
                           f->of->system->unknowns.items[u].in_performance && cut.low == cut.high;
    return is_pinned ? cut.low : f->witness != NULL ? f->witness[u] : (double)NAN;
}

static fmss_status note_witness(const bounding *job, extremum *out)
{
    const evaluator *f = job->f;
    const size_t unknown_count =
        f->witness != NULL || f->of->formula != NULL ? f->of->system->unknowns.count : 0;
    size_t count = job->free.unknowns.count;
    setting *next = NULL;
    for (size_t u = 0; u < unknown_count; u++)
        count += isnan(settled_value(f, u)) ? 0 : 1;
    ALLOCATE(next, count, job->request->witnesses, job->f->over.w->error);
    out->witness = next;
    out->setting_count = (uint32_t)count;
    for (size_t u = 0; u < unknown_count; u++)
        if (!isnan(settled_value(f, u)))
            *next++ = (setting){u, settled_value(f, u)};
    for (size_t i = 0; i < job->free.unknowns.count; i++)
        *next++ =
            (setting){job->free.unknowns.items[i], job->free.point[job->free.unknowns.items[i]]};
    return FMSS_OK;
}

/* A point of every level, so that a lower one starts no worse than the highest. */
static void go_to_peak(const face *free)
{
    for (size_t i = 0; i < free->axes.count; i++) {
        const size_t u = free->axes.items[i];
        free->point[u] =
            interval_clamp(free->f->over.box[u], fuzzy_peak(&free->f->of->system->numbers[u]));
    }
}

/* Most extremes lie downhill from the peak. A wider search is needed only where the proof fails. */
static fmss_status bound_face(const bounding *job, size_t when, size_t which, extremum *out)
{
    const evaluator *f = job->f;
    const bool has_vertices = vertices_suffice(&job->vertices, f->over.w->times.values[when]);
    const bool proves =
        job->proves && !(has_vertices && job->vertices.combinations <= FEW_VERTICES);
    bracket ends = {NAN, interval_end(f->of->limits, f->over.end), 0};
    go_to_peak(&job->free);
    if (proves) {
        arena_reset(job->scratch);
        TRY(face_prove(&job->free, when, which, job->request->cancels, job->scratch, &ends));
    }
    if (!proves || !bracket_is_closed(f, ends)) {
        if (has_vertices)
            return vertices_try(&job->vertices, when, which, &out->attained);
        TRY(face_search(&job->free, when, which, &ends.attained));
    }
    out->attained = ends.attained;
    out->safe = ends.safe;
    out->caveats = proves && bracket_is_closed(f, ends) ? PROVED : SEARCHED;
    return FMSS_OK;
}

/* An end that has lost its digits to the noise of a formula's terms is moved outward by that. Terms
 * that agree to the last digit are taken to be equal. */
static fmss_status allow_for_noise(const bounding *job, size_t when, extremum *out)
{
    evaluator *f = job->f;
    double value = 0;
    if (!out->monotone) {
        TRY(f->move(f, job->free.point, when));
        TRY(evaluator_end(f, 0, &value));
    }
    if (out->attained == 0 || !(f->doubt > SIX_DIGITS * fabs(out->attained)))
        return FMSS_OK;
    const double outward = f->over.end == LOWER ? -2 * f->doubt : 2 * f->doubt;
    out->safe = interval_clamp(f->of->limits, out->safe + outward);
    if (out->caveats == PROVED) {
        out->attained = out->safe;
        out->caveats = ENCLOSED;
    }
    return FMSS_OK;
}

static fmss_status bound_number(const bounding *job, size_t when, size_t which, extremum *out)
{
    evaluator *f = job->f;
    *out = (extremum){.monotone = job->free.axes.count == 0};
    if (job->request->depth == PIN_ONLY)
        return FMSS_OK;
    if (out->monotone)
        TRY(evaluator_end(f, which, &out->attained));
    else
        TRY(bound_face(job, when, which, out));

    /* Rounding may carry a sum of probabilities just past 1. */
    out->attained = interval_clamp(f->of->limits, out->attained);
    out->safe = out->caveats == PROVED ? out->attained : out->safe;
    if (f->of->formula != NULL)
        TRY(allow_for_noise(job, when, out));
    if (f->caveats & SEARCHED)
        out->safe = interval_end(f->of->limits, f->over.end);
    if (face_conflicts(&job->free, f->witness))
        out->caveats = caveat_join(out->caveats, ENCLOSED);
    return FMSS_OK;
}

static fmss_status bound_laws(workspace *w, const bound_request *request, size_t first,
                              size_t count, arena *memory, extremum *out, evaluator **opened);

static fmss_status bound_time(const bounding *job, size_t when, extremum *out)
{
    evaluator *f = job->f;
    bool done = false;
    if (job->proves && f->split != NULL && job->free.parts.count > 1) {
        arena_reset(job->scratch);
        go_to_peak(&job->free);
        TRY(bound_by_modules(&job->free, job->request, when, bound_laws, job->scratch, out, &done));
    }
    if (job->free.axes.count == 0 && job->request->depth != PIN_ONLY)
        TRY(f->move(f, job->free.point, when));
    for (size_t which = 0; !done && which < f->of->width; which++) {
        TRY(bound_number(job, when, which, &out[which]));
        out[which].caveats =
            caveat_join(out[which].caveats, caveat_join(job->inherited, f->caveats));
        if (job->request->witnesses != NULL)
            TRY(note_witness(job, &out[which]));
    }
    return FMSS_OK;
}

static fmss_status bound_times(const bounding *job, size_t first, size_t count, extremum *out)
{
    workspace *w = job->f->over.w;
    for (size_t when = first; when < first + count; when++, out += job->f->of->width) {
        const bool is_one_piece = job->request->counts_steps && job->free.axes.count == 0;
        face_tell_progress(&job->free, is_one_piece ? 1 : BOUNDS_A_TASK);
        TRY(bound_time(job, when, out));
        if (job->request->counts_steps)
            monitor_step(w->watch);
    }
    return monitor_poll(w->watch, w->error);
}

/* Close the face afterwards, also if this fails. */
static fmss_status begin(workspace *w, const bound_request *request, arena *memory, bounding *job)
{
    *job = (bounding){.request = request};
    TRY(measure_open(request->f, (scope){w, request->box, request->end, memory}, &job->f));
    TRY(face_open(job->f, &job->free));
    job->inherited = inherited_caveats(job);
    job->proves = request->depth == SAFE_END && w->optimizer == FMSS_OPTIMIZER_AUTO &&
                  job->free.axes.count > 0;
    if (job->proves && (job->scratch = arena_nest(memory)) == NULL)
        return OUT_OF_MEMORY(w->error);
    return request->depth == PIN_ONLY ? FMSS_OK : vertices_list(&job->free, &job->vertices);
}

static fmss_status bound_laws(workspace *w, const bound_request *request, size_t first,
                              size_t count, arena *memory, extremum *out, evaluator **opened)
{
    bounding job;
    fmss_status status = begin(w, request, memory, &job);
    if (status == FMSS_OK)
        status = bound_times(&job, first, count, out);
    face_close(&job.free);
    if (opened != NULL)
        *opened = job.f;
    return status;
}

static fmss_status bound_all(workspace *w, const bound_request *asked, arena *memory, extremum *out,
                             evaluator **opened)
{
    const double effort = w->effort;
    bound_request pinned = *asked;
    const bound_request *request = &pinned;
    if (w->optimizer == FMSS_OPTIMIZER_AUTO)
        TRY(change_pin(asked, memory, &pinned.box, w->error));
    if (opened != NULL)
        *opened = NULL;
    if (request->one_of_many)
        w->effort *=
            greater(EFFORT_IN_A_SET, request->set_size > 0 ? 1 / (double)request->set_size : 0);
    fmss_status status = has_steps(request->f, request->box)
                             ? (request->f->formula != NULL ? bound_over_cells : bound_over_steps)(
                                   w, request, bound_laws, memory, out)
                             : bound_laws(w, request, 0, w->times.count, memory, out, opened);
    if (status == FMSS_OK && request->f->formula != NULL && request->depth == SAFE_END)
        status = narrow_by_terms(w, request, bound_all, memory, out);
    w->effort = effort;
    return status;
}

/* The papers' route proves nothing, so its safe ends come from the usual one. */
static fmss_status borrow_safe_ends(workspace *w, bound_request request, arena *memory,
                                    extremum *out)
{
    const size_t count = w->times.count * request.f->width;
    extremum *proved = NULL;
    ALLOCATE(proved, count, memory, w->error);
    request.witnesses = NULL;
    request.counts_steps = false;
    workspace usual = {
        .tolerance = w->tolerance, .effort = w->effort, .watch = w->watch, .error = w->error};
    fmss_status status = workspace_set_times(&usual, w->times);
    if (status == FMSS_OK)
        status = bound_all(&usual, &request, &usual.task, proved, NULL);
    workspace_close(&usual);
    for (size_t i = 0; status == FMSS_OK && i < count; i++)
        if (out[i].caveats & SEARCHED)
            out[i].safe =
                (request.end == LOWER ? lesser : greater)(out[i].attained, proved[i].safe);
    return status;
}

fmss_status bound_measure(workspace *w, const bound_request *request, arena *memory, extremum *out,
                          evaluator **opened)
{
    bool searched = false;
    TRY(bound_all(w, request, memory, out, opened));
    for (size_t i = 0;
         w->optimizer == FMSS_OPTIMIZER_NLOPT && i < w->times.count * request->f->width; i++)
        searched = searched || out[i].caveats & SEARCHED;
    return searched && request->depth == SAFE_END ? borrow_safe_ends(w, *request, memory, out)
                                                  : FMSS_OK;
}

fmss_status bound_work(workspace *w, const bound_request *request, arena *memory, double *out)
{
    bounding job;
    const fmss_status status = begin(w, request, memory, &job);
    *out = 0;
    for (size_t when = 0; status == FMSS_OK && when < w->times.count; when++) {
        const size_t axis_count = job.free.axes.count;
        const double evaluations = axis_count == 0 ? 1
                                   : vertices_suffice(&job.vertices, w->times.values[when])
                                       ? (double)job.vertices.combinations
                                       : face_search_evaluations(axis_count);
        *out += evaluations * job.free.work;
    }
    face_close(&job.free);
    return status;
}
