/* The least or greatest value of an expression over its unknowns, as an expression in its givens.
 * It is built once, and then serves every draw and every level. */
#ifndef FMSS_EXPR_ENVELOPE_H
#define FMSS_EXPR_ENVELOPE_H

#include "expr/expression.h"

/* A given that an envelope brings in: one end of the range of `part`. That is an unknown, or else
 * an expression whose range no formula gives. */
typedef struct range_end {
    expr part;
    side end;
} range_end;

/* Start from the first two fields. */
typedef struct envelope {
    expression_pool *pool;
    size_t first_range_end; /* The index of the first; no unknown or given has so high a one yet. */
    LIST(range_end) range_ends; /* A part has only earlier range ends in it. */
    LIST(struct known_ends) known;
} envelope;

/* `e` has no units. */
fmss_status envelope_end(envelope *shell, expr e, side end, expr *out, fmss_error *error);

#endif
