#include "analysis/share.h"

#include "analysis/states.h"
#include "solver/quadrature.h"

typedef struct sharer {
    profile adequacy;
    arena *scratch;
    bool searched;
} sharer;

/* The lengths of a cut below zero and above it. */
static interval lengths(interval cut)
{
    return (interval){lesser(cut.high, 0) - lesser(cut.low, 0),
                      greater(cut.high, 0) - greater(cut.low, 0)};
}

static share_parts split_of(interval sizes)
{
    const double total = sizes.low + sizes.high;
    return (share_parts){
        {[AVAILABILITY] = sizes.high / total, [UNAVAILABILITY] = sizes.low / total}};
}

static share_parts split_cut(interval cut)
{
    return split_of(cut.low < cut.high ? lengths(cut) : (interval){cut.low < 0, cut.low >= 0});
}

static fmss_status lengths_at(void *context, double alpha, interval *out, fmss_error *error)
{
    sharer *one = context;
    TRY(profile_cut(&one->adequacy, alpha, one->scratch, out, &one->searched, error));
    *out = lengths(*out);
    return FMSS_OK;
}

static fmss_status share_at(sharer *one, double alpha, share *out, fmss_error *error)
{
    interval cut;
    one->searched = false;
    TRY(profile_cut(&one->adequacy, alpha, one->scratch, &cut, &one->searched, error));
    out->by_area = out->by_length = split_cut(cut);

    /* Cuts nest, so one that is all on one side of zero has all the area above it there. */
    if (cut.low < 0 && cut.high >= 0 && alpha < 1) {
        const double tolerance =
            profile_precision(&one->adequacy) * (cut.high - cut.low) * (1 - alpha);
        interval areas;
        TRY(integrate(lengths_at, one, (interval){alpha, 1}, tolerance, &areas, error));
        TRY(profile_cut(&one->adequacy, 1, one->scratch, &cut, &one->searched, error));
        out->by_area = areas.low + areas.high > 10 * tolerance ? split_of(areas) : split_cut(cut);
    }
    out->caveats = one->searched ? SEARCHED : PROVED;
    return FMSS_OK;
}

static fmss_status share_case(workspace *w, void *context, size_t index)
{
    const study *s = context;
    share *shares = s->states->shares + index * s->cuts.levels.count;
    sharer one = {.scratch = &w->scratch};
    TRY(profile_compile(&s->system.pool, s->states->cases.values[index], s->system.numbers,
                        &w->task, &one.adequacy, w->error));
    for (size_t level = 0; level < s->cuts.levels.count; level++) {
        TRY(monitor_poll(w->watch, w->error));
        TRY(share_at(&one, s->cuts.levels.items[level], &shares[level], w->error));
        shares[level].caveats = caveat_join(shares[level].caveats, s->states->caveats);
    }
    return FMSS_OK;
}

fmss_status shares_find(study *s, const share **out)
{
    system_states *found = s->states;
    if (found->shares == NULL) {
        ALLOCATE(found->shares, found->cases.count * s->cuts.levels.count, s->memory, s->error);
        TRY(team_run(&s->threads, found->cases.count, 0.05, share_case, s));
    }
    *out = found->shares;
    return FMSS_OK;
}
