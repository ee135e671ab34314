/* A plan's cost as a sum, with each fuzzy price at its unfavourable end. */
#ifndef FMSS_ANALYSIS_PLANNER_STAGE_COSTS_H
#define FMSS_ANALYSIS_PLANNER_STAGE_COSTS_H

#include "analysis/planner/blocks.h"
#include "analysis/planner/pins.h"

typedef struct summed_cost {
    bool exists;            /* Each measure is in an addend of its own, as a multiple. */
    double *rates;          /* By measure. */
    LIST(choice_set) terms; /* The decisions of each addend. */
    tape whole;
    interval *inputs, *scratch;
} summed_cost;

/* Pins the prices too. */
fmss_status sum_up_cost(const design_problem *planning, pin_set *pins, arena *memory,
                        summed_cost *out, fmss_error *error);

/* Its least in a box, with each measure at 0. */
double summed_cost_at(const design_problem *planning, const summed_cost *cost,
                      const value_span *spans);

#endif
