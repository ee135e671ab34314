#include "analysis/level_mean.h"

#include "analysis/bound/sweep.h"
#include "analysis/states.h"
#include "base/count.h"
#include "base/sort.h"
#include "measure/compound/expectation.h"
#include "measure/compound/rewards.h"
#include "solver/quadrature.h"
#include "ugf/levels.h"

/* A bound that jumps takes about 120 levels for each jump. One that is composed from very many
 * states has too many jumps to settle, and gets only as many levels as its work allows. */
enum {
    FEWEST_LEVELS = 200,
    MOST_LEVELS = 2500,
    MOST_LEVELS_IF_SEARCHED = 500,
    MOST_PRODUCTS = 1 << 28
};

static const double PRECISION = 1e-9;
static const double PRECISION_IF_SEARCHED = 1e-7;
static const double LEEWAY = 100;
static const double COSTLY = 1e6; /* The products of one answer of a process. */
static const double EFFORT_IF_COSTLY = 1.0 / 64;

/* ---- By crossings ---------------------------------------------------------------------------- */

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

/* The cuts are nested, so the safe ends of a level hold up to the next. */
static interval safe_by_steps(const study *s, const grid *table, size_t subject, size_t time)
{
    const axis levels = tenths();
    interval sum = {0, 0};
    for (size_t i = 0; i + 1 < levels.count; i++) {
        const cell *cut = grid_at(table, subject, time, study_level(s, levels.values[i]));
        const interval step = interval_point(levels.values[i + 1] - levels.values[i]);
        sum = interval_add(sum, interval_multiply(step, cell_safe_ends(cut)));
    }
    return sum;
}

/* `means` has the numbers of the lower end, and then those of the upper. */
static cell mean_cell(const study *s, const grid *table, const grid *means, size_t subject,
                      size_t time)
{
    const axis levels = tenths();
    const cell *lower = grid_at(means, subject, time, 0);
    const cell *upper = grid_at(means, table->subject_count + subject, time, 0);
    cell mean = {.range = {lower->range.low, upper->range.high},
                 .caveats = caveat_join(lower->caveats, upper->caveats),
                 .has_safe_ends = true,
                 .safe = {cell_safe_ends(lower).low, cell_safe_ends(upper).high}};
    for (size_t i = 0; i < levels.count; i++)
        cell_inherit(&mean,
                     grid_at(table, subject, time, study_level(s, levels.values[i]))->caveats);
    if (!mean.has_safe_ends)
        mean.safe = safe_by_steps(s, table, subject, time);
    mean.has_safe_ends = true;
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
    const sweep both = {&s->cuts, 1, 2, ends, SAFE_END, .share = 1};
    TRY(sweep_into_grid(both, &s->threads, s->memory, &means));
    for (size_t subject = 0; subject < table->subject_count; subject++)
        for (size_t time = 0; time < table->time_count; time++)
            *grid_at(table, subject, time, query_mean_level(s->query)) =
                mean_cell(s, table, &means, subject, time);
    return FMSS_OK;
}

/* ---- By quadrature --------------------------------------------------------------------------- */

typedef struct averager {
    study *s;
    study_solver solve;
    fmss_query query; /* Of one time and one argument. */
    monitor watch;
    const answer *found;
    caveat *caveats; /* For each entry. */
    integrands bounds;

    /* The levels that were solved; and at each, how far each entry's safe ends lie outside. */
    LIST(double) levels;
    LIST(interval) gaps;

    /* Only an mttf or its difference is ever infinite, and it has one entry. For each bound: the
     * infinity that it reaches, or 0; and whether at a level that is not its most extreme. */
    double infinite[2];
    bool infinite_within[2];
} averager;

static bool is_outward(double bound, side end)
{
    return end == LOWER ? bound < 0 : bound > 0;
}

/* Whether the mean of a bound is taken to be infinite. */
static bool settles_mean(const averager *a, side end)
{
    return a->infinite_within[end] || is_outward(a->infinite[end], end);
}

/* A bound to integrate. An infinite one counts as 0, and is noted. So does any that can no longer
 * change the mean. */
