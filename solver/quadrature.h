/* Adaptive integrals of functions that come in pairs, as the two fields of an interval. Kinks and
 * jumps are fine. */
#ifndef FMSS_SOLVER_QUADRATURE_H
#define FMSS_SOLVER_QUADRATURE_H

#include "base/error.h"
#include "fuzzy/interval.h"

typedef struct integrands {
    size_t width; /* The number of pairs. */

    /* Fills `values` with all the pairs at each of `count` points in turn. */
    fmss_status (*evaluate)(void *context, size_t count, const double *x, interval *values,
                            fmss_error *error);
    void *context;

    /* A piece of the span may be off by `tolerance`, plus this `share` of its function's size. */
    double tolerance, share;
    size_t most_points; /* `evaluate` may change it, and `share` too. */

    /* A piece's own estimate of its error is safe at a jump, and far too high where it is smooth.
     * That may pass the allowance this many times, where two pieces agree with their whole. */
    double leeway;
    double kinship; /* An end's size is at least this share of the other end's. */
} integrands;

static inline double size_of_end(interval sizes, side end, double kinship)
{
    return greater(interval_end(sizes, end), kinship * interval_end(sizes, opposite(end)));
}

/* Fills `out` with each pair's integrals. If the points run out, `*settled` is false and they are
 * rounded outward: they then enclose those of monotone functions. */
fmss_status integrate_all(const integrands *f, interval span, interval *out, bool *settled,
                          fmss_error *error);

typedef fmss_status (*integrand)(void *context, double x, interval *values, fmss_error *error);

/* The same for one pair, a point at a time. It fails if that does not settle. */
fmss_status integrate(integrand f, void *context, interval span, double tolerance, interval *out,
                      fmss_error *error);

#endif
