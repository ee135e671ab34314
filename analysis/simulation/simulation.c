/* A *pass* is some times that one history serves: all the finite ones, or `steady`. For each pass,
 * level and end, this finds the witnesses, and runs a trial at each. All those trials have the same
 * random numbers. */
#include "analysis/simulation/simulation.h"

#include <inttypes.h>

#include "analysis/simulation/presumption.h"
#include "analysis/simulation/steady.h"
#include "analysis/simulation/witnesses.h"
#include "measure/compound/rewards.h"
#include "model/net.h"

/* A quantile is often an atom, such as 1, which should not show the rounding of times. */
static const double STEPS_OF_A_SHARE = 1e10;

typedef struct simulation_job {
    study *s;
    measure_id quantity;
    observed what;
    compiled_system system;
    system_reward earnings;
    event_net net;
    net_program programs[2];
    bool has_ends; /* The two differ. */
    trend *presumed;
    guide cheaper;
    bool has_guide;
    grid table;
    size_t level_count; /* Of those that differ. */
    double bound_count, bounds_left;
    uint64_t unanimous; /* The fewest histories that all gave the same for some bound; or 0. */
    axis quantiles;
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

static fmss_status check_model(const simulation_job *job)
{
    const study *s = job->s;
    const compiled_system *system = s->source;
    if (job->what != OBSERVE_REWARD && system->variable_count > 0)
        return REFUSE(s->error, system->where,
                      "%s needs to know how everything moves in time, and a continuous variable "
                      "has only a distribution; give it one value, or write it as a component",
                      measure_name(job->quantity));
    for (size_t u = 0; u < system->unknowns.count && job->what == OBSERVE_FAILURES; u++)
        if (query_wants_mean(s->query) && system->unknowns.items[u].in_performance)
            return REFUSE(s->error, system->where,
                          "simulation has no level mean for frequency where a performance or the "
                          "demand is fuzzy, as \"%s\" is; ask for single levels",
                          system->unknowns.items[u].name);
    if (query_wants_mean(s->query) && system->subsystems.count > 0)
        return REFUSE(s->error, system->parts.items[system->subsystems.items[0].component].where,
                      "simulation has no level mean for a model with a subsystem; write its "
                      "components into this model, or ask for single levels");
    return FMSS_OK;
}

/* A mean is right however seldom a part changes. A quantile is not. */
static fmss_status check_quantile(const simulation_job *job)
{
    const study *s = job->s;
    const compiled_system *system = s->source;
    const char *name = measure_name(job->quantity);
    for (size_t i = 0; i < s->query->times.count && s->query->window == 0; i++)
        if (s->query->times.values[i] == FMSS_STEADY)
            return REFUSE(s->error, NOWHERE,
                          "%s is of one window's production, so it needs a --time, a --window such "
                          "as 8760, or both",
                          name);
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        if (part->used && !part->is_demand && !part->has_rates && part->count > 0 &&
            part->process.state_count > 1 && !process_is_maintained(&part->process))
            return warn(s->notes, s->error, part->where,
                        "\"%s\" has no rates, so %s takes it to stay in one state for the whole "
                        "window",
                        part->name, name);
    }
    return FMSS_OK;
}

static fmss_status make_net(simulation_job *job)
{
    study *s = job->s;
    LIST(size_t) parts = {0};
    for (size_t p = 0; p < job->system.parts.count; p++)
        if (part_matters(&job->system.parts.items[p]) && !job->system.parts.items[p].is_demand)
            APPEND(parts, p, s->memory, s->error);
    return net_of_parts(&job->system, parts.count, parts.items, &job->system.pool, s->memory,
                        &job->net, s->error);
}

static fmss_status demand_is_fuzzy(const simulation_job *job, expr demand, bool *out)
{
    const compiled_system *system = &job->system;
    walk path = {.memory = job->scratch};
    TRY(walk_from(&path, &system->pool, demand, job->s->error));
    for (size_t i = 0; i < path.nodes.count; i++) {
        const expression_node node = expression_at(&system->pool, path.nodes.items[i]);
        *out = *out || (node.op == OP_UNKNOWN && system->unknowns.items[node.index].random == NULL);
    }
    return FMSS_OK;
}

/* The frequency is not monotone in the performances, nor is a ratio in those of its demand. So
 * they then have a place in the point. */
static fmss_status make_terms(simulation_job *job, reward_terms *out)
{
    compiled_system *system = &job->system;
    system_reward *earnings = &job->earnings;
    *out = (reward_terms){system, earnings->earned, expression_constant(&system->pool, 1),
                          .at_point = job->what == OBSERVE_FAILURES};
    if (!earnings->has_divisor)
        return FMSS_OK;
    out->over_rows = system->period_count > 0;
    out->demand = out->over_rows ? system->demand : earnings->divisor;
    out->earned.root = out->over_rows ? system->performance : out->earned.root;
    earnings->limits = (interval){
        expression_at(&system->pool, system->performance).range.low < 0 ? WHOLE_LINE.low : 0, 1};
    return demand_is_fuzzy(job, out->demand, &out->at_point);
}

