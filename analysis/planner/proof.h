/* How the measures of a plan move with its choices. */
#ifndef FMSS_ANALYSIS_PLANNER_PROOF_H
#define FMSS_ANALYSIS_PLANNER_PROOF_H

#include "analysis/planner/design.h"

/* Fills the trends of the goals, which are MIXED wherever nothing is proved. */
fmss_status prove_trends(const design_problem *planning, arena *memory, fmss_error *error);

#endif
