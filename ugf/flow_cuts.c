#include "ugf/flow_cuts.h"

/* ---- Amounts --------------------------------------------------------------------------------- */

static amount encode(const expression_pool *pool, expr e)
{
    const expression_node node = expression_at(pool, e);
    return node.op == OP_CONSTANT ? node.range.low : -1 - (double)e;
}

amount amount_of(expression_pool *pool, expr e)
{
    if (expression_at(pool, e).range.low >= 0)
        return encode(pool, e);
    return encode(pool, expression_binary(pool, OP_MAX, e, expression_constant(pool, 0)));
}

expr amount_expression(expression_pool *pool, amount value)
{
    return value >= 0 ? expression_constant(pool, value) : (expr)(-1 - value);
}

static interval amount_range(const cutter *k, amount value)
{
    return value >= 0 ? interval_point(value) : expression_at(k->pool, (expr)(-1 - value)).range;
}

static amount build(cutter *k, operation op, amount a, amount b)
{
    const expr e = expression_binary(k->pool, op, amount_expression(k->pool, a),
                                     amount_expression(k->pool, b));
    const expression_node node = expression_at(k->pool, e);
    k->built += 1 + (size_t)node.count;
    k->deepest = node.depth > k->deepest ? node.depth : k->deepest;
    return encode(k->pool, e);
}

static inline amount sum_of(cutter *k, amount a, amount b)
{
    return lesser(a, b) >= 0 ? a + b : a == 0 ? b : b == 0 ? a : build(k, OP_SUM, a, b);
}

static inline amount least_of(cutter *k, amount a, amount b)
{
    return lesser(a, b) >= 0 ? lesser(a, b) : isinf(a) || a == b ? b : build(k, OP_MIN, a, b);
}

/* ---- Steps ----------------------------------------------------------------------------------- */

static bool is_with_source(const network *net, const flow_step *step, size_t placing, uint32_t node)
{
    for (size_t bit = 0; bit < step->during; bit++)
        if (step->nodes[bit] == node)
            return placing >> bit & 1;
    return node == net->source;
}

static void map_placings(cutter *k, const flow_step *step)
{
    const network_link link = k->net->links[step->link];
    for (size_t placing = 0; placing < (size_t)1 << step->during; placing++) {
        const bool tail = is_with_source(k->net, step, placing, link.from);
        const bool head = is_with_source(k->net, step, placing, link.to);
        size_t target = 0;
        for (size_t bit = step->during; bit-- > 0;)
            if (step->staying >> bit & 1)
                target = 2 * target + (placing >> bit & 1);
        k->targets[placing] = (uint16_t)target;
        k->crossed[placing] = tail != head && (tail || link.two_way);
        k->size = target + 1;
    }
}

static void find_leeway(cutter *k, uint32_t node, double *leeway)
{
    leeway[0] = leeway[1] = 0;
    for (size_t later = k->step + 1; later < k->order.count; later++) {
        const size_t i = k->order.steps[later].link;
        const network_link link = k->net->links[i];
        if (link.to == node || (link.two_way && link.from == node))
            leeway[0] += k->most[i];
        if (link.from == node || (link.two_way && link.to == node))
            leeway[1] += k->most[i];
    }
}

void cutter_begin_step(cutter *k, size_t step)
{
    const flow_step *taken = &k->order.steps[step];
    k->step = step;
    map_placings(k, taken);
    for (size_t bit = 0, kept = 0; bit < taken->during; bit++)
        if (taken->staying >> bit & 1)
            find_leeway(k, taken->nodes[bit], k->leeway[kept++]);
}

/* The step backward: from the table of the links after it, to that of those from it on. */
static void look_back(cutter *k, const flow_step *step, const double *after, double *before)
{
    const size_t size = (size_t)1 << step->before;
    map_placings(k, step);
    for (size_t placing = 0; placing < (size_t)1 << step->during; placing++) {
        const double cut =
            after[k->targets[placing]] + (k->crossed[placing] ? k->most[step->link] : 0);
        double *entry = &before[placing & (size - 1)];
        *entry = placing < size ? cut : lesser(*entry, cut);
    }
}

fmss_status cutter_open(cutter *k, arena *memory, fmss_error *error)
{
    size_t widest = 0;
    for (size_t i = 0; i < k->order.count; i++)
        widest = k->order.steps[i].during > widest ? k->order.steps[i].during : widest;
    ALLOCATE(k->targets, (size_t)1 << widest, memory, error);
    ALLOCATE(k->crossed, (size_t)1 << widest, memory, error);
    ALLOCATE(k->futures, k->order.count, memory, error);
    for (size_t i = k->order.count; i-- > 0;) {
        const flow_step *next = i + 1 < k->order.count ? &k->order.steps[i + 1] : NULL;
        ALLOCATE(k->futures[i], next == NULL ? 1 : (size_t)1 << next->before, memory, error);
        if (next != NULL)
            look_back(k, next, k->futures[i + 1], k->futures[i]);
    }
    return FMSS_OK;
}

/* ---- Tables ---------------------------------------------------------------------------------- */

/* No entry matters beyond the most that can still flow, and none at all if that is too little. */
static double bar_of(const cutter *k, const amount *table)
{
    const double *future = k->futures[k->step];
    double most = WHOLE_LINE.high;
    for (size_t i = 0; i < k->size; i++)
        most = lesser(most, amount_range(k, table[i]).high + future[i]);
    return most < k->floor ? 0 : lesser(most, k->ceiling);
}

/* Moving a node to the other side adds at most its leeway to the cut through the links to come. So
 * an entry matters only up to that of its neighbour, plus that leeway. */
static void level_neighbours(const cutter *k, double bar, amount *table)
{
    for (size_t bit = 0, span = 1; span < k->size; bit++, span *= 2) {
        const double in = k->leeway[bit][0];
        const double out = k->leeway[bit][1];
        for (size_t block = 0; block < k->size && lesser(in, out) < bar; block += 2 * span)
            for (size_t i = block; i < block + span; i++) {
                const double with_sink = table[i];
                table[i] = lesser(with_sink, table[i + span] + out);
                table[i + span] = lesser(table[i + span], with_sink + in);
            }
    }
}

void cutter_advance(cutter *k, const amount *before, amount capacity, amount *after)
{
    const flow_step *step = &k->order.steps[k->step];
    const size_t known = ((size_t)1 << step->before) - 1;
    for (size_t i = 0; i < k->size; i++)
        after[i] = WHOLE_LINE.high;
    for (size_t placing = 0; placing < (size_t)1 << step->during; placing++) {
        const amount cut = sum_of(k, before[placing & known], k->crossed[placing] ? capacity : 0);
        amount *entry = &after[k->targets[placing]];
        *entry = least_of(k, *entry, cut);
    }

    const double bar = bar_of(k, after);
    bool crisp = true;
    for (size_t i = 0; i < k->size; i++) {
        after[i] = amount_range(k, after[i]).low >= bar ? bar : after[i];
        crisp &= after[i] >= 0;
    }
    if (crisp)
        level_neighbours(k, bar, after);
}
