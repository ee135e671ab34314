/* The mean of a measure over [0, t], with each unknown at one value for the whole span. */
#ifndef FMSS_MEASURE_COMPOUND_TIME_MEAN_H
#define FMSS_MEASURE_COMPOUND_TIME_MEAN_H

#include "measure/kind.h"
#include "measure/measure.h"

/* Of a measure of one number that has a gradient. At time 0 and in the limit, it is that measure.
 */
fmss_status time_mean_make(const measure_request *request, const measure *averaged,
                           const measure **out);

#endif
