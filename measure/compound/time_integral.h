/* The integral over time of an enclosure that changes with the time. */
#ifndef FMSS_MEASURE_COMPOUND_TIME_INTEGRAL_H
#define FMSS_MEASURE_COMPOUND_TIME_INTEGRAL_H

#include "measure/measure.h"

typedef struct timed_enclosure {
    /* Makes `count` times ready, of which `enclose` then takes each in turn. It may be NULL. */
    fmss_status (*prepare)(void *context, size_t count, const double *times);
    fmss_status (*enclose)(void *context, size_t when, double time, enclosure *out);
    void *context;
    arena *scratch; /* It resets this. */
} timed_enclosure;

/* Adds `scale` times the integral over a span, widened by the estimate of its error. The enclosure
 * may change very fast just after the start. */
fmss_status enclosure_integrate(const timed_enclosure *f, interval span, double scale,
                                fmss_error *error, enclosure *sum);

#endif
