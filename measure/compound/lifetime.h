/* The measures of the time to the system's first failure. */
#ifndef FMSS_MEASURE_COMPOUND_LIFETIME_H
#define FMSS_MEASURE_COMPOUND_LIFETIME_H

#include "measure/kind.h"
#include "measure/measure.h"
#include "measure/working_states.h"

/* Such a measure of the working states, at a point and a time. */
typedef fmss_status (*lifetime_function)(const series_modules *working, const double *point,
                                         double time, monitor *watch, double *out,
                                         fmss_error *error);

/* The function never falls as the first failure comes later. It lies from 0 to `most`. */
fmss_status lifetime_make(const measure_request *request, const char *name,
                          lifetime_function function, double most, const measure **out);

#endif
