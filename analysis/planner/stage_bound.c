/* Dynamic programming, block by block. A *draft* has an option for each block so far. It is dropped
 * if it cannot beat the bar even with the rest at their best, or if another draft does as well
 * however they are completed.
 *
 * In a design that beats the bar, no level's chance passes its *cap*. So an option adds to a loss
 * at least its own excess over the block's least, times 1 less the cap. That is linear, and the
 * best that the rest can do for a cost lies on the convex hull of their options. */
#include "analysis/planner/stage_bound.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/planner/readings.h"
#include "base/sort.h"

enum {
    RIVALS = 24, /* The drafts just before one that are tried against it. */
    HALVINGS = 30,
    WORK_OF_A_DRAFT = 150
};

/* Each sweep keeps so many drafts at most, and leaves the next a better bar. */
static const size_t WIDTHS[] = {4, 64, 1024, 8192};

/* Shares of a cost or a loss. A bound that ties with a design is taken to be worse by the first,
 * and a limit is taken to be met within the second. */
static const double TIE_SHARE = 1e-11, DOUBT_SHARE = 1e-9, ROUNDING = 1e-14;
static const double ROUGHNESS = 100; /* So many times more, in a mean. */

typedef struct draft {
    const struct draft *before;
    size_t option, serial;
    double cost;  /* Of its options. */
    double least; /* Of any design that completes it, with the price of its losses. */
    merit bound;
    double *below; /* By level. */
} draft;

/* Along a block's hull, a step to a dearer option. */
typedef struct upgrade {
    size_t block;
    double cost, gain;
} upgrade;

typedef struct goal_hull {
    LIST(upgrade) upgrades; /* The most gainful for their cost first. */
    double *floors;         /* By block: the least excess of those from it on. */

    /* Of the blocks that are left: for each extra cost, the least excess. */
    size_t count;
    double *costs, *excesses;
} goal_hull;

typedef struct programme {
    design_solver *solver;
    const design_problem *planning;
    const stage_tables *tables;
    const stage_table *table;
    size_t block_count, level_count;
    bool *is_open; /* By option. */
    merit bar, least_dropped;
    interval ties;
    const draft *best; /* It has set the bar; or NULL. */

    double *rest;     /* By block and level: the least chance of those from it on. */
    double *worst;    /* By level: the greatest of all together. */
    double *caps;     /* By level. */
    double *cheapest; /* By block: the least cost of those from it on. */
    double *prices;   /* By option: its cost, with that of its excesses. */
    goal_hull *hulls; /* By aim. */
    double *losses, *readings, *below;
    arena *memory;
    fmss_error *error;
} programme;

static double either(double a, double b)
{
    return a + (1 - a) * b;
}

static const stage_level *level_at(const programme *p, size_t k)
{
    return &p->table->levels.items[k];
}

/* ---- Merits ---------------------------------------------------------------------------------- */

/* With what rounding does to the measure, in the direction of `sign`. */
static double noise_of(const goal_levels *own, double of_loss, double sign)
{
    return (of_loss + copysign(ROUNDING / 4 * own->best, sign)) * (own->is_mean ? ROUGHNESS : 1);
}

static double measure_with(const programme *p, size_t g, double loss, double share)
{
    const double best = p->table->goals[g].best;
    const double worse = loss + noise_of(&p->table->goals[g], share * loss, share);
    return p->planning->goals[g].end == LOWER ? best - worse : best + worse;
}

