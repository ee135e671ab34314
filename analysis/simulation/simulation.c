/* A *pass* is some times that one history serves: all the finite ones, or `steady`. For each pass,
 * level and end, this finds the witnesses, and runs a trial at each. All those trials have the same
 * random numbers. */
#include "analysis/simulation/simulation.h"

#include <inttypes.h>

#include "analysis/simulation/simulated.h"
#include "analysis/simulation/steady.h"
#include "analysis/simulation/witnesses.h"
#include "model/comparison.h"

/* A quantile is often an atom, such as 1, which should not show the rounding of times. */
static const double STEPS_OF_A_SHARE = 1e10;

typedef struct simulation_job {
    study *s;
    measure_id quantity;
    observed what;
    simulated_case own, base;
    bool is_difference;
    compiled_system system; /* It has the unknowns and the unit sums of both. */
    interval limits;        /* Of an estimate, before it is scaled. */
    const trend *presumed;
    guide cheaper;
    bool has_guide;
    grid table;
    size_t level_count; /* Of those that differ. */
    double bound_count, bounds_left;
    uint64_t unanimous; /* The fewest histories that all gave the same for some bound; or 0. */
    arena *scratch;
} simulation_job;

/* One pass at one level. */
typedef struct pass_at_level {
    box_table cuts;       /* With its times and that level alone. */
    const size_t *places; /* Of its times among the study's. */
    size_t level;
    const interval *box;
    guidance guided;
    witness_set witnesses[2];
} pass_at_level;

bool simulation_gives(measure_id quantity)
{
    return kind_of(quantity)->subject <= OF_HISTORIES;
}

/* ---- What is simulated ----------------------------------------------------------------------- */

static double base_weight(const simulation_job *job)
{
    return -job->base.earnings.scale / job->own.earnings.scale;
}

static fmss_status open_base(simulation_job *job)
{
    study *s = job->s;
    trend *presumed = NULL;
    TRY(simulated_open(s, s->source->base, job->quantity, &job->base));
    TRY(cases_unite((compiled_system *const[]){&job->own.system, &job->base.system}, s->memory,
                    &job->system, s->error));
    ALLOCATE(presumed, job->system.unknowns.count, s->memory, s->error);
    job->presumed = presumed;
    for (size_t u = 0; u < job->system.unknowns.count; u++)
        presumed[u] = trend_join(job->own.presumed[u], trend_reverse(job->base.presumed[u]));
    job->limits = interval_add(job->limits, interval_multiply(interval_point(base_weight(job)),
                                                              job->base.earnings.limits));
    return FMSS_OK;
}

static fmss_status open_job(simulation_job *job)
{
    study *s = job->s;
    job->what = job->quantity == FREQUENCY     ? OBSERVE_FAILURES
                : job->quantity == RELIABILITY ? OBSERVE_SURVIVAL
                : job->quantity == MTTF        ? OBSERVE_LIFE
                                               : OBSERVE_REWARD;
    if ((job->scratch = arena_nest(s->memory)) == NULL)
        return OUT_OF_MEMORY(s->error);
    TRY(simulated_open(s, s->source, job->quantity, &job->own));
    job->system = job->own.system;
    job->presumed = job->own.presumed;
    job->limits = job->own.earnings.limits;
    job->is_difference = s->source->base != NULL;
    if (job->is_difference)
        TRY(open_base(job));
    job->level_count = boxes_distinct_levels(&s->cuts, s->query->levels.count);
    return study_grid(s, greater_size(job->own.earnings.at.count, 1), s->query->levels.count,
                      &job->table);
}

/* ---- One bound ------------------------------------------------------------------------------- */

/* Where every history gave the same, one more might have differed by the measure's whole range. */
static double error_of(simulation_job *job, const history_trial *t, size_t window, estimate found)
{
    const interval span = t->windows[window];
    const interval limits = job->limits;
    double range = limits.high - limits.low;
    if (found.error > 0 || !isfinite(found.value) ||
        (range == 0 && job->system.variable_count == 0))
        return found.error;
    if (job->what == OBSERVE_FAILURES && span.high > 0)
        range = greater(found.value, 1 / (span.low < span.high ? span.high - span.low : span.high));
    else if (job->what == OBSERVE_LIFE || range == 0 || isinf(range))
        range = greater(fabs(found.value), 1);
    if (span.high > 0 && job->own.earnings.at.count == 0 &&
        (job->unanimous == 0 || t->count < job->unanimous))
        job->unanimous = t->count;
    return range / (double)t->count;
}

