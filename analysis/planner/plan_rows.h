/* Solves the best design afresh, and judges it by that solve alone. */
#ifndef FMSS_ANALYSIS_PLANNER_PLAN_ROWS_H
#define FMSS_ANALYSIS_PLANNER_PLAN_ROWS_H

#include "analysis/planner/branch.h"

/* Adds the rows and the outcome of a plan to the study's results. */
fmss_status add_plan_rows(study *s, const design_problem *planning, const best_designs *leaders);

#endif
