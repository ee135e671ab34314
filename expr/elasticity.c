/* Encloses each step's elasticity: the slope of its logarithm by that of the input. Those of
 * factors add up, and that of a sum of positive terms lies among theirs. */
#include "expr/elasticity.h"

static const interval UNMOVED = {0, 0};

static bool is_moved(interval elasticity)
{
    return trend_of_slope(elasticity) != FLAT;
}

static interval hull_from(size_t first, const tape_step *step, const interval *known)
{
    interval hull = known[step->arguments[first]];
    for (size_t i = first + 1; i < step->f.count; i++)
        hull = interval_hull(hull, known[step->arguments[i]]);
    return hull;
}

static bool has_no_negative(const tape_step *step, const interval *ranges)
{
    for (size_t i = 0; i < step->f.count; i++)
        if (ranges[step->arguments[i]].low < 0)
            return false;
    return true;
}

static interval step_elasticity(const tape_step *step, const interval *known,
                                const interval *ranges)
{
    const uint32_t *of = step->arguments;
    if (step->f.count == 0 || !is_moved(hull_from(0, step, known)))
        return UNMOVED;
    switch (step->f.op) {
    case OP_PRODUCT:
        return interval_add(known[of[0]], known[of[1]]);
    case OP_DIVIDE:
        return interval_subtract(known[of[0]], known[of[1]]);
    case OP_POWER:
        return is_moved(known[of[1]]) ? WHOLE_LINE : interval_multiply(known[of[0]], ranges[of[1]]);
    case OP_SQRT:
        return interval_multiply(known[of[0]], interval_point(0.5));
    case OP_IF:
        return is_moved(known[of[0]]) ? WHOLE_LINE : hull_from(1, step, known);
    case OP_SUM:
    case OP_MIN:
    case OP_MAX:
        return has_no_negative(step, ranges) ? hull_from(0, step, known) : WHOLE_LINE;
    default:
        return WHOLE_LINE;
    }
}

trend trend_by_elasticity(const tape *program, size_t output, size_t input, interval *scratch)
{
    interval *known = scratch + program->step_count;
    const size_t last = program->outputs[output];
    if (scratch[input].low <= 0 || scratch[last].low < 0)
        return MIXED;
    for (size_t at = 0; at <= last; at++)
        known[at] =
            at == input ? interval_point(1) : step_elasticity(&program->steps[at], known, scratch);
    return trend_of_slope(known[last]);
}