static merit merit_with(const programme *p, double cost, const double *losses)
{
    const design_problem *planning = p->planning;
    const double size = fabs(cost) + fabs(p->table->fixed_cost);
    double noise = TIE_SHARE * size;
    for (size_t g = planning->goal_count; g < measured_count(planning); g++)
        noise += p->table->goals[g].price * noise_of(&p->table->goals[g], TIE_SHARE * losses[g], 1);
    start_readings(planning, cost + noise, p->readings);
    if (p->readings[READ_FIRM_SLACK] < 0 && budget_margin(planning, cost - noise) >= 0)
        p->readings[READ_FIRM_SLACK] = 0;
    for (size_t g = 0; g < planning->goal_count; g++) {
        const plan_goal *aimed = &planning->goals[g];
        if (p->table->goals[g].is_covered &&
            (aimed == planning->objective ||
             goal_margin(planning, aimed, measure_with(p, g, losses[g], -DOUBT_SHARE)) < 0))
            note_reading(planning, g, measure_with(p, g, losses[g], TIE_SHARE), p->readings);
    }
    return as_tied(p->ties, merit_of(reading_count(planning), p->readings));
}

interval stage_ties(const design_problem *planning, const stage_tables *tables, merit design)
{
    const plan_goal *aimed = planning->objective;
    interval ties = interval_point(design.objective);
    if (aimed == NULL || tables == NULL || !is_feasible(design) || !isfinite(design.objective))
        return ties;
    const double value = objective_of(planning, design);
    for (size_t c = 0; c < tables->split.common.option_count; c++) {
        const goal_levels *own = &tables->cases[c].goals[aimed - planning->goals];
        const double noise = 2 * noise_of(own, 5 * TIE_SHARE * fabs(own->best - value), 1);
        double readings[READ_SLACKS];
        note_reading(planning, (size_t)(aimed - planning->goals),
                     aimed->end == LOWER ? value - noise : value + noise, readings);
        ties.high = own->is_covered ? greater(ties.high, readings[READ_OBJECTIVE]) : ties.high;
    }
    return ties;
}

merit as_tied(interval ties, merit worth)
{
    if (is_feasible(worth) && interval_holds(ties, worth.objective))
        worth.objective = ties.low;
    return worth;
}

/* Fills the losses that a draft has with the blocks from `next` on at their best, and prices them.
 */
static double price_losses(const programme *p, const double *below, size_t next)
{
    const double *rest = &p->rest[next * p->level_count];
    double cost = 0;
    for (size_t g = 0; g < measured_count(p->planning); g++) {
        const goal_levels *own = &p->table->goals[g];
        double loss = 0;
        for (size_t k = own->first; k < own->end; k++)
            loss += level_at(p, k)->weight * either(below[k], rest[k]);
        p->losses[g] = loss;
        cost += own->price * loss;
    }
    return cost;
}

/* The value of `to` where `from`, which is monotone, is `x`; beyond its ends, that of the end. */
static double along_hull(size_t count, const double *from, const double *to, double x)
{
    const double sign = from[0] <= from[count - 1] ? 1 : -1;
    size_t low = 0;
    size_t high = count - 1;
    if (sign * x <= sign * from[low] || sign * x >= sign * from[high])
        return sign * x >= sign * from[high] && from[low] != from[high] ? to[high] : to[low];
    while (high - low > 1)
        *(sign * from[(low + high) / 2] < sign * x ? &low : &high) = (low + high) / 2;
    return to[high] + (to[low] - to[high]) * (from[high] - x) / (from[high] - from[low]);
}

/* The budget limits each measure. If all that is required is then within reach, it has its cost. */
static void rate_draft(const programme *p, size_t next, draft *d)
{
    const design_problem *planning = p->planning;
    d->least = d->cost + p->cheapest[next] + price_losses(p, d->below, next);
    const double room =
        planning->budget - d->least + DOUBT_SHARE * (fabs(d->least) + fabs(p->table->fixed_cost));
    double extra = 0;
    bool can_meet = true;
    for (size_t g = 0; g < planning->goal_count; g++) {
        const goal_hull *hull = &p->hulls[g];
        const double spare = goal_margin(planning, &planning->goals[g],
                                         measure_with(p, g, p->losses[g], -2 * DOUBT_SHARE));
        const double excess = along_hull(hull->count, hull->costs, hull->excesses, room);
        p->losses[g] += excess;
        if (&planning->goals[g] == planning->objective || !p->table->goals[g].is_covered)
            continue;
        can_meet = can_meet && excess <= spare;
        extra = greater(extra, along_hull(hull->count, hull->excesses, hull->costs, spare));
    }
    d->bound = merit_with(
        p, d->least + (can_meet ? lesser(extra, greater(planning->budget - d->least, 0)) : 0),
        p->losses);
}

