/* It goes round a loop through the measure's own two bounds, and then uphill for as many subjects
 * as the work allows. */
#include "analysis/importance/shared_search.h"

#include "analysis/bound/bound.h"
#include "analysis/importance/held_bounds.h"
#include "analysis/importance/loop.h"
#include "analysis/importance/uphill.h"
#include "measure/compound/expectation.h"
#include "measure/compound/rewards.h"
#include "model/long_run.h"

enum {
    FEWEST_POINTS = 13,
    MOST_POINTS = 400,
    COARSE_BUDGET = 1 << 11, /* Of performances that are rounded anyway. */
    RUNGS = 10
};

/* In products. */
static const double WORK_A_LAW = 200;
static const double WORK_A_PERIOD = 50;

/* The work of a shared search: in products of a circuit, and in joint states solved. */
static const double MOST_PRODUCTS = 3e7;
static const double PRODUCTS_FOR_LEAPS = 2e8;
static const double MOST_STATES = 1e4;

/* Up to so many joint states, a held measure that is not monotone is bounded all the same. */
static const double FEW_STATES = 64;

double count_joint_states(const compiled_system *system)
{
    double count = 1;
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        count *= part->used ? pow((double)part->process.state_count, (double)part->count) : 1;
    }
    return count;
}

double work_of_laws(const compiled_system *system)
{
    double work = WORK_A_PERIOD * (double)system->period_count;
    for (const system_part *part = system->parts.items;
         part < system->parts.items + system->parts.count; part++)
        work += part->joins != NULL ? process_work(&part->process) : WORK_A_LAW;
    return work;
}

/* ---- At one time and level ------------------------------------------------------------------- */

typedef struct shared_search {
    const importance_study *asked;
    const subject_choice *list;
    const held_pair *pairs; /* NULL where a backward pass gives every part's value. */
    const measure *guide;   /* The loop passes through its bounds. */
    const measure *all[2];  /* Of every part; the second for performances that are rounded. */
    grid found;
} shared_search;

typedef fmss_status (*survey_move)(survey *points, size_t index, side end);

/* Parts of like importance tend to have like extremes, so those that go first are spread over the
 * ranking. The end that is further from zero is the likelier to lie inside the box. */
static fmss_status for_each_end(survey *points, survey_move improve)
{
    size_t widest = 1;
    while (widest < points->count)
        widest *= 2;
    for (size_t stride = widest; stride > 0; stride /= 2)
        for (size_t k = stride % widest; k < points->count && points->left > 0; k += 2 * stride) {
            const size_t index = points->order[k].position;
            const side far = interval_middle(points->found[index].range) < 0 ? LOWER : UPPER;
            TRY(improve(points, index, far));
            TRY(improve(points, index, opposite(far)));
        }
    return FMSS_OK;
}

/* Moves a point to one bound of the guide. The search of a mean would cost more than all else. */
static fmss_status go_to_bound(const shared_search *job, scope over, double *point,
                               evaluator **guide)
{
    bound_request request = {job->guide, over.box, .end = over.end, .witnesses = over.memory};
    extremum found;
    TRY(bound_measure(over.w, &request, over.memory, &found, guide));
    request.depth = ATTAINED_END;
    if (!found.monotone && !(job->guide == job->asked->f && job->asked->kind->over_time))
        TRY(bound_measure(over.w, &request, over.memory, &found, guide));
    go_to_witness(&found, point);
    return FMSS_OK;
}

static double points_affordable(const shared_search *job, const evaluator *guide)
{
    const compiled_system *system = job->asked->system;
    const double cost = guide != NULL ? guide->cost : 0;
    const double by_states = MOST_STATES / count_joint_states(system);
    if (system->unjoined == NULL && (job->pairs == NULL || !is_expectation(job->asked->kind)))
        return job->pairs == NULL ? MOST_PRODUCTS / cost : by_states;
    const double solves = job->pairs == NULL ? 1 : 2 * (double)job->list->count;
    const double by_work = MOST_PRODUCTS / (solves * (cost + work_of_laws(system)));
    return is_expectation(job->asked->kind) ? by_work : lesser(by_work, by_states);
}

/* A subject's own chance moves its contrast with the system as it is, so no two have their extremes
 * at one point. Each takes leaps of its own, from the first in rank on. */
