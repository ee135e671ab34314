/* Arguments that share no unknown take their ends apart. Where they do share, an unknown goes to
 * the end that its trend says, or is tried at both if it is endwise. What is left is a range_end.
 */
#include "expr/envelope.h"

#include "expr/groups.h"
#include "expr/shape.h"
#include "expr/trends.h"

enum {
    MOST_SPLITS = 6, /* Each doubles the expression. */
    MOST_CHOICES = 3,
    DEEPEST_FACTOR = 8
};

/* For each end, its expression plus one; or 0. */
struct known_ends {
    expr after[2];
};

typedef struct enveloper {
    envelope *shell;
    expression_pool *pool;
    arena *scratch;
    walk path, shared;
    size_t splits;
    fmss_error *error;
} enveloper;

static fmss_status end_of(enveloper *b, expr e, side end, expr *out);

static fmss_status add_range_end(enveloper *b, expr e, side end, expr *out)
{
    envelope *shell = b->shell;
    *out = expression_given(b->pool, shell->first_range_end + shell->range_ends.count,
                            expression_at(b->pool, e).range);
    APPEND(shell->range_ends, ((range_end){e, end}), b->pool->memory, b->error);
    return FMSS_OK;
}

static expr outermost(enveloper *b, side end, size_t count, const expr *values)
{
    return expression_apply(b->pool, end == LOWER ? OP_MIN : OP_MAX, 0, count, values);
}

/* ---- Independent arguments ------------------------------------------------------------------- */

/* The values of one argument at which an operation may take an extreme. None if they are not known.
 */
typedef struct choices {
    size_t count;
    expr values[MOST_CHOICES];
} choices;

/* Whether `e` takes every value between its ends. */
static fmss_status is_continuous(enveloper *b, expr e, bool *continuous)
{
    TRY(walk_from(&b->path, b->pool, e, b->error));
    *continuous = true;
    for (size_t i = 0; i < b->path.nodes.count; i++) {
        const expression_node node = expression_at(b->pool, b->path.nodes.items[i]);
        if (node.op == OP_STEP || node.op == OP_IF)
            *continuous =
                *continuous && !(expression_at(b->pool, node.arguments[0]).depends & ON_UNKNOWNS);
    }
    return FMSS_OK;
}

/* Every operation is monotone in each argument on each side of zero. */
static fmss_status list_choices(enveloper *b, expression_node node, size_t which, choices *out)
{
    const expr argument = node.arguments[which];
    const bool may_turn = which == 0 && expression_at(b->pool, argument).range.low < 0 &&
                          (node.op == OP_ABS || node.op == OP_POWER || node.op == OP_IF);
    bool continuous = true;
    if (may_turn || node.op == OP_DIVIDE)
        TRY(is_continuous(b, argument, &continuous));
    if (!continuous)
        return FMSS_OK;
    TRY(end_of(b, argument, LOWER, &out->values[0]));
    TRY(end_of(b, argument, UPPER, &out->values[1]));
    out->count = 2;
    if (may_turn) {
        const expr zero = expression_constant(b->pool, 0);
        out->values[out->count++] = expression_binary(
            b->pool, OP_MIN, expression_binary(b->pool, OP_MAX, zero, out->values[0]),
            out->values[1]);
    }
    return FMSS_OK;
}

/* Only the first two arguments of any operation can have a MIXED trend. */
static fmss_status end_by_arguments(enveloper *b, expr e, expression_node node, side end, expr *out)
{
    interval *slopes = NULL;
    expr *arguments = NULL;
    choices open[2] = {{.count = 1}, {.count = 1}};
    TRY(node_slopes(b->pool, node, b->scratch, &slopes, b->error));
    ALLOCATE(arguments, (size_t)node.count + 1, b->scratch, b->error);
    for (size_t i = 0; i < node.count; i++) {
        const trend effect = trend_of_slope(slopes[i]);
        if (effect != MIXED || !(expression_at(b->pool, node.arguments[i]).depends & ON_UNKNOWNS)) {
            TRY(end_of(b, node.arguments[i], trend_side(effect, end), &arguments[i]));
            if (i < 2)
                open[i].values[0] = arguments[i];
        } else if (i < 2) {
            open[i].count = 0;
            TRY(list_choices(b, node, i, &open[i]));
        }
    }
    expr corners[MOST_CHOICES * MOST_CHOICES];
    const size_t count = open[0].count * open[1].count;
    for (size_t k = 0; k < count; k++) {
        arguments[0] = open[0].values[k / open[1].count];
        arguments[1] = open[1].values[k % open[1].count];
        corners[k] = expression_like(b->pool, node, arguments);
    }
    if (count == 0)
        return add_range_end(b, e, end, out);
    *out = outermost(b, end, count, corners);
    return FMSS_OK;
}

/* ---- Shared unknowns ------------------------------------------------------------------------- */

static bool is_free(expression_node node)
{
    return node.op == OP_UNKNOWN && node.depends == ON_UNKNOWNS;
}

/* Puts unknowns at ends. `trends` has one for each node of `e`'s walk; a MIXED one stays. */
typedef struct pinning {
    enveloper *b;
    const trend *trends;
    side end;
    fmss_status status;
} pinning;

static bool pin(void *context, expr e, expression_node node, expr *image)
{
    pinning *p = context;
    const trend effect = p->trends[walk_position(&p->b->path, e)];
    if (!is_free(node) || effect == MIXED || p->status != FMSS_OK)
        return false;
    p->status = end_of(p->b, e, trend_side(effect, p->end), image);
    return p->status == FMSS_OK;
}

static fmss_status pin_by(enveloper *b, const trend *trends, side end, expr *out)
{
    pinning p = {b, trends, end, FMSS_OK};
    TRY(walk_rewrite(&b->path, b->pool, b->pool, pin, &p, out, b->error));
    return p.status;
}

