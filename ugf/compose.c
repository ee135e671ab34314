/* Independent parts combine directly. Parts that share a unit do not: the smallest node that
 * holds them is rewritten for each state of what they share, and the results are mixed. */
#include "ugf/compose.h"

#include "base/sort.h"
#include "expr/groups.h"
#include "ugf/combine.h"
#include "ugf/flow.h"
#include "ugf/function.h"
#include "ugf/kth.h"
#include "ugf/role.h"
#include "ugf/sum.h"

enum {
    DEEPEST_COMPOSITION = 2500
};

static void operands_hold(composer *c, const operands *parts)
{
    for (size_t i = 0; i < parts->common.count; i++)
        c->outside[parts->common.items[i]]++;
}

static fmss_status compose_unit(composer *c, expression_node unit, term_role purpose, ugf *out)
{
    bundle states;
    ugf *branches = NULL;
    term *values = NULL;
    TRY(composer_input(c, unit, &states));
    ALLOCATE(branches, unit.count, c->memory, c->error);
    ALLOCATE(values, unit.count, c->memory, c->error);
    for (size_t s = 0; s < unit.count; s++) {
        values[s] = term_of(c, unit.arguments[s]);
        branches[s] = (ugf){&values[s], CERTAIN};
        if (expression_at(c->pool, unit.arguments[s]).depends & ON_UNITS)
            TRY(compose(c, unit.arguments[s], purpose, &branches[s]));
    }
    return ugf_mix(c, states, branches, purpose, out);
}

/* ---- Conditioning ---------------------------------------------------------------------------- */

/* The part that is met most often. Among equals it is the middle one, which cuts a chain of
 * overlaps in half. */
static fmss_status most_shared(composer *c, size_t count, const expr *shared, expr *out)
{
    keyed *order = NULL;
    LIST(expr) best = {0};
    size_t most = 0;
    arena_reset(&c->scratch);
    ALLOCATE(order, count, &c->scratch, c->error);
    for (size_t i = 0; i < count; i++)
        order[i] = (keyed){shared[i], i};
    TRY(sort_keyed(count, &order, &c->scratch, c->error));
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && order[end].key == order[start].key)
            end++;
        if (end - start > most) {
            most = end - start;
            best.count = 0;
        }
        if (end - start == most)
            APPEND(best, shared[order[start].position], &c->scratch, c->error);
    }
    *out = best.count > 0 ? best.items[best.count / 2] : shared[0];
    return FMSS_OK;
}

/* Walks `whole`, but not below `part`. */
static fmss_status walk_around(composer *c, expr whole, expr part)
{
    walk_restart(&c->path);
    TRY(walk_stop_at(&c->path, part, c->error));
    return walk_add(&c->path, c->pool, whole, c->error);
}

/* The part of `whole` to condition on, so as to untie `shared`: a unit, or a part whose units
 * `whole` reaches only through it. Lists in `found` that part's unknowns that it reaches otherwise
 * too. */
static fmss_status pick_pivot(composer *c, expr whole, size_t count, const expr *shared,
                              expr *pivot, operands *found)
{
    TRY(most_shared(c, count, shared, pivot));
    if (expression_at(c->pool, *pivot).op == OP_UNIT)
        return FMSS_OK;
    TRY(walk_around(c, whole, *pivot));
    TRY(walk_from(&c->other_path, c->pool, *pivot, c->error));
    for (size_t i = 0; i + 1 < c->other_path.nodes.count; i++) {
        const expr e = c->other_path.nodes.items[i];
        const expression_node node = expression_at(c->pool, e);
        if (walk_position(&c->path, e) == NOT_WALKED)
            continue;
        if (node.op == OP_UNKNOWN)
            APPEND(found->common, node.index, c->memory, c->error);
        if (node.op == OP_UNIT) {
            found->common.count = 0;
            *pivot = e;
            break;
        }
    }
    return FMSS_OK;
}

typedef struct substitution {
    expr part, value;
} substitution;

static bool substitute(void *context, expr e, expression_node node, expr *image)
{
    const substitution *swap = context;
    (void)node;
    *image = swap->value;
    return e == swap->part;
}

/* The values that a pivot takes, and the slots of their probabilities. */
static fmss_status pivot_cases(composer *c, expr pivot, operands *tied, bundle *weights,
                               const expr **values)
{
    const expression_node node = expression_at(c->pool, pivot);
    *values = node.arguments;
    if (node.op == OP_UNIT)
        return composer_input(c, node, weights);

    ugf function;
    expr *terms = NULL;
    operands_hold(c, tied);
    TRY(compose(c, pivot, ANY_ROLE, &function));
    operands_release(c, tied);
    ALLOCATE(terms, function.slots.count, c->memory, c->error);
    for (size_t i = 0; i < function.slots.count; i++)
        terms[i] = term_expression(c, function.terms[i]);
    *weights = function.slots;
    *values = terms;
    return FMSS_OK;
}

