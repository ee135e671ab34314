/* Birnbaum's measure in a large model. Each point that is tried gives every component's value, so
 * they all share one search: round a loop through the measure's own two bounds, and then uphill for
 * as many of them as the work allows. */
#include "analysis/importance/shared_search.h"

enum {
    FEWEST_POINTS = 13,
    MOST_POINTS = 400,
    COARSE_BUDGET = 1 << 11, /* Of performances that are rounded anyway. */
    RUNGS = 10
};

/* The work for one time and level: in products of a circuit, and in joint states solved. */
static const double MOST_PRODUCTS = 3e7;
static const double MOST_STATES = 1e4;

typedef fmss_status (*search_move)(shared_search *search, size_t index, side end);

/* Components of like importance tend to have like extremes, so those that go first are spread over
 * the ranking. The end that is further from zero is the likelier to lie inside the box. */
static fmss_status for_each_end(shared_search *search, search_move improve)
{
    size_t widest = 1;
    while (widest < search->count)
        widest *= 2;
    for (size_t stride = widest; stride > 0; stride /= 2)
        for (size_t k = stride % widest; k < search->count && search->points_left > 0;
             k += 2 * stride) {
            const size_t index = search->order[k].position;
            const side far = interval_middle(search->found[index].range) < 0 ? LOWER : UPPER;
            TRY(improve(search, index, far));
            TRY(improve(search, index, opposite(far)));
        }
    return FMSS_OK;
}

/* ---- One time and level ---------------------------------------------------------------------- */

static fmss_status explore(shared_search *search)
{
    worker *w = search->w;
    bound_point ends[2];
    for (size_t u = 0; u < unknown_count(search); u++)
        search->searched =
            search->searched || (w->box[u].low < w->box[u].high &&
                                 (search->asked->in_performance[u] || w->study->users[u] > 0));
    if (!search->searched)
        return shared_try_peaks(search);
    for (side end = LOWER; end <= UPPER; end++)
        TRY(find_bound_point(search->asked, w, search->time, end, &ends[end]));
    search->view.budget = ends[LOWER].pass.composed.rounded ? COARSE_BUDGET : 0;
    const double cost = (double)ends[LOWER].pass.composed.goal.polynomial->cost;
    const double afforded = search->asked->by_circuit
                                ? MOST_PRODUCTS / (cost + 1)
                                : MOST_STATES / importance_joint_states(search->asked);
    search->points_left = interval_clamp((interval){FEWEST_POINTS, MOST_POINTS}, afforded);
    TRY(loop_go_round(search, ends[LOWER].point, ends[UPPER].point));
    TRY(for_each_end(search, loop_close_in));
    TRY(uphill_scout(search));
    TRY(for_each_end(search, uphill_flip));
    return for_each_end(search, search->asked->by_circuit ? uphill_leap : uphill_step_inward);
}

typedef struct search_job {
    const importance_study *asked;
    const grid *out;
} search_job;

static fmss_status search_cell(worker *w, void *context, size_t index)
{
    const search_job *all = context;
    const size_t level = index % all->out->level_count;
    shared_search search = {.asked = all->asked,
                            .w = w,
                            .time = index / all->out->level_count,
                            .count = all->out->subject_count,
                            .view = {.asked = all->asked, .w = w}};
    fmss_row_status status = FMSS_EXACT;
    TRY(importance_cut(w, search.time, level, &status));
    ALLOCATE(search.found, search.count, &w->task, &w->error);
    ALLOCATE(search.solvers, search.count, &w->task, &w->error);
    for (size_t c = 0; c < search.count; c++)
        search.solvers[c] =
            (birnbaum_solver){.asked = search.asked, .w = w, .time = search.time, .component = c};
    const fmss_status outcome = explore(&search);
    held_close(&search.view);
    TRY(outcome);

    status = weaker(status, search.enclosed   ? FMSS_ENCLOSED
                            : search.searched ? FMSS_SEARCHED
                                              : FMSS_EXACT);
    w->doubtful = w->doubtful || (status == FMSS_ENCLOSED && search.searched);
    for (size_t c = 0; c < search.count; c++)
        if (component_at(&search, c)->used && component_at(&search, c)->count > 0)
            *grid_at(all->out, c, search.time, level) = importance_signed(
                search.asked, (cell){.range = search.found[c].range, .status = status});
    return FMSS_OK;
}

/* ---- All levels ------------------------------------------------------------------------------ */

/* A point of an inner box is in every outer one, so a level takes in what is found at each rung
 * above it. The rungs are fixed, so that no row depends on which other levels are asked for. */
static double rung_level(size_t rung)
{
    return (double)rung / RUNGS;
}

fmss_status birnbaum_need_levels(study *s)
{
    for (size_t i = 0; i < s->query->levels.count; i++)
        for (size_t rung = RUNGS; rung_level(rung) > s->query->levels.values[i]; rung--)
            TRY(study_need_level(s, rung_level(rung)));
    return FMSS_OK;
}

static cell with_rungs(const study *s, const cell *by_level, size_t level)
{
    cell whole = by_level[level];
    for (size_t rung = RUNGS; rung_level(rung) > s->levels.items[level]; rung--) {
        const cell inner = by_level[study_level(s, rung_level(rung))];
        whole.range = interval_hull(whole.range, inner.range);
        whole.status = weaker(whole.status, inner.status);
    }
    return whole;
}

fmss_status birnbaum_search(const importance_study *asked, const grid *out)
{
    study *s = asked->s;
    grid found;
    if (out->subject_count == 0)
        return FMSS_OK;
    TRY(study_grid(s, out->subject_count, s->levels.count, &found));
    TRY(study_run(s, found.time_count * found.level_count, 0.6, search_cell,
                  &(search_job){asked, &found}));
    for (size_t i = 0; i < out->subject_count * out->time_count; i++)
        for (size_t level = 0; level < out->level_count; level++)
            out->cells[i * out->level_count + level] =
                with_rungs(s, &found.cells[i * found.level_count], level);
    return FMSS_OK;
}
