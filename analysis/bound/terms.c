#include "analysis/bound/terms.h"

#include "analysis/bound/branch.h"
#include "analysis/bound/change.h"
#include "measure/compound/formula.h"

/* What the bound of a term may be off by, as a share of its size. */
static const double TERM_ERROR = 1e-9;

typedef struct term_bounds {
    const bound_request *request;
    const measure_formula *parts;
    scope over;
    interval *box;       /* With the formula's directions pinned. */
    extremum *of_terms;  /* For each term, each end and each time. */
    interval *of_change; /* For each time. */
} term_bounds;

static fmss_status pin_laws(const term_bounds *job)
{
    const measure *f = job->request->f;
    evaluator *opened = NULL;
    face free = {0};
    TRY(measure_open(f, job->over, &opened));
    const fmss_status status = face_open(opened, &free);
    for (size_t i = 0; status == FMSS_OK && i < free.unknowns.count; i++) {
        const size_t u = free.unknowns.items[i];
        if (free.places[u] == 0 && !f->system->unknowns.items[u].in_performance)
            job->box[u] = interval_point(free.point[u]);
    }
    face_close(&free);
    return status;
}

static extremum *of_term(const term_bounds *job, size_t term, side end)
{
    return job->of_terms + (2 * term + end) * job->over.w->times.count;
}

static bool needs_end(const term_bounds *job, size_t term, side end)
{
    const trend effect = job->parts->trends[job->parts->own_count + term];
    return effect == MIXED || trend_side(effect, job->over.end) == end;
}

static double safe_end_of_term(const term_bounds *job, size_t term, side end, size_t when)
{
    const side known = needs_end(job, term, end) ? end : opposite(end);
    const double safe = of_term(job, term, known)[when].safe;
    const double error = isinf(safe) ? 0 : (known == LOWER ? -TERM_ERROR : TERM_ERROR) * fabs(safe);
    return interval_clamp(job->parts->terms[term]->limits, safe + error);
}

/* `inputs` has room for those of the tape, and its scratch. A box that was itself searched leaves
 * its caveat on any end. */
static void narrow_end(const term_bounds *job, size_t when, interval *inputs, extremum *out)
{
    const measure_formula *parts = job->parts;
    const evaluator judge = {.of = job->request->f, .over = job->over};
    interval range;
    for (size_t i = 0; i < parts->own_count; i++)
        inputs[i] = job->box[parts->program.unknowns[i]];
    for (size_t t = 0; t < parts->term_count; t++)
        inputs[parts->own_count + t] = (interval){safe_end_of_term(job, t, LOWER, when),
                                                  safe_end_of_term(job, t, UPPER, when)};
    tape_enclose(&parts->program, inputs, inputs + parts->program.input_count, &range);
    range = interval_meet(range, job->of_change[when]);
    out->safe = job->over.end == LOWER ? lesser(out->attained, greater(out->safe, range.low))
                                       : greater(out->attained, lesser(out->safe, range.high));
    if (out->caveats == SEARCHED && job->request->caveats == NULL &&
        job->over.w->optimizer == FMSS_OPTIMIZER_AUTO &&
        bracket_is_closed(&judge, (bracket){out->attained, out->safe, 0})) {
        out->safe = out->attained;
        out->caveats = PROVED;
    }
}

fmss_status narrow_by_terms(workspace *w, const bound_request *request, measure_bounder bound,
                            arena *memory, extremum *out)
{
    const measure_formula *parts = request->f->formula;
    term_bounds job = {request, parts, {w, request->box, request->end, NULL}, .box = NULL};
    interval *inputs = NULL;
    bool is_open = false;
    for (size_t when = 0; when < w->times.count; when++)
        is_open = is_open || out[when].caveats & SEARCHED;
    if (!is_open)
        return FMSS_OK;
    job.box = arena_copy(memory, request->box, request->f->system->unknowns.count, sizeof *job.box);
    if (job.box == NULL || (job.over.memory = arena_nest(memory)) == NULL)
        return OUT_OF_MEMORY(w->error);
    ALLOCATE(job.of_terms, 2 * parts->term_count * w->times.count, memory, w->error);
    ALLOCATE(inputs, parts->program.input_count + parts->program.scratch_size, memory, w->error);
    ALLOCATE(job.of_change, w->times.count, memory, w->error);
    TRY(change_enclose(w, request->f, request->box, bound, memory, job.of_change));
    TRY(needs_points(request->f) ? FMSS_OK : pin_laws(&job));
    for (size_t i = 0; i < 2 * parts->term_count; i++) {
        const bound_request own = {parts->terms[i / 2], job.box, .end = (side)(i % 2),
                                   .depth = SAFE_END};
        arena_reset(job.over.memory);
        if (needs_end(&job, i / 2, own.end))
            TRY(bound(w, &own, job.over.memory, of_term(&job, i / 2, own.end), NULL));
    }
    for (size_t when = 0; when < w->times.count; when++)
        if (out[when].caveats & SEARCHED)
            narrow_end(&job, when, inputs, &out[when]);
    return FMSS_OK;
}
