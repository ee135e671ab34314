/* Passes down the tree what matters of each part's value, so that terms can merge early: to a
 * demand of 5, a series system's parts need only say whether they reach 5. */
#include "ugf/role.h"

#include <float.h>

/* Wide enough that no tie and no rounding can cross it. */
static const double GUARD = 10 * TIE;

static double finite_size(interval a)
{
    return greater(isfinite(a.low) ? fabs(a.low) : 0, isfinite(a.high) ? fabs(a.high) : 0);
}

interval window_before_adding(interval window, interval rest)
{
    const double guard = GUARD * (finite_size(window) + finite_size(rest));
    return interval_add(interval_subtract(window, rest), (interval){-guard, guard});
}

static interval range_of(const composer *c, expr e)
{
    return expression_at(c->pool, e).range;
}

/* Each addend's window, from the sum of those before it and of those after. */
static void sum_windows(const composer *c, expression_node node, interval window, term_role *roles)
{
    interval before = {0, 0};
    interval after = {0, 0};
    for (size_t i = 0; i < node.count; i++) {
        roles[i].window = before;
        before = interval_add(before, range_of(c, node.arguments[i]));
    }
    for (size_t i = node.count; i-- > 0;) {
        roles[i].window = window_before_adding(window, interval_add(roles[i].window, after));
        after = interval_add(after, range_of(c, node.arguments[i]));
    }
}

/* Of a value from which `other` is taken. To reach `other` is to have a margin of 0 or more, with
 * no rounding to guard against. */
static interval margin_window(interval window, interval other)
{
    interval wide = window_before_adding(window, interval_negate(other));
    if (window.high < 0)
        wide.high = lesser(wide.high, nextafter(other.high, WHOLE_LINE.low));
    return wide;
}

static interval argument_window(const composer *c, expression_node node, size_t i, interval window)
{
    const interval other = range_of(c, node.arguments[node.count == 2 ? 1 - i : 0]);
    switch (node.op) {
    case OP_UNIT:
        return window;
    case OP_MIN:
    case OP_MAX:
    case OP_KTH:
        return (interval){interval_clamp(node.range, window.low),
                          interval_clamp(node.range, window.high)};
    case OP_STAGES:
        return (interval){window.low, WHOLE_LINE.high};
    case OP_PRODUCT:
        return other.low == other.high
                   ? window_before_adding(interval_divide(window, other), interval_point(0))
                   : WHOLE_LINE;
    case OP_MARGIN:
        return margin_window(i == 0 ? window : interval_negate(window), other);
    case OP_FLOW:
        return (interval){WHOLE_LINE.low, lesser(window.high, node.range.high)};
    case OP_STEP:
        /* Turned inside out, so that 0 is above it. */
        return (interval){0, -DBL_MIN};
    default:
        return WHOLE_LINE;
    }
}

fmss_status argument_roles(composer *c, expression_node node, term_role purpose, term_role **out)
{
    term_role *roles = NULL;
    interval *slopes = NULL;
    ALLOCATE(roles, node.count, c->memory, c->error);
    arena_reset(&c->scratch);
    TRY(node_slopes(c->pool, node, &c->scratch, &slopes, c->error));
    for (size_t i = 0; i < node.count; i++) {
        roles[i].effect = trend_chain(purpose.effect, trend_of_slope(slopes[i]));
        roles[i].window = argument_window(c, node, i, purpose.window);
    }
    if (node.op == OP_SUM)
        sum_windows(c, node, purpose.window, roles);
    *out = roles;
    return FMSS_OK;
}
