/* Random lengths of time. Each has one of the distributions, but a normal one is taken on the
 * condition that it is above 0. Its mean argument is above 0, and a uniform one starts at 0 or
 * later.
 */
#ifndef FMSS_FUZZY_DURATION_H
#define FMSS_FUZZY_DURATION_H

#include "fuzzy/distribution.h"

typedef struct random_time {
    distribution_kind kind;
    double first, second;
} random_time;

/* The probability below or above x >= 0. A small one keeps its digits. */
double duration_tail(random_time time, side end, double x);

/* At x > 0. */
double duration_density(random_time time, double x);

/* Its limit at 0, which may be infinite. */
double duration_first_density(random_time time);

typedef struct time_moments {
    double mean;
    double spread; /* The variance over the square of the mean. */
} time_moments;

time_moments duration_moments(random_time time);

/* The mean of a normal duration, and its slopes by the two arguments. The first slope rises with
 * mean / sd, and the second falls. */
double positive_normal_mean(double mean, double sd);
void positive_normal_slopes(double ratio, double slopes[2]);

#endif
