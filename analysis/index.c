#include "analysis/index.h"

#include "analysis/bound/neglect.h"
#include "analysis/index_extremes.h"
#include "analysis/share.h"
#include "analysis/state_bounds.h"

typedef struct index_job {
    assignment wanted;
    size_t level_count; /* Of the shares. */
    const grid *probabilities;
    const share *shares;
    const grid *out;
} index_job;

/* Most states wholly meet or wholly miss the demand. Each kind counts as one state, and those two
 * come first. */
static fmss_status index_cell(workspace *w, const index_job *job, size_t time, size_t level)
{
    cell *out = grid_at(job->out, 0, time, level);
    weighted_state *states = NULL;
    size_t count = 2;
    arena_reset(&w->scratch);
    ALLOCATE(states, job->probabilities->subject_count + 2, &w->scratch, w->error);
    states[1].share = 1;
    for (size_t i = 0; i < job->probabilities->subject_count; i++) {
        const cell *probability = grid_at(job->probabilities, i, time, level);
        const share *one = &job->shares[i * job->level_count + level];
        const double weight = (job->wanted.way == CUT_RATIO ? one->by_length : one->by_area)
                                  .parts[job->wanted.quantity];
        weighted_state *state = &states[weight == 0 ? 0 : weight == 1 ? 1 : count++];
        *state = (weighted_state){weight, interval_add(state->probability, probability->range)};
        out->caveats = caveat_join(out->caveats, caveat_join(probability->caveats, one->caveats));
    }
    return index_extremes(job->wanted.way == NORMALIZED ? NORMALIZED_SUM : SUM_OF_ONE, w->optimizer,
                          count, states, &w->scratch, &out->range, w->error);
}

static fmss_status index_time(workspace *w, void *context, size_t time)
{
    const index_job *job = context;
    for (size_t level = 0; level < job->out->level_count; level++)
        TRY(index_cell(w, job, time, level));
    return FMSS_OK;
}

static bool is_ample(const study *s, const grid *index)
{
    for (size_t time = 0; time < index->time_count; time++)
        for (size_t level = 0; s->cuts.times.values[time] > 0 && level < index->level_count;
             level++)
            if (grid_at(index, 0, time, level)->range.low < AMPLE_SUM)
                return false;
    return true;
}

static fmss_status index_grid(study *s, assignment wanted, size_t level_count, grid *out)
{
    index_job job = {.wanted = wanted, .level_count = s->cuts.levels.count, .out = out};
    TRY(shares_find(s, &job.shares));
    TRY(states_bound(s, &s->states->cases, true, &job.probabilities));
    TRY(study_grid(s, 1, level_count, out));
    TRY(team_run(&s->threads, out->time_count, 1, index_time, &job));
    if (!has_large_chain(&s->system) || is_ample(s, out))
        return FMSS_OK;
    TRY(states_bound(s, &s->states->cases, false, &job.probabilities));
    TRY(study_grid(s, 1, level_count, out));
    return team_run(&s->threads, out->time_count, 1, index_time, &job);
}

fmss_status index_answer(study *s, assignment wanted, answer *out)
{
    grid table;
    TRY(index_grid(s, wanted, s->query->levels.count, &table));
    return answer_for_system(s, &table, out);
}

/* ---- The triangle ---------------------------------------------------------------------------- */

typedef struct triangle {
    interval core;
    double left, right; /* How far each side moves from level 1 to level 0. */
    caveat caveats;
} triangle;

static triangle fit(const study *s, const grid *normalized, size_t time)
{
    const axis levels = tenths();
    const cell *top = grid_at(normalized, 0, time, study_level(s, 1));
    triangle shape = {top->range, INFINITY, INFINITY, top->caveats};
    for (size_t i = 0; i + 1 < levels.count; i++) {
        const cell *cut = grid_at(normalized, 0, time, study_level(s, levels.values[i]));
        shape.left = lesser(shape.left, (shape.core.low - cut->range.low) / (1 - levels.values[i]));
        shape.right =
            lesser(shape.right, (cut->range.high - shape.core.high) / (1 - levels.values[i]));
        shape.caveats = caveat_join(shape.caveats, cut->caveats);
    }
    return shape;
}

fmss_status triangular_answer(study *s, assignment wanted, answer *out)
{
    grid normalized;
    grid table;
    TRY(index_grid(s, (assignment){wanted.quantity, NORMALIZED, true}, s->cuts.levels.count,
                   &normalized));
    TRY(study_grid(s, 1, s->query->levels.count, &table));
    for (size_t time = 0; time < table.time_count; time++) {
        const triangle shape = fit(s, &normalized, time);
        if (lesser(shape.left, shape.right) < -1e-8 * shape.core.high)
            TRY(warn(
                s->notes, s->error, NOWHERE,
                "no triangle fits inside the normalized index, whose bounds do not all narrow "
                "toward alpha = 1; triangular has a side of slope 0 there, so rely on extension"));
        for (size_t level = 0; level < table.level_count; level++) {
            const double depth = 1 - s->cuts.levels.items[level];
            const interval range = {greater(0, shape.core.low - depth * greater(0, shape.left)),
                                    lesser(1, shape.core.high + depth * greater(0, shape.right))};
            *grid_at(&table, 0, time, level) = (cell){.range = range, .caveats = shape.caveats};
        }
    }
    return answer_for_system(s, &table, out);
}
