#include "model/domain.h"

#include "fuzzy/walk.h"
#include "ugf/expectation.h"

/* A quantity that must stay above 0, or at least reach it, for an operation to have a value. */
typedef struct condition {
    expr quantity;
    bool strict;
    const char *fault;
} condition;

static condition power_condition(expression_pool *pool, const expr *x)
{
    const interval exponent = expression_at(pool, x[1]).range;
    if (exponent.low == exponent.high && exponent.low == floor(exponent.low))
        return (condition){expression_unary(pool, OP_ABS, x[0]), true,
                           "raise 0 to a negative power"};
    if (exponent.low < 0)
        return (condition){x[0], true, "raise a number that is not positive to a negative power"};
    return (condition){x[0], false, "raise a negative number to a power that is not whole"};
}

static condition condition_of(expression_pool *pool, expression_node node)
{
    const expr *x = node.arguments;
    switch (node.op) {
    case OP_DIVIDE:
        return (condition){expression_unary(pool, OP_ABS, x[1]), true, "divide by zero"};
    case OP_POWER:
        return power_condition(pool, x);
    case OP_SQRT:
        return (condition){x[0], false, "take the root of a negative number"};
    case OP_LOG:
        return (condition){x[0], true, "take the logarithm of a number that is not positive"};
    case OP_EXP:
        return (condition){expression_subtract(pool, expression_constant(pool, 709), x[0]), false,
                           "overflow in exp"};
    default:
        return (condition){expression_apply(pool, OP_MIN, 0, node.count, x), false,
                           "give stages a negative speed"};
    }
}

/* An expression that is 1 where the root needs the value of the node at `position`, and else 0. */
static fmss_status where_needed(expression_pool *pool, const walk *path, size_t position, expr *out,
                                fmss_error *error)
{
    const expr never = expression_constant(pool, 0);
    expr *needs = NULL;
    ALLOCATE(needs, path->nodes.count, path->memory, error);
    for (size_t at = 0; at < path->nodes.count; at++) {
        const expression_node node = expression_at(pool, path->nodes.items[at]);
        LIST(expr) below = {0};
        for (size_t i = 0; at > position && i < node.count; i++)
            APPEND(below, needs[walk_position(path, node.arguments[i])], path->memory, error);
        if (below.count == 0) {
            needs[at] = at == position ? expression_constant(pool, 1) : never;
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

static fmss_status check_hazard(problem *bound, const walk *path, hazard risk, const interval *box,
                                fmss_error *error)
{
    expression_pool *pool = &bound->pool;
    const condition rule = condition_of(pool, expression_at(pool, risk.node));
    expr guarded[] = {0, rule.quantity, expression_constant(pool, 1)};
    TRY(where_needed(pool, path, walk_position(path, risk.node), &guarded[0], error));
    const expectation_request request = {
        pool, expression_apply(pool, OP_IF, 0, 3, guarded), bound->unknowns.count, box, LOWER, NULL,
        0};
    TRY(expression_status(pool, risk.where, error));

    /* A search only comes near a zero, and the range of an expression is found to rounding. */
    const double size = interval_magnitude(expression_at(pool, rule.quantity).range);
    const double blur = expression_at(pool, rule.quantity).depends & ON_UNKNOWNS && isfinite(size)
                            ? 1e-13 * size
                            : 0;
    extreme least;
    TRY(ugf_extreme(&request, path->memory, &least, error));
    if (rule.strict ? least.value > blur : least.value >= 0)
        return FMSS_OK;
    return REFUSE(error, risk.where,
                  "this expression can %s; narrow its values, or guard it with if(...)",
                  rule.fault);
}

static fmss_status check_hazards(problem *bound, expr root, arena *scratch, fmss_error *error)
{
    walk path = {.memory = scratch};
    interval *box = NULL;
    TRY(walk_from(&path, &bound->pool, root, error));
    for (size_t i = 0; i < bound->hazards.count; i++) {
        if (walk_position(&path, bound->hazards.items[i].node) == NOT_WALKED)
            continue;
        if (box == NULL) {
            ALLOCATE(box, bound->unknowns.count, scratch, error);
            for (size_t u = 0; u < bound->unknowns.count; u++)
                box[u] = bound->unknowns.items[u].number.support;
        }
        TRY(check_hazard(bound, &path, bound->hazards.items[i], box, error));
    }
    return FMSS_OK;
}

fmss_status check_domain(problem *bound, expr root, fmss_error *error)
{
    if (bound->hazards.count == 0)
        return FMSS_OK;
    arena scratch = {0};
    const fmss_status status = check_hazards(bound, root, &scratch, error);
    arena_free(&scratch);
    return status;
}
