/* The gamma distribution of scale 1: its two tails and their inverses; and its kin.
 *
 * The first two functions are right to a relative 1e-12 for a shape of 0.01 or more. Below that the
 * upper tail has fewer digits. */
#ifndef FMSS_FUZZY_GAMMA_H
#define FMSS_FUZZY_GAMMA_H

#include "fuzzy/interval.h"

/* The probability below or above x >= 0: the regularised incomplete gamma functions P and Q. */
double gamma_tail(double shape, side end, double x);

/* The x whose tail is `probability`, which lies from 1e-30 to 1/2. It is 0 near underflow. */
double gamma_quantile(double shape, side end, double probability);

/* x times the density at x > 0. */
double gamma_weight(double shape, double x);

/* For the beta distribution and 0 < x < 1: a tail, and x (1 - x) times the density. */
double beta_tail(double a, double b, side end, double x);
double beta_weight(double a, double b, double x);

/* The derivative of tgamma at x > 0. It rises, and is 0 at GAMMA_FUNCTION_LEAST. */
double gamma_function_slope(double x);
#define GAMMA_FUNCTION_LEAST 1.4616321449683623

#endif