static double finite_part(averager *a, double bound, side end, double level)
{
    if (isinf(bound) && (is_outward(bound, end) || !is_outward(a->infinite[end], end))) {
        a->infinite_within[end] = (a->infinite_within[end] && bound == a->infinite[end]) ||
                                  level != (is_outward(bound, end) ? 0 : 1);
        a->infinite[end] = bound;
    }
    return isinf(bound) || settles_mean(a, end) ? 0 : bound;
}

/* A bound that is infinite at one level alone may have a finite mean or not. What is safe then is
 * infinity outward, and inward, the sum as far as it got. */
static void mend_infinite_mean(const averager *a, cell *mean)
{
    mean->range.low = settles_mean(a, LOWER) ? a->infinite[LOWER] : mean->range.low;
    mean->range.high = settles_mean(a, UPPER) ? a->infinite[UPPER] : mean->range.high;
    for (side end = LOWER; end <= UPPER; end++)
        if (a->infinite[end] != 0 && !a->infinite_within[end])
            mean->caveats = caveat_join(mean->caveats, ENCLOSED);
}

static void read_levels(averager *a, const answer *solved, double work, interval *values)
{
    const axis levels = a->query.levels;
    const size_t entry_count = solved->entries.count;
    a->bounds.most_points = (size_t)interval_clamp((interval){FEWEST_LEVELS, MOST_LEVELS},
                                                   MOST_PRODUCTS / work * (double)levels.count);
    for (size_t i = 0; i < entry_count; i++) {
        for (size_t level = 0; level < levels.count; level++) {
            const cell *bounds = grid_at(&solved->entries.items[i].table, 0, 0, level);
            values[level * entry_count + i] =
                (interval){finite_part(a, bounds->range.low, LOWER, levels.values[level]),
                           finite_part(a, bounds->range.high, UPPER, levels.values[level])};
            a->caveats[i] = caveat_join(a->caveats[i], bounds->caveats);
        }
        /* A level that is searched is costly, and its last digits are not proved. */
        if (a->caveats[i] == SEARCHED && a->query.methods[0] == EXTENSION) {
            a->bounds.share = greater(a->bounds.share, PRECISION_IF_SEARCHED);
            a->bounds.most_points = lesser_size(a->bounds.most_points, MOST_LEVELS_IF_SEARCHED);
        }
    }
}

static double distance(double low, double high)
{
    return low == high ? 0 : high - low; /* Both may be infinite. */
}

static fmss_status note_gaps(averager *a, const answer *solved, fmss_error *error)
{
    const interval limits = study_limits(a->s, a->query.measures[0]);
    for (size_t level = 0; level < a->query.levels.count; level++) {
        APPEND(a->levels, a->query.levels.values[level], a->s->memory, error);
        for (size_t i = 0; i < solved->entries.count; i++) {
            const cell *bounds = grid_at(&solved->entries.items[i].table, 0, 0, level);
            const interval safe = cell_safe_within(bounds, limits);
            const interval gap = {distance(safe.low, bounds->range.low),
                                  distance(bounds->range.high, safe.high)};
            APPEND(a->gaps, gap, a->s->memory, error);
        }
    }
    return FMSS_OK;
}

/* The gaps follow the work of each proof, and are not smooth. So they do not steer the quadrature,
 * and between two levels the wider one counts. */
static interval widened_by_gaps(const averager *a, const keyed *order, size_t entry, interval mean)
{
    const size_t entry_count = a->found->entries.count;
    for (size_t i = 1; i < a->levels.count; i++) {
        const double step = order[i].key - order[i - 1].key;
        const interval below = a->gaps.items[order[i - 1].position * entry_count + entry];
        const interval above = a->gaps.items[order[i].position * entry_count + entry];
        if (step > 0)
            mean = (interval){mean.low - step * greater(below.low, above.low),
                              mean.high + step * greater(below.high, above.high)};
    }
    return mean;
}

static fmss_status add_safe_ends(const averager *a, size_t entry, cell *mean)
{
    arena scratch = {0};
    keyed *order = NULL;
    const fmss_status status =
        sort_numbers(a->levels.count, a->levels.items, &scratch, &order, a->s->error);
    mean->has_safe_ends = status == FMSS_OK;
    if (mean->has_safe_ends)
        mean->safe = widened_by_gaps(a, order, entry, mean->range);
    arena_free(&scratch);
    return status;
}