static fmss_status condition(composer *c, expr whole, size_t count, const expr *shared,
                             term_role purpose, ugf *out)
{
    operands tied = {0};
    substitution swap = {0, 0};
    bundle weights;
    const expr *values = NULL;
    ugf *branches = NULL;
    TRY(pick_pivot(c, whole, count, shared, &swap.part, &tied));
    TRY(pivot_cases(c, swap.part, &tied, &weights, &values));
    ALLOCATE(branches, weights.count, c->memory, c->error);
    for (size_t i = 0; i < weights.count; i++) {
        expr rewritten = 0;
        swap.value = values[i];
        TRY(walk_around(c, whole, swap.part));
        TRY(composer_spend(c, 8 * c->path.nodes.count + 100, 0));
        TRY(walk_rewrite(&c->path, c->pool, c->pool, substitute, &swap, &rewritten, c->error));
        TRY(compose(c, rewritten, purpose, &branches[i]));
    }
    return ugf_mix(c, weights, branches, purpose, out);
}

/* ---- Independent arguments ------------------------------------------------------------------- */

/* A node's arguments, regrouped so that they share as little as they can. */
typedef struct split_arguments {
    expression_node node;
    operands parts;    /* Its common unknowns do not count as outside yet. */
    LIST(expr) shared; /* The greatest parts with units that a later argument meets again. */
    term_role *roles;
} split_arguments;

static fmss_status split_node(composer *c, expr e, split_arguments *out)
{
    grouping groups;
    *out = (split_arguments){.node = expression_at(c->pool, e)};
    if (out->node.count <= 1)
        return FMSS_OK;
    TRY(group_arguments(c->pool, out->node, ON_UNKNOWNS | ON_UNITS, &c->path, c->memory, &groups,
                        c->error));
    TRY(composer_spend(c, c->path.nodes.count, 0));
    if (groups_split(out->node, &groups))
        return join_groups(c->pool, &groups, c->memory, &out->node, c->error);

    walk_restart(&c->other_path);
    for (size_t i = 0; i < groups.met.count; i++) {
        const expr part = groups.met.items[i];
        if (expression_at(c->pool, part).depends & ON_UNITS)
            APPEND(out->shared, part, c->memory, c->error);
        TRY(walk_add(&c->other_path, c->pool, part, c->error));
    }
    for (size_t i = 0; i < c->other_path.nodes.count; i++) {
        const expression_node common = expression_at(c->pool, c->other_path.nodes.items[i]);
        if (common.op == OP_UNKNOWN)
            APPEND(out->parts.common, common.index, c->memory, c->error);
    }
    return FMSS_OK;
}

/* Composes arguments that share no unit, and leaves their common unknowns held. */
static fmss_status compose_arguments(composer *c, split_arguments *whole, term_role purpose)
{
    const expression_node node = whole->node;
    whole->parts.count = node.count;
    TRY(argument_roles(c, node, purpose, &whole->roles));
    ALLOCATE(whole->parts.functions, node.count, c->memory, c->error);
    operands_hold(c, &whole->parts);
    for (size_t i = 0; i < node.count; i++)
        TRY(compose(c, node.arguments[i], whole->roles[i], &whole->parts.functions[i]));
    return FMSS_OK;
}

static fmss_status compose_independent(composer *c, split_arguments *whole, term_role purpose,
                                       ugf *out)
{
    const expression_node node = whole->node;
    operands *parts = &whole->parts;
    TRY(compose_arguments(c, whole, purpose));
    if (node.op == OP_KTH)
        return ugf_kth(c, node.index, parts, whole->roles[0], purpose, out);
    if (node.op == OP_SUM)
        return ugf_sum(c, parts, purpose, out);
    if (operation_is_symmetric(node.op))
        return ugf_fold(c, node.op, parts, whole->roles[0], purpose, out);
    operands_release(c, parts);
    const term nothing = term_crisp(0);
    const ugf second = node.count == 2 ? parts->functions[1] : (ugf){&nothing, CERTAIN};
    return ugf_combine(c, node_application(node), parts->functions[0], second, purpose, out);
}

/* Whether a sum meets a demand may be known without the function of the sum. */
static fmss_status compose_comparison(composer *c, split_arguments *whole, term_role purpose,
                                      ugf *out)
{
    split_arguments sum;
    term_role *roles = NULL;
    ugf sides[2];
    TRY(split_node(c, whole->node.arguments[0], &sum));
    if (sum.shared.count > 0)
        return compose_independent(c, whole, purpose, out);
    TRY(argument_roles(c, whole->node, purpose, &roles));
    TRY(compose(c, whole->node.arguments[1], roles[1], &sides[1]));
    TRY(compose_arguments(c, &sum, roles[0]));
    if (meet_suits(c, &sum.parts, sides[1], roles[0])) {
        operands_release(c, &sum.parts);
        return ugf_meet(c, &sum.parts, sides[1], purpose, out);
    }
    TRY(ugf_sum(c, &sum.parts, roles[0], &sides[0]));
    return ugf_combine(c, node_application(whole->node), sides[0], sides[1], purpose, out);
}

