/* Each block is a small model of its own, which is solved for each of its options. A measure that
 * is linear in the law of the performance is read at constant performances, and its rise from one
 * to the next is a level's weight. A mean has those levels at each node of its quadrature.
 * Reliability is a product over the stages as it stands. */
#include "analysis/planner/stage_tables.h"

#include <stdio.h>
#include <string.h>

#include "analysis/planner/stage_costs.h"
#include "analysis/planner/stage_law.h"
#include "base/sort.h"
#include "model/compile.h"
#include "model/long_run.h"
#include "solver/average.h"

enum {
    FEW_OPTIONS = 500,     /* With more, what many stages read is taken state by state. */
    MOST_ENTRIES = 1 << 23 /* Of the levels of one goal. */
};

/* The chances at two nodes of a mean are one, where they agree to this share. */
static const double SAME_CHANCE = 1e-11;

typedef struct tabulator {
    design_solver *whole;
    const design_problem *planning;
    double limit;
    stage_tables *out;
    size_t block_count;
    design_solver *solvers; /* For each block, and then for the demand alone. */
    summed_cost cost;
    pin_set *pins; /* For each aim, and then for the cost. */
    value_span *spans;
    double *design;

    /* What is being filled: */
    stage_table *table;
    const plan_goal *aimed;
    pin_set *point;
    double period;       /* With which all the options repeat, for a long-run average. */
    law_request reading; /* Its times are the nodes of a mean, or else the goal's one. */
    size_t share_count;  /* Of those times, or else of the headers' joint states. */
    double *shares;
    stage_law *laws; /* By option. */

    arena *memory, *of_goal, *scratch;
    fmss_error *error;
} tabulator;

static size_t option_total(const tabulator *t)
{
    return t->out->first_option[t->block_count];
}

/* Whatever is refused here only leaves a goal uncovered. */
static fmss_status give_up(const tabulator *t)
{
    return REFUSE(t->error, NOWHERE, "the stages do not give this measure");
}

/* ---- One option ------------------------------------------------------------------------------ */

/* A range stands at the end that suits the goal. */
static fmss_status compile_block(const tabulator *t, size_t block, const compiled_system **out)
{
    design_solver *solver = &t->solvers[block];
    t->whole->work += solver->work;
    solver->work = 0;
    if (t->whole->work > t->limit)
        return give_up(t);
    for (size_t i = 0; i < t->planning->decision_count; i++)
        t->design[i] = interval_end(span_range(&t->planning->decisions[i], t->spans[i]),
                                    trend_side(t->aimed->trends[i], opposite(t->aimed->end)));
    arena_reset(t->scratch);
    return design_compile(solver, t->design, NULL, out, t->error);
}

static fmss_status find_point(tabulator *t, design_solver *solver, const compiled_system *system)
{
    double period = 0;
    if (t->aimed->asked.time == FMSS_STEADY && system_timed_part(system) != NULL) {
        TRY(kind_of(t->aimed->wanted.quantity)->over_time ? system_period(system, &period, t->error)
                                                          : give_up(t));
        t->period = common_period(t->period, period);
    }
    return pins_gather(t->point, solver, system, t->aimed, t->scratch, t->error);
}

static fmss_status leave_out(const tabulator *t, size_t option)
{
    t->table->costs[option] = NAN;
    if (t->out->flawed == NULL)
        t->out->flawed =
            arena_copy(t->memory, t->spans, t->planning->decision_count, sizeof *t->spans);
    return t->out->flawed == NULL ? OUT_OF_MEMORY(t->error) : FMSS_OK;
}

/* The first round only finds the point. It starts from the greatest values, whose stages work. */
static fmss_status solve_blocks(tabulator *t, bool reads)
{
    for (size_t b = 0; b < t->block_count; b++) {
        const plan_block *block = &t->out->split.blocks.items[b];
        for (size_t option = block->own.option_count;
             block->stage.members.count > 0 && option-- > 0;) {
            const size_t at = t->out->first_option[b] + option;
            const compiled_system *system = NULL;
            option_place(t->planning, &block->own, option, t->spans);
            TRY(compile_block(t, b, &system));
            if (system == NULL)
                TRY(leave_out(t, at));
            else
                TRY(reads ? stage_law_read(&t->solvers[b], system, &t->reading, &t->laws[at],
                                           t->error)
                          : find_point(t, &t->solvers[b], system));
        }
    }
    return FMSS_OK;
}

