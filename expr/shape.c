#include "expr/shape.h"

#include "fuzzy/gamma.h"

/* ---- By degrees ------------------------------------------------------------------------------ */

/* A ratio of two straight lines is monotone between its poles, and so is a monotone function of
 * one. This follows the degrees of each step as a rational function of one input. */

/* Degrees are kept in the scratch as intervals: the numerator's, then the denominator's. */
typedef interval degrees;

static const degrees INDEPENDENT = {0, 0};
static const degrees MONOTONE = {100, 0}; /* Monotone, and not rational. */
static const degrees ANY_SHAPE = {200, 0};

static bool is_independent(degrees d)
{
    return d.low == 0 && d.high == 0;
}

static bool is_ratio_of_lines(degrees d)
{
    return d.low <= 1 && d.high <= 1;
}

static degrees rational_degrees(const tape_step *step, const degrees *known)
{
    degrees d = known[step->arguments[0]];
    for (size_t i = 1; i < step->f.count && is_ratio_of_lines(d); i++) {
        const degrees next = known[step->arguments[i]];
        if (step->f.op == OP_PRODUCT)
            d = (degrees){d.low + next.low, d.high + next.high};
        else if (step->f.op == OP_DIVIDE)
            d = (degrees){d.low + next.high, d.high + next.low};
        else
            d = (degrees){greater(d.low + next.high, next.low + d.high), d.high + next.high};
    }
    return d;
}

/* Whether the operation is monotone in this argument, wherever the others are held. */
static bool passes_monotone(const tape_step *step, size_t argument, const interval *ranges)
{
    const interval first = ranges[step->arguments[0]];
    if (step->f.op == OP_ABS || step->f.op == OP_POWER || (step->f.op == OP_IF && argument == 0))
        return first.low >= 0;
    if (step->f.op == OP_GAMMA)
        return !interval_holds(first, GAMMA_FUNCTION_LEAST);
    return step->f.op != OP_LIST;
}

static degrees step_degrees(const tape_step *step, const degrees *known, const interval *ranges)
{
    size_t dependent_count = 0;
    size_t dependent = 0;
    for (size_t i = 0; i < step->f.count; i++)
        if (!is_independent(known[step->arguments[i]])) {
            dependent_count++;
            dependent = i;
        }
    if (dependent_count == 0)
        return INDEPENDENT;

    const operation op = step->f.op;
    if (op == OP_SUM || op == OP_MARGIN || op == OP_PRODUCT || op == OP_DIVIDE) {
        const degrees d = rational_degrees(step, known);
        if (is_ratio_of_lines(d))
            return d;
    }
    return dependent_count == 1 && known[step->arguments[dependent]].low < ANY_SHAPE.low &&
                   passes_monotone(step, dependent, ranges)
               ? MONOTONE
               : ANY_SHAPE;
}

bool tape_is_endwise(const tape *program, size_t output, size_t input, interval *scratch)
{
    degrees *known = scratch + program->step_count;
    const size_t last = program->outputs[output];
    for (size_t at = 0; at <= last; at++)
        known[at] =
            at == input ? (degrees){1, 0} : step_degrees(&program->steps[at], known, scratch);
    return known[last].low < ANY_SHAPE.low;
}
