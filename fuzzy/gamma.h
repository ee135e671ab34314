/* The gamma distribution of scale 1: its two tails, and their inverses.
 *
 * Both functions are right to a relative 1e-12 for a shape of 0.01 or more. Below that the upper
 * tail has fewer digits. */
#ifndef FMSS_FUZZY_GAMMA_H
#define FMSS_FUZZY_GAMMA_H

#include "fuzzy/interval.h"

/* The probability below or above x >= 0: the regularised incomplete gamma functions P and Q. */
double gamma_tail(double shape, side end, double x);

/* The x whose tail is `probability`, which lies from 1e-30 to 1/2. It is 0 near underflow. */
double gamma_quantile(double shape, side end, double probability);

#endif
