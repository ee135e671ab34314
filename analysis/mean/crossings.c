#include "analysis/mean/mean.h"
#include "ugf/levels.h"

typedef struct crossings {
    reward measured;
    const grid *table;
    bool done[2], searched[2];
    double *bounds[2]; /* By time, and then by threshold. */
} crossings;

bool crossings_suit(const study *s, reward measured)
{
    return study_wants_mean(s) && measured.threshold_count > 0 && !study_has_fuzzy_laws(s);
}

static fmss_status evaluate(worker *w, const expectation *composed, size_t width, double *bounds)
{
    const study *s = w->study;
    const circuit *polynomial = composed->goal.polynomial;
    double *slots = circuit_slots(polynomial, &w->task);
    if (slots == NULL)
        return OUT_OF_MEMORY(&w->error);
    process_solver_set_times(w->chains, s->query->times.count, s->query->times.values);
    for (size_t time = 0; time < s->query->times.count; time++) {
        for (size_t i = 0; i < polynomial->inputs.count; i++) {
            const circuit_input input = polynomial->inputs.items[i];
            TRY(process_probabilities(w->chains, &s->system->parts.items[input.component].process,
                                      w->point, time, slots + input.states.first, &w->error));
        }
        circuit_forward(polynomial, slots, s->watch);
        for (size_t k = 0; k < width; k++) {
            const objective goal = expectation_goal(composed, k);
            *bounds++ = objective_value(&goal, slots);
        }
        TRY(monitor_poll(s->watch, &w->error));
    }
    return FMSS_OK;
}

static fmss_status cross_end(worker *w, void *context, size_t index)
{
    crossings *job = context;
    const expectation_request request = study_request(w->study, job->measured, NULL, (side)index);
    expectation composed;
    TRY(worker_ready(w));
    TRY(ugf_mean_over_levels(&request, w->study->numbers, &w->task, &composed, &w->error));
    job->done[index] = composed.goal.polynomial != NULL;
    job->searched[index] = composed.searched;
    return job->done[index] ? evaluate(w, &composed, job->table->subject_count, job->bounds[index])
                            : FMSS_OK;
}

static void fill_cell(const study *s, const crossings *job, size_t subject, size_t time)
{
    const grid *table = job->table;
    const axis levels = tenths();
    const size_t at = time * table->subject_count + subject;
    cell mean = {.range = {job->bounds[LOWER][at], job->bounds[UPPER][at]},
                 .status =
                     job->searched[LOWER] || job->searched[UPPER] ? FMSS_SEARCHED : FMSS_EXACT};
    for (size_t i = 0; i < levels.count; i++)
        mean.status = weaker(
            mean.status, grid_at(table, subject, time, study_level(s, levels.values[i]))->status);
    *grid_at(table, subject, time, study_mean_level(s)) = mean;
}

fmss_status mean_by_crossings(study *s, reward measured, const grid *table, bool *done)
{
    crossings job = {.measured = measured, .table = table};
    const size_t count = table->subject_count * table->time_count;
    ALLOCATE(job.bounds[LOWER], 2 * count, s->memory, s->error);
    job.bounds[UPPER] = job.bounds[LOWER] + count;
    TRY(study_run(s, 2, 0.8, cross_end, &job));
    *done = job.done[LOWER] && job.done[UPPER];
    for (size_t i = 0; *done && i < count; i++)
        fill_cell(s, &job, i / table->time_count, i % table->time_count);
    return FMSS_OK;
}
