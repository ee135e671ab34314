#include "model/bind/domain.h"

#include "expr/walk.h"
#include "model/bind/stretch.h"
#include "ugf/expectation.h"

/* ---- What an operation needs ----------------------------------------------------------------- */

typedef enum demand_kind {
    POSITIVE,
    NOT_NEGATIVE,
    RADICAND /* Not negative, but for a tie: x >= 2 holds a little below 2. */
} demand_kind;

/* What a quantity must be for an operation to have a value. */
typedef struct condition {
    expr quantity;
    demand_kind kind;
    const char *fault;
} condition;

static condition power_condition(expression_pool *pool, const expr *x)
{
    const interval exponent = expression_at(pool, x[1]).range;
    if (exponent.low == exponent.high && exponent.low == floor(exponent.low))
        return (condition){expression_unary(pool, OP_ABS, x[0]), POSITIVE,
                           "raise 0 to a negative power"};
    if (exponent.low < 0)
        return (condition){x[0], POSITIVE,
                           "raise a number that is not positive to a negative power"};
    return (condition){x[0], RADICAND, "raise a negative number to a power that is not whole"};
}

static condition condition_of(expression_pool *pool, expression_node node)
{
    const expr *x = node.arguments;
    switch (node.op) {
    case OP_DIVIDE:
        return (condition){expression_unary(pool, OP_ABS, x[1]), POSITIVE, "divide by zero"};
    case OP_POWER:
        return power_condition(pool, x);
    case OP_SQRT:
        return (condition){x[0], RADICAND, "take the root of a negative number"};
    case OP_LOG:
        return (condition){x[0], POSITIVE, "take the logarithm of a number that is not positive"};
    case OP_EXP:
        return (condition){expression_subtract(pool, expression_constant(pool, 709), x[0]),
                           NOT_NEGATIVE, "overflow in exp"};
    default:
        return (condition){expression_apply(pool, OP_MIN, 0, node.count, x), NOT_NEGATIVE,
                           "give stages a negative speed"};
    }
}

/* ---- Noting hazards -------------------------------------------------------------------------- */

static risk risk_of_both(expression_pool *pool, risk a, risk b)
{
    if (!a.exists || !b.exists)
        return a.exists ? a : b;
    return (risk){true, expression_binary(pool, OP_LIST, a.markers, b.markers)};
}

/* By halves, so that a long sum does not nest deeply. */
risk risk_of_all(expression_pool *pool, size_t count, const operand *operands)
{
    if (count <= 1)
        return count == 0 ? NO_RISK : operands[0].danger;
    const risk first = risk_of_all(pool, count / 2, operands);
    return risk_of_both(pool, first, risk_of_all(pool, count - count / 2, operands + count / 2));
}

risk risk_of_choice(expression_pool *pool, const operand *operands)
{
    const risk if_true = operands[1].danger;
    const risk if_false = operands[2].danger;
    if (!if_true.exists && !if_false.exists)
        return operands[0].danger;
    const expr none = expression_constant(pool, 0);
    const expr arguments[] = {operands[0].value, if_true.exists ? if_true.markers : none,
                              if_false.exists ? if_false.markers : none};
    const risk guarded = {true, expression_apply(pool, OP_IF, 0, 3, arguments)};
    return risk_of_both(pool, operands[0].danger, guarded);
}

static bool is_partial(operation op)
{
    return op == OP_DIVIDE || op == OP_POWER || op == OP_SQRT || op == OP_LOG || op == OP_EXP ||
           op == OP_STAGES;
}

/* The same root or power, of 0 where the radicand falls short of that by a tie. */
static expr with_radicand_raised(expression_pool *pool, expression_node node)
{
    const expr arguments[] = {
        expression_binary(pool, OP_MAX, node.arguments[0], expression_constant(pool, 0)),
        node.arguments[node.count - 1]};
    return expression_like(pool, node, arguments);
}

