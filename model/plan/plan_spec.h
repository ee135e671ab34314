/* What a model's plan chooses and aims at. Its cost and its budget are values of the model. */
#ifndef FMSS_MODEL_PLAN_PLAN_SPEC_H
#define FMSS_MODEL_PLAN_PLAN_SPEC_H

#include "base/arena.h"
#include "fuzzy/interval.h"
#include "model/syntax/source.h"

typedef struct choice {
    const char *name; /* As fmss_model_set takes it. */
    position at;
    size_t count; /* Of values; 0 where any number of the range will do. */
    const double *values;
    interval range;
} choice;

/* The analysis knows the measures and the methods, and judges their names. */
typedef struct aim {
    fmss_aim kind;
    const char *measure, *method; /* The method may be NULL. */
    double limit, alpha, time;
    position at, measure_at, method_at;
} aim;

typedef struct plan_spec {
    position at;
    LIST(choice) choices;
    LIST(aim) aims;
} plan_spec;

static inline bool is_requirement(fmss_aim kind)
{
    return kind == FMSS_AT_LEAST || kind == FMSS_AT_MOST;
}

#endif
