/* A model's plan, checked and made ready for the search. Any thread may read it. */
#ifndef FMSS_ANALYSIS_PLANNER_DESIGN_H
#define FMSS_ANALYSIS_PLANNER_DESIGN_H

#include "analysis/query.h"
#include "model/builder/resolve.h"
#include "model/price.h"
#include "model/system.h"

/* One of the plan's choices. A *design* is an array with a number for each. */
typedef struct decision {
    const choice *asked;
    target_list targets;
    LIST(size_t) counted; /* The components whose count it is. */
    size_t count;         /* Of values; 0 where it is continuous. */
    const double *values; /* Rising. */
    interval range;
} decision;

/* An aim. */
typedef struct plan_goal {
    const aim *asked;
    assignment wanted;
    side end;      /* The unfavourable one. */
    trend *trends; /* How both its bounds are proved to move with each decision. */
} plan_goal;

typedef struct design_problem {
    const fmss_model *model;
    const fmss_query *query;
    place where;
    size_t decision_count, range_count, goal_count;
    decision *decisions;
    plan_goal *goals;
    const plan_goal *objective; /* NULL where the cost is to be least. */
    price_function cost;
    trend *cost_trends;
    bool cost_encloses; /* It can be bounded over any box of designs. */
    double budget;      /* Its unfavourable end; INFINITY without one. */
} design_problem;

#endif
