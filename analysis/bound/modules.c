/* The measure's distance from either of its limits is a polynomial in each module's chance and its
 * complement, with no negative coefficient. So a share that either is in doubt by, the distance is
 * in doubt by no more than its degree times. */
#include "analysis/bound/modules.h"

#include "analysis/bound/branch.h"

/* Of the tolerance, for all modules together. */
static const double MODULES_SHARE = 0.05;

typedef struct module_job {
    const evaluator *f;
    size_t when;
    law_bounder bound_laws;
    arena *scratch;
    interval *box; /* With each module so far at its witness. */
    double gap,
        share; /* What their proofs left: of their chances, and as the logarithm of a ratio. */
} module_job;

static fmss_status hold_module(module_job *job, measure_module module)
{
    const scope over = job->f->over;
    const bound_request request = {.f = module.chance,
                                   .box = over.box,
                                   .end = trend_side(module.effect, over.end),
                                   .depth = SAFE_END,
                                   .witnesses = job->scratch};
    extremum found;
    arena_reset(job->scratch);
    TRY(job->bound_laws(over.w, &request, job->when, 1, job->scratch, &found, NULL));
    for (size_t i = 0; i < found.setting_count; i++)
        job->box[found.witness[i].unknown] = interval_point(found.witness[i].value);
    const double gap = fabs(found.safe - found.attained);
    job->gap += (double)module.degree * gap;
    if (gap > 0)
        job->share +=
            (double)module.degree * log1p(gap / lesser(found.attained, 1 - found.attained));
    return FMSS_OK;
}

static fmss_status hold_modules(module_job *job, const module_measures *modules)
{
    workspace *w = job->f->over.w;
    const double tolerance = w->tolerance;
    fmss_status status = FMSS_OK;
    size_t degree = 0;
    for (size_t m = 0; m < modules->count; m++)
        degree += modules->items[m].degree;
    w->tolerance *= MODULES_SHARE / (double)degree;
    for (size_t m = 0; m < modules->count && status == FMSS_OK; m++)
        status = hold_module(job, modules->items[m]);
    w->tolerance = tolerance;
    return status;
}

static void allow_for_modules(const module_job *job, extremum *out)
{
    const evaluator *f = job->f;
    const interval limits = f->of->limits;
    const double distance = lesser(out->safe - limits.low, limits.high - out->safe);
    const double by_gap = job->gap * (limits.high - limits.low);
    const double doubt =
        isfinite(job->share) ? lesser(by_gap, expm1(job->share) * distance) : by_gap;
    const bracket ends = {
        out->attained, interval_clamp(limits, out->safe + (f->over.end == LOWER ? -doubt : doubt)),
        0};
    if (out->caveats & SEARCHED || !bracket_is_closed(f, ends)) {
        out->safe = ends.safe;
        out->caveats = caveat_join(out->caveats, SEARCHED);
    }
}

fmss_status bound_by_modules(const face *free, const bound_request *request, size_t when,
                             law_bounder bound_laws, arena *scratch, extremum *out, bool *done)
{
    evaluator *f = free->f;
    workspace *w = f->over.w;
    module_job job = {f, when, bound_laws, .scratch = NULL};
    module_measures modules = {0};
    bound_request rest = *request;
    TRY(f->move(f, free->point, when));
    TRY(f->split(f, free->places, scratch, &modules));
    if (!(*done = modules.count > 0))
        return FMSS_OK;
    job.box = arena_copy(scratch, request->box, f->of->system->unknowns.count, sizeof *job.box);
    if (job.box == NULL || (job.scratch = arena_nest(scratch)) == NULL)
        return OUT_OF_MEMORY(w->error);
    TRY(hold_modules(&job, &modules));
    rest.box = job.box;
    rest.counts_steps = false;
    arena_reset(job.scratch);
    TRY(bound_laws(w, &rest, when, 1, job.scratch, out, NULL));
    out->monotone = false;
    if (job.gap > 0)
        allow_for_modules(&job, out);
    return FMSS_OK;
}
