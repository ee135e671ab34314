/* The one point that stands for the box, and the unit sums that hold it in. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_PEAKS_H
#define FMSS_ANALYSIS_IMPORTANCE_PEAKS_H

#include "model/system.h"

/* Moves a point within a box until it meets every unit sum; or gives a part whose sum it misses. */
fmss_status meet_unit_sums(const compiled_system *system, const interval *box, arena *memory,
                           double *point, const system_part **missed, fmss_error *error);

/* The peak of each unknown. Fuzzy probabilities whose peaks miss the unit sum are moved within
 * their cores until they meet it. */
fmss_status find_peaks(const compiled_system *system, arena *memory, double **out,
                       fmss_error *error);

#endif
