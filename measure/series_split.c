/* The adequacy becomes a list of conditions that must all hold. Those that share a unit make one
 * module. */
#include "measure/series_split.h"

#include "expr/groups.h"
#include "expr/trends.h"

typedef struct series_splitter {
    expression_pool *pool;
    const interval *box;
    side end;
    walk path;
    trend *trends;         /* Of the adequacy in each node of the walk. */
    size_t node_count;     /* Of the adequacy's copy. */
    double *least;         /* For each of those, as least_positive says. */
    LIST(expr) conditions; /* Each holds where it is not negative. */
    arena *memory;
    fmss_error *error;
} series_splitter;

/* An unknown that moves every joint state the same way stands at one end in all of them. */
static bool pin_unknown(void *context, expr e, expression_node node, expr *image)
{
    const series_splitter *s = context;
    if (node.op != OP_UNKNOWN)
        return false;
    const trend effect = s->trends[walk_position(&s->path, e)];
    const interval cut = s->box[node.index];
    *image = effect == MIXED && cut.low < cut.high
                 ? expression_unknown(s->pool, node.index, cut)
                 : expression_constant(s->pool, interval_end(cut, trend_side(effect, s->end)));
    return true;
}

/* The one argument with units, if the node rises with it whatever value that takes; or `count`. */
static size_t rising_argument(const expression_pool *pool, expression_node node)
{
    const bool scales = node.op == OP_PRODUCT || node.op == OP_DIVIDE;
    size_t found = node.count;
    for (size_t i = 0; i < node.count; i++) {
        const expression_node argument = expression_at(pool, node.arguments[i]);
        if (argument.depends & ON_UNITS ? found < node.count : scales && argument.range.low <= 0)
            return node.count;
        found = argument.depends & ON_UNITS ? i : found;
    }
    const bool in_any = node.op == OP_SUM || node.op == OP_PRODUCT || node.op == OP_STEP;
    const bool in_first = node.op == OP_MARGIN || node.op == OP_DIVIDE;
    return in_any || (in_first && found == 0) ? found : node.count;
}

/* Adds conditions whose minimum is `e`. A rising function of a minimum is the minimum of its
 * values. Definitions that share minima could multiply the conditions, and so their number is held.
 */
static fmss_status add_conditions(series_splitter *s, expr e)
{
    const expression_node node = expression_at(s->pool, e);
    const size_t inner = rising_argument(s->pool, node);
    const size_t first = s->conditions.count;
    if ((node.op != OP_MIN && inner == node.count) || first > 4 * s->node_count) {
        APPEND(s->conditions, e, s->memory, s->error);
        return FMSS_OK;
    }
    if (node.op == OP_MIN) {
        for (size_t i = 0; i < node.count; i++)
            TRY(add_conditions(s, node.arguments[i]));
        return FMSS_OK;
    }
    expr *arguments = arena_copy(s->memory, node.arguments, node.count, sizeof *arguments);
    if (arguments == NULL)
        return OUT_OF_MEMORY(s->error);
    TRY(add_conditions(s, node.arguments[inner]));
    for (size_t i = first; i < s->conditions.count; i++) {
        arguments[inner] = s->conditions.items[i];
        s->conditions.items[i] = expression_like(s->pool, node, arguments);
    }
    return FMSS_OK;
}

/* A number that the node reaches unless it is 0; or 0 where none is proved. */
static double least_positive(const series_splitter *s, expression_node node)
{
    double least = INFINITY;
    double product = 1;
    double slowness = 0;
    for (size_t i = 0; i < node.count; i++) {
        least = lesser(least, s->least[node.arguments[i]]);
        product *= s->least[node.arguments[i]];
        slowness += least > 0 ? 1 / s->least[node.arguments[i]] : 0;
    }
    if (node.count == 0 || least == 0)
        return node.range.low == 0 && node.range.high == 0 ? DBL_MAX : greater(node.range.low, 0);
    return node.op == OP_PRODUCT                                   ? product
           : node.op == OP_STAGES                                  ? 1 / slowness
           : node.op == OP_UNIT || operation_is_symmetric(node.op) ? least
                                                                   : greater(node.range.low, 0);
}

/* A product, or stages, that meet a positive demand unless they are 0 ask only that no factor be 0.
 * Such a condition gives way to those. */
static fmss_status open_factors(series_splitter *s, size_t which)
{
    const expression_node condition = expression_at(s->pool, s->conditions.items[which]);
    if (condition.op != OP_MARGIN || condition.arguments[0] >= s->node_count)
        return FMSS_OK;
    const expression_node supply = expression_at(s->pool, condition.arguments[0]);
    const interval demand = expression_at(s->pool, condition.arguments[1]).range;
    if ((supply.op != OP_PRODUCT && supply.op != OP_STAGES) || demand.low <= 0 ||
        s->least[condition.arguments[0]] < demand.high * (1 - TIE / 2) ||
        s->conditions.count > 4 * s->node_count)
        return FMSS_OK;
    for (size_t i = 0; i < supply.count; i++)
        if (s->least[supply.arguments[i]] == 0)
            return FMSS_OK;
    s->conditions.items[which] = expression_constant(s->pool, 0);
    for (size_t i = 0; i < supply.count; i++) {
        const expr enough = expression_constant(s->pool, s->least[supply.arguments[i]]);
        TRY(add_conditions(s, expression_binary(s->pool, OP_MARGIN, supply.arguments[i], enough)));
    }
    return FMSS_OK;
}

/* Drops those that always hold, but for the last if that is all of them. */
static fmss_status list_conditions(series_splitter *s, expr adequacy)
{
    s->node_count = expression_count(s->pool);
    ALLOCATE(s->least, s->node_count, s->memory, s->error);
    for (expr e = 0; e < s->node_count; e++)
        s->least[e] = least_positive(s, expression_at(s->pool, e));
    TRY(add_conditions(s, adequacy));
    size_t kept = 0;
    for (size_t i = 0; i < s->conditions.count; i++) {
        TRY(open_factors(s, i));
        const bool is_last = kept == 0 && i + 1 == s->conditions.count;
        if (is_last || expression_at(s->pool, s->conditions.items[i]).range.low < 0)
            s->conditions.items[kept++] = s->conditions.items[i];
    }
    s->conditions.count = kept;
    return expression_status(s->pool, NOWHERE, s->error);
}

fmss_status split_series(const expression_pool *pool, expr adequacy, const interval *box, side end,
                         arena *memory, series_split *out, fmss_error *error)
{
    series_splitter s = {.pool = &out->pool,
                         .box = box,
                         .end = end,
                         .path = {.memory = memory},
                         .memory = memory,
                         .error = error};
    *out = (series_split){.pool = {.memory = memory}};
    TRY(walk_from(&s.path, pool, adequacy, error));
    TRY(walk_trends(&s.path, pool, memory, &s.trends, error));
    TRY(walk_rewrite(&s.path, pool, s.pool, pin_unknown, &s, &adequacy, error));
    TRY(list_conditions(&s, adequacy));

    /* The least of a minimum is the least of any argument, but one point must serve them all for
     * the greatest. */
    expression_node all = {
        .op = OP_MIN, .count = (uint32_t)s.conditions.count, .arguments = s.conditions.items};
    const dependence links = end == UPPER ? ON_UNITS | ON_UNKNOWNS : ON_UNITS;
    grouping groups;
    TRY(group_arguments(s.pool, all, links, &s.path, memory, &groups, error));
    TRY(join_groups(s.pool, &groups, memory, &all, error));
    out->count = all.count;
    out->adequacies = all.arguments;
    return FMSS_OK;
}