/* ---- What the blocks can do at best ---------------------------------------------------------- */

/* False if some block has no option. */
static bool survey(const programme *p)
{
    const size_t *first = p->tables->first_option;
    memset(p->worst, 0, p->level_count * sizeof *p->worst);
    for (size_t b = p->block_count; b-- > 0;) {
        double cost = INFINITY;
        for (size_t at = first[b]; at < first[b + 1]; at++)
            cost = p->is_open[at] ? lesser(cost, p->table->costs[at]) : cost;
        p->cheapest[b] = p->cheapest[b + 1] + cost;
        for (size_t k = 0; k < p->level_count; k++) {
            interval chances = {1, 0};
            for (size_t at = first[b]; at < first[b + 1]; at++)
                if (p->is_open[at])
                    chances = (interval){lesser(chances.low, level_at(p, k)->below[at]),
                                         greater(chances.high, level_at(p, k)->below[at])};
            p->rest[b * p->level_count + k] =
                either(chances.low, p->rest[(b + 1) * p->level_count + k]);
            p->worst[k] = either(p->worst[k], chances.high);
        }
    }
    return isfinite(p->cheapest[0]);
}

/* The greatest loss with which a design that is otherwise at its best beats the bar. */
static double greatest_loss(const programme *p, size_t g, double cost)
{
    const goal_levels *own = &p->table->goals[g];
    const double least = p->losses[g];
    interval within = {least, 0};
    for (size_t k = own->first; k < own->end; k++)
        within.high += level_at(p, k)->weight * p->worst[k];
    for (int round = 0; round < HALVINGS; round++) {
        p->losses[g] = interval_middle(within);
        const merit worth = merit_with(p, cost + own->price * (p->losses[g] - least), p->losses);
        *(is_better(worth, p->bar) ? &within.low : &within.high) = p->losses[g];
    }
    p->losses[g] = least;
    return within.high * (1 + DOUBT_SHARE);
}

static void find_caps(const programme *p)
{
    memset(p->below, 0, p->level_count * sizeof *p->below);
    const double cost = p->table->fixed_cost + p->cheapest[0] + price_losses(p, p->below, 0);
    for (size_t g = 0; g < measured_count(p->planning); g++) {
        const goal_levels *own = &p->table->goals[g];
        const double loss = greatest_loss(p, g, cost);
        for (size_t k = own->first; k < own->end; k++)
            p->caps[k] = lesser(p->worst[k], loss / level_at(p, k)->tail);
    }
}

/* Fills, for each option of a block, the least that it adds to a goal's loss. */
static void find_excesses(const programme *p, size_t g, size_t block, double *excesses)
{
    const size_t first = p->tables->first_option[block];
    const size_t end = p->tables->first_option[block + 1];
    memset(excesses + first, 0, (end - first) * sizeof *excesses);
    for (size_t k = p->table->goals[g].first; k < p->table->goals[g].end; k++) {
        const stage_level *level = level_at(p, k);
        double least = 1;
        for (size_t at = first; at < end; at++)
            least = p->is_open[at] ? lesser(least, level->below[at]) : least;
        for (size_t at = first; at < end; at++)
            excesses[at] += level->weight * (1 - p->caps[k]) * (level->below[at] - least);
    }
}

static size_t cheapest_option(const programme *p, size_t block, const double *excesses)
{
    size_t best = NOT_FOUND;
    for (size_t at = p->tables->first_option[block]; at < p->tables->first_option[block + 1]; at++)
        if (p->is_open[at] && (best == NOT_FOUND || p->prices[at] < p->prices[best] ||
                               (p->prices[at] == p->prices[best] && excesses[at] < excesses[best])))
            best = at;
    return best;
}

