/* The one point that stands for the box. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_PEAKS_H
#define FMSS_ANALYSIS_IMPORTANCE_PEAKS_H

#include "model/system.h"

/* The peak of each unknown. Fuzzy probabilities whose peaks miss the unit sum are moved within
 * their cores until they meet it. */
fmss_status find_peaks(const compiled_system *system, arena *memory, double **out,
                       fmss_error *error);

#endif
