/* The indices that weigh each state's share by its probability: `normalized` of Chen, Wang and
 * Huang, `unit-sum` of Liu and Huang, and `cut-ratio` of Hu, Yue and Tian. */
#include "analysis/methods.h"
#include "analysis/programs.h"
#include "analysis/share.h"
#include "analysis/states.h"

typedef struct index_job {
    measure_id quantity;
    method way;
    const grid *probabilities;
    const share *shares;
    const grid *out;
} index_job;

/* Most states wholly meet or wholly miss the demand. Each kind counts as one state, and those two
 * come first. */
static fmss_status index_cell(worker *w, const index_job *job, size_t time, size_t level)
{
    const study *s = w->study;
    cell *out = grid_at(job->out, 0, time, level);
    weighted_state *states = NULL;
    size_t count = 2;
    arena_reset(&w->scratch);
    ALLOCATE(states, job->probabilities->subject_count + 2, &w->scratch, &w->error);
    states[1].share = 1;
    for (size_t i = 0; i < job->probabilities->subject_count; i++) {
        const cell *probability = grid_at(job->probabilities, i, time, level);
        const share *one = &job->shares[i * s->levels.count + level];
        const double weight =
            (job->way == CUT_RATIO ? one->by_length : one->by_area).parts[job->quantity];
        weighted_state *state = &states[weight == 0 ? 0 : weight == 1 ? 1 : count++];
        *state = (weighted_state){weight, interval_add(state->probability, probability->range)};
        out->status = weaker(out->status, weaker(probability->status, one->status));
    }
    return program_bounds(job->way == NORMALIZED ? PROGRAM_NORMALIZED : PROGRAM_UNIT_SUM,
                          s->query->optimizer, count, states, &w->scratch, &out->range, &w->error);
}

static fmss_status index_time(worker *w, void *context, size_t time)
{
    const index_job *job = context;
    for (size_t level = 0; level < job->out->level_count; level++)
        TRY(index_cell(w, job, time, level));
    return FMSS_OK;
}

fmss_status index_grid(study *s, measure_id quantity, method way, size_t level_count, grid *out)
{
    index_job job = {.quantity = quantity, .way = way, .out = out};
    TRY(shares_find(s, &job.shares));
    TRY(states_bound(s, &s->states->cases, &job.probabilities));
    TRY(study_grid(s, 1, level_count, out));
    return study_run(s, out->time_count, 0.1, index_time, &job);
}

fmss_status index_rows(study *s, measure_id quantity, method way)
{
    grid table;
    TRY(index_grid(s, quantity, way, s->query->levels.count, &table));
    return study_add_rows(
        s, (row_set){.quantity = quantity, .way = way, .subject = "system", .table = &table});
}