static int by_yield(const void *left, const void *right)
{
    const upgrade *a = left;
    const upgrade *b = right;
    const double lead = a->gain * b->cost - b->gain * a->cost;
    return lead != 0 ? (lead > 0 ? -1 : 1) : (a->block > b->block) - (a->block < b->block);
}

static fmss_status add_upgrades(const programme *p, size_t block, const double *excesses,
                                goal_hull *hull)
{
    size_t from = cheapest_option(p, block, excesses);
    for (size_t next = from;; from = next) {
        upgrade best = {block, 1, 0};
        for (size_t at = p->tables->first_option[block]; at < p->tables->first_option[block + 1];
             at++) {
            const upgrade step = {block, greater(p->prices[at] - p->prices[from], 0),
                                  excesses[from] - excesses[at]};
            if (p->is_open[at] && step.gain > 0 && (next == from || by_yield(&step, &best) < 0)) {
                best = step;
                next = at;
            }
        }
        if (next == from)
            break;
        APPEND(hull->upgrades, best, p->memory, p->error);
    }
    hull->floors[block] = hull->floors[block + 1] + excesses[from];
    return FMSS_OK;
}

static fmss_status find_hulls(const programme *p)
{
    const size_t *first = p->tables->first_option;
    double *excesses = NULL;
    ALLOCATE(excesses, first[p->block_count], p->memory, p->error);
    memcpy(p->prices, p->table->costs, first[p->block_count] * sizeof *p->prices);
    for (size_t g = 0; g < p->planning->goal_count; g++) {
        p->hulls[g] = (goal_hull){0};
        ALLOCATE(p->hulls[g].floors, p->block_count + 1, p->memory, p->error);
        ALLOCATE(p->hulls[g].costs, 2 * (first[p->block_count] + 1), p->memory, p->error);
        p->hulls[g].excesses = p->hulls[g].costs + first[p->block_count] + 1;
    }
    for (size_t b = p->block_count; b-- > 0;) {
        for (size_t g = p->planning->goal_count; g < measured_count(p->planning); g++) {
            find_excesses(p, g, b, excesses);
            for (size_t at = first[b]; at < first[b + 1]; at++)
                p->prices[at] += p->table->goals[g].price * excesses[at];
        }
        p->cheapest[b] = p->cheapest[b + 1] + p->prices[cheapest_option(p, b, excesses)];
        for (size_t g = 0; g < p->planning->goal_count; g++) {
            find_excesses(p, g, b, excesses);
            TRY(add_upgrades(p, b, excesses, &p->hulls[g]));
        }
    }
    for (goal_hull *hull = p->hulls; hull < p->hulls + p->planning->goal_count; hull++)
        if (hull->upgrades.count > 1)
            qsort(hull->upgrades.items, hull->upgrades.count, sizeof(upgrade), by_yield);
    return FMSS_OK;
}

/* The excesses are summed from the least, to keep their digits. */
static void trace_hull(goal_hull *hull, size_t next)
{
    hull->count = 1;
    for (size_t i = 0; i < hull->upgrades.count; i++) {
        const upgrade step = hull->upgrades.items[i];
        if (step.block < next)
            continue;
        hull->excesses[hull->count - 1] = step.gain;
        hull->costs[hull->count] = hull->costs[hull->count - 1] + step.cost;
        hull->count++;
    }
    hull->excesses[hull->count - 1] = hull->floors[next];
    for (size_t i = hull->count - 1; i-- > 0;)
        hull->excesses[i] += hull->excesses[i + 1];
}

/* ---- One sweep ------------------------------------------------------------------------------- */

typedef LIST(draft) draft_list;

static int by_bound(const void *left, const void *right)
{
    const draft *a = left;
    const draft *b = right;
    return is_better(a->bound, b->bound)   ? -1
           : is_better(b->bound, a->bound) ? 1
                                           : (a->serial > b->serial) - (a->serial < b->serial);
}

