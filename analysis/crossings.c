#include "analysis/crossings.h"

#include "analysis/bound/sweep.h"
#include "measure/compound/expectation.h"
#include "measure/compound/rewards.h"
#include "ugf/levels.h"

typedef struct crossings {
    const compiled_system *system;
    reward earned;
    expectation ends[2];
} crossings;

static fmss_status cross_end(workspace *w, void *context, size_t index)
{
    crossings *job = context;
    const expectation_request request =
        reward_request(job->system, job->earned, NULL, (side)index, w->watch);
    return ugf_mean_over_levels(&request, job->system->numbers, &w->kept, &job->ends[index],
                                w->error);
}

/* `means` has the numbers of the lower end, and then those of the upper. */
static cell mean_cell(const study *s, const grid *table, const grid *means, size_t subject,
                      size_t time)
{
    const axis levels = tenths();
    const cell *lower = grid_at(means, subject, time, 0);
    const cell *upper = grid_at(means, table->subject_count + subject, time, 0);
    cell mean = {.range = {lower->range.low, upper->range.high},
                 .caveats = caveat_join(lower->caveats, upper->caveats)};
    for (size_t i = 0; i < levels.count; i++)
        mean.caveats = caveat_join(
            mean.caveats, grid_at(table, subject, time, study_level(s, levels.values[i]))->caveats);
    return mean;
}

fmss_status mean_by_crossings(study *s, const system_reward *earnings, const grid *table,
                              bool *done)
{
    const measure_request request = study_request(s);
    crossings job = {.system = &s->system, .earned = earnings->by_thresholds};
    const measure *ends[2];
    grid means;
    TRY(team_run(&s->threads, 2, 0.5, cross_end, &job));
    *done = job.ends[LOWER].goal.polynomial != NULL && job.ends[UPPER].goal.polynomial != NULL;
    if (!*done)
        return FMSS_OK;
    for (side end = LOWER; end <= UPPER; end++)
        TRY(expectation_of_circuit(&request, earnings, &job.ends[end], &ends[end]));
    const sweep both = {&s->cuts, 1, 2, ends, ATTAINED_END, .share = 1};
    TRY(sweep_into_grid(both, &s->threads, s->memory, &means));
    for (size_t subject = 0; subject < table->subject_count; subject++)
        for (size_t time = 0; time < table->time_count; time++)
            *grid_at(table, subject, time, query_mean_level(s->query)) =
                mean_cell(s, table, &means, subject, time);
    return FMSS_OK;
}