static fmss_status leap_by_rank(const shared_search *job, double cost, survey *points)
{
    const double usual = points->left;
    points->left = PRODUCTS_FOR_LEAPS / (cost + work_of_laws(job->asked->system));
    for (size_t k = 0; k < 2 * points->count; k++)
        if (job->list->wanted[points->order[k / 2].position])
            TRY(uphill_leap(points, points->order[k / 2].position, k % 2 == 0 ? UPPER : LOWER));
    points->left = lesser(usual, greater(0, points->left));
    return FMSS_OK;
}

static fmss_status explore(const shared_search *job, scope over, double *peaks, survey *points,
                           bool *rounded)
{
    const bool by_circuit = job->pairs == NULL;
    double *ends[2];
    evaluator *guide = NULL;
    for (size_t i = 0; i < 2; i++) {
        over.end = i == 0 ? UPPER : LOWER;
        TRY(survey_copy_point(points, peaks, &ends[over.end]));
        TRY(go_to_bound(job, over, ends[over.end], &guide));
    }
    *rounded = guide != NULL && guide->rounded;
    TRY(measure_open(job->all[*rounded], over, &points->f));
    points->left =
        interval_clamp((interval){FEWEST_POINTS, MOST_POINTS}, points_affordable(job, guide));
    TRY(loop_go_round(points, peaks, ends[LOWER], ends[UPPER]));
    if (by_circuit && guide != NULL && !holds_both(job->list->how))
        TRY(leap_by_rank(job, guide->cost, points));
    TRY(for_each_end(points, loop_close_in));
    TRY(uphill_scout(points));
    TRY(for_each_end(points, uphill_flip));
    return for_each_end(points, by_circuit ? uphill_leap : uphill_step_inward);
}

static bool has_width(const compiled_system *system, const interval *box)
{
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (box[u].low < box[u].high && unknown_matters(&system->unknowns.items[u]))
            return true;
    return false;
}

static fmss_status note_witnesses(const survey *points, size_t index, cell *out)
{
    const compiled_system *system = points->system;
    const double *const *at = points->found[index].points;
    witness_pair *pairs = NULL;
    ALLOCATE(pairs, system->unknowns.count, &points->w->kept, points->w->error);
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (unknown_matters(&system->unknowns.items[u]))
            pairs[out->witness_count++] = (witness_pair){u, {at[LOWER][u], at[UPPER][u]}};
    out->witnesses = pairs;
    return FMSS_OK;
}

static fmss_status search_cell(workspace *w, void *context, size_t index)
{
    const shared_search *job = context;
    const compiled_system *system = job->asked->system;
    const size_t time = index / job->found.level_count;
    const size_t level = index % job->found.level_count;
    double *peaks = NULL;
    box_cut cut;
    TRY(boxes_cut(&job->asked->s->cuts, time, level, &w->task, &cut, w->error));
    TRY(importance_go_to(job->asked, w, time, &peaks));

    const scope over = {w, cut.box, LOWER, &w->task};
    const bool searches = has_width(system, cut.box);
    bool rounded = false;
    survey points = {.w = w, .system = system, .box = cut.box, .count = job->found.subject_count};
    points.shares = job->list->apart ? job->list->count : points.count;
    points.part_count = job->list->component_count;
    ALLOCATE(points.found, points.count, &w->task, w->error);
    if (searches) {
        TRY(explore(job, over, peaks, &points, &rounded));
    } else {
        TRY(measure_open(job->all[0], over, &points.f));
        TRY(survey_try(&points, peaks));
    }
    for (size_t c = 0; c < points.count; c++) {
        const interval range = points.found[c].range;
        const bool encloses = searches ? rounded : range.low < range.high;
        const caveat own = caveat_join(searches ? SEARCHED : PROVED, encloses ? ENCLOSED : PROVED);
        cell *found = grid_at(&job->found, c, time, level);
        *found = (cell){.range = range, .caveats = caveat_join(own, cut.all_caveats)};
        if (job->list->explains && job->list->wanted[c] && !encloses)
            TRY(note_witnesses(&points, c, found));
    }
    return FMSS_OK;
}

/* ---- At all levels --------------------------------------------------------------------------- */

/* An expectation guides the search, unless groups that are not joined leave none, or it has no
 * steady state. */
