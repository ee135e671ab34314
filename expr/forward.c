#include "expr/forward.h"

static const interval UNMOVED = {0, 0};

static bool is_moved(step_slope slope)
{
    return trend_of_slope(slope.plain) != FLAT;
}

static interval hull_from(size_t first, const tape_step *step, const step_slope *known)
{
    interval hull = known[step->arguments[first]].of_log;
    for (size_t i = first + 1; i < step->f.count; i++)
        hull = interval_hull(hull, known[step->arguments[i]].of_log);
    return hull;
}

static bool has_no_negative(size_t count, const interval *x)
{
    for (size_t i = 0; i < count; i++)
        if (x[i].low < 0)
            return false;
    return true;
}

/* That of a sum of positive terms lies among theirs. */
static interval slope_of_log(const tape_step *step, const interval *x, const step_slope *known)
{
    const step_slope first = known[step->arguments[0]];
    const step_slope second = known[step->arguments[step->f.count > 1]];
    switch (step->f.op) {
    case OP_PRODUCT:
        return interval_add(first.of_log, second.of_log);
    case OP_DIVIDE:
        return interval_subtract(first.of_log, second.of_log);
    case OP_POWER:
        return interval_add(interval_multiply(first.of_log, x[1]),
                            is_moved(second) ? interval_multiply(second.plain, interval_log(x[0]))
                                             : UNMOVED);
    case OP_SQRT:
        return interval_multiply(first.of_log, interval_point(0.5));
    case OP_EXP:
        return first.plain;
    case OP_IF:
        return is_moved(first) ? WHOLE_LINE : hull_from(1, step, known);
    case OP_SUM:
    case OP_MIN:
    case OP_MAX:
        return has_no_negative(step->f.count, x) ? hull_from(0, step, known) : WHOLE_LINE;
    default:
        return WHOLE_LINE;
    }
}

static step_slope slope_of_step(const tape *program, size_t at, interval *scratch,
                                const step_slope *known)
{
    const tape_step *step = &program->steps[at];
    interval *x = scratch + 2 * program->step_count;
    interval *local = x + step->f.count;
    interval plain = UNMOVED;
    bool moved = false;
    for (size_t i = 0; i < step->f.count; i++) {
        x[i] = scratch[step->arguments[i]];
        moved = moved || is_moved(known[step->arguments[i]]);
    }
    if (!moved)
        return (step_slope){UNMOVED, UNMOVED};
    operation_slopes(step->f, x, scratch[at], local);
    for (size_t i = 0; i < step->f.count; i++)
        plain = interval_add(plain, interval_multiply(local[i], known[step->arguments[i]].plain));
    const interval of_log = slope_of_log(step, x, known);
    if (interval_holds(scratch[at], 0) && !isfinite(of_log.high - of_log.low))
        return (step_slope){plain, scratch[at].low < 0 ? WHOLE_LINE : of_log};
    plain = interval_meet(interval_multiply(of_log, scratch[at]), plain);
    return (step_slope){plain, interval_meet(interval_divide(plain, scratch[at]), of_log)};
}

void tape_forward_slopes(const tape *program, size_t input, interval *scratch, step_slope *slopes)
{
    for (size_t at = 0; at < program->input_count; at++)
        slopes[at] = (step_slope){UNMOVED, UNMOVED};
    slopes[input].plain = interval_point(1);
    slopes[input].of_log = interval_divide(interval_point(1), scratch[input]);
    for (size_t at = program->input_count; at < program->step_count; at++)
        slopes[at] = slope_of_step(program, at, scratch, slopes);
}
