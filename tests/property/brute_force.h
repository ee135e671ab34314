/* What a toy model does when every unknown has one value, found by visiting each joint state.
 * It shares nothing with the library, and prefers the obvious way to the fast one. */
#ifndef FMSS_TESTS_PROPERTY_BRUTE_FORCE_H
#define FMSS_TESTS_PROPERTY_BRUTE_FORCE_H

#include "tests/property/toy.h"

typedef enum side {
    LOWER,
    UPPER
} side;

/* A value for each unknown. */
typedef struct toy_point {
    double values[MAX_UNKNOWNS];
} toy_point;

typedef struct outcome {
    double availability, unavailability, performance, deficiency;
    double state_probability[MAX_COMPONENTS][MAX_STATES];
    double joint_probability[MAX_JOINT_STATES];
} outcome;

double cut_end(const toy_unknown *unknown, double alpha, side end);

/* Every unknown at the same end of its cut. */
toy_point corner_of(const toy_model *model, double alpha, side end);

double value_at(toy_value value, const toy_point *point);
bool meets_demand(double performance, double demand);

/* Joint states are numbered from 0, with a digit for each copy of each component. */
size_t joint_state_count(const toy_model *model);
size_t state_of_copy(const toy_model *model, size_t joint, size_t component, size_t copy);

/* A node's value in a joint state. What is subtracted is taken at `opposite`: give one point twice
 * for the value there, or two corners for an end of a simple model's cut. */
double node_value(const toy_model *model, size_t index, size_t joint, const toy_point *point,
                  const toy_point *opposite);

/* `time` may be infinite. */
outcome outcome_at(const toy_model *model, const toy_point *point, double time);

#endif
