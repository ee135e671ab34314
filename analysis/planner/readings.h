/* From a design's cost and measures to its margins, and to the readings that a search compares. */
#ifndef FMSS_ANALYSIS_PLANNER_READINGS_H
#define FMSS_ANALYSIS_PLANNER_READINGS_H

#include "analysis/planner/design.h"
#include "solver/local_search.h"

/* By how much a requirement is met where its measure's unfavourable bound is `value`. */
double goal_margin(const design_problem *planning, const plan_goal *aimed, double value);

/* By how much the budget is met. */
double budget_margin(const design_problem *planning, double cost);

/* Each goal has a slack, though that of the objective says nothing. */
static inline size_t reading_count(const design_problem *planning)
{
    return READ_SLACKS + planning->goal_count;
}

/* Fills all the readings as the cost alone gives them, with each goal at its best. */
void start_readings(const design_problem *planning, double cost, double *readings);

/* Puts in that of goal `g`. A small change in it is about that share of the measure's size. */
void note_reading(const design_problem *planning, size_t g, double value, double *readings);

/* The cost, or the measure to make best, of a design of this merit. */
double objective_of(const design_problem *planning, merit worth);

#endif
