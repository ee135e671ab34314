/* An expression over unknowns and over other measures, its *terms*, is a measure too. So it is
 * bounded as a whole, with each unknown at one value in all its uses.
 *
 *     const expr lost = formula_term(&request, 0, unavailability);
 *     const expr root = expression_binary(&request.system->pool, OP_PRODUCT, price, lost);
 *     formula_make(&request, (formula_request){root, 1, &unavailability, NULL, NULL, NULL}, &cost);
 *
 * Each term gives one number. Its system has the unknowns of the request's, which must know of all
 * their uses in performances and unit sums. */
#ifndef FMSS_MEASURE_COMPOUND_FORMULA_H
#define FMSS_MEASURE_COMPOUND_FORMULA_H

#include "measure/kind.h"
#include "measure/measure.h"

typedef struct formula_request {
    expr root; /* In the pool of the request's system. It reads no unit. */
    size_t term_count;
    const measure *const *terms;

    /* Each may be NULL. */
    const interval *limits; /* What the caller has proved that it cannot pass. */
    const char *name;       /* For the refusal of a point where it has no value, as at 0 / 0. */
    const struct case_change *change;
} formula_request;

/* The expression that stands for the term at `index`. */
expr formula_term(const measure_request *request, size_t index, const measure *term);

/* It copies what `source` points to, but for the name and the measures themselves. */
fmss_status formula_make(const measure_request *request, formula_request source,
                         const measure **out);

/* Unless a term needs points, each has the performances that serve the bound, which is safe but may
 * be wide. This gives a copy whose terms, all of this kind, are to see the same ones. */
fmss_status formula_with_steps(const measure_request *request, const measure *source,
                               const measure_kind *kind, const measure **out);

/* The formula `first - second`. */
fmss_status difference_make(const measure_request *request, const measure *first,
                            const measure *second, const measure **out);

/* Whether a measure can be opened only where each performance is a point, as `frequency` can. */
bool needs_points(const measure *f);

#endif