static void note_estimate(simulation_job *job, const history_trial *t, size_t window,
                          estimate found, side end, cell *bounds)
{
    const bool is_reward = job->what == OBSERVE_REWARD;
    const double scale = job->own.earnings.scale;
    if (t->quantiles.count > 0)
        found.value = round(found.value * STEPS_OF_A_SHARE) / STEPS_OF_A_SHARE;
    *(end == LOWER ? &bounds->range.low : &bounds->range.high) =
        scale * (is_reward ? interval_clamp(job->limits, found.value) : found.value);
    bounds->error = greater(bounds->error, scale * error_of(job, t, window, found));
    bounds->caveats = SAMPLED;
}

static cell *cell_of(const simulation_job *job, const pass_at_level *at, size_t reading)
{
    const size_t width = job->table.subject_count;
    return grid_at(&job->table, reading % width, at->places[reading / width], at->level);
}

static fmss_status make_trial(const simulation_job *job, const pass_at_level *at, side end,
                              history_trial *out)
{
    const fmss_query *query = job->s->query;
    const axis times = at->cuts.times;
    interval *windows = NULL;
    ALLOCATE(windows, times.count, job->scratch, job->s->error);
    for (size_t i = 0; i < times.count; i++) {
        const double last = times.values[i];
        const double start = query->window > 0 ? greater(last - query->window, 0) : 0;
        windows[i] = (interval){kind_of(job->quantity)->over_time ? start : last, last};
    }
    const system_reward *earnings = &job->own.earnings;
    const bool of_histories = kind_of(job->quantity)->subject == OF_HISTORIES;
    *out = (history_trial){
        job->s,
        &job->system,
        &job->own.programs[end],
        job->is_difference ? &job->base.programs[end] : NULL,
        base_weight(job),
        job->what,
        times.count,
        windows,
        .is_steady = times.values[0] == FMSS_STEADY && job->what < OBSERVE_SURVIVAL,
        .is_ratio = of_histories || earnings->has_divisor || job->base.earnings.has_divisor,
        .quantiles = of_histories ? earnings->at : (axis){0},
        .box = at->box,
        .over_levels = query->levels.values[at->level] == FMSS_MEAN &&
                       boxes_distinct_levels(&job->s->cuts, 2) > 1,
        .count = query->has_samples ? query->samples : 0,
        .budget = greater(query->effort, 1) / (job->is_difference ? 2 : 1),
        .repeats = job->bound_count,
        .share = 1 / (job->bounds_left + 0.1)};
    return FMSS_OK;
}

/* Fills the ends from `first` to `last`, which are one unless they are known to be the same. */
static fmss_status estimate_bound(simulation_job *job, pass_at_level *at, side first, side last)
{
    witness_request request = {.end = first,
                               .times = at->cuts.times,
                               .presumed = job->presumed,
                               .of_measure = job->is_difference ? job->own.presumed : NULL,
                               .guided = &at->guided,
                               .guide_is_true = job->cheaper.is_true};
    const witness_set *witnesses = &at->witnesses[first];
    const size_t width = job->table.subject_count;
    TRY(make_trial(job, at, first, &request.t));
    TRY(witnesses_find(&request, job->scratch, &at->witnesses[first]));
    at->witnesses[last] = *witnesses;
    for (size_t i = 0; i < witnesses->points.count; i++) {
        history_trial t = request.t;
        batch_means found;
        t.point = witnesses->points.items[i];
        t.budget /= (double)witnesses->points.count;
        t.share /= (double)witnesses->points.count;
        t.repeats *= (double)witnesses->points.count;
        TRY((t.is_steady ? steady_run : trial_run)(&t, job->scratch, &found));
        for (size_t reading = 0; reading < request.times.count * width; reading++)
            for (side end = first; end <= last && witnesses->of_reading[reading] == i; end++)
                note_estimate(job, &t, reading / width, batches_read(&found, reading), end,
                              cell_of(job, at, reading));
    }
    job->bounds_left -= 1 + (double)(last - first);
    return FMSS_OK;
}

/* ---- One level ------------------------------------------------------------------------------- */

static bool is_free(const simulation_job *job, const interval *box, size_t u)
{
    return job->presumed[u] != FLAT && box[u].low < box[u].high;
}