fmss_status apply_with_risk(binder *in, application f, const expr *arguments, place where,
                            operand *out)
{
    expression_pool *pool = in->pool;
    out->value = expression_apply(pool, f.op, f.k, f.count, arguments);
    const expression_node node = expression_at(pool, out->value);
    const bool may_grow = f.op == OP_EXP && node.depends & ON_GIVENS;
    if (!is_partial(f.op) || node.op != f.op || may_grow)
        return FMSS_OK;
    interval *ranges = NULL;
    ALLOCATE(ranges, f.count, pool->memory, in->error);
    for (size_t i = 0; i < f.count; i++)
        ranges[i] = expression_at(pool, arguments[i]).range;
    if (operation_is_defined(f, ranges))
        return FMSS_OK;

    const expr serial = expression_constant(pool, (double)in->hazards.all.count);
    const hazard added = {out->value, expression_binary(pool, OP_LIST, out->value, serial), where};
    APPEND(in->hazards.all, added, pool->memory, in->error);
    out->danger = risk_of_both(pool, out->danger, (risk){true, added.marker});
    if (condition_of(pool, node).kind == RADICAND)
        out->value = with_radicand_raised(pool, node);
    return FMSS_OK;
}

/* ---- Checking them --------------------------------------------------------------------------- */

/* An expression that is 1 where the root needs the value of the node at `wanted`, and else 0. */
static fmss_status where_needed(expression_pool *pool, const walk *path, size_t wanted, expr *out,
                                fmss_error *error)
{
    const expr never = expression_constant(pool, 0);
    expr *needs = NULL;
    ALLOCATE(needs, path->nodes.count, path->memory, error);
    for (size_t at = 0; at < path->nodes.count; at++) {
        const expression_node node = expression_at(pool, path->nodes.items[at]);
        LIST(expr) below = {0};
        for (size_t i = 0; at > wanted && i < node.count; i++)
            APPEND(below, needs[walk_position(path, node.arguments[i])], path->memory, error);
        if (below.count == 0) {
            needs[at] = at == wanted ? expression_constant(pool, 1) : never;
        } else if (node.op == OP_IF) {
            const expr taken[] = {node.arguments[0], below.items[1], below.items[2]};
            needs[at] = expression_binary(pool, OP_MAX, below.items[0],
                                          expression_apply(pool, OP_IF, 0, 3, taken));
        } else {
            needs[at] = expression_apply(pool, OP_MAX, 0, below.count, below.items);
        }
    }
    *out = needs[path->nodes.count - 1];
    return FMSS_OK;
}

/* Whether the node can glide to zero as the unknowns move, while none of its arguments does. */
static bool can_glide_to_zero(expression_node node)
{
    const bool zero_is_inherited =
        node.op == OP_PRODUCT || node.op == OP_DIVIDE || node.op == OP_ABS || node.op == OP_UNIT;
    return node.depends & ON_UNKNOWNS && interval_holds(node.range, 0) && !zero_is_inherited;
}

/* How near to zero the last of `parts` counts as zero, for a search only comes near one. What is
 * zero only by the state of a unit needs no such allowance, and may be as small as it likes. */
static double blur_of(const expression_pool *pool, const walk *parts)
{
    bool glides = false;
    double size = 0; /* Of the last part that has a finite one: as a rule, the whole. */
    for (size_t at = 0; at < parts->nodes.count; at++) {
        const expression_node node = expression_at(pool, parts->nodes.items[at]);
        glides = glides || can_glide_to_zero(node);
        if (isfinite(interval_magnitude(node.range)))
            size = interval_magnitude(node.range);
    }
    return glides ? 1e-13 * size : 0;
}

/* Where a sum is zero, neither of its sides is larger than all its terms but the largest. */
static double size_at_balance(const expression_pool *pool, expression_node sum)
{
    double largest = 0;
    double rest = 0;
    for (size_t i = 0; i < sum.count; i++) {
        const double size = interval_magnitude(expression_at(pool, sum.arguments[i]).range);
        rest += lesser(size, largest);
        largest = greater(size, largest);
    }
    return rest;
}

/* How far from zero a node can lie where the two sides of a difference in it tie. `known` has the
 * same for the parts before it. */
