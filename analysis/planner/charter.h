/* A model's plan, checked and made ready for the search. Any thread may read it. */
#ifndef FMSS_ANALYSIS_PLANNER_CHARTER_H
#define FMSS_ANALYSIS_PLANNER_CHARTER_H

#include "analysis/query.h"
#include "model/builder/resolve.h"
#include "model/plan/price.h"
#include "model/problem.h"

/* A choice. A *design* is an array with a number for each. */
typedef struct lever {
    const choice *asked;
    target_list targets;
    LIST(size_t) counted; /* The components whose count it is. */
    size_t count;         /* Of values; 0 where it is continuous. */
    const double *values; /* Rising. */
    interval range;
} lever;

/* An aim. */
typedef struct plan_goal {
    const aim *asked;
    assignment wanted;
    side end;      /* The unfavourable one. */
    trend *trends; /* How both its bounds are proved to move with each lever. */
} plan_goal;

typedef struct charter {
    const fmss_model *model;
    const fmss_query *query;
    place where;
    size_t lever_count, range_count, goal_count;
    lever *levers;
    plan_goal *goals;
    const plan_goal *objective; /* NULL where the cost is to be least. */
    tariff cost;
    trend *cost_trends;
    bool cost_encloses; /* It can be bounded over any box of designs. */
    double budget;      /* Its unfavourable end; INFINITY without one. */
} charter;

/* Refuses a plan that makes no sense, or whose cost is not finite for some design. */
fmss_status charter_make(const fmss_model *model, const problem *bound, const fmss_query *query,
                         arena *memory, charter *out, fmss_error *error);

/* Whether the goal's trend in each lever is known, or in each continuous one. */
bool goal_is_monotone(const charter *terms, const plan_goal *aimed, bool ranges_only);

/* ---- levers.c -------------------------------------------------------------------------------- */

/* Fills the levers and `range_count`. */
fmss_status make_levers(charter *terms, arena *memory, fmss_error *error);

/* The parameter or the definition that it sets, or NOT_FOUND. */
size_t lever_symbol(const lever *moved);

/* Sets one lever in a copy of the charter's model. */
fmss_status lever_set(const lever *moved, fmss_value value, fmss_model *model, fmss_error *error);

/* ---- proof.c --------------------------------------------------------------------------------- */

/* Fills the trends of the goals, which are MIXED wherever nothing is proved. */
fmss_status prove_trends(const charter *terms, arena *memory, fmss_error *error);

#endif
