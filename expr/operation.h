/* The operations of an expression: the value and the slopes of each, at a point and over
 * intervals. */
#ifndef FMSS_EXPR_OPERATION_H
#define FMSS_EXPR_OPERATION_H

#include <float.h>
#include <stddef.h>

#include "fuzzy/interval.h"

typedef enum operation {
    OP_CONSTANT,
    OP_UNKNOWN,
    OP_UNIT, /* The argument that the unit's state picks. */

    /* Of any number of arguments, in any order: */
    OP_SUM,
    OP_MIN,
    OP_MAX,
    OP_STAGES, /* 1 / sum(1 / x), and 0 if any x is 0. */
    OP_KTH,    /* The k-th highest; the lowest if there are fewer. */

    /* Of two: */
    OP_PRODUCT,
    OP_DIVIDE,
    OP_POWER,
    OP_MARGIN, /* a - b, and exactly 0 where they tie. */

    /* Of one: */
    OP_ABS,
    OP_SQRT,
    OP_EXP,
    OP_LOG,
    OP_STEP, /* 1 from 0 on, and 0 below. */

    OP_IF,   /* The second argument where the first is not 0, and else the third. */
    OP_FLOW, /* The maximum flow through a network, with the capacity of each link. */
    OP_LIST, /* Holds its arguments together, and has no value of its own. */

    /* For the means of times, whose arguments the binder has checked: */
    OP_GAMMA,        /* The gamma function, from 1 on. */
    OP_POSITIVE_MEAN /* Of normal(a, b) where it is above 0. Both are above 0. */
} operation;

/* Two numbers tie when they differ by no more than this share of the larger. */
#define TIE 1e-10

static inline bool operation_is_symmetric(operation op)
{
    return op >= OP_SUM && op <= OP_KTH;
}

/* `sum`, or 0 where it is only the rounding left over from terms as large as `size`. */
static inline double without_residue(double sum, double size)
{
    return fabs(sum) <= lesser(4e-15 * size, DBL_MAX) ? 0 : sum;
}

static inline double margin(double a, double b)
{
    const double difference = a - b;
    return fabs(difference) <= lesser(TIE * greater(fabs(a), fabs(b)), DBL_MAX) ? 0 : difference;
}

static inline double finite_or_nan(double value)
{
    return fabs(value) <= DBL_MAX ? value : (double)NAN;
}

static inline double step_up(double x)
{
    return x >= 0 ? 1 : x < 0 ? 0 : x;
}

static inline double branch(double test, double then, double otherwise)
{
    return isnan(test) ? test : test != 0 ? then : otherwise;
}

/* An operation with the number of its arguments, and the k of OP_KTH. */
typedef struct application {
    operation op;
    size_t k, count;
    const struct network *net; /* OP_FLOW. */
} application;

/* NaN where the operation has no value. */
double operation_value(application f, const double *x);

/* Fills `slope` with each partial derivative at `x`, where the value is `value`. At a kink it is
 * that of one side. */
void operation_gradient(application f, const double *x, double value, double *slope);

/* Whether it may bend, jump or have a vertical tangent in argument `i` at `x`. */
bool operation_bends(application f, const double *x, double value, size_t i);

/* Encloses the values over the intervals `x`. */
interval operation_range(application f, const interval *x);

/* Fills `slope` with an enclosure of each argument's difference quotients over `x`, where the
 * values lie in `range`. A jump is an infinite slope. */
void operation_slopes(application f, const interval *x, interval range, interval *slope);

/* Whether the operation has a value all over `x`. */
bool operation_is_defined(application f, const interval *x);

#endif