static fmss_status explain(const simulation_job *job, const pass_at_level *at, size_t free_count)
{
    for (size_t reading = 0; reading < at->cuts.times.count * job->table.subject_count; reading++) {
        cell *bounds = cell_of(job, at, reading);
        witness_pair *pairs = NULL;
        ALLOCATE(pairs, free_count, job->s->memory, job->s->error);
        bounds->witnesses = pairs;
        bounds->witness_count = (uint32_t)free_count;
        for (size_t u = 0; u < job->system.unknowns.count; u++) {
            if (!is_free(job, at->box, u))
                continue;
            pairs->unknown = u;
            for (side end = LOWER; end <= UPPER; end++)
                pairs->at[end] =
                    at->witnesses[end].points.items[at->witnesses[end].of_reading[reading]][u];
            pairs++;
        }
    }
    return FMSS_OK;
}

static fmss_status simulate_level(simulation_job *job, pass_at_level *at)
{
    study *s = job->s;
    box_cut cut;
    size_t free_count = 0;
    TRY(boxes_cut(&at->cuts, 0, 0, job->scratch, &cut, s->error));
    at->box = cut.box;
    for (size_t u = 0; u < job->system.unknowns.count; u++)
        free_count += is_free(job, cut.box, u);
    if (free_count > 0 && !job->has_guide && !job->is_difference) {
        TRY(guide_open(s, kind_of(job->quantity), job->own.earnings.at, &job->cheaper));
        job->has_guide = true;
    }
    if (free_count > 0)
        TRY(guide_ask(s, &job->cheaper, &at->cuts, job->scratch, &at->guided));
    if (free_count == 0 && (cut.is_point || !job->own.has_ends))
        return estimate_bound(job, at, LOWER, UPPER);
    TRY(estimate_bound(job, at, LOWER, LOWER));
    TRY(estimate_bound(job, at, UPPER, UPPER));
    return s->query->explain ? explain(job, at, free_count) : FMSS_OK;
}

static fmss_status simulate_pass(simulation_job *job, axis times, const size_t *places)
{
    const box_table *all = &job->s->cuts;
    for (size_t level = 0; level < job->level_count && times.count > 0; level++) {
        pass_at_level at = {
            {&job->system, times, {all->levels.items + level, 1, 1}, all->subsystems},
            places,
            .level = level};
        if (job->system.subsystems.count > 0)
            at.cuts.subsystems.cells = grid_at(&all->subsystems, 0, places[0], level);
        arena_reset(job->scratch);
        TRY(simulate_level(job, &at));
    }
    return FMSS_OK;
}

/* A subsystem has other bounds at each time, so each is then a pass of its own. */
static fmss_status simulate_all(simulation_job *job)
{
    study *s = job->s;
    const size_t count = s->cuts.times.count;
    keyed *order = NULL;
    double *times = NULL;
    size_t *places = NULL;
    TRY(sort_numbers(count, s->cuts.times.values, s->memory, &order, s->error));
    ALLOCATE(times, count, s->memory, s->error);
    ALLOCATE(places, count, s->memory, s->error);
    for (size_t i = 0; i < count; i++) {
        times[i] = order[i].key;
        places[i] = order[i].position;
    }
    const size_t together =
        job->system.subsystems.count > 0 ? 0 : count - (times[count - 1] == FMSS_STEADY);
    job->bounds_left = job->bound_count =
        2 * (double)job->level_count * (double)((together > 0) + count - together);
    TRY(simulate_pass(job, (axis){together, times, NULL}, places));
    for (size_t i = together; i < count; i++)
        TRY(simulate_pass(job, (axis){1, times + i, NULL}, places + i));
    return FMSS_OK;
}

fmss_status simulation_answer(study *s, assignment wanted, answer *out)
{
    simulation_job job = {.s = s, .quantity = wanted.quantity};
    TRY(open_job(&job));
    TRY(simulate_all(&job));
    for (size_t i = 0; i < grid_size(&job.table); i++)
        if (isnan(job.table.cells[i].range.low) || isnan(job.table.cells[i].range.high))
            return REFUSE(s->error, s->source->where,
                          "the %s is infinite in both cases, so they have no difference",
                          measure_name(job.quantity));
    for (size_t i = 0; i < grid_size(&job.table) && job.level_count == 1; i++)
        job.table.cells[i] = job.table.cells[i - i % job.table.level_count];
    if (job.unanimous > 0)
        TRY(warn(s->notes, s->error, NOWHERE,
                 "all %" PRIu64 " histories gave the same %s for some bound, which is not "
                 "certainty: a rarer outcome would have been missed; raise --samples",
                 job.unanimous, measure_name(job.quantity)));
    return answer_add(s, "system", &job.table, 0, job.own.earnings.at, out);
}
