/* What each choice of a plan sets, and the values that it may take. */
#ifndef FMSS_ANALYSIS_PLANNER_DECISIONS_H
#define FMSS_ANALYSIS_PLANNER_DECISIONS_H

#include "analysis/planner/design.h"

/* Fills the decisions and `range_count`. */
fmss_status make_decisions(design_problem *planning, arena *memory, fmss_error *error);

/* The parameter or the definition that it sets, or NOT_FOUND. */
size_t decision_symbol(const decision *moved);

/* Sets one decision in a copy of the problem's model, or in what an excerpt has kept of it. */
fmss_status decision_set(const decision *moved, fmss_value value, fmss_model *model,
                         fmss_error *error);

#endif
