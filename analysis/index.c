#include "analysis/index.h"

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

fmss_status index_grid(study *s, assignment wanted, size_t level_count, grid *out)
{
    index_job job = {.wanted = wanted, .level_count = s->cuts.levels.count, .out = out};
    TRY(shares_find(s, &job.shares));
    TRY(states_bound(s, &s->states->cases, &job.probabilities));
    TRY(study_grid(s, 1, level_count, out));
    return team_run(&s->threads, out->time_count, 1, index_time, &job);
}

fmss_status index_answer(study *s, assignment wanted, answer *out)
{
    grid table;
    TRY(index_grid(s, wanted, s->query->levels.count, &table));
    return answer_for_system(s, &table, out);
}
