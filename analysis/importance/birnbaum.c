/* In a small model each part's Birnbaum measure is bounded as any measure is. In a large one, each
 * point that is tried gives every part's value, so they all share one search: round a loop through
 * the measure's own two bounds, and then uphill for as many of them as the work allows.
 *
 * Holding a unit of a group changes the law of the others. So no backward pass gives its measure,
 * which is the difference of those of two systems, each joined on its own. */
#include "analysis/importance/birnbaum.h"

#include "analysis/bound/sweep.h"
#include "analysis/importance/held_bounds.h"
#include "analysis/importance/loop.h"
#include "analysis/importance/uphill.h"
#include "measure/compound/expectation.h"
#include "measure/compound/formula.h"
#include "measure/compound/rewards.h"

enum {
    FEWEST_POINTS = 13,
    MOST_POINTS = 400,
    COARSE_BUDGET = 1 << 11, /* Of performances that are rounded anyway. */
    RUNGS = 10
};

/* The two sides of the difference share every unit. Composed as one, it has up to a term for each
 * joint state. */
static const double MOST_JOINT_STATES = 1024;

/* For one evaluation of every part's own measure, in products. */
static const double MOST_WORK = 2e5;
static const double MOST_WORK_OF_GROUPS = 2e6;
static const double WORK_A_LAW = 200;
static const double WORK_A_PERIOD = 50;

/* The work of a shared search: in products of a circuit, and in joint states solved. */
static const double MOST_PRODUCTS = 3e7;
static const double MOST_STATES = 1e4;

/* Up to so many joint states, a held measure that is not monotone is bounded all the same. */
static const double FEW_STATES = 64;

static double joint_state_count(const compiled_system *system)
{
    double count = 1;
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        count *= part->used ? pow((double)part->process.state_count, (double)part->count) : 1;
    }
    return count;
}

/* Some parts that take one route. */
typedef struct part_choice {
    bool *wanted; /* For each part of the source. */
    size_t count;
    bool in_groups; /* Holding any of them reaches one. */
} part_choice;

/* ---- Each on its own ------------------------------------------------------------------------- */

static fmss_status has_crisp_reward(const importance_study *asked, bool *crisp)
{
    const measure_request request = importance_request(asked);
    system_reward earnings;
    TRY(asked->kind->reward(&request, &earnings));
    *crisp = !(expression_at(&asked->system->pool, earnings.earned.root).depends & ON_UNKNOWNS);
    return FMSS_OK;
}

static double work_of_laws(const compiled_system *system)
{
    double work = WORK_A_PERIOD * (double)system->period_count;
    for (const system_part *part = system->parts.items;
         part < system->parts.items + system->parts.count; part++)
        work += part->joins != NULL ? process_work(&part->process) : WORK_A_LAW;
    return work;
}

static bool has_unit_sums(const compiled_system *system)
{
    for (size_t c = 0; c < system->parts.count; c++)
        if (system->parts.items[c].used && system->parts.items[c].unit_sum)
            return true;
    return false;
}

static fmss_status is_small(const importance_study *asked, part_choice parts, bool *small)
{
    const compiled_system *system = asked->system;
    const double most = parts.in_groups ? MOST_WORK_OF_GROUPS / (double)parts.count
                                        : MOST_WORK / (double)system->parts.count;
    const double work = work_of_laws(system);
    *small = asked->kind->reward != NULL && !parts.in_groups &&
             joint_state_count(system) <= MOST_JOINT_STATES;
    if (*small || asked->kind->reward == NULL || work > most ||
        (parts.in_groups && has_unit_sums(system)))
        return FMSS_OK;
    TRY(has_crisp_reward(asked, small));
    if (!*small)
        return FMSS_OK;
    workspace *w = team_own(&asked->s->threads);
    evaluator *f = NULL;
    TRY(measure_open(asked->f, (scope){w, NULL, LOWER, &w->task}, &f));
    *small = !f->rounded && work + f->cost <= most;
    return FMSS_OK;
}

