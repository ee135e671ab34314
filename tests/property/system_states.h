/* The system states of a simple model, and their shares, straight from the definitions. */
#ifndef FMSS_TESTS_PROPERTY_SYSTEM_STATES_H
#define FMSS_TESTS_PROPERTY_SYSTEM_STATES_H

#include "tests/property/brute_force.h"

typedef struct system_states {
    size_t count;
    size_t example[MAX_JOINT_STATES];  /* A joint state of each, by rising mean performance. */
    size_t of_joint[MAX_JOINT_STATES]; /* The system state that each joint state is part of. */
    bool order_is_open; /* Two have the same mean and lower end, so either may come first. */
} system_states;

system_states find_system_states(const toy_model *model);

/* An end of the cut of a joint state's performance. */
double performance_end(const toy_model *model, size_t joint, double alpha, side end);

/* The part of a joint state's adequacy that is not negative: of its membership area above `alpha`,
 * and of the length of its cut there. */
double area_share(const toy_model *model, size_t joint, double alpha);
double length_share(const toy_model *model, size_t joint, double alpha);

#endif
