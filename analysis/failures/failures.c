#include "analysis/failures/failures.h"

#include "analysis/bounds/plan.h"
#include "analysis/failures/bound_job.h"
#include "analysis/gauges.h"
#include "expr/walk.h"

fmss_status failures_admit(study *s, measure_id quantity)
{
    const compiled_system *source = s->system;
    if (source->period_count > 0)
        return REFUSE(s->error, source->where,
                      "%s needs a demand that is no table, since a table does not say how the "
                      "demand moves; give one value, such as the peak, or ask for lole",
                      measure_name(quantity));
    for (size_t c = 0; c < source->parts.count; c++) {
        const system_part *part = &source->parts.items[c];
        if (part->used && part->count > 0 && !part->has_rates)
            return REFUSE(s->error, part->where,
                          "%s needs the rates of every component, and \"%s\" has only "
                          "probabilities; give it rates, failure_rate and repair_rate, or mttf and "
                          "mttr",
                          measure_name(quantity), part->name);
    }
    return FMSS_OK;
}

/* The bounds by level, then end, then time. */
typedef struct all_bounds {
    failure_measure asked;
    size_t level_count; /* 1 for a crisp model. */
    bound_result *bounds;
} all_bounds;

static bound_result *bounds_at(const study *s, const all_bounds *all, size_t level, side end)
{
    return all->bounds + (2 * level + end) * s->query->times.count;
}

/* Whether both bounds at a level are one. */
static bool is_sharp(const study *s, size_t level)
{
    for (size_t u = 0; u < s->system->unknowns.count; u++) {
        const interval cut = fuzzy_cut(&s->numbers[u], s->levels.items[level]);
        if (cut.low < cut.high)
            return false;
    }
    return true;
}

static fmss_status run_job(worker *w, void *context, size_t index)
{
    const all_bounds *all = context;
    const size_t level = index / 2;

    /* The upper bound has the most working states, and is the first to be refused. */
    const side end = index % 2 == 0 ? UPPER : LOWER;
    const bound_job job = {w, &all->asked, end, bounds_at(w->study, all, level, end)};
    if (end == LOWER && is_sharp(w->study, level))
        return FMSS_OK;
    TRY(plan_cut_box(w, level));
    return all->asked.quantity == FREQUENCY ? bound_frequency(&job) : bound_lifetime(&job);
}

static fmss_status share_space(worker *w, void *context, size_t index)
{
    failure_measure *asked = context;
    series_modules *space = NULL;
    expectation composed;
    TRY(plan_cut_box(w, index));
    ALLOCATE(space, 1, &w->kept, &w->error);
    TRY(lifetime_space(w, asked, w->box, UPPER, &w->kept, &composed, space));
    asked->space = space;
    return FMSS_OK;
}

static fmss_status open_measure(study *s, failure_measure *out)
{
    const expression_pool *pool = &s->system->pool;
    system_measure what;
    walk path = {.memory = s->memory};
    TRY(system_measure_make(s, UNAVAILABILITY, &what));
    out->misses = what.measured;
    TRY(system_measure_make(s, AVAILABILITY, &what));
    out->meets = what.measured;
    out->adequacy = what.by_thresholds.root;
    TRY(walk_from(&path, pool, out->adequacy, s->error));
    for (size_t i = 0; i < path.nodes.count; i++)
        if (expression_at(pool, path.nodes.items[i]).op == OP_UNKNOWN)
            APPEND(out->performance_unknowns, expression_at(pool, path.nodes.items[i]).index,
                   s->memory, s->error);
    return out->quantity != FREQUENCY && out->performance_unknowns.count == 0
               ? study_run(s, 1, 0.05, share_space, out)
               : FMSS_OK;
}

static fmss_status fill_cell(study *s, const bound_result *lower, const bound_result *upper,
                             cell *out)
{
    const bool searched = lower->searched || upper->searched;
    *out = (cell){.range = {lower->value, upper->value},
                  .status = searched ? FMSS_SEARCHED : FMSS_EXACT};
    if (lower->enclosed || upper->enclosed) {
        out->status = FMSS_ENCLOSED;
        return searched ? study_warn_of_doubt(s) : FMSS_OK;
    }
    const partial_point points[] = {lower->point, upper->point};
    if (s->query->explain && witness_cell(&s->workers[0], points, out) != FMSS_OK)
        return OUT_OF_MEMORY(s->error);
    return FMSS_OK;
}

static fmss_status warn_of_options(study *s, measure_id quantity)
{
    if (quantity == FREQUENCY)
        return FMSS_OK;
    if (s->query->integrator == FMSS_INTEGRATOR_CVODE)
        TRY(warn(&s->results->notes, s->error, NOWHERE,
                 "--integrator cvode has no effect on %s: the joint chain has its own solver",
                 measure_name(quantity)));
    if (quantity == RELIABILITY && s->query->times.count == 1 &&
        s->query->times.values[0] == FMSS_STEADY)
        TRY(warn(&s->results->notes, s->error, NOWHERE,
                 "the steady reliability is the chance that the system never fails; give the "
                 "length of a mission with --time"));
    return FMSS_OK;
}

fmss_status failure_rows(study *s, measure_id quantity)
{
    const size_t time_count = s->query->times.count;
    all_bounds all = {.asked.quantity = quantity,
                      .level_count = s->system->unknowns.count > 0 ? s->query->levels.count : 1};
    grid table;
    TRY(warn_of_options(s, quantity));
    TRY(study_grid(s, 1, s->query->levels.count, &table));
    ALLOCATE(all.bounds, 2 * all.level_count * time_count, s->memory, s->error);
    TRY(open_measure(s, &all.asked));
    TRY(study_run(s, 2 * all.level_count, 0.8, run_job, &all));

    for (size_t level = 0; level < table.level_count; level++) {
        const size_t solved = level % all.level_count;
        const bound_result *upper = bounds_at(s, &all, solved, UPPER);
        const bound_result *lower = is_sharp(s, level) ? upper : bounds_at(s, &all, solved, LOWER);
        for (size_t time = 0; time < time_count; time++)
            TRY(fill_cell(s, &lower[time], &upper[time], grid_at(&table, 0, time, level)));
    }
    grid_clamp(&table, (interval){0, quantity == RELIABILITY ? 1 : (double)INFINITY});
    return study_add_rows(
        s, (row_set){.quantity = quantity, .way = EXTENSION, .subject = "system", .table = &table});
}
