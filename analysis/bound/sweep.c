/* A task is one level, for some measures and some times. It opens each measure once for all its
 * times, and its processes serve all of them, and both ends, from one integration. */
#include "analysis/bound/sweep.h"

#include <string.h>

#include "analysis/bound/neglect.h"
#include "base/count.h"
#include "base/sort.h"

enum {
    MOST_TIMES_A_TASK = 64,
    MOST_TIMES_A_PASS = 4096,
    MOST_MEASURES_A_TASK = 16,
    TASKS_A_THREAD = 4,
    FEW_ARGUMENTS = 8
};

typedef struct sweep_tasks {
    const sweep *job;
    size_t times_a_task, time_blocks, measures_a_task, measure_blocks;
    size_t tasks_a_block; /* 2 where so few are left that each end has its own. */
} sweep_tasks;

static size_t blocks_of(size_t count, size_t size)
{
    return (count + size - 1) / size;
}

extremum *sweep_at(const sweep *job, size_t subject, size_t time, size_t level, side end)
{
    const size_t width = job->measures[0]->width;
    const size_t block = ((level % job->solved_levels) * 2 + end) * job->measure_count;
    return &job->found[((block + subject / width) * job->cuts->times.count + time) * width +
                       subject % width];
}

/* The upper end goes first: it has the most working states, and is the first to be refused. At a
 * point it is the lower one too, unless performances were rounded. */
static fmss_status bound_ends(workspace *w, bound_request request, bool is_point,
                              extremum *const out[2])
{
    for (size_t i = 0; i < 2; i++) {
        request.end = i == 0 ? UPPER : LOWER;
        arena_reset(&w->opened);
        if (out[request.end] == NULL)
            continue;
        if (request.end == LOWER && is_point && out[UPPER] != NULL &&
            !(out[UPPER]->caveats & ENCLOSED))
            memcpy(out[LOWER], out[UPPER], w->times.count * request.f->width * sizeof **out);
        else
            TRY(bound_with_neglect(w, request, &w->opened, out[request.end]));
    }
    return FMSS_OK;
}

static fmss_status bound_block(workspace *w, void *context, size_t index)
{
    const sweep_tasks *tasks = context;
    const sweep *job = tasks->job;
    const size_t block = index / tasks->tasks_a_block;
    const size_t first = block % tasks->measure_blocks * tasks->measures_a_task;
    const size_t time = block / tasks->measure_blocks % tasks->time_blocks * tasks->times_a_task;
    const size_t level = block / tasks->measure_blocks / tasks->time_blocks;
    const size_t count = lesser_size(tasks->measures_a_task, job->measure_count - first);
    const size_t time_count = lesser_size(tasks->times_a_task, job->cuts->times.count - time);
    box_cut cut;
    TRY(boxes_cut(job->cuts, time, level, &w->task, &cut, w->error));
    const bool upper = index % tasks->tasks_a_block == 0;
    const bool lower = cut.is_point ? upper : !upper || tasks->tasks_a_block == 1;
    if (!upper && !lower)
        return FMSS_OK;

    TRY(workspace_set_times(w, axis_part(job->cuts->times, time, time_count)));
    monitor_stage(w->watch, 1, count * time_count * (upper && lower && !cut.is_point ? 2 : 1));
    for (size_t m = first; m < first + count; m++) {
        const measure *f = job->measures[m];
        const bound_request request = {f,
                                       cut.box,
                                       cut.caveats,
                                       .depth = job->depth,
                                       .witnesses = job->with_witnesses ? &w->kept : NULL,
                                       .counts_steps = true,
                                       .set_size = job->share_effort ? job->measure_count : 0,
                                       .is_term = job->are_terms,
                                       .cancels = job->cancel,
                                       .one_of_many = job->are_many || f->width > FEW_ARGUMENTS};
        extremum *const out[2] = {lower ? sweep_at(job, m * f->width, time, level, LOWER) : NULL,
                                  upper ? sweep_at(job, m * f->width, time, level, UPPER) : NULL};
        TRY(bound_ends(w, request, cut.is_point, out));
    }
    return FMSS_OK;
}

