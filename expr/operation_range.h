/* The operations over intervals. */
#ifndef FMSS_EXPR_OPERATION_RANGE_H
#define FMSS_EXPR_OPERATION_RANGE_H

#include "expr/operation.h"

/* Encloses the values over the intervals `x`. */
interval operation_range(application f, const interval *x);

/* Fills `slope` with an enclosure of each argument's difference quotients over `x`, where the
 * values lie in `range`. A jump is an infinite slope. */
void operation_slopes(application f, const interval *x, interval range, interval *slope);

/* Whether the operation has a value all over `x`. */
bool operation_is_defined(application f, const interval *x);

#endif
