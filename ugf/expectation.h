/* One bound of an expected value at one level, as a polynomial in the state probabilities. */
#ifndef FMSS_UGF_EXPECTATION_H
#define FMSS_UGF_EXPECTATION_H

#include "base/monitor.h"
#include "fuzzy/expression.h"
#include "solver/range.h"
#include "ugf/circuit.h"

/* An expression over units and unknowns, and the box of the unknowns. */
typedef struct expectation_request {
    const expression_pool *pool;
    expr root;
    size_t unknown_count;
    const interval *box;
    side end; /* Each joint state counts with its own least or greatest value over the box. */
    monitor *watch;
    size_t budget; /* About the number of terms past which they are rounded outward; 0 for the
                      usual. */
} expectation_request;

typedef struct expectation {
    objective goal;

    /* For each unknown, a value at which every joint state takes that end, or NaN if any will do.
     */
    const double *witness;
    bool conflict; /* There is no such point. */
    bool rounded;  /* Performances were rounded toward that end. */
    bool searched; /* The end of some joint state is not proved. */
} expectation;

fmss_status ugf_expectation(const expectation_request *request, arena *memory, expectation *out,
                            fmss_error *error);

/* That end of the expression over all joint states. */
fmss_status ugf_extreme(const expectation_request *request, arena *memory, extreme *out,
                        fmss_error *error);

#endif
