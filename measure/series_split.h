/* Cuts a system into the independent modules that must all work. */
#ifndef FMSS_MEASURE_SERIES_SPLIT_H
#define FMSS_MEASURE_SERIES_SPLIT_H

#include "expr/expression.h"

/* The system works where no module's adequacy is negative. They have no unit in common. */
typedef struct series_split {
    expression_pool pool;
    size_t count;
    const expr *adequacies;
} series_split;

/* Each joint state counts with its least or greatest adequacy over the box, as `end` says, in the
 * system and in its modules alike. */
fmss_status split_series(const expression_pool *pool, expr adequacy, const interval *box, side end,
                         arena *memory, series_split *out, fmss_error *error);

#endif