/* Gives the place in the walk of a shared unknown, if every shared one is endwise. */
static fmss_status find_endwise(enveloper *b, expr e, const grouping *groups, size_t *position)
{
    tape program;
    interval *box = NULL;
    interval *steps = NULL;
    interval range;
    TRY(tape_compile(b->pool, 1, &e, b->scratch, &program, b->error));
    ALLOCATE(box, program.input_count, b->scratch, b->error);
    ALLOCATE(steps, program.scratch_size, b->scratch, b->error);
    for (size_t i = 0; i < b->path.nodes.count; i++) {
        const expression_node node = expression_at(b->pool, b->path.nodes.items[i]);
        if (node.op == OP_UNKNOWN)
            box[tape_input(&program, node.index)] = node.range;
    }
    tape_enclose(&program, box, steps, &range);

    walk_restart(&b->shared);
    for (size_t i = 0; i < groups->met.count; i++)
        TRY(walk_add(&b->shared, b->pool, groups->met.items[i], b->error));
    for (size_t i = 0; i < b->shared.nodes.count; i++) {
        const expression_node node = expression_at(b->pool, b->shared.nodes.items[i]);
        if (!is_free(node))
            continue;
        *position = tape_is_endwise(&program, 0, tape_input(&program, node.index), steps)
                        ? walk_position(&b->path, b->shared.nodes.items[i])
                        : NOT_WALKED;
        if (*position == NOT_WALKED)
            break;
    }
    return FMSS_OK;
}

/* A product of two factors, the first of which has no unknown. */
typedef struct factors {
    expr given, rest;
} factors;

static factors factorize(expression_pool *pool, expr e, size_t depth)
{
    const expression_node node = expression_at(pool, e);
    const expr one = expression_constant(pool, 1);
    if (!(node.depends & ON_UNKNOWNS))
        return (factors){e, one};
    if (depth == DEEPEST_FACTOR || (node.op != OP_PRODUCT && node.op != OP_DIVIDE))
        return (factors){one, e};
    const factors first = factorize(pool, node.arguments[0], depth + 1);
    const factors second = factorize(pool, node.arguments[1], depth + 1);
    const expr given = expression_binary(pool, node.op, first.given, second.given);
    return (factors){given, expression_binary(pool, node.op, first.rest, second.rest)};
}

/* In wind * x * (4 - x), one search of the last two factors serves every wind. */
static fmss_status leave_to_search(enveloper *b, expr e, side end, expr *out)
{
    const factors parts = factorize(b->pool, e, 0);
    const expression_node given = expression_at(b->pool, parts.given);
    if (given.op == OP_CONSTANT || !isfinite(interval_magnitude(given.range)))
        return add_range_end(b, e, end, out);
    return end_of(b, expression_binary(b->pool, OP_PRODUCT, parts.given, parts.rest), end, out);
}

static fmss_status untie(enveloper *b, expr e, const grouping *groups, side end, expr *out)
{
    trend *trends = NULL;
    expr pinned[2];
    TRY(walk_from(&b->path, b->pool, e, b->error));
    TRY(walk_trends(&b->path, b->pool, b->scratch, &trends, b->error));
    TRY(pin_by(b, trends, end, &pinned[0]));
    if (pinned[0] != e)
        return end_of(b, pinned[0], end, out);

    size_t position = NOT_WALKED;
    if (b->splits < MOST_SPLITS)
        TRY(find_endwise(b, e, groups, &position));
    if (position == NOT_WALKED)
        return leave_to_search(b, e, end, out);
    trends[position] = RISING;
    TRY(pin_by(b, trends, LOWER, &pinned[0]));
    TRY(pin_by(b, trends, UPPER, &pinned[1]));
    b->splits++;
    TRY(end_of(b, pinned[0], end, &pinned[0]));
    TRY(end_of(b, pinned[1], end, &pinned[1]));
    b->splits--;
    *out = outermost(b, end, 2, pinned);
    return FMSS_OK;
}

/* ---- Any expression -------------------------------------------------------------------------- */

static fmss_status find_end(enveloper *b, expr e, side end, expr *out)
{
    expression_node node = expression_at(b->pool, e);
    grouping groups;
    if (node.op == OP_UNKNOWN)
        return add_range_end(b, e, end, out);
    TRY(group_arguments(b->pool, node, ON_UNKNOWNS, &b->path, b->scratch, &groups, b->error));
    if (groups_split(node, &groups))
        TRY(join_groups(b->pool, &groups, b->scratch, &node, b->error));
    return groups.count == node.count ? end_by_arguments(b, e, node, end, out)
                                      : untie(b, e, &groups, end, out);
}

static fmss_status end_of(enveloper *b, expr e, side end, expr *out)
{
    envelope *shell = b->shell;
    *out = e;
    if (!(expression_at(b->pool, e).depends & ON_UNKNOWNS))
        return expression_status(b->pool, NOWHERE, b->error);
    while (shell->known.count <= e)
        APPEND(shell->known, ((struct known_ends){{0, 0}}), b->pool->memory, b->error);
    if (shell->known.items[e].after[end] == 0) {
        TRY(find_end(b, e, end, out));
        shell->known.items[e].after[end] = *out + 1;
    }
    *out = shell->known.items[e].after[end] - 1;
    return expression_status(b->pool, NOWHERE, b->error);
}

fmss_status envelope_end(envelope *shell, expr e, side end, expr *out, fmss_error *error)
{
    arena scratch = {0};
    enveloper b = {shell, shell->pool, &scratch, {.memory = &scratch}, {.memory = &scratch},
                   0,     error};
    const fmss_status status = end_of(&b, e, end, out);
    arena_free(&scratch);
    return status;
}
