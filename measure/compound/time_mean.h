/* The mean of a measure over a window, with each unknown at one value for the whole span. */
#ifndef FMSS_MEASURE_COMPOUND_TIME_MEAN_H
#define FMSS_MEASURE_COMPOUND_TIME_MEAN_H

#include "measure/kind.h"
#include "measure/measure.h"

/* The measure that is averaged, which has one number and a gradient. */
typedef struct momentary_measure {
    const measure *from_start;
    const measure *settled; /* Of the settled system, if that repeats and has no limit; or NULL. */
    double period;          /* With which it repeats. */
    bool is_small;          /* The mean is to keep its digits, however small it is. */
} momentary_measure;

/* At time 0 it is that measure, and in the limit too, or else its mean over one period. */
fmss_status time_mean_make(const measure_request *request, momentary_measure averaged,
                           const measure **out);

#endif
