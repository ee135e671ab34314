/* Whether a measure can be had of a system, at the times that are asked for. */
#ifndef FMSS_MEASURE_SUITABILITY_H
#define FMSS_MEASURE_SUITABILITY_H

#include "measure/catalog.h"

/* Refuses a system that has no such measure at one of the times. */
fmss_status measure_check(const measure_kind *kind, const compiled_system *system, axis times,
                          fmss_error *error);

/* Refuses a window that does not fit before one of the times. */
fmss_status window_check(double window, axis times, fmss_error *error);

#endif