/* ---- The times ------------------------------------------------------------------------------- */

/* One curve that turns wherever any law does: how many outcomes are above the one that holds. */
static fmss_status read_roughness(void *context, size_t count, const double *times, double *values,
                                  fmss_error *error)
{
    tabulator *t = context;
    (void)error;
    t->reading.times = (axis){count, times, NULL};
    TRY(solve_blocks(t, true));
    for (const stage_law *law = t->laws; law < t->laws + option_total(t); law++)
        for (const stage_outcome *one = law->items; one < law->items + law->count; one++) {
            double above = 0;
            for (size_t i = 0; i < law->count; i++)
                above += law->items[i].performance > one->performance;
            for (size_t when = 0; when < count; when++)
                values[when] += above / (double)law->count * one->chances[when];
        }
    return FMSS_OK;
}

static fmss_status find_nodes(tabulator *t, double end, double window)
{
    time_list breaks = {0};
    mesh *fitted = NULL;
    double mean = 0;
    double *times = NULL;
    t->reading.times = (axis){1, &end, NULL};
    t->reading.breaks = &breaks;
    t->reading.shares = NULL;
    TRY(solve_blocks(t, true));
    t->reading.breaks = NULL;
    APPEND(breaks, end, t->of_goal, t->error);
    APPEND(breaks, window_start(window, end), t->of_goal, t->error);
    TRY(sort_distinct(&breaks.count, breaks.items, t->of_goal, t->error));
    const average_request request = {1, &end,   breaks.count,  breaks.items,
                                     2, window, {1e-9, 1e-15}, 2 * t->period};
    TRY(average_fit(&request, &(curves){1, read_roughness, t}, t->of_goal, &fitted, &mean,
                    t->error));
    TRY(average_rule(fitted, &t->reading.times.count, &times, &t->shares, t->error));
    t->reading.times.values = times;
    return FMSS_OK;
}

static bool laws_agree(const tabulator *t, size_t when, size_t other)
{
    for (const stage_law *law = t->laws; law < t->laws + option_total(t); law++)
        for (const stage_outcome *one = law->items; one < law->items + law->count; one++)
            if (fabs(one->chances[when] - one->chances[other]) > SAME_CHANCE * one->chances[when])
                return false;
    return true;
}

/* Of nodes that agree, as where the stages have settled, one takes the shares of all. */
static fmss_status read_laws(tabulator *t, bool *is_mean)
{
    const aim *asked = &t->aimed->asked;
    const bool spans = kind_of(t->aimed->wanted.quantity)->over_time && is_span(asked->time);
    t->period = 0;
    TRY(solve_blocks(t, false));
    t->reading = (law_request){t->aimed,
                               t->point,
                               {1, &asked->time, NULL},
                               t->period > 0,
                               .memory = t->of_goal,
                               .scratch = t->scratch};
    ALLOCATE(t->reading.shares, MOST_HEADER_STATES, t->of_goal, t->error);
    t->reading.headers = t->out->split.headers;
    t->shares = t->reading.shares;
    t->shares[0] = 1;
    if ((*is_mean = spans || t->period > 0))
        TRY(isinf(t->period)
                ? give_up(t)
                : find_nodes(t, spans ? asked->time : t->period, spans ? asked->window : 0));
    TRY(solve_blocks(t, true));
    t->share_count = *is_mean ? t->reading.times.count : MOST_HEADER_STATES;
    for (size_t when = 1, kept = 0; *is_mean && when < t->share_count; when++) {
        kept = laws_agree(t, when, kept) ? kept : when;
        const double share = t->shares[when];
        t->shares[when] = 0;
        t->shares[kept] += share;
    }
    return FMSS_OK;
}

/* ---- The levels ------------------------------------------------------------------------------ */

/* The performances that the system can have, rising. None passes the best of any stage. */
typedef struct ladder_of_levels {
    LIST(double) rungs;
    double *measures;
    compiled_system *demand;
} ladder_of_levels;