static bool is_comparison_of_sum(const composer *c, const split_arguments *whole, term_role purpose)
{
    if (whole->node.op != OP_MARGIN || whole->parts.common.count > 0)
        return false;
    const expression_node first = expression_at(c->pool, whole->node.arguments[0]);
    return first.op == OP_SUM && first.depends & ON_UNITS &&
           sweep_suits(node_application(whole->node), purpose);
}

/* ---- Any expression -------------------------------------------------------------------------- */

static const expr *first_with_units(const composer *c, expression_node node)
{
    const expr *argument = node.arguments;
    while (!(expression_at(c->pool, *argument).depends & ON_UNITS))
        argument++;
    return argument;
}

static fmss_status compose_operation(composer *c, expr e, term_role purpose, ugf *out)
{
    split_arguments whole;
    TRY(split_node(c, e, &whole));
    if (whole.node.op == OP_FLOW) {
        operands_hold(c, &whole.parts);
        return ugf_flow(c, whole.node, compose, &whole.parts, purpose, out);
    }
    if (whole.shared.count > 0)
        return condition(c, e, whole.shared.count, whole.shared.items, purpose, out);
    if (whole.node.op == OP_IF)
        return condition(c, e, 1, first_with_units(c, whole.node), purpose, out);
    return is_comparison_of_sum(c, &whole, purpose) ? compose_comparison(c, &whole, purpose, out)
                                                    : compose_independent(c, &whole, purpose, out);
}

fmss_status compose_apart(composer *c, expression_node node, term_role purpose, ugf sides[2],
                          bool *apart)
{
    grouping groups;
    term_role *roles = NULL;
    *apart = false;
    TRY(group_arguments(c->pool, node, ON_UNKNOWNS | ON_UNITS, &c->path, c->memory, &groups,
                        c->error));
    if (groups.count < 2)
        return FMSS_OK;
    TRY(argument_roles(c, node, purpose, &roles));
    for (size_t s = 0; s < 2; s++)
        TRY(compose(c, node.arguments[s], roles[s], &sides[s]));
    *apart = are_many_and_crisp(sides, SWEEP_FROM);
    return FMSS_OK;
}

static uint64_t memo_hash(expr e, term_role purpose)
{
    return hash_bytes(hash_mix(e, purpose.effect), &purpose.window, sizeof purpose.window);
}

static bool recall(const composer *c, expr e, term_role purpose, ugf *out)
{
    hash_probe probe = hash_find(memo_hash(e, purpose));
    for (size_t at = 0; hash_next(&c->memo_index, &probe, &at);) {
        const known_function *known = &c->memo.items[at];
        if (known->node == e && known->purpose.effect == purpose.effect &&
            known->purpose.window.low == purpose.window.low &&
            known->purpose.window.high == purpose.window.high) {
            *out = known->result;
            return true;
        }
    }
    return false;
}

/* The branches of a conditioning meet the same parts again, so results are kept. That of a part
 * which shares unknowns depends on who it shares them with, and is not. */
fmss_status compose(composer *c, expr e, term_role purpose, ugf *out)
{
    const expression_node node = expression_at(c->pool, e);
    if (!(node.depends & ON_UNITS))
        return ugf_certain(c, e, purpose, out);
    if (is_outside(node.range, purpose.window)) {
        const side nearest = node.range.high < purpose.window.low ? UPPER : LOWER;
        const expr alike = expression_constant(c->pool, interval_end(node.range, nearest));
        return ugf_certain(c, alike, purpose, out);
    }
    bool closed = false;
    TRY(is_closed(c, e, &closed));
    if (closed && recall(c, e, purpose, out))
        return FMSS_OK;

    TRY(composer_spend(c, ++c->depth > DEEPEST_COMPOSITION ? SIZE_MAX : 1, 0));
    TRY(node.op == OP_UNIT ? compose_unit(c, node, purpose, out)
                           : compose_operation(c, e, purpose, out));
    c->depth--;
    if (!closed)
        return FMSS_OK;
    APPEND(c->memo, ((known_function){e, purpose, *out}), c->memory, c->error);
    return hash_add(&c->memo_index, memo_hash(e, purpose), c->memo.count - 1, c->memory)
               ? FMSS_OK
               : OUT_OF_MEMORY(c->error);
}
