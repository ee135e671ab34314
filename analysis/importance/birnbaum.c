/* The measure with a unit in its best state, less that with it in its worst. The difference is
 * itself the mean of an expression, so in a small model it is bounded as any measure is. */
#include "analysis/bounds/bounds.h"
#include "analysis/failures/failures.h"
#include "analysis/importance/importance_study.h"

/* The two sides of the difference share every unit. Composed as one, it has up to a term for each
 * joint state. */
static const double MOST_JOINT_STATES = 1024;

/* For one evaluation of every component's difference, in products. */
static const double MOST_WORK = 2e5;
static const double WORK_A_LAW = 200;
static const double WORK_A_PERIOD = 50;

static bool is_composed_whole(const importance_study *asked)
{
    return importance_joint_states(asked) <= MOST_JOINT_STATES;
}

/* Whether each component can afford bounds of its own. */
static fmss_status is_small(const importance_study *asked, bool *small)
{
    study *s = asked->s;
    const double count = (double)s->system->parts.count;
    double work = WORK_A_LAW * count + WORK_A_PERIOD * (double)s->system->period_count;
    *small = !is_of_failures(asked->solved) && is_composed_whole(asked);
    if (*small || is_of_failures(asked->solved) || work * count > MOST_WORK ||
        expression_at(&s->system->pool, asked->what.measured.root).depends & ON_UNKNOWNS)
        return FMSS_OK;
    const expectation_request request = study_request(s, asked->what.measured, NULL, LOWER);
    expectation composed;
    TRY(ugf_expectation(&request, s->memory, &composed, s->error));
    work += (double)composed.goal.polynomial->cost;
    *small = !composed.rounded && work * count <= MOST_WORK;
    return FMSS_OK;
}

static fmss_status make_difference(const importance_study *asked, size_t index, reward *out)
{
    study *s = asked->s;
    expression_pool *pool = &s->system->pool;
    const size_t last = s->system->parts.items[index].process.state_count - 1;
    expr best = asked->what.measured.root;
    expr worst = best;
    TRY(importance_hold(s->system, (hold){index, last}, pool, &best, s->error));
    TRY(importance_hold(s->system, (hold){index, 0}, pool, &worst, s->error));
    *out = (reward){.root = asked->sign > 0 ? expression_subtract(pool, best, worst)
                                            : expression_subtract(pool, worst, best),
                    .by_parts = !is_composed_whole(asked)};
    return expression_status(pool, s->system->where, s->error);
}

static fmss_status bound_alone(const importance_study *asked, size_t index, const grid *out)
{
    study *s = asked->s;
    reward difference;
    grid own;
    TRY(make_difference(asked, index, &difference));
    TRY(asked->by_circuit ? bound_gauge(s, difference, out->level_count, &own)
                          : bound_gauge_over_time(s, difference, out->level_count, &own));
    grid_clamp(&own, expression_at(&s->system->pool, difference.root).range);
    for (size_t i = 0; i < own.time_count * own.level_count; i++) {
        cell *found = &grid_at(out, index, 0, 0)[i];
        *found = own.cells[i];
        found->range = interval_multiply(found->range, interval_point(asked->what.scale));
    }
    return FMSS_OK;
}

fmss_status birnbaum_table(const importance_study *asked, subject_table *out)
{
    study *s = asked->s;
    const size_t count = s->system->parts.count - (s->system->period_count > 0);
    bool small = false;
    TRY(study_grid(s, count, s->query->levels.count, &out->table));
    ALLOCATE(out->names, count, s->memory, s->error);
    TRY(is_small(asked, &small));
    for (size_t c = 0; c < count; c++) {
        const system_part *part = &s->system->parts.items[c];
        out->names[c] = part->name;
        if (small && part->used && part->count > 0)
            TRY(bound_alone(asked, c, &out->table));
    }
    return small ? FMSS_OK : birnbaum_search(asked, &out->table);
}
