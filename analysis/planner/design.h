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

/* Some of a decision's values; both 0 for a continuous one. A *box* has one for each decision. */
typedef struct value_span {
    uint32_t first, last;
} value_span;

static inline interval span_range(const decision *moved, value_span part)
{
    return moved->count == 0 ? moved->range
                             : (interval){moved->values[part.first], moved->values[part.last]};
}

/* An aim, or a measure that the cost names. */
typedef struct plan_goal {
    aim asked;
    assignment wanted;
    side end; /* The unfavourable one. */
    const struct plan_goal
        *twin;     /* An aim and a measure of the cost that are one solve; or NULL. */
    trend *trends; /* How both its bounds are proved to move with each decision. */
} plan_goal;

typedef struct design_problem {
    const fmss_model *model;
    const fmss_query *query;
    place where;
    size_t decision_count, range_count, goal_count;
    decision *decisions;
    bool thins_ranges;          /* Only some values of a range are tried. */
    bool has_groups;            /* Of the model as it stands. */
    plan_goal *goals;           /* The aims, and after `goal_count` of them those of the cost. */
    const plan_goal *objective; /* NULL where the cost is to be least. */
    price_function cost;
    aim judge;          /* Its level, time and window are those of the cost. */
    trend *cost_trends; /* By each of its inputs, with the others held. */
    bool cost_encloses; /* It can be bounded over any box of designs. */
    bool cost_is_tied;  /* One of its fuzzy values moves the system too. */
    double budget;      /* Its unfavourable end; INFINITY without one. */
} design_problem;

static inline size_t measured_count(const design_problem *planning)
{
    return planning->goal_count + planning->cost.measures.count;
}

static inline const plan_goal *priced_goal(const design_problem *planning, size_t m)
{
    return &planning->goals[planning->goal_count + m];
}

/* The lowest design of a box. */
static inline void design_at(const design_problem *planning, const value_span *spans,
                             double *design)
{
    for (size_t i = 0; i < planning->decision_count; i++)
        design[i] = span_range(&planning->decisions[i], spans[i]).low;
}

static inline double combination_count(const design_problem *planning)
{
    double count = 1;
    for (size_t i = 0; i < planning->decision_count; i++)
        count *= greater((double)planning->decisions[i].count, 1);
    return count;
}

#endif