static int by_cost(const void *left, const void *right)
{
    const draft *a = left;
    const draft *b = right;
    return a->least != b->least ? (a->least > b->least) - (a->least < b->least) : by_bound(a, b);
}

static void fill_chances(const programme *p, const draft *d)
{
    for (size_t k = 0; k < p->level_count; k++)
        d->below[k] = either(d->before->below[k], level_at(p, k)->below[d->option]);
}

/* Whether `a` does as well as `b` with any rest that would let `b` beat the bar. Such a rest
 * reaches a level with a chance between 1 less the cap and its best. */
static bool dominates(const programme *p, size_t next, const draft *a, const draft *b)
{
    const double *rest = &p->rest[next * p->level_count];
    double dearer = a->cost - b->cost - ROUNDING * (fabs(b->least) + fabs(p->table->fixed_cost));
    for (size_t g = 0; g < measured_count(p->planning); g++) {
        const goal_levels *own = &p->table->goals[g];
        double more = 0;
        for (size_t k = own->first; k < own->end; k++) {
            const double lag = a->below[k] - b->below[k] * (1 + ROUNDING);
            more += level_at(p, k)->weight * lag * (1 - (lag > 0 ? rest[k] : p->caps[k]));
        }
        if (g < p->planning->goal_count && more > 0)
            return false;
        dearer += own->price * more;
    }
    return dearer <= 0;
}

/* Keeps the `width` most promising, less those that others dominate. */
static fmss_status thin_out(programme *p, size_t next, size_t width, draft_list *drafts)
{
    size_t kept = 0;
    if (drafts->count > width) {
        qsort(drafts->items, drafts->count, sizeof(draft), by_bound);
        if (is_better(drafts->items[width].bound, p->least_dropped))
            p->least_dropped = drafts->items[width].bound;
        drafts->count = width;
    }
    if (drafts->count > 1)
        qsort(drafts->items, drafts->count, sizeof(draft), by_cost);
    for (size_t i = 0; i < drafts->count; i++) {
        draft d = drafts->items[i];
        size_t rival = kept;
        d.below = p->below;
        fill_chances(p, &d);
        while (rival > 0 && kept - rival < RIVALS &&
               !dominates(p, next, &drafts->items[rival - 1], &d))
            rival--;
        p->solver->work += (double)((kept - rival + 1) * (p->level_count + 4) + WORK_OF_A_DRAFT);
        if (rival > 0 && kept - rival < RIVALS)
            continue;
        if ((d.below = arena_copy(p->memory, p->below, p->level_count, sizeof *d.below)) == NULL)
            return OUT_OF_MEMORY(p->error);
        drafts->items[kept++] = d;
    }
    drafts->count = kept;
    return FMSS_OK;
}

static fmss_status extend(const programme *p, size_t block, size_t count, const draft *drafts,
                          draft_list *out)
{
    const size_t *first = p->tables->first_option;
    for (size_t g = 0; g < p->planning->goal_count; g++)
        trace_hull(&p->hulls[g], block + 1);
    out->count = 0;
    for (const draft *before = drafts; before < drafts + count; before++)
        for (size_t at = first[block]; at < first[block + 1]; at++) {
            draft d = {before, at, out->count, before->cost + p->table->costs[at],
                       .below = p->below};
            if (!p->is_open[at])
                continue;
            fill_chances(p, &d);
            rate_draft(p, block + 1, &d);
            p->solver->work += (double)(3 * p->level_count + WORK_OF_A_DRAFT);
            if (is_better(d.bound, p->bar))
                APPEND(*out, d, p->memory, p->error);
        }
    return monitor_poll(p->solver->watch, p->error);
}