static double tie_of(const expression_pool *pool, const walk *parts, const double *known,
                     expression_node node)
{
    if (node.op == OP_SUM)
        return 2 * TIE * size_at_balance(pool, node);
    if (node.op != OP_PRODUCT && node.op != OP_DIVIDE)
        return 0;
    const interval a = interval_abs(expression_at(pool, node.arguments[0]).range);
    const interval b = interval_abs(expression_at(pool, node.arguments[1]).range);
    const double first = known[walk_position(parts, node.arguments[0])];
    const double second = known[walk_position(parts, node.arguments[1])];
    return node.op == OP_DIVIDE ? first / b.low : first * b.high + second * a.high;
}

/* The value that the quantity must pass if it is to be positive, and else reach. */
static fmss_status find_limit(const expression_pool *pool, condition rule, arena *scratch,
                              double *limit, fmss_error *error)
{
    walk parts = {.memory = scratch};
    TRY(walk_from(&parts, pool, rule.quantity, error));
    *limit = rule.kind == POSITIVE ? blur_of(pool, &parts) : 0;
    if (rule.kind != RADICAND)
        return FMSS_OK;
    double *ties = NULL;
    ALLOCATE(ties, parts.nodes.count, scratch, error);
    for (size_t at = 0; at < parts.nodes.count; at++) {
        const double tie = tie_of(pool, &parts, ties, expression_at(pool, parts.nodes.items[at]));
        ties[at] = isfinite(tie) ? tie : 0;
    }
    *limit = -ties[parts.nodes.count - 1];
    return FMSS_OK;
}

/* A condition, and where it must hold. */
typedef struct domain_claim {
    condition rule;
    expr needed;
    expression_pool *pool;
    size_t unknown_count;
    const interval *box;
} domain_claim;

static fmss_status look_in_box(domain_claim tested, arena *scratch, lapse *found, fmss_error *error)
{
    expression_pool *pool = tested.pool;
    double limit = 0;
    TRY(find_limit(pool, tested.rule, scratch, &limit, error));
    const expr guarded[] = {tested.needed, tested.rule.quantity,
                            expression_constant(pool, 1 + 2 * fabs(limit))};
    const expectation_request request = {.pool = pool,
                                         .measured.root =
                                             expression_apply(pool, OP_IF, 0, 3, guarded),
                                         .unknown_count = tested.unknown_count,
                                         .box = tested.box,
                                         .end = LOWER,
                                         .as_found = true};
    TRY(expression_status(pool, NOWHERE, error));
    furthest_state least = {.value = expression_at(pool, request.measured.root).range.low};
    if (least.value <= limit)
        TRY(ugf_extreme(&request, scratch, &least, error));
    found->exists = tested.rule.kind == POSITIVE ? least.value <= limit : least.value < limit;
    found->near = least.value > 0 && expression_at(pool, tested.needed).depends & ON_UNKNOWNS;
    return FMSS_OK;
}

static fmss_status look_over_time(domain_claim tested, double cycle, arena *scratch, lapse *found,
                                  fmss_error *error)
{
    for (size_t which = 0; which < STRETCH_COUNT && !found->exists; which++) {
        time_stretch span;
        expr roots[] = {tested.rule.quantity, tested.needed};
        TRY(stretch_copy(tested.pool, COUNT_OF(roots), roots, which, cycle, scratch, &span, error));
        domain_claim within = {tested.rule, roots[1], &span.pool, span.box.count, span.box.items};
        within.rule.quantity = roots[0];
        found->by_time = span.end;
        if (!span.overflows)
            TRY(look_in_box(within, scratch, found, error));
    }
    return FMSS_OK;
}

static fmss_status find_lapse(binder *in, condition rule, expr needed, lapse *found)
{
    expression_pool *pool = in->pool;
    const domain_claim tested = {rule, needed, pool, in->supports.count, in->supports.items};
    const bool clocked =
        (expression_at(pool, rule.quantity).depends | expression_at(pool, needed).depends) &
        ON_GIVENS;
    arena scratch = {0};
    *found = (lapse){0};
    const fmss_status status =
        clocked ? look_over_time(tested, in->hazards.cycle, &scratch, found, in->error)
                : look_in_box(tested, &scratch, found, in->error);
    arena_free(&scratch);
    return status;
}