static fmss_status sweep_measures(const importance_study *asked, size_t count,
                                  const measure *const *measures, double share, grid *out)
{
    study *s = asked->s;
    const sweep job = {&s->cuts,          s->query->levels.count, count,           measures,
                       .depth = SAFE_END, .share = share,         .are_many = true};
    return sweep_into_grid(job, &s->threads, s->memory, out);
}

/* Copies the subjects of `found`, which are those of the parts in turn. */
static void keep_cells(const importance_study *asked, part_choice parts, const grid *found,
                       const grid *out)
{
    const cell *next = found->cells;
    for (size_t c = 0; c < out->subject_count; c++)
        for (size_t i = 0; parts.wanted[c] && i < out->time_count * out->level_count; i++)
            grid_at(out, c, 0, 0)[i] = importance_signed(asked, *next++);
}

static fmss_status bound_each(const importance_study *asked, part_choice parts, const grid *out)
{
    const measure_request request = importance_request(asked);
    const bool whole = joint_state_count(asked->system) <= MOST_JOINT_STATES;
    const measure **measures = NULL;
    grid found;
    ALLOCATE(measures, parts.count, request.memory, request.error);
    for (size_t c = 0, i = 0; c < out->subject_count; c++)
        if (parts.wanted[c])
            TRY(birnbaum_of_part(asked->kind, &request, c, whole, &measures[i++]));
    TRY(sweep_measures(asked, parts.count, measures, 0.5, &found));
    keep_cells(asked, parts, &found, out);
    return FMSS_OK;
}

static bool is_near(double safe, double attained, double tolerance)
{
    return safe == attained ||
           (isfinite(attained) && fabs(safe - attained) <= tolerance * fabs(attained));
}

static void set_safe_ends(const fmss_query *query, interval safe, cell *own)
{
    own->has_safe_ends = true;
    own->safe = safe;
    if (own->caveats == SEARCHED && query->optimizer == FMSS_OPTIMIZER_AUTO &&
        is_near(safe.low, own->range.low, query->tolerance) &&
        is_near(safe.high, own->range.high, query->tolerance))
        own->caveats = PROVED;
}

/* Where the proof of a difference ran out, the bounds of its terms may be the closer. `terms` has
 * two subjects for each of `found`, the worst state's first. */
static void narrow_by_terms(const fmss_query *query, const interval *limits, const grid *terms,
                            const grid *found)
{
    const size_t size = found->time_count * found->level_count;
    for (size_t i = 0; i < grid_size(found); i++) {
        const cell *worst = &terms->cells[i / size * 2 * size + i % size];
        cell *own = &found->cells[i];
        if (own->caveats & SEARCHED && own->has_safe_ends)
            set_safe_ends(query,
                          held_difference(cell_safe_ends(worst + size), cell_safe_ends(worst),
                                          interval_meet(own->safe, limits[i / size])),
                          own);
    }
}

static fmss_status bound_differences(const importance_study *asked, part_choice parts,
                                     const grid *out)
{
    const measure_request request = importance_request(asked);
    const held_pair *pairs = NULL;
    const measure **measures = NULL;
    interval *limits = NULL;
    grid found[2];
    TRY(birnbaum_limits(asked, &limits));
    TRY(held_measures_make(asked, parts.wanted, request.uses, &pairs));
    ALLOCATE(measures, 3 * parts.count, request.memory, request.error);
    const measure **terms = measures + parts.count;
    for (size_t c = 0, i = 0; c < out->subject_count; c++) {
        if (!parts.wanted[c])
            continue;
        limits[i] = limits[c];
        terms[2 * i] = pairs[c].in[LOWER];
        terms[2 * i + 1] = pairs[c].in[UPPER];
        TRY(difference_make(&request, pairs[c].in[UPPER], pairs[c].in[LOWER], &measures[i++]));
    }
    TRY(sweep_measures(asked, parts.count, measures, 0.4, &found[0]));
    TRY(sweep_measures(asked, 2 * parts.count, terms, 0.2, &found[1]));
    narrow_by_terms(asked->s->query, limits, &found[1], &found[0]);
    keep_cells(asked, parts, &found[0], out);
    return FMSS_OK;
}

