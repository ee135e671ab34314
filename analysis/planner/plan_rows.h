/* Solves the best design afresh, and judges it by that solve alone. */
#ifndef FMSS_ANALYSIS_PLANNER_PLAN_ROWS_H
#define FMSS_ANALYSIS_PLANNER_PLAN_ROWS_H

#include "analysis/planner/branch.h"
#include "analysis/results.h"

/* Adds the rows and the outcome of a plan to the job's results. */
fmss_status add_plan_rows(const analysis_job *job, const design_problem *planning,
                          const best_designs *leaders);

#endif
