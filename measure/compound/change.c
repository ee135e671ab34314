/* The two cases are coupled: a unit that has not changed is in the same state in both, and one
 * whose law has got better is in no lower a state. Their rewards are then followed down together to
 * where they differ, which gives the sign of the change in every joint state.
 *
 * What stands *beside* the way down moves the change too. A stage that gains, gains the more the
 * better the others in series with it are, and the worse its alternatives are. In a sum it gains
 * the more the worse the others are, if the reward is concave there, as a shortfall's relief is. */
#include "measure/compound/change.h"

#include "expr/walk.h"
#include "measure/compound/expectation.h"
#include "measure/compound/formula.h"
#include "model/long_run.h"

/* A node that has many users is followed again for each. */
enum {
    STEPS_A_NODE = 16
};

typedef struct node_note {
    bool moves;    /* It reads a unit whose law has changed. */
    trend effect;  /* On the change, where it stands beside the way down. */
    size_t unused; /* While arguments are paired, how often the second case has it. */
} node_note;

typedef struct comparer {
    const compiled_system *systems[2];
    expression_pool pool; /* With both rewards. */
    expr roots[2], divisors[2];
    size_t node_count, steps_left;
    node_note *notes;
    process_change *laws;
    double **ranks; /* For each part. */
    arena *scratch;
    fmss_error *error;
} comparer;

/* The reward as a function of one node: its slope, and how that moves. */
typedef struct reward_shape {
    trend slope, bend;
} reward_shape;

static const reward_shape ANY_SHAPE = {MIXED, MIXED};

/* ---- The sign -------------------------------------------------------------------------------- */

static trend trend_between(comparer *c, expr a, expr b)
{
    const interval from = expression_at(&c->pool, a).range;
    const interval to = expression_at(&c->pool, b).range;
    const trend apart = a == b ? FLAT : trend_of_slope(interval_subtract(to, from));
    return apart != MIXED
               ? apart
               : trend_of_slope(expression_at(&c->pool, expression_subtract(&c->pool, b, a)).range);
}

/* How a unit's value moves with the rank of its state. */
static trend trend_by_rank(comparer *c, expression_node unit)
{
    const double *ranks = c->ranks[unit.index];
    trend all =
        unit.count == c->systems[0]->parts.items[unit.index].process.state_count ? FLAT : MIXED;
    for (size_t s = 1; s < unit.count && all != MIXED; s++) {
        const trend step = trend_between(c, unit.arguments[s - 1], unit.arguments[s]);
        all = trend_join(all, trend_chain(ranks[s] > ranks[s - 1] ? RISING : MIXED, step));
    }
    return all;
}

static void note_effect(const comparer *c, expr e, trend effect)
{
    c->notes[e].effect = trend_join(c->notes[e].effect, effect);
}

/* The arguments of one operation in the two cases. The first so many of each stand in pairs. */
typedef struct argument_pairs {
    application f;
    expr *of[2];
    size_t counts[2], paired;
    trend *slopes; /* By each pair. */
} argument_pairs;

static bool takes_any_number(operation op)
{
    return op == OP_SUM || op == OP_MIN || op == OP_MAX;
}

/* Puts those that both have first, in one order. */
static fmss_status match_arguments(const comparer *c, const expression_node nodes[2],
                                   argument_pairs *out)
{
    const bool is_free = operation_is_symmetric(out->f.op) || out->f.op == OP_PRODUCT;
    size_t common = 0;
    for (size_t k = 0; k < 2; k++) {
        out->counts[k] = nodes[k].count;
        ALLOCATE(out->of[k], nodes[k].count, c->scratch, c->error);
    }
    for (size_t i = 0; i < nodes[1].count; i++)
        c->notes[nodes[1].arguments[i]].unused++;
    for (size_t i = 0, back = nodes[0].count; i < nodes[0].count; i++) {
        const expr e = nodes[0].arguments[i];
        const bool is_common = is_free && c->notes[e].unused > 0;
        c->notes[e].unused -= is_common;
        if (is_common)
            out->of[1][common] = e;
        out->of[0][!is_free ? i : is_common ? common++ : --back] = e;
    }
    for (size_t i = 0, back = nodes[1].count; i < nodes[1].count; i++) {
        const expr e = nodes[1].arguments[i];
        if (c->notes[e].unused > 0)
            out->of[1][is_free ? --back : i] = e;
        c->notes[e].unused -= c->notes[e].unused > 0;
    }
    out->paired = nodes[0].count < nodes[1].count ? nodes[0].count : nodes[1].count;
    return FMSS_OK;
}

