/* Which states of a component are better than which. */
#ifndef FMSS_MODEL_PEAKS_H
#define FMSS_MODEL_PEAKS_H

#include "base/arena.h"

/* Gives peaks[symbol][state]: the performance with each unknown at its peak, and each other
 * component in its best state. The model needs no system, demand or rates for this. */
fmss_status performance_peaks(const fmss_model *model, arena *memory, const double *const **peaks,
                              fmss_error *error);

#endif