static fmss_status make_programs(simulation_job *job)
{
    study *s = job->s;
    reward_terms terms;
    TRY(make_terms(job, &terms));
    TRY(presume_trends(&job->system, &job->net, kind_of(job->quantity), terms.at_point, s->memory,
                       &job->presumed, s->error));
    TRY(program_make(&job->net, &terms, s->memory, &job->programs[LOWER], s->error));
    job->has_ends = job->programs[LOWER].earned.ends.count > 0;
    job->programs[UPPER] = job->programs[LOWER];
    terms.end = UPPER;
    return job->has_ends
               ? program_make(&job->net, &terms, s->memory, &job->programs[UPPER], s->error)
               : FMSS_OK;
}

static fmss_status open_job(simulation_job *job)
{
    study *s = job->s;
    const measure_kind *kind = kind_of(job->quantity);
    measure_request request = study_request(s);
    job->what = job->quantity == FREQUENCY     ? OBSERVE_FAILURES
                : job->quantity == RELIABILITY ? OBSERVE_SURVIVAL
                : job->quantity == MTTF        ? OBSERVE_LIFE
                                               : OBSERVE_REWARD;
    if ((job->scratch = arena_nest(s->memory)) == NULL)
        return OUT_OF_MEMORY(s->error);
    TRY(check_model(job));
    TRY(system_copy(s->source, s->memory, &job->system, s->error));
    request.system = &job->system;
    TRY((kind->reward != NULL ? kind->reward : reward_of_meeting)(&request, &job->earnings));
    if (kind->subject == OF_HISTORIES) {
        TRY(check_quantile(job));
        job->quantiles = job->earnings.at;
    }
    TRY(make_net(job));
    TRY(make_programs(job));
    job->level_count = boxes_distinct_levels(&s->cuts, s->query->levels.count);
    return study_grid(s, greater_size(job->earnings.at.count, 1), s->query->levels.count,
                      &job->table);
}

/* ---- One bound ------------------------------------------------------------------------------- */

/* Where every history gave the same, one more might have differed by the measure's whole range. */
static double error_of(simulation_job *job, const history_trial *t, size_t window, estimate found)
{
    const interval span = t->windows[window];
    const interval limits = job->earnings.limits;
    double range = limits.high - limits.low;
    if (found.error > 0 || isinf(found.value) || (range == 0 && job->system.variable_count == 0))
        return found.error;
    if (job->what == OBSERVE_FAILURES && span.high > 0)
        range = greater(found.value, 1 / (span.low < span.high ? span.high - span.low : span.high));
    else if (job->what == OBSERVE_LIFE || range == 0 || isinf(range))
        range = greater(fabs(found.value), 1);
    if (span.high > 0 && job->earnings.at.count == 0 &&
        (job->unanimous == 0 || t->count < job->unanimous))
        job->unanimous = t->count;
    return range / (double)t->count;
}

static void note_estimate(simulation_job *job, const history_trial *t, size_t window,
                          estimate found, side end, cell *bounds)
{
    const bool is_reward = job->what == OBSERVE_REWARD;
    const double scale = job->earnings.scale;
    if (job->quantiles.count > 0)
        found.value = round(found.value * STEPS_OF_A_SHARE) / STEPS_OF_A_SHARE;
    *(end == LOWER ? &bounds->range.low : &bounds->range.high) =
        scale * (is_reward ? interval_clamp(job->earnings.limits, found.value) : found.value);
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
    *out =
        (history_trial){job->s,
                        &job->programs[end],
                        job->what,
                        times.count,
                        windows,
                        .is_steady = times.values[0] == FMSS_STEADY && job->what < OBSERVE_SURVIVAL,
                        .is_ratio = job->earnings.has_divisor || job->quantiles.count > 0,
                        .quantiles = job->quantiles,
                        .box = at->box,
                        .over_levels = query->levels.values[at->level] == FMSS_MEAN &&
                                       boxes_distinct_levels(&job->s->cuts, 2) > 1,
                        .count = query->has_samples ? query->samples : 0,
                        .budget = greater(query->effort, 1),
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
    if (free_count > 0 && !job->has_guide) {
        TRY(guide_open(s, kind_of(job->quantity), job->earnings.at, &job->cheaper));
        job->has_guide = true;
    }
    if (free_count > 0)
        TRY(guide_ask(s, &job->cheaper, &at->cuts, job->scratch, &at->guided));
    if (free_count == 0 && (cut.is_point || !job->has_ends))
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
    for (size_t i = 0; i < grid_size(&job.table) && job.level_count == 1; i++)
        job.table.cells[i] = job.table.cells[i - i % job.table.level_count];
    if (job.unanimous > 0)
        TRY(warn(s->notes, s->error, NOWHERE,
                 "all %" PRIu64 " histories gave the same %s for some bound, which is not "
                 "certainty: a rarer outcome would have been missed; raise --samples",
                 job.unanimous, measure_name(job.quantity)));
    return answer_add(s, "system", &job.table, 0, job.earnings.at, out);
}