static fmss_status find_slopes(const comparer *c, argument_pairs *both)
{
    const bool rises = operation_is_symmetric(both->f.op) && both->f.op != OP_STAGES;
    interval *ranges = NULL;
    ALLOCATE(ranges, 2 * both->paired, c->scratch, c->error);
    ALLOCATE(both->slopes, both->paired, c->scratch, c->error);
    for (size_t i = 0; i < both->paired; i++)
        ranges[i] = interval_hull(expression_at(&c->pool, both->of[0][i]).range,
                                  expression_at(&c->pool, both->of[1][i]).range);
    if (!rises)
        operation_slopes(both->f, ranges, operation_range(both->f, ranges), ranges + both->paired);
    for (size_t i = 0; i < both->paired; i++)
        both->slopes[i] = rises ? RISING : trend_of_slope(ranges[both->paired + i]);
    return FMSS_OK;
}

/* Leaves none if they are of different operations. One unit is a sum of one, and so on. */
static fmss_status pair_arguments(const comparer *c, const expr ends[2], argument_pairs *out)
{
    expression_node nodes[] = {expression_at(&c->pool, ends[0]), expression_at(&c->pool, ends[1])};
    const size_t deeper = nodes[1].depth > nodes[0].depth;
    const expression_node outer = nodes[deeper];
    expression_node *other = &nodes[1 - deeper];
    *out = (argument_pairs){.f = node_application(outer)};
    if (other->op != outer.op && takes_any_number(outer.op))
        *other = (expression_node){.op = outer.op, .count = 1, .arguments = &ends[1 - deeper]};
    const bool may_grow = takes_any_number(outer.op) ||
                          (outer.op == OP_KTH && outer.index <= lesser(outer.count, other->count));
    if (other->op != outer.op || other->index != outer.index || other->copy != outer.copy ||
        other->net != outer.net || (other->count != outer.count && !may_grow))
        return FMSS_OK;
    TRY(match_arguments(c, nodes, out));
    return find_slopes(c, out);
}

static bool differs(const comparer *c, const argument_pairs *both, size_t i)
{
    return both->of[0][i] != both->of[1][i] || c->notes[both->of[0][i]].moves;
}

static reward_shape shape_below(reward_shape above, operation op, size_t argument, trend slope)
{
    const bool is_linear =
        op == OP_SUM || op == OP_MARGIN || op == OP_PRODUCT || (op == OP_DIVIDE && argument == 0);
    const trend bend = is_linear ? FLAT : op == OP_MAX ? RISING : op == OP_MIN ? FALLING : MIXED;
    return (reward_shape){trend_chain(above.slope, slope),
                          trend_join(above.bend, trend_chain(above.slope, bend))};
}

/* Of an argument on what the reward gains as the others raise their operation. */
static trend effect_beside(reward_shape above, operation op, trend slope)
{
    return op == OP_SUM || op == OP_MARGIN ? trend_chain(above.bend, slope)
           : op == OP_MIN                  ? above.slope
           : op == OP_MAX                  ? trend_reverse(above.slope)
                                           : MIXED;
}

/* Of the arguments that one case has alone. */
static trend trend_of_unpaired(const comparer *c, const argument_pairs *both)
{
    trend all = FLAT;
    for (size_t k = 0; k < 2; k++)
        for (size_t i = both->paired; i < both->counts[k]; i++) {
            const interval range = expression_at(&c->pool, both->of[k][i]).range;
            const trend added = both->f.op == OP_SUM   ? trend_of_slope(range)
                                : both->f.op == OP_MIN ? FALLING
                                                       : RISING;
            note_effect(c, both->of[k][i], MIXED);
            all = trend_join(all, k == 1 ? added : trend_reverse(added));
        }
    return all;
}

/* Gives the way that a node moves from one case to the other, and notes what stands beside. */
static fmss_status follow(comparer *c, const expr ends[2], reward_shape above, trend *out)
{
    const expression_node node = expression_at(&c->pool, ends[0]);
    argument_pairs both = {.paired = 0};
    if (node.depends & ON_UNITS && c->steps_left > node.count) {
        c->steps_left -= node.count;
        TRY(pair_arguments(c, ends, &both));
    }
    size_t changes = both.counts[0] + both.counts[1] - 2 * both.paired;
    for (size_t i = 0; i < both.paired; i++)
        changes += differs(c, &both, i);
    const bool goes_down = changes == 1 && both.f.op != OP_UNIT;
    for (size_t k = 0; k < 2 && (both.paired == 0 || both.f.op == OP_UNIT); k++)
        note_effect(c, ends[k], MIXED);
    *out = both.paired == 0 ? (c->notes[ends[0]].moves ? MIXED : trend_between(c, ends[0], ends[1]))
           : both.f.op == OP_UNIT ? trend_chain(trend_by_rank(c, node), c->laws[node.index].effect)
                                  : trend_of_unpaired(c, &both);
    for (size_t i = 0; i < both.paired; i++) {
        const expr pair[] = {both.of[0][i], both.of[1][i]};
        trend own = FLAT;
        if (!differs(c, &both, i))
            continue;
        TRY(follow(c, pair,
                   goes_down ? shape_below(above, both.f.op, i, both.slopes[i]) : ANY_SHAPE, &own));
        for (size_t k = 0; k < 2 && !goes_down; k++)
            note_effect(c, pair[k], MIXED);
        *out = trend_join(*out, trend_chain(both.slopes[i], own));
    }
    for (size_t i = 0; i < both.paired; i++)
        if (!differs(c, &both, i))
            note_effect(c, both.of[0][i],
                        trend_chain(effect_beside(above, both.f.op, both.slopes[i]), *out));
    return FMSS_OK;
}

