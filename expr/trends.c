/* Trends pass down from the root by the signs of the slopes. Where two paths pull a node opposite
 * ways, a pass up from that node weighs one against the other. */
#include "expr/trends.h"

enum {
    MOST_WEIGHINGS = 32
};

/* How a node moves with one below it: its slope, and its slope over its value. The second adds up
 * through a product, whatever the size and the sign of the factors that do not move. */
typedef struct motion {
    interval slope, relative;
} motion;

typedef struct trend_pass {
    const walk *path;
    const expression_pool *pool;
    interval **slopes; /* Of each node by its arguments. */
    motion *motions;
} trend_pass;

static interval intersect(interval a, interval b)
{
    const interval both = {greater(a.low, b.low), lesser(a.high, b.high)};
    return both.low <= both.high ? both : a;
}

static interval ratio(interval a, interval b)
{
    return interval_holds(b, 0) ? WHOLE_LINE : interval_divide(a, b);
}

static motion motion_of(const trend_pass *w, expr e)
{
    return w->motions[walk_position(w->path, e)];
}

/* Of a sum in which one addend moves: a / (a + rest), written so that a occurs once. */
static interval relative_in_sum(const trend_pass *w, expression_node node, size_t moving)
{
    interval rest = {0, 0};
    for (size_t i = 0; i < node.count; i++)
        if (i != moving)
            rest = interval_add(rest, expression_at(w->pool, node.arguments[i]).range);
    const interval own = expression_at(w->pool, node.arguments[moving]).range;
    return ratio(motion_of(w, node.arguments[moving]).relative,
                 interval_add(interval_point(1), ratio(rest, own)));
}

static motion follow(const trend_pass *w, size_t at)
{
    const expression_node node = expression_at(w->pool, w->path->nodes.items[at]);
    motion out = {{0, 0}, {0, 0}};
    size_t moving_count = 0;
    size_t moving = 0;
    for (size_t i = 0; i < node.count; i++) {
        const interval slope = motion_of(w, node.arguments[i]).slope;
        if (trend_of_slope(slope) == FLAT)
            continue;
        out.slope = interval_add(out.slope, interval_multiply(w->slopes[at][i], slope));
        moving_count++;
        moving = i;
    }
    if (moving_count == 0)
        return out;
    out.relative = ratio(out.slope, node.range);
    if (node.op == OP_SUM && moving_count == 1)
        out.relative = intersect(out.relative, relative_in_sum(w, node, moving));
    if (node.op != OP_PRODUCT && node.op != OP_DIVIDE)
        return out;

    const interval second = motion_of(w, node.arguments[1]).relative;
    const interval both = interval_add(motion_of(w, node.arguments[0]).relative,
                                       node.op == OP_PRODUCT ? second : interval_negate(second));
    if (isfinite(interval_magnitude(both))) {
        out.relative = intersect(out.relative, both);
        out.slope = intersect(out.slope, interval_multiply(out.relative, node.range));
    }
    return out;
}

static trend weigh_from(const trend_pass *w, size_t source, motion start)
{
    const size_t count = w->path->nodes.count;
    for (size_t at = 0; at < count; at++)
        w->motions[at] = at < source    ? (motion){{0, 0}, {0, 0}}
                         : at == source ? start
                                        : follow(w, at);
    return trend_of_slope(w->motions[count - 1].slope);
}

/* Moves the node by equal steps, and then by equal shares: the second proves (x - 1) / x. */
static trend weigh(const trend_pass *w, size_t source)
{
    const interval range = expression_at(w->pool, w->path->nodes.items[source]).range;
    const interval one = interval_point(1);
    const trend by_steps = weigh_from(w, source, (motion){one, ratio(one, range)});
    return by_steps != MIXED || range.low <= 0 ? by_steps
                                               : weigh_from(w, source, (motion){range, one});
}

fmss_status walk_trends(const walk *path, const expression_pool *pool, arena *memory, trend **out,
                        fmss_error *error)
{
    const size_t count = path->nodes.count;
    trend_pass w = {.path = path, .pool = pool};
    trend *trends = NULL;
    bool *hopeless = NULL; /* One path alone is MIXED. */
    ALLOCATE(trends, count, memory, error);
    ALLOCATE(hopeless, count, memory, error);
    ALLOCATE(w.slopes, count, memory, error);
    trends[count - 1] = RISING;
    for (size_t at = count, weighings = 0; at-- > 0;) {
        const expression_node node = expression_at(pool, path->nodes.items[at]);
        if (trends[at] == MIXED && !hopeless[at] && node.depends != 0 &&
            weighings++ < MOST_WEIGHINGS) {
            if (w.motions == NULL)
                ALLOCATE(w.motions, count, memory, error);
            trends[at] = weigh(&w, at);
        }
        if (node.count > 0)
            TRY(node_slopes(pool, node, memory, &w.slopes[at], error));
        for (size_t i = 0; i < node.count; i++) {
            const size_t below = walk_position(path, node.arguments[i]);
            const trend effect = trend_chain(trends[at], trend_of_slope(w.slopes[at][i]));
            trends[below] = trend_join(trends[below], effect);
            hopeless[below] = hopeless[below] || effect == MIXED;
        }
    }
    *out = trends;
    return FMSS_OK;
}
