/* Continuous random variables. */
#ifndef FMSS_FUZZY_DISTRIBUTION_H
#define FMSS_FUZZY_DISTRIBUTION_H

#include "fuzzy/number.h"

typedef enum distribution_kind {
    DISTRIBUTION_UNIFORM,   /* low, high */
    DISTRIBUTION_NORMAL,    /* mean, sd */
    DISTRIBUTION_LOGNORMAL, /* mu, sigma */
    DISTRIBUTION_BETA,      /* a, b */
    DISTRIBUTION_WEIBULL,   /* scale, shape */
    DISTRIBUTION_GAMMA      /* shape, scale */
} distribution_kind;

typedef struct distribution {
    distribution_kind kind;
    double first, second;
    interval support; /* No draw leaves it, and it leaves out less than 1e-17 on each side. */
    interval bulk;    /* It leaves out about 1e-4 on each side that has no end. */
} distribution;

/* The shapes that beta, weibull and gamma can take. */
#define SHAPES_ALLOWED ((interval){1e-12, 1e12})

/* The arguments must be possible ones. The support is finite unless they make it overflow. That of
 * a positive variable starts above 0, unless a draw can underflow. */
distribution distribution_of(distribution_kind kind, double first, double second);

/* Within the support. */
double distribution_mean(const distribution *variable);

#endif