static fmss_status list_rungs(const tabulator *t, ladder_of_levels *out)
{
    double ceiling = INFINITY;
    for (size_t b = 0; b < t->block_count; b++) {
        const size_t before = out->rungs.count;
        double top = -(double)INFINITY;
        for (size_t at = t->out->first_option[b]; at < t->out->first_option[b + 1]; at++)
            for (size_t i = 0; i < t->laws[at].count; i++) {
                APPEND(out->rungs, t->laws[at].items[i].performance, t->of_goal, t->error);
                top = greater(top, t->laws[at].items[i].performance);
            }
        ceiling = out->rungs.count > before ? lesser(ceiling, top) : ceiling;
    }
    TRY(sort_distinct(&out->rungs.count, out->rungs.items, t->of_goal, t->error));
    while (out->rungs.count > 0 && out->rungs.items[out->rungs.count - 1] > ceiling)
        out->rungs.count--;
    ALLOCATE(out->measures, out->rungs.count, t->of_goal, t->error);
    return out->rungs.count > 0 ? FMSS_OK : give_up(t);
}

static fmss_status measure_rung(const tabulator *t, const ladder_of_levels *l, size_t k)
{
    design_solver *solver = &t->solvers[t->block_count];
    const fmss_query query = goal_query(solver, t->aimed, SCREENING);
    goal_bounds solved;
    l->measures[k] = l->rungs.items[k];
    if (t->aimed->wanted.quantity == RELIABILITY)
        return FMSS_OK;
    l->demand->performance = expression_constant(&l->demand->pool, l->rungs.items[k]);
    TRY(expression_status(&l->demand->pool, NOWHERE, t->error));
    TRY(goal_solve(solver, l->demand, t->aimed, &query, NULL, &solved, t->error));
    l->measures[k] = solved.judged;
    return solved.found.caveats == PROVED ? FMSS_OK : give_up(t);
}

/* The measure is monotone, and so is the same between two rungs at which it agrees. */
static fmss_status measure_between(const tabulator *t, const ladder_of_levels *l, size_t low,
                                   size_t high)
{
    const size_t middle = (low + high) / 2;
    if (middle == low)
        return FMSS_OK;
    l->measures[middle] = l->measures[low];
    if (l->measures[low] != l->measures[high])
        TRY(measure_rung(t, l, middle));
    TRY(measure_between(t, l, low, middle));
    return measure_between(t, l, middle, high);
}

/* A mean needs a demand whose law stays as it is, and reliability one that has no states. */
static bool suits_demand(const tabulator *t, const compiled_system *system, bool is_mean)
{
    for (size_t c = 0; c < system->parts.count; c++)
        if (t->aimed->wanted.quantity == RELIABILITY ||
            (is_mean && system->parts.items[c].has_rates))
            return false;
    return true;
}

static fmss_status climb(const tabulator *t, bool is_mean, ladder_of_levels *l)
{
    const compiled_system *system = NULL;
    double *point = NULL;
    TRY(list_rungs(t, l));
    TRY(compile_block(t, t->block_count, &system));
    if (system == NULL || !suits_demand(t, system, is_mean))
        return give_up(t);
    TRY(pins_apply(t->point, system, t->scratch, l->demand, &point, t->error));
    TRY(measure_rung(t, l, 0));
    TRY(measure_rung(t, l, l->rungs.count - 1));
    return measure_between(t, l, 0, l->rungs.count - 1);
}

static fmss_status add_level(const tabulator *t, double rung, size_t when, stage_level level)
{
    double *below = NULL;
    ALLOCATE(below, option_total(t), t->memory, t->error);
    for (size_t at = 0; at < option_total(t); at++)
        for (size_t i = 0; i < t->laws[at].count; i++)
            if (t->laws[at].items[i].performance < rung)
                below[at] = lesser(below[at] + t->laws[at].items[i].chances[when], 1);
    level.below = below;
    APPEND(t->table->levels, level, t->memory, t->error);
    return t->table->levels.count * option_total(t) <= MOST_ENTRIES ? FMSS_OK : give_up(t);
}