fmss_status sweep_run(sweep *job, team *threads, arena *memory)
{
    const size_t time_count = job->cuts->times.count;
    if (job->measure_count == 0)
        return FMSS_OK;
    job->solved_levels = boxes_distinct_levels(job->cuts, job->level_count);
    const size_t subject_count = job->measure_count * job->measures[0]->width;
    TRY(check_row_count((double)subject_count * (double)time_count * (double)job->level_count,
                        threads->error));
    ALLOCATE(job->found, 2 * job->solved_levels * subject_count * time_count, memory,
             threads->error);

    /* At a point, a large chain takes all the times in one pass, and all the threads for that. */
    const bool is_one_pass = job->solved_levels == 1 && has_large_chain(job->cuts->system) &&
                             !has_fuzzy_laws(job->cuts->system);
    const size_t size = is_one_pass || job->measure_count * time_count * job->solved_levels == 1
                            ? 1
                            : team_size(threads);
    sweep_tasks tasks = {.job = job};
    tasks.measures_a_task = lesser_size(
        blocks_of(job->measure_count,
                  is_one_pass ? 1 : blocks_of(TASKS_A_THREAD * size, job->solved_levels)),
        MOST_MEASURES_A_TASK);
    tasks.measure_blocks = blocks_of(job->measure_count, tasks.measures_a_task);
    tasks.times_a_task = lesser_size(
        blocks_of(time_count, blocks_of(size, job->solved_levels * tasks.measure_blocks)),
        job->cuts->system->subsystems.count > 0 ? 1
        : is_one_pass                           ? MOST_TIMES_A_PASS
                                                : MOST_TIMES_A_TASK);
    tasks.time_blocks = blocks_of(time_count, tasks.times_a_task);
    const size_t blocks = job->solved_levels * tasks.time_blocks * tasks.measure_blocks;
    tasks.tasks_a_block = size > 1 && blocks < TASKS_A_THREAD * size ? 2 : 1;
    return team_run(threads, blocks * tasks.tasks_a_block, job->share, bound_block, &tasks);
}

/* They come in the model's order. Where only one end sets an unknown, the other is attained at that
 * value too. An unknown's first setting counts. */
static fmss_status pair_witnesses(const extremum *const ends[2], arena *memory, arena *scratch,
                                  cell *out, fmss_error *error)
{
    const size_t lower_count = ends[LOWER]->setting_count;
    const size_t count = lower_count + ends[UPPER]->setting_count;
    keyed *order = NULL;
    witness_pair *pairs = NULL;
    ALLOCATE(order, count, scratch, error);
    ALLOCATE(pairs, count, scratch, error);
    for (size_t i = 0; i < count; i++) {
        const side end = i < lower_count ? LOWER : UPPER;
        order[i] = (keyed){(double)ends[end]->witness[i - end * lower_count].unknown, i};
    }
    TRY(sort_keyed(count, &order, scratch, error));
    for (size_t start = 0, next = 0; start < count; start = next) {
        double at[2] = {NAN, NAN};
        for (; next < count && order[next].key == order[start].key; next++) {
            const side end = order[next].position < lower_count ? LOWER : UPPER;
            if (isnan(at[end]))
                at[end] = ends[end]->witness[order[next].position - end * lower_count].value;
        }
        pairs[out->witness_count++] = (witness_pair){
            (size_t)order[start].key, {at[isnan(at[LOWER]) != 0], at[isnan(at[UPPER]) == 0]}};
    }
    out->witnesses = arena_copy(memory, pairs, out->witness_count, sizeof *pairs);
    return out->witnesses == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

fmss_status cell_between(const extremum *lower, const extremum *upper, arena *memory, cell *out,
                         fmss_error *error)
{
    *out = (cell){.range = {lower->attained, upper->attained},
                  .caveats = caveat_join(lower->caveats, upper->caveats),
                  .has_safe_ends = true,
                  .safe = {lower->safe, upper->safe}};
    if (lower->setting_count + upper->setting_count == 0 || out->caveats & ENCLOSED)
        return FMSS_OK;
    arena scratch = {0};
    const fmss_status status =
        pair_witnesses((const extremum *const[]){lower, upper}, memory, &scratch, out, error);
    arena_free(&scratch);
    return status;
}

/* Nothing is proved over a box that was itself found by a search. */
static void drop_unfounded_ends(const box_table *cuts, size_t time, size_t level, cell *bounds)
{
    for (size_t i = 0; i < cuts->system->subsystems.count; i++)
        if (grid_at(&cuts->subsystems, i, time, level)->caveats & SEARCHED)
            bounds->has_safe_ends = false;
}

static fmss_status fill_grid(sweep *job, team *threads, arena *scratch, arena *memory,
                             const grid *out)
{
    TRY(sweep_run(job, threads, scratch));
    for (size_t subject = 0; subject < out->subject_count; subject++)
        for (size_t level = 0; level < out->level_count; level++) {
            const extremum *lower = sweep_at(job, subject, 0, level, LOWER);
            const extremum *upper = sweep_at(job, subject, 0, level, UPPER);
            const size_t stride = job->measures[0]->width;
            for (size_t time = 0; time < out->time_count; time++) {
                cell *bounds = grid_at(out, subject, time, level);
                TRY(cell_between(lower + time * stride, upper + time * stride, memory, bounds,
                                 threads->error));
                drop_unfounded_ends(job->cuts, time, level, bounds);
            }
        }
    return FMSS_OK;
}

fmss_status sweep_into_grid(sweep job, team *threads, arena *memory, grid *out)
{
    const size_t width = job.measure_count > 0 ? job.measures[0]->width : 0;
    arena scratch = {0};
    *out = (grid){job.measure_count * width, job.cuts->times.count, job.level_count, NULL};
    TRY(grid_allocate(out, memory, threads->error));
    const fmss_status status = fill_grid(&job, threads, &scratch, memory, out);
    arena_free(&scratch);
    return status;
}