fmss_status check_sign(binder *in, expr value, bool strictly, lapse *found)
{
    const double low = expression_at(in->pool, value).range.low;
    *found = (lapse){0};
    if (strictly ? low > 0 : low >= 0)
        return FMSS_OK;
    const condition rule = {.quantity = value, .kind = strictly ? POSITIVE : RADICAND};
    return find_lapse(in, rule, expression_constant(in->pool, 1), found);
}

static fmss_status check_hazard(binder *in, const walk *path, const hazard *checked)
{
    const condition rule = condition_of(in->pool, expression_at(in->pool, checked->node));
    expr needed = 0;
    lapse found;
    TRY(where_needed(in->pool, path, walk_position(path, checked->marker), &needed, in->error));
    TRY(expression_status(in->pool, checked->where, in->error));
    TRY(find_lapse(in, rule, needed, &found));
    if (!found.exists)
        return FMSS_OK;
    if (found.near)
        return REFUSE(in->error, checked->where,
                      "this expression can %s, or come so near it that it has no bound; keep "
                      "clear of 0, as in if(x > 0.001, 1 / x, 0)",
                      rule.fault);
    return REFUSE(in->error, checked->where,
                  "this expression can %s%s; narrow its values, or guard it with if(...)",
                  rule.fault, found.by_time > 0 ? " at some time" : "");
}

/* The hazard whose marker `e` is, or NULL. */
static const hazard *hazard_marked(const binder *in, expr e)
{
    const expression_node node = expression_at(in->pool, e);
    if (node.op != OP_LIST || expression_at(in->pool, node.arguments[1]).op != OP_CONSTANT)
        return NULL;
    const size_t serial = (size_t)expression_at(in->pool, node.arguments[1]).range.low;
    return in->hazards.all.items[serial].marker == e ? &in->hazards.all.items[serial] : NULL;
}

/* A hazard is marked after those within its arguments, so each is checked with those cleared. */
static fmss_status check_hazards(binder *in, expr markers, arena *scratch)
{
    walk path = {.memory = scratch};
    TRY(walk_from(&path, in->pool, markers, in->error));
    for (size_t at = 0; at < path.nodes.count; at++) {
        const hazard *checked = hazard_marked(in, path.nodes.items[at]);
        if (checked != NULL)
            TRY(check_hazard(in, &path, checked));
    }
    return FMSS_OK;
}

fmss_status check_domain(binder *in, risk danger)
{
    if (!danger.exists)
        return FMSS_OK;
    arena scratch = {0};
    const fmss_status status = check_hazards(in, danger.markers, &scratch);
    arena_free(&scratch);
    return status;
}

fmss_status expose_roots(binder *in, risk danger, expr *value)
{
    expression_pool *pool = in->pool;
    walk path = {.memory = in->scratch};
    TRY(danger.exists ? walk_from(&path, pool, danger.markers, in->error) : FMSS_OK);
    for (size_t at = 0; at < path.nodes.count; at++) {
        const hazard *root = hazard_marked(in, path.nodes.items[at]);
        if (root == NULL)
            continue;
        const condition rule = condition_of(pool, expression_at(pool, root->node));
        expr valid[] = {0, 0, expression_constant(pool, 1)};
        double limit = 0;
        if (rule.kind != RADICAND)
            continue;
        TRY(where_needed(pool, &path, at, &valid[0], in->error));
        TRY(find_limit(pool, rule, in->scratch, &limit, in->error));
        valid[1] = expression_at_least(pool, rule.quantity, expression_constant(pool, limit));
        *value = expression_binary(pool, OP_DIVIDE, *value,
                                   expression_apply(pool, OP_IF, 0, COUNT_OF(valid), valid));
    }
    return FMSS_OK;
}
