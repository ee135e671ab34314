#include "model/bind/stretch.h"

#include "markov/chain.h"

#define HUGE_VALUE 1e150

enum {
    DOUBLINGS = 4,            /* Along one stretch. */
    STRETCHES_IN_A_CYCLE = 5, /* Those before the first maintenance. */
};

/* The box has room for it. */
static expr add_unknown(time_stretch *span, interval range)
{
    span->box.items[span->box.count] = range;
    return expression_unknown(&span->pool, span->box.count++, range);
}

static double start_of(size_t which, double cycle)
{
    return ldexp(cycle > 0 ? cycle : 1, DOUBLINGS * ((int)which - STRETCHES_IN_A_CYCLE));
}

static void add_clocks(time_stretch *span, size_t which, double cycle)
{
    span->end = start_of(which + 1, cycle);
    span->time = span->age = add_unknown(span, (interval){start_of(which, cycle), span->end});
    if (cycle > 0 && which >= STRETCHES_IN_A_CYCLE)
        span->age = add_unknown(span, (interval){start_of(0, cycle), cycle});
}

/* Judged before the node is built, which would fold a value that underflows to a plain 0. */
static bool overflows(const time_stretch *span, expression_node node)
{
    interval x[2] = {0};
    for (size_t i = 0; i < node.count; i++)
        x[i] = expression_at(&span->pool, walk_image(&span->path, node.arguments[i])).range;
    if (node.op == OP_POWER && !operation_is_defined(node_application(node), x))
        return false;
    const interval size = interval_abs(operation_range(node_application(node), x));
    const bool may_be_zero = node.op == OP_POWER && interval_holds(x[0], 0);
    return size.high > HUGE_VALUE || (size.low < 1 / HUGE_VALUE && !may_be_zero);
}

static bool put_in_stretch(void *context, expr e, expression_node node, expr *image)
{
    time_stretch *span = context;
    (void)e;
    if ((node.op == OP_EXP || node.op == OP_POWER) && node.depends & ON_GIVENS)
        span->overflows = span->overflows || overflows(span, node);
    if (node.op != OP_UNKNOWN)
        return false;
    *image = node.index == CLOCK_TIME  ? span->time
             : node.index == CLOCK_AGE ? span->age
                                       : add_unknown(span, node.range);
    return true;
}

fmss_status stretch_copy(const expression_pool *from, size_t count, expr *roots, size_t which,
                         double cycle, arena *memory, time_stretch *out, fmss_error *error)
{
    *out = (time_stretch){.pool = {.memory = memory}, .path = {.memory = memory}};
    for (size_t i = 0; i < count; i++)
        TRY(walk_add(&out->path, from, roots[i], error));
    if (!LIST_RESERVE(out->box, out->path.nodes.count + 2, memory))
        return OUT_OF_MEMORY(error);
    add_clocks(out, which, cycle);
    expr last = 0;
    TRY(walk_rewrite(&out->path, from, &out->pool, put_in_stretch, out, &last, error));
    for (size_t i = 0; i < count; i++)
        roots[i] = walk_image(&out->path, roots[i]);
    return FMSS_OK;
}