/* ---- The directions -------------------------------------------------------------------------- */

/* From what stands beside the way down, to the unknowns and the parts that it reads. */
static fmss_status pass_down(comparer *c, trend *of_unknowns, trend *of_parts)
{
    for (expr e = (expr)c->node_count; e-- > 0;) {
        const expression_node node = expression_at(&c->pool, e);
        const trend effect = c->notes[e].effect;
        interval *slopes = NULL;
        if (node.op == OP_UNKNOWN)
            of_unknowns[node.index] = trend_join(of_unknowns[node.index], effect);
        if (effect == FLAT || node.count == 0)
            continue;
        if (node.op == OP_UNIT)
            of_parts[node.index] =
                trend_join(of_parts[node.index], trend_chain(effect, trend_by_rank(c, node)));
        TRY(node_slopes(&c->pool, node, c->scratch, &slopes, c->error));
        for (size_t i = 0; i < node.count; i++)
            note_effect(c, node.arguments[i], trend_chain(effect, trend_of_slope(slopes[i])));
    }
    return FMSS_OK;
}

static fmss_status note_law(const comparer *c, const process *moves, const double *ranks,
                            trend effect, trend *trends)
{
    process_proof proof = {.inputs = NULL};
    if (effect == RISING || effect == FALLING)
        TRY(process_prove_for_all(moves, c->systems[0]->numbers, ranks, c->scratch, &proof,
                                  c->error));
    for (size_t i = 0; i < moves->law.input_count; i++) {
        trend *own = &trends[moves->law.unknowns[i]];
        *own = trend_join(
            *own, trend_chain(effect, proof.inputs == NULL ? MIXED : proof.inputs[i].on_sum));
    }
    return FMSS_OK;
}

static fmss_status find_trends(comparer *c, trend *trends)
{
    trend *of_parts = NULL;
    ALLOCATE(of_parts, c->systems[0]->parts.count, c->scratch, c->error);
    note_effect(c, c->divisors[0], MIXED);
    TRY(pass_down(c, trends, of_parts));
    for (size_t p = 0; p < c->systems[0]->parts.count; p++)
        for (size_t k = 0; k < (c->laws[p].is_none ? 1 : 2); k++) {
            const system_part *part = &c->systems[k]->parts.items[p];
            const bool is_plain = c->laws[p].is_none && !part->unit_sum;
            TRY(note_law(c, &part->process, c->ranks[p], is_plain ? of_parts[p] : MIXED, trends));
        }
    return expression_status(&c->pool, NOWHERE, c->error);
}

/* ---- Making it ------------------------------------------------------------------------------- */

static fmss_status compare_parts(comparer *c, arena *memory)
{
    const compiled_system *from = c->systems[0];
    ALLOCATE(c->laws, from->parts.count, memory, c->error);
    ALLOCATE(c->ranks, from->parts.count, c->scratch, c->error);
    for (size_t p = 0; p < from->parts.count; p++) {
        const system_part *part = &from->parts.items[p];
        const system_part *other = &c->systems[1]->parts.items[p];
        ALLOCATE(c->ranks[p], part->process.state_count, c->scratch, c->error);
        for (size_t s = 1; s < part->process.state_count; s++)
            c->ranks[p][s] =
                c->ranks[p][s - 1] + (part->performance[s] != part->performance[s - 1]);
        c->laws[p].is_none = !part->used && !other->used;
        if (!c->laws[p].is_none)
            TRY(process_compare(&part->process, &other->process, from->numbers, c->ranks[p], memory,
                                &c->laws[p], c->error));
    }
    return FMSS_OK;
}

/* Points the request at a copy of a case's system, which has its reward. */
static fmss_status add_reward(comparer *c, size_t k, const measure_kind *kind,
                              measure_request *request, system_reward *earnings)
{
    walk path = {.memory = c->scratch};
    ALLOCATE(request->system, 1, request->memory, c->error);
    TRY(system_copy(c->systems[k], request->memory, request->system, c->error));
    TRY(kind->reward(request, earnings));
    const expression_pool *own = &request->system->pool;
    TRY(walk_from(&path, own, earnings->earned.root, c->error));
    TRY(walk_rewrite(&path, own, &c->pool, NULL, NULL, &c->roots[k], c->error));
    c->divisors[k] = expression_constant(&c->pool, 1 / earnings->scale);
    if (!earnings->has_divisor)
        return FMSS_OK;
    TRY(walk_from(&path, own, earnings->divisor, c->error));
    return walk_rewrite(&path, own, &c->pool, NULL, NULL, &c->divisors[k], c->error);
}

