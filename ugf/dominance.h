/* Ranks for an objective that is no monotone function of performance, such as the probability of
 * one system state. */
#ifndef FMSS_UGF_DOMINANCE_H
#define FMSS_UGF_DOMINANCE_H

#include "ugf/circuit.h"

/* Fills the objective's ranks, from its circuit's tables. It proves none in a large circuit.
 * Resets `scratch`. */
fmss_status objective_rank(objective *goal, arena *memory, arena *scratch, fmss_error *error);

#endif
