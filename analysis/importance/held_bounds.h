/* Safe ends for contrasts, from the structure and from the bounds of their two measures. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_HELD_BOUNDS_H
#define FMSS_ANALYSIS_IMPORTANCE_HELD_BOUNDS_H

#include "analysis/importance/held_measure.h"

/* Sets the list's `limits`: what the structure alone allows each subject, at any time and point. */
fmss_status contrast_limits(subject_choice *list);

/* Narrows the safe ends of the wanted subjects' searched cells. `pairs` is NULL where a backward
 * pass serves. Bounds that take a search are left out unless the model is small. */
fmss_status contrast_narrow(const subject_choice *list, const held_pair *pairs, bool is_small,
                            const grid *cells);

#endif
