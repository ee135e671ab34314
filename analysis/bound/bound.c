#include "analysis/bound/bound.h"

#include "analysis/bound/search.h"
#include "analysis/bound/steps.h"
#include "analysis/bound/vertices.h"

/* An enclosure this near to what a search found proves it, as a share of its way to a limit. */
static const double CLOSED_GAP = 1e-9;

/* About so many, for the progress, where a task does not count them. */
static const double BOUNDS_A_TASK = 4;

typedef struct bounding {
    const bound_request *request;
    evaluator *f;
    face free;
    vertex_set vertices;
} bounding;

static caveat inherited_caveats(const bounding *job)
{
    caveat all = PROVED;
    for (size_t i = 0; job->request->caveats != NULL && i < job->free.unknowns.count; i++)
        all = caveat_join(all, job->request->caveats[job->free.unknowns.items[i]]);
    return all;
}

static fmss_status note_witness(const bounding *job, extremum *out)
{
    const double *shape = job->f->witness;
    const size_t unknown_count = job->f->of->system->unknowns.count;
    size_t count = job->free.unknowns.count;
    setting *next = NULL;
    for (size_t u = 0; shape != NULL && u < unknown_count; u++)
        count += isnan(shape[u]) ? 0 : 1;
    ALLOCATE(next, count, job->request->witnesses, job->f->over.w->error);
    out->witness = next;
    out->setting_count = (uint32_t)count;
    for (size_t u = 0; shape != NULL && u < unknown_count; u++)
        if (!isnan(shape[u]))
            *next++ = (setting){u, shape[u]};
    for (size_t i = 0; i < job->free.unknowns.count; i++)
        *next++ =
            (setting){job->free.unknowns.items[i], job->free.point[job->free.unknowns.items[i]]};
    return FMSS_OK;
}

static fmss_status search_and_enclose(const bounding *job, size_t when, size_t which, extremum *out)
{
    evaluator *f = job->f;
    const interval limits = f->of->limits;
    TRY(face_search(&job->free, when, which, &out->attained));
    out->safe = interval_end(limits, f->over.end);
    if (job->request->depth == SAFE_END && f->enclose != NULL)
        TRY(f->enclose(f, which, &out->safe));
    const double room = lesser(fabs(out->attained), lesser(fabs(out->attained - limits.low),
                                                           fabs(out->attained - limits.high)));
    const bool closed = job->request->depth == SAFE_END && f->enclose != NULL &&
                        fabs(out->safe - out->attained) < CLOSED_GAP * room;
    out->caveats = closed && f->over.w->optimizer == FMSS_OPTIMIZER_AUTO ? PROVED : SEARCHED;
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
    else if (vertices_suffice(&job->vertices, f->over.w->times.values[when]))
        TRY(vertices_try(&job->vertices, when, which, &out->attained));
    else
        TRY(search_and_enclose(job, when, which, out));

    /* Rounding may carry a sum of probabilities just past 1. */
    out->attained = interval_clamp(f->of->limits, out->attained);
    out->safe = out->caveats == PROVED ? out->attained : out->safe;
    if (f->caveats & SEARCHED)
        out->safe = interval_end(f->of->limits, f->over.end);
    if (face_conflicts(&job->free, f->witness))
        out->caveats = caveat_join(out->caveats, ENCLOSED);
    return FMSS_OK;
}

static fmss_status bound_times(const bounding *job, size_t first, size_t count, extremum *out)
{
    evaluator *f = job->f;
    const caveat inherited = inherited_caveats(job);
    for (size_t when = first; when < first + count; when++) {
        const bool is_one_piece = job->request->counts_steps && job->free.axes.count == 0;
        face_tell_progress(&job->free, is_one_piece ? 1 : BOUNDS_A_TASK);

        if (job->free.axes.count == 0 && job->request->depth != PIN_ONLY)
            TRY(f->move(f, job->free.point, when));
        for (size_t which = 0; which < f->of->width; which++, out++) {
            TRY(bound_number(job, when, which, out));
            out->caveats = caveat_join(out->caveats, caveat_join(inherited, f->caveats));
            if (job->request->witnesses != NULL)
                TRY(note_witness(job, out));
        }
        if (job->request->counts_steps)
            monitor_step(f->over.w->watch);
    }
    return monitor_poll(f->over.w->watch, f->over.w->error);
}

/* Close the face afterwards, also if this fails. */
static fmss_status begin(workspace *w, const bound_request *request, arena *memory, bounding *job)
{
    *job = (bounding){.request = request};
    TRY(measure_open(request->f, (scope){w, request->box, request->end, memory}, &job->f));
    TRY(face_open(job->f, &job->free));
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

fmss_status bound_measure(workspace *w, const bound_request *request, arena *memory, extremum *out,
                          evaluator **opened)
{
    if (opened != NULL)
        *opened = NULL;
    return has_steps(request->f, request->box)
               ? bound_over_steps(w, request, bound_laws, memory, out)
               : bound_laws(w, request, 0, w->times.count, memory, out, opened);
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