static fmss_status solve_levels(void *context, size_t count, const double *levels, interval *values,
                                fmss_error *error)
{
    averager *a = context;
    study *s = a->s;
    arena memory = {0};
    monitor_stage(&a->watch, (double)count / (double)(count + FEWEST_LEVELS), 1);
    monitor batch = monitor_within(&a->watch);
    system_states states = s->states == NULL ? (system_states){0} : states_unbounded(s->states);
    study inner = {&s->system,
                   &a->query,
                   s->notes,
                   &memory,
                   error,
                   .threads.lender = &s->threads,
                   .states = s->states == NULL ? NULL : &states};
    answer solved;
    double work = 1;
    a->query.levels = (axis){count, levels, NULL};
    fmss_status status = a->solve(&inner, &batch, &solved, &work);
    if (status == FMSS_OK) {
        read_levels(a, &solved, work, values);
        status = note_gaps(a, &solved, error);
    }
    arena_free(&memory);
    return status;
}

/* A proof that does not close spends all its effort, and would do so again at each level. */
static double effort_of_a_level(const study *s, const cell *stand_in)
{
    double work = 0;
    for (size_t p = 0; p < s->system.parts.count; p++)
        work = greater(work, process_work(&s->system.parts.items[p].process));
    return s->query->effort *
           (stand_in->caveats & SEARCHED && work > COSTLY ? EFFORT_IF_COSTLY : 1);
}

static fmss_status average(averager *a, size_t time, size_t at, interval *means)
{
    study *s = a->s;
    const answer_entry *entries = a->found->entries.items;
    const size_t count = a->found->entries.count;
    bool settled = false;
    a->bounds = (integrands){count, solve_levels, a, 0, PRECISION, MOST_LEVELS, LEEWAY, 0};

    /* A difference takes a proof at each level, which holds only to the tolerance. */
    if (s->source->base != NULL)
        a->bounds.share = greater(PRECISION, s->query->tolerance);
    a->watch = monitor_within(s->threads.watch);
    a->query.times = axis_part(s->cuts.times, time, 1);
    a->query.at = entries->at.count > 0 ? axis_part(entries->at, at, 1) : (axis){0};
    a->query.effort =
        effort_of_a_level(s, grid_at(&entries->table, at, time, query_mean_level(s->query)));
    a->levels.count = a->gaps.count = 0;
    for (size_t i = 0; i < count; i++)
        a->caveats[i] = PROVED;
    TRY(integrate_all(&a->bounds, (interval){0, 1}, means, &settled, s->error));

    /* Only nested cuts are enclosed by the levels that were tried. */
    if (!settled && (a->query.methods[0] != EXTENSION || a->query.measures[0] == STATE_SHARE))
        return FAIL(s->error, FMSS_SOLVER_FAILED,
                    "the mean of %s by %s over the levels does not settle; ask for single levels",
                    measure_name(a->query.measures[0]), method_name(a->query.methods[0]));
    for (size_t i = 0; i < count; i++) {
        cell *mean = grid_at(&entries[i].table, at, time, query_mean_level(s->query));
        *mean = (cell){.range = means[i],
                       .caveats = caveat_join(a->caveats[i], settled ? PROVED : ENCLOSED)};
        if (a->infinite[LOWER] == 0 && a->infinite[UPPER] == 0)
            mean->range.low = lesser(means[i].low, means[i].high);
        mend_infinite_mean(a, mean);
        if (mean->caveats & SEARCHED)
            TRY(add_safe_ends(a, i, mean));
    }
    return FMSS_OK;
}

fmss_status mean_by_quadrature(study *s, assignment wanted, study_solver solve, const answer *found)
{
    const grid *shape = &found->entries.items[0].table;
    averager a = {.s = s,
                  .solve = solve,
                  .query = query_narrowed(s->query, wanted.quantity, wanted.way),
                  .found = found};
    interval *means = NULL;
    ALLOCATE(means, found->entries.count, s->memory, s->error);
    ALLOCATE(a.caveats, found->entries.count, s->memory, s->error);
    monitor_stage(s->threads.watch, 1, shape->time_count * shape->subject_count);
    for (size_t time = 0; time < shape->time_count; time++)
        for (size_t at = 0; at < shape->subject_count; at++) {
            TRY(average(&a, time, at, means));
            monitor_step(s->threads.watch);
        }
    return FMSS_OK;
}
