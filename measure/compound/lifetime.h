/* The measures of the time to the system's first failure. */
#ifndef FMSS_MEASURE_COMPOUND_LIFETIME_H
#define FMSS_MEASURE_COMPOUND_LIFETIME_H

#include "measure/compound/life_enclosure.h"
#include "measure/kind.h"
#include "measure/working_states.h"

typedef struct lifetime_function {
    const char *name;
    working_purpose purpose;
    double most; /* It lies from 0 to this, and never falls as the first failure comes later. */

    /* Of the working states, at a point and a time. */
    fmss_status (*value)(const series_modules *working, const double *point, double time,
                         size_t threads, monitor *watch, double *out, fmss_error *error);
    fmss_status (*enclose)(modules_box *working, double time, enclosure *out);
} lifetime_function;

fmss_status lifetime_make(const measure_request *asked, lifetime_function function,
                          const measure **out);

#endif
