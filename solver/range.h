/* The true range of an expression over a box, with each unknown at one value in all its uses. */
#ifndef FMSS_SOLVER_RANGE_H
#define FMSS_SOLVER_RANGE_H

#include "expr/tape.h"

typedef struct extreme {
    double value; /* It is attained. */
    bool proved;
    double
        safe; /* No point passes it. It is the value where that is proved, and may be infinite. */
} extreme;

typedef enum effort {
    TO_PROVE,
    TO_SEARCH, /* A search and a few splits, where many ends have escaped a proof already. */
    TO_ENCLOSE /* Neither. */
} effort;

/* The least or greatest value of a tape's one output, with its inputs in `box`. Fills `point`,
 * which may be NULL, with inputs that attain it; one that is proved not to matter gets NaN.
 * Allocates from `scratch`, and keeps nothing there. */
fmss_status tape_extreme(const tape *program, const interval *box, side end, effort work,
                         arena *scratch, extreme *out, double *point, fmss_error *error);

/* The intervals of a tape's inputs, out of a box that has one for every unknown. */
fmss_status tape_box(const tape *program, const interval *box, arena *memory, interval **out,
                     fmss_error *error);

/* Both ends for an expression over unknowns alone. `box` has an interval for every unknown. */
fmss_status expression_range(const expression_pool *pool, expr e, const interval *box,
                             interval *range, fmss_error *error);

#endif