static fmss_status note_moves(comparer *c)
{
    c->node_count = expression_count(&c->pool);
    c->steps_left = STEPS_A_NODE * c->node_count;
    ALLOCATE(c->notes, c->node_count, c->scratch, c->error);
    for (expr e = 0; e < c->node_count; e++) {
        const expression_node node = expression_at(&c->pool, e);
        c->notes[e].moves = node.op == OP_UNIT && !c->laws[node.index].is_none;
        for (size_t i = 0; i < node.count; i++)
            c->notes[e].moves |= c->notes[node.arguments[i]].moves;
    }
    return FMSS_OK;
}

static bool has_plain_parts(const comparer *c, const measure_kind *kind)
{
    for (size_t k = 0; k < 2; k++) {
        for (size_t p = 0; p < c->systems[k]->parts.count; p++) {
            const system_part *part = &c->systems[k]->parts.items[p];
            if (part->used &&
                (part->unit_sum ||
                 part->process.state_count != c->systems[0]->parts.items[p].process.state_count))
                return false;
        }
        if (kind->over_time && system_timed_part(c->systems[k]) != NULL)
            return false;
    }
    return true;
}

/* Leaves a sign that is MIXED, and no trends, if it proves nothing. */
static fmss_status compare_cases(comparer *c, measure_request request, case_change *out,
                                 trend *sign)
{
    const measure_kind *kind = out->of.kind;
    measure_request of_second = request;
    system_reward earnings[2];
    trend *trends = NULL;
    of_second.memory = c->scratch;
    TRY(add_reward(c, 0, kind, &request, &earnings[0]));
    TRY(add_reward(c, 1, kind, &of_second, &earnings[1]));
    TRY(compare_parts(c, request.memory));
    TRY(note_moves(c));
    if (c->divisors[0] != c->divisors[1] || c->notes[c->divisors[0]].moves ||
        expression_at(&c->pool, c->divisors[0]).range.low < 0)
        return FMSS_OK;
    const bool has_one_reward = c->roots[0] == c->roots[1];
    *sign = FLAT;
    if (!has_one_reward || c->notes[c->roots[0]].moves)
        TRY(follow(c, c->roots, (reward_shape){out->of.is_fall ? FALLING : RISING, FLAT}, sign));
    *sign = out->of.is_fall ? trend_reverse(*sign) : *sign;
    ALLOCATE(trends, c->systems[0]->unknowns.count, request.memory, c->error);
    TRY(find_trends(c, trends));
    out->trends = trends;
    out->laws = c->laws;
    if (!has_one_reward || earnings->has_divisor || !has_plain_parts(c, kind))
        return FMSS_OK;
    out->momentary = out->of.from;
    return kind->over_time ? expectation_make(&request, earnings, &out->momentary) : FMSS_OK;
}

static bool has_independent_units(const compiled_system *system)
{
    return system->variable_count == 0 && !system->uncertain &&
           (system->ties.groups.count == 0 || system->unjoined != NULL);
}

fmss_status change_make(const measure_request *request, case_pair cases, interval limits,
                        const char *name, const measure **out)
{
    const measure *const terms[] = {cases.is_fall ? cases.from : cases.to,
                                    cases.is_fall ? cases.to : cases.from};
    case_change *change = NULL;
    trend sign = MIXED;
    ALLOCATE(change, 1, request->memory, request->error);
    change->of = cases;
    arena scratch = {0};
    comparer c = {{cases.from->system, cases.to->system},
                  {.memory = &scratch},
                  .scratch = &scratch,
                  .error = request->error};
    const bool compares = cases.kind->reward != NULL && has_independent_units(c.systems[0]) &&
                          has_independent_units(c.systems[1]) &&
                          c.systems[0]->parts.count == c.systems[1]->parts.count;
    const fmss_status status = compares ? compare_cases(&c, *request, change, &sign) : FMSS_OK;
    arena_free(&scratch);
    TRY(status);
    limits = interval_meet(limits, slopes_of_trend(sign));
    const expr root =
        expression_subtract(&request->system->pool, formula_term(request, 0, terms[0]),
                            formula_term(request, 1, terms[1]));
    TRY(formula_make(
        request,
        (formula_request){root, 2, terms, &limits, name, change->trends != NULL ? change : NULL},
        out));
    return formula_with_steps(request, *out, cases.kind, out);
}
