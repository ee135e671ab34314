/* The integrals of two functions at once, by adaptive Simpson's rule. */
#ifndef FMSS_SOLVER_QUADRATURE_H
#define FMSS_SOLVER_QUADRATURE_H

#include "base/error.h"
#include "fuzzy/interval.h"

/* Gives both functions' values at `x`, as the two fields of an interval. */
typedef fmss_status (*integrand)(void *context, double x, interval *values, fmss_error *error);

/* Halves `span` until no piece is off by more than `tolerance`. Kinks and jumps are fine. */
fmss_status integrate(integrand f, void *context, interval span, double tolerance, interval *out,
                      fmss_error *error);

#endif