static fmss_status add_levels(tabulator *t, goal_levels *out)
{
    ladder_of_levels l = {.demand = &(compiled_system){0}};
    const double sign = t->aimed->end == LOWER ? 1 : -1;
    const compiled_system *written = NULL;
    arena_reset(t->of_goal);
    ALLOCATE(t->laws, option_total(t), t->of_goal, t->error);
    TRY(model_system(t->planning->model, NULL, t->whole->watch, &written, t->error));
    TRY(pins_gather(t->point, t->whole, written, t->aimed, t->of_goal, t->error));
    TRY(read_laws(t, &out->is_mean));
    TRY(climb(t, out->is_mean, &l));
    out->best = l.measures[l.rungs.count - 1];
    for (size_t when = 0; when < t->share_count; when++)
        for (size_t k = 1; k < l.rungs.count; k++) {
            const stage_level level = {sign * t->shares[when] * (l.measures[k] - l.measures[k - 1]),
                                       sign * t->shares[when] * (out->best - l.measures[k - 1]),
                                       NULL};
            if (level.weight > 0)
                TRY(add_level(t, l.rungs.items[k], when, level));
        }
    return FMSS_OK;
}

/* ---- The whole ------------------------------------------------------------------------------- */

static bool can_cover(const tabulator *t, const plan_goal *aimed)
{
    const measure_kind *kind = kind_of(aimed->wanted.quantity);
    for (size_t i = 0; i < t->planning->decision_count; i++)
        if (t->planning->decisions[i].count == 0 && t->out->split.moves_system[i] &&
            aimed->trends[i] == MIXED)
            return false;
    return aimed->wanted.way == EXTENSION && aimed->asked.alpha != FMSS_MEAN &&
           kind->sense == (aimed->end == LOWER ? RISING : FALLING) &&
           (kind->reward != NULL || aimed->wanted.quantity == RELIABILITY);
}

static fmss_status cover_goal(tabulator *t, size_t g)
{
    const size_t aim_count = t->planning->goal_count;
    goal_levels *out = &t->table->goals[g];
    t->aimed = &t->planning->goals[g];
    t->point = &t->pins[g < aim_count ? g : aim_count];
    t->point->alpha = t->aimed->asked.alpha;
    t->point->memory = t->memory;
    t->point->is_closed = g > aim_count;
    out->first = t->table->levels.count;
    const fmss_status status = can_cover(t, t->aimed) ? add_levels(t, out) : give_up(t);
    out->is_covered = status == FMSS_OK;
    out->end = t->table->levels.count = out->is_covered ? t->table->levels.count : out->first;
    t->out->cover_all = t->out->cover_all && out->is_covered;
    if (g >= aim_count) {
        const double rate = t->cost.rates[g - aim_count];
        out->price = t->aimed->end == LOWER ? -rate : rate;
        t->table->fixed_cost += rate * out->best;
        t->cost.exists = t->cost.exists && out->is_covered && out->price >= 0;
    }
    return status == FMSS_BAD_INPUT || status == FMSS_SOLVER_FAILED ? FMSS_OK : status;
}

static fmss_status fill_table(tabulator *t)
{
    stage_table *table = t->table;
    ALLOCATE(table->costs, option_total(t), t->memory, t->error);
    ALLOCATE(table->goals, measured_count(t->planning), t->memory, t->error);
    for (size_t b = 0; b < t->block_count; b++)
        option_place(t->planning, &t->out->split.blocks.items[b].own, 0, t->spans);
    table->fixed_cost = summed_cost_at(t->planning, &t->cost, t->spans);
    for (size_t b = 0; b < t->block_count; b++) {
        const choice_set *own = &t->out->split.blocks.items[b].own;
        for (size_t option = own->option_count; option-- > 0;) {
            option_place(t->planning, own, option, t->spans);
            const double cost = summed_cost_at(t->planning, &t->cost, t->spans) - table->fixed_cost;
            table->costs[t->out->first_option[b] + option] = cost;
            t->cost.exists = t->cost.exists && isfinite(cost);
        }
    }
    for (size_t g = 0; g < measured_count(t->planning); g++)
        TRY(cover_goal(t, g));
    return FMSS_OK;
}