static fmss_status make_guide(const importance_study *asked, const measure **out)
{
    const measure_request request = importance_request(asked);
    const measure_kind *kind = asked->kind;
    system_reward earnings;
    const axis times = asked->s->cuts.times;
    bool steady = false;
    for (size_t i = 0; i < times.count; i++)
        steady = steady || times.values[i] == FMSS_STEADY;
    *out = asked->f;
    if (is_expectation(kind) || (steady && system_timed_part(asked->system) != NULL) ||
        (asked->system->ties.groups.count > 0 && asked->system->unjoined == NULL))
        return FMSS_OK;
    TRY((kind->reward != NULL ? kind->reward : reward_of_missing)(&request, &earnings));
    return expectation_make(&request, &earnings, out);
}

static fmss_status make_measures(const importance_study *asked, shared_search *job)
{
    measure_request request = importance_request(asked);
    const subject_choice *list = job->list;
    const measure *coarse = NULL;
    TRY(make_guide(asked, &job->guide));
    if (is_expectation(asked->kind) && !job->list->apart) {
        TRY(contrast_of_all(&request, list->how, list->total, asked->f, NULL, &job->all[0]));
        request.uses = 0;
        request.budget = COARSE_BUDGET;
        TRY(measure_make(asked->kind, &request, &coarse));
        return contrast_of_all(&request, list->how, list->total, coarse, NULL, &job->all[1]);
    }

    /* Large sets of working states are not all kept at once. */
    const bool keeps =
        asked->kind->reward != NULL || count_joint_states(asked->system) <= MOST_STATES;
    TRY(held_measures_make(list, keeps, &job->pairs));
    TRY(contrast_of_all(&request, list->how, list->total, NULL, job->pairs, &job->all[0]));
    job->all[1] = job->all[0];
    return FMSS_OK;
}

/* A point of an inner box is in every outer one, so a level takes in what is found at each rung
 * above it. The rungs are fixed, so that no row depends on which other levels are asked for. */
fmss_status search_need_levels(study *s)
{
    size_t first = RUNGS;
    for (size_t i = 0; i < s->query->levels.count; i++)
        while (first > 0 && tenths().values[first - 1] > s->query->levels.values[i])
            first--;
    return study_need_levels(s, axis_part(tenths(), first, RUNGS + 1 - first));
}

static fmss_status take_in(study *s, const cell *rung, cell *whole)
{
    const bool passes[] = {rung->range.low<whole->range.low, rung->range.high> whole->range.high};
    witness_pair *pairs = NULL;
    whole->range = interval_hull(whole->range, rung->range);
    if (!passes[LOWER] && !passes[UPPER])
        return FMSS_OK;
    whole->witness_count = whole->witness_count == 0 ? 0 : rung->witness_count;
    ALLOCATE(pairs, whole->witness_count, s->memory, s->error);
    for (size_t i = 0; i < whole->witness_count; i++) {
        pairs[i] = whole->witnesses[i];
        for (side end = LOWER; end <= UPPER; end++)
            pairs[i].at[end] = (passes[end] ? rung : whole)->witnesses[i].at[end];
    }
    whole->witnesses = pairs;
    return FMSS_OK;
}

/* `by_level` has a cell for each of `count` distinct levels. */
static fmss_status with_rungs(study *s, size_t count, const cell *by_level, size_t level, cell *out)
{
    *out = by_level[level % count];
    for (size_t rung = RUNGS; tenths().values[rung] > s->cuts.levels.items[level]; rung--)
        TRY(take_in(s, &by_level[study_level(s, tenths().values[rung]) % count], out));
    return FMSS_OK;
}

fmss_status search_together(const subject_choice *list, const grid *out)
{
    study *s = list->asked->s;
    shared_search job = {.asked = list->asked, .list = list};
    const size_t level_count = boxes_distinct_levels(&s->cuts, s->cuts.levels.count);
    TRY(make_measures(list->asked, &job));
    TRY(study_grid(s, out->subject_count, level_count, &job.found));
    TRY(team_run(&s->threads, out->time_count * level_count, 0.55, search_cell, &job));
    for (size_t i = 0; i < out->subject_count * out->time_count; i++)
        for (size_t level = 0; list->wanted[i / out->time_count] && level < out->level_count;
             level++)
            TRY(with_rungs(s, level_count, &job.found.cells[i * level_count], level,
                           &out->cells[i * out->level_count + level]));
    return contrast_narrow(list, job.pairs, count_joint_states(list->asked->system) <= FEW_STATES,
                           out);
}
