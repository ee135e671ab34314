/* A probability averaged over the levels of its fuzzy performances. */
#ifndef FMSS_UGF_LEVELS_H
#define FMSS_UGF_LEVELS_H

#include "fuzzy/number.h"
#include "ugf/expectation.h"

/* For a reward with thresholds, and with no box: the mean over all levels, from the level at
 * which each joint state crosses each threshold. It has no ranks and no witness, and no polynomial
 * either if the states are too many to list. */
fmss_status ugf_mean_over_levels(const expectation_request *request, const fuzzy_number *numbers,
                                 arena *memory, expectation *out, fmss_error *error);

#endif