static fmss_status open_block(const tabulator *t, const model_stage *stage, design_solver *out)
{
    const fmss_model *model = t->whole->model;
    const model_stage *demand = &t->out->split.demand;
    char name[40];
    bool *kept = NULL;
    arena_reset(t->scratch);
    ALLOCATE(kept, model->symbols.count, t->scratch, t->error);
    for (size_t i = 0; i < stage->symbols.count; i++)
        kept[stage->symbols.items[i]] = true;
    for (size_t i = 0; i < demand->symbols.count; i++)
        kept[demand->symbols.items[i]] = true;
    (void)snprintf(name, sizeof name, "stage %td", out - t->solvers);
    *out = (design_solver){t->planning, t->whole->watch, .threads = 1};
    return model_excerpt(model, kept, stage->members.count, stage->members.items, name, &out->model,
                         t->error);
}

static fmss_status fill_tables(tabulator *t)
{
    stage_tables *out = t->out;
    ALLOCATE(out->first_option, t->block_count + 1, t->memory, t->error);
    ALLOCATE(out->cases, out->split.common.option_count, t->memory, t->error);
    TRY(open_block(t, &out->split.demand, &t->solvers[t->block_count]));
    for (size_t b = 0; b < t->block_count; b++) {
        const plan_block *block = &out->split.blocks.items[b];
        out->first_option[b + 1] = out->first_option[b] + block->own.option_count;
        TRY(open_block(t, &block->stage, &t->solvers[b]));
    }
    out->cover_all = true;
    for (size_t option = 0; option < out->split.common.option_count; option++) {
        t->table = &out->cases[option];
        option_place(t->planning, &out->split.common, option, t->spans);
        TRY(fill_table(t));
    }
    return FMSS_OK;
}

/* A definition that is chosen is then a number, and ties nothing. */
static fmss_status split_plan(tabulator *t)
{
    const design_problem *planning = t->planning;
    const compiled_system *system = NULL;
    ALLOCATE(t->out, 1, t->memory, t->error);
    ALLOCATE(t->pins, planning->goal_count + 1, t->memory, t->error);
    ALLOCATE(t->spans, planning->decision_count, t->memory, t->error);
    ALLOCATE(t->design, planning->decision_count, t->memory, t->error);
    t->pins[planning->goal_count] = (pin_set){planning->judge.alpha, .memory = t->memory};
    TRY(sum_up_cost(planning, &t->pins[planning->goal_count], t->memory, &t->cost, t->error));
    if (!t->cost.exists)
        return FMSS_OK;
    design_at(planning, t->spans, t->design);
    TRY(design_compile(t->whole, t->design, NULL, &system, t->error));
    const double most =
        lesser(combination_count(planning) / 2, t->limit / (64.0 * WORK_OF_A_VALUE));
    plan_blocks *split = &t->out->split;
    for (int round = 0; round < 2 && split->blocks.count == 0; round++) {
        if (round > 0)
            ALLOCATE(split->headers, planning->model->symbols.count, t->memory, t->error);
        TRY(find_blocks(planning, t->whole->model, t->cost.terms.count, t->cost.terms.items,
                        round == 0 ? lesser(most, FEW_OPTIONS) : most, t->memory, split, t->error));
    }
    return FMSS_OK;
}

fmss_status stage_tables_make(design_solver *solver, double limit, arena *memory,
                              const stage_tables **out, fmss_error *error)
{
    tabulator t = {solver,
                   solver->planning,
                   limit,
                   .memory = memory,
                   .of_goal = arena_nest(memory),
                   .scratch = arena_nest(memory),
                   .error = error};
    *out = NULL;
    if (t.of_goal == NULL || t.scratch == NULL)
        return OUT_OF_MEMORY(error);
    TRY(split_plan(&t));
    if ((t.block_count = t.out->split.blocks.count) == 0)
        return FMSS_OK;
    ALLOCATE(t.solvers, t.block_count + 1, memory, error);
    const fmss_status status = fill_tables(&t);
    for (size_t b = 0; b <= t.block_count; b++)
        design_solver_close(&t.solvers[b]);
    *out = t.cost.exists ? t.out : NULL;
    return status;
}