/* ---- All together, at one time and level ----------------------------------------------------- */

typedef struct shared_search {
    const importance_study *asked;
    part_choice parts;
    const held_pair *pairs; /* NULL where a backward pass gives every part's value. */
    const measure *guide;   /* The loop passes through its bounds. */
    const measure *all[2];  /* Of every part; the second for performances that are rounded. */
    interval *limits;       /* Of each part's. */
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

/* Moves a point to one bound of the guide. */
static fmss_status go_to_bound(const shared_search *job, scope over, double *point,
                               evaluator **guide)
{
    bound_request request = {job->guide, over.box, .end = over.end, .witnesses = over.memory};
    extremum found;
    TRY(bound_measure(over.w, &request, over.memory, &found, guide));
    request.depth = ATTAINED_END;
    if (!found.monotone)
        TRY(bound_measure(over.w, &request, over.memory, &found, guide));
    go_to_witness(&found, point);
    return FMSS_OK;
}

static double points_affordable(const shared_search *job, const evaluator *guide)
{
    const compiled_system *system = job->asked->system;
    const double cost = guide != NULL ? guide->cost : 0;
    const double by_states = MOST_STATES / joint_state_count(system);
    if (system->unjoined == NULL)
        return job->pairs == NULL ? MOST_PRODUCTS / cost : by_states;
    const double solves = job->pairs == NULL ? 1 : 2 * (double)job->parts.count;
    const double by_work = MOST_PRODUCTS / (solves * (cost + work_of_laws(system)));
    return is_expectation(job->asked->kind) ? by_work : lesser(by_work, by_states);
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

static fmss_status add_safe_ends(const shared_search *job, scope over, size_t time, size_t level)
{
    const importance_study *asked = job->asked;
    const size_t count = job->found.subject_count;
    interval *safe = arena_copy(over.memory, job->limits, count, sizeof *safe);
    if (safe == NULL)
        return OUT_OF_MEMORY(over.w->error);
    TRY(birnbaum_narrow(asked, job->pairs, over, joint_state_count(asked->system) <= FEW_STATES,
                        count, safe));
    for (size_t c = 0; c < count; c++)
        set_safe_ends(asked->s->query, safe[c], grid_at(&job->found, c, time, level));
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
    points.shares = job->parts.in_groups ? job->parts.count : points.count;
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
        if (job->parts.wanted[c])
            *grid_at(&job->found, c, time, level) =
                (cell){.range = range, .caveats = caveat_join(own, cut.all_caveats)};
    }

    /* The rungs need no safe ends, and a box that rests on a search gives none. */
    const bool is_asked = level < job->asked->s->query->levels.count;
    return searches && is_asked && !(cut.all_caveats & SEARCHED)
               ? add_safe_ends(job, over, time, level)
               : FMSS_OK;
}

/* ---- All together, at all levels ------------------------------------------------------------- */

/* An expectation guides the search, unless groups that are not joined leave none. */
static fmss_status make_guide(const importance_study *asked, const measure **out)
{
    const measure_request request = importance_request(asked);
    const measure_kind *kind = asked->kind;
    system_reward earnings;
    *out = asked->f;
    if (is_expectation(kind) ||
        (asked->system->ties.groups.count > 0 && asked->system->unjoined == NULL))
        return FMSS_OK;
    TRY((kind->reward != NULL ? kind->reward : reward_of_missing)(&request, &earnings));
    return expectation_make(&request, &earnings, out);
}

static fmss_status make_measures(const importance_study *asked, shared_search *job)
{
    measure_request request = importance_request(asked);
    const measure *coarse = NULL;
    TRY(make_guide(asked, &job->guide));
    if (is_expectation(asked->kind) && !job->parts.in_groups) {
        TRY(birnbaum_of_all(&request, asked->f, NULL, &job->all[0]));
        request.uses = 0;
        request.budget = COARSE_BUDGET;
        TRY(measure_make(asked->kind, &request, &coarse));
        return birnbaum_of_all(&request, coarse, NULL, &job->all[1]);
    }

    /* Large sets of working states are not all kept at once. */
    const bool keeps =
        asked->kind->reward != NULL || joint_state_count(asked->system) <= MOST_STATES;
    TRY(held_measures_make(asked, job->parts.wanted, keeps, &job->pairs));
    TRY(birnbaum_of_all(&request, NULL, job->pairs, &job->all[0]));
    job->all[1] = job->all[0];
    return FMSS_OK;
}

/* A point of an inner box is in every outer one, so a level takes in what is found at each rung
 * above it. The rungs are fixed, so that no row depends on which other levels are asked for. */
fmss_status birnbaum_need_levels(study *s)
{
    size_t first = RUNGS;
    for (size_t i = 0; i < s->query->levels.count; i++)
        while (first > 0 && tenths().values[first - 1] > s->query->levels.values[i])
            first--;
    return study_need_levels(s, axis_part(tenths(), first, RUNGS + 1 - first));
}

static cell with_rungs(const study *s, const grid *found, const cell *by_level, size_t level)
{
    cell whole = by_level[level % found->level_count];
    for (size_t rung = RUNGS; tenths().values[rung] > s->cuts.levels.items[level]; rung--)
        whole.range = interval_hull(
            whole.range,
            by_level[study_level(s, tenths().values[rung]) % found->level_count].range);
    return whole;
}

static fmss_status search_together(const importance_study *asked, part_choice parts,
                                   const grid *out)
{
    study *s = asked->s;
    shared_search job = {.asked = asked, .parts = parts};
    const size_t level_count = boxes_distinct_levels(&s->cuts, s->cuts.levels.count);
    TRY(make_measures(asked, &job));
    TRY(birnbaum_limits(asked, &job.limits));
    TRY(study_grid(s, out->subject_count, level_count, &job.found));
    TRY(team_run(&s->threads, out->time_count * level_count, 0.6, search_cell, &job));
    for (size_t i = 0; i < out->subject_count * out->time_count; i++)
        for (size_t level = 0; parts.wanted[i / out->time_count] && level < out->level_count;
             level++)
            out->cells[i * out->level_count + level] = importance_signed(
                asked, with_rungs(s, &job.found, &job.found.cells[i * level_count], level));
    return FMSS_OK;
}

/* The measures of failures take two systems for any part, so all share one search. */
static fmss_status fill_parts(const importance_study *asked, bool in_groups, const grid *out)
{
    const study *s = asked->s;
    part_choice parts = {.in_groups = in_groups};
    bool small = false;
    ALLOCATE(parts.wanted, s->source->parts.count, s->memory, s->error);
    for (size_t c = 0; c < out->subject_count; c++) {
        const bool reaches = asked->kind->reward != NULL && hold_changes_groups(asked, c);
        parts.wanted[c] = part_matters(&s->source->parts.items[c]) && reaches == in_groups;
        parts.count += parts.wanted[c];
    }
    if (parts.count == 0)
        return FMSS_OK;
    TRY(is_small(asked, parts, &small));
    return (!small      ? search_together
            : in_groups ? bound_differences
                        : bound_each)(asked, parts, out);
}

fmss_status birnbaum_table(const importance_study *asked, subject_table *out)
{
    study *s = asked->s;
    const size_t count = s->source->parts.count - (s->source->period_count > 0);
    TRY(study_grid(s, count, s->query->levels.count, &out->table));
    ALLOCATE(out->names, count, s->memory, s->error);
    for (size_t c = 0; c < count; c++)
        out->names[c] = s->source->parts.items[c].name;
    TRY(fill_parts(asked, false, &out->table));
    return fill_parts(asked, true, &out->table);
}