static fmss_status sweep_blocks(programme *p, size_t width)
{
    draft start = {.cost = p->table->fixed_cost};
    const draft *drafts = &start;
    draft_list next = {0};
    p->least_dropped = NO_MERIT;
    if (!survey(p))
        return FMSS_OK;
    ALLOCATE(start.below, p->level_count, p->memory, p->error);
    find_caps(p);
    TRY(find_hulls(p));
    for (size_t b = 0, count = 1; b < p->block_count && count > 0; b++, count = next.count) {
        TRY(extend(p, b, count, drafts, &next));
        TRY(thin_out(p, b + 1, width, &next));
        if ((drafts = arena_copy(p->memory, next.items, next.count, sizeof *drafts)) == NULL)
            return OUT_OF_MEMORY(p->error);
    }
    for (const draft *d = drafts; d < drafts + next.count; d++)
        if (is_better(d->bound, p->bar)) {
            p->bar = d->bound;
            p->best = d;
        }
    return FMSS_OK;
}

/* ---- A box ----------------------------------------------------------------------------------- */

static fmss_status open_case(programme *p, const value_span *spans)
{
    const size_t *first = p->tables->first_option;
    p->level_count = p->table->levels.count;
    ALLOCATE(p->is_open, first[p->block_count], p->memory, p->error);
    ALLOCATE(p->prices, first[p->block_count], p->memory, p->error);
    ALLOCATE(p->rest, (p->block_count + 1) * p->level_count, p->memory, p->error);
    ALLOCATE(p->worst, p->level_count, p->memory, p->error);
    ALLOCATE(p->caps, p->level_count, p->memory, p->error);
    ALLOCATE(p->below, p->level_count, p->memory, p->error);
    ALLOCATE(p->cheapest, p->block_count + 1, p->memory, p->error);
    ALLOCATE(p->hulls, p->planning->goal_count, p->memory, p->error);
    ALLOCATE(p->losses, measured_count(p->planning), p->memory, p->error);
    ALLOCATE(p->readings, reading_count(p->planning), p->memory, p->error);
    for (size_t b = 0; b < p->block_count; b++)
        for (size_t at = first[b]; at < first[b + 1]; at++)
            p->is_open[at] = !isnan(p->table->costs[at]) &&
                             option_is_within(p->planning, &p->tables->split.blocks.items[b].own,
                                              at - first[b], spans);
    return FMSS_OK;
}

static void note_favourite(programme *p, size_t common, stage_finding *out)
{
    const plan_blocks *split = &p->tables->split;
    out->has_favourite = true;
    option_place(p->planning, &split->common, common, out->favourite);
    for (size_t b = p->block_count; b-- > 0; p->best = b > 0 ? p->best->before : NULL)
        option_place(p->planning, &split->blocks.items[b].own,
                     p->best->option - p->tables->first_option[b], out->favourite);
}

fmss_status bound_by_stages(design_solver *solver, const stage_tables *tables,
                            const value_span *spans, merit bar, interval ties, arena *memory,
                            stage_finding *out, fmss_error *error)
{
    const choice_set *common = &tables->split.common;
    programme p = {solver,
                   solver->planning,
                   tables,
                   .block_count = tables->split.blocks.count,
                   .bar = bar,
                   .ties = ties,
                   .memory = arena_nest(memory),
                   .error = error};
    merit *open = NULL; /* By case, a bound on what its sweeps have not seen. */
    ALLOCATE(open, common->option_count, memory, error);
    if (p.memory == NULL)
        return OUT_OF_MEMORY(error);
    for (size_t round = 0; round < COUNT_OF(WIDTHS); round++)
        for (size_t c = 0; c < common->option_count; c++) {
            if (round == 0 ? !option_is_within(p.planning, common, c, spans)
                           : !is_better(open[c], p.bar)) {
                open[c] = NO_MERIT;
                continue;
            }
            arena_reset(p.memory);
            p.table = &tables->cases[c];
            TRY(open_case(&p, spans));
            TRY(sweep_blocks(&p, WIDTHS[round]));
            open[c] = p.least_dropped;
            if (p.best != NULL)
                note_favourite(&p, c, out);
        }
    out->bound = p.bar;
    for (size_t c = 0; c < common->option_count; c++)
        out->bound = is_better(open[c], out->bound) ? open[c] : out->bound;
    out->is_attained = !is_better(out->bound, p.bar);
    return FMSS_OK;
}
