#include "analysis/bound/neglect.h"

#include "base/count.h"

static const double NEGLIGIBLE[] = {1e-13, 1e-19, 1e-30, 0};

/* The share of an answer that neglect may cost. */
static const double HARMLESS = 1e-9;

/* A number next to its upper limit shows no smaller distance to nine digits. */
static const double NEAREST = 1e-8;

static bool is_harmless(const measure *f, const extremum *found, double time, double negligible)
{
    const double span = f->limits.high - f->limits.low;
    const double size =
        lesser(fabs(found->attained), greater(f->limits.high - found->attained, NEAREST * span));
    return time == 0 || negligible * span <= HARMLESS * size;
}

/* A mean over time remembers its values, which are of no use with another neglect. */
static fmss_status bound_once(workspace *w, const bound_request *request, double negligible,
                              arena *memory, extremum *out, bool *neglected)
{
    process_solver_neglect(w->processes, negligible);
    const fmss_status status = bound_measure(w, request, memory, out, NULL);
    *neglected = process_solver_has_neglected(w->processes);
    process_solver_neglect(w->processes, 0);
    if (*neglected || negligible < NEGLIGIBLE[0])
        memo_clear(&w->results);
    return status;
}

/* Strikes off the open answers that are good enough, and gives the times that still have some. */
static axis close_answers(const measure *f, axis times, const extremum *found, double negligible,
                          bool *open, size_t *first)
{
    size_t end = 0;
    *first = times.count;
    for (size_t i = 0; i < times.count * f->width; i++) {
        open[i] = open[i] && !is_harmless(f, &found[i], times.values[i / f->width], negligible);
        *first = open[i] ? lesser_size(*first, i / f->width) : *first;
        end = open[i] ? i / f->width + 1 : end;
    }
    return axis_part(times, *first, end > *first ? end - *first : 0);
}

static fmss_status refine(workspace *w, const bound_request *request, arena *memory, extremum *out)
{
    const axis all = w->times;
    const size_t width = request->f->width;
    extremum *finer = NULL;
    bool *open = NULL;
    bool neglected = true;
    ALLOCATE(finer, all.count * width, memory, w->error);
    ALLOCATE(open, all.count * width, memory, w->error);
    for (size_t i = 0; i < all.count * width; i++)
        open[i] = true;
    for (size_t rung = 1; neglected && rung < COUNT_OF(NEGLIGIBLE); rung++) {
        size_t first = 0;
        const axis some = close_answers(request->f, all, out, NEGLIGIBLE[rung - 1], open, &first);
        if (some.count == 0)
            break;
        if (some.count != w->times.count)
            TRY(workspace_set_times(w, some));
        TRY(bound_once(w, request, NEGLIGIBLE[rung], memory, finer, &neglected));
        for (size_t i = 0; i < some.count * width; i++)
            out[first * width + i] = open[first * width + i] ? finer[i] : out[first * width + i];
    }
    return w->times.count == all.count ? FMSS_OK : workspace_set_times(w, all);
}

fmss_status bound_with_neglect(workspace *w, bound_request request, arena *memory, extremum *out)
{
    bool neglected = false;
    if (request.depth == PIN_ONLY || !isfinite(request.f->limits.high - request.f->limits.low) ||
        (request.f->formula != NULL && request.f->formula->form > LINEAR_FORM))
        return bound_measure(w, &request, memory, out, NULL);
    TRY(bound_once(w, &request, NEGLIGIBLE[0], memory, out, &neglected));
    request.counts_steps = false;
    return neglected && !request.is_term ? refine(w, &request, memory, out) : FMSS_OK;
}
