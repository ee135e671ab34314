/* Cuts a grid into tiles: by level, then by subject and by time as far as the threads need. */
#include "analysis/bounds/bounds.h"

#include "analysis/bounds/plan.h"
#include "analysis/bounds/tile.h"
#include "base/count.h"
#include "expr/trends.h"
#include "expr/walk.h"

enum {
    MOST_TIMES_A_TILE = 64,
    MOST_SUBJECTS_A_TILE = 16,
    TILES_A_THREAD = 4
};

typedef struct tiling {
    const bounding *work;
    size_t times_a_tile, time_tiles, subjects_a_tile, subject_tiles;
} tiling;

static size_t parts_of(size_t count, size_t size)
{
    return (count + size - 1) / size;
}

static fmss_status take_tile(worker *w, void *context, size_t index)
{
    const tiling *cuts = context;
    const grid *out = cuts->work->out;
    tile part = {.work = cuts->work,
                 .level = index / cuts->subject_tiles / cuts->time_tiles,
                 .first_time = index / cuts->subject_tiles % cuts->time_tiles * cuts->times_a_tile,
                 .first_subject = index % cuts->subject_tiles * cuts->subjects_a_tile};
    part.time_count = lesser_size(cuts->times_a_tile, out->time_count - part.first_time);
    part.subject_count =
        lesser_size(cuts->subjects_a_tile, out->subject_count - part.first_subject);
    return tile_bound(w, part);
}

static fmss_status run(study *s, const bounding *work, double share)
{
    const grid *out = work->out;
    const size_t wanted = parts_of(TILES_A_THREAD * s->worker_count, out->level_count);
    tiling cuts = {.work = work, .subjects_a_tile = out->subject_count};
    if (out->subject_count == 0)
        return FMSS_OK;
    if (work->goals != NULL)
        cuts.subjects_a_tile =
            lesser_size(parts_of(out->subject_count, wanted), MOST_SUBJECTS_A_TILE);
    cuts.subject_tiles = parts_of(out->subject_count, cuts.subjects_a_tile);
    const size_t time_cuts = parts_of(s->worker_count, out->level_count * cuts.subject_tiles);
    cuts.times_a_tile = lesser_size(parts_of(out->time_count, time_cuts), MOST_TIMES_A_TILE);
    cuts.time_tiles = parts_of(out->time_count, cuts.times_a_tile);
    TRY(study_run(s, out->level_count * cuts.time_tiles * cuts.subject_tiles, share, take_tile,
                  &cuts));

    for (size_t i = 0; i < s->worker_count; i++)
        if (s->workers[i].doubtful)
            return study_warn_of_doubt(s);
    return FMSS_OK;
}

fmss_status bound_probabilities(study *s, size_t count, const objective *goals, size_t level_count,
                                grid *out)
{
    TRY(study_grid(s, count, level_count, out));
    TRY(run(s, &(bounding){.goals = goals, .out = out}, 0.8));
    grid_clamp(out, (interval){0, 1});
    return FMSS_OK;
}

/* An unknown that a law has too is left to each level, at which the root may not need it. */
static fmss_status find_trends(study *s, expr root, const trend **out)
{
    const expression_pool *pool = &s->system->pool;
    walk path = {.memory = s->memory};
    trend *of_nodes = NULL;
    trend *trends = NULL;
    TRY(walk_from(&path, pool, root, s->error));
    TRY(walk_trends(&path, pool, s->memory, &of_nodes, s->error));
    ALLOCATE(trends, s->system->unknowns.count, s->memory, s->error);
    for (size_t u = 0; u < s->system->unknowns.count; u++)
        trends[u] = MIXED;
    for (size_t i = 0; i < path.nodes.count; i++) {
        const expression_node node = expression_at(pool, path.nodes.items[i]);
        if (node.op == OP_UNKNOWN && s->users[node.index] == 0)
            trends[node.index] = of_nodes[i];
    }
    *out = trends;
    return FMSS_OK;
}

static fmss_status bound_numbers(study *s, reward measured, bool over_time, size_t level_count,
                                 grid *out)
{
    bounding work = {.measured = measured, .over_time = over_time, .out = out};
    expectation composed;
    TRY(study_grid(s, reward_width(measured), level_count, out));

    /* With crisp performances, one polynomial serves both bounds at every level, unless it is
     * rounded. */
    if (!(expression_at(&s->system->pool, measured.root).depends & ON_UNKNOWNS)) {
        const expectation_request request = study_request(s, measured, NULL, LOWER);
        TRY(ugf_expectation(&request, s->memory, &composed, s->error));
        composed.witness = NULL;
        work.composed = composed.rounded ? NULL : &composed;
        if (!composed.rounded && level_count > 1)
            TRY(plan_prove_ahead(s, &composed.goal));
    } else {
        TRY(find_trends(s, measured.root, &work.trends));
    }
    return run(s, &work, 0.8);
}

fmss_status bound_gauge(study *s, reward measured, size_t level_count, grid *out)
{
    return bound_numbers(s, measured, false, level_count, out);
}

fmss_status bound_gauge_over_time(study *s, reward measured, size_t level_count, grid *out)
{
    return bound_numbers(s, measured, true, level_count, out);
}

fmss_status bound_points(study *s, reward measured, size_t level_count, const point_reader *reader)
{
    grid shape = {1, s->query->times.count, level_count, NULL};
    return run(s, &(bounding){.measured = measured, .out = &shape, .reader = reader},
               reader->pilot.count > 0 ? 0.3 : 0.01);
}
