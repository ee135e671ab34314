/* The two programs inside the index methods, solved without the sorting that the library uses. */
#ifndef FMSS_TESTS_PROPERTY_INDICES_H
#define FMSS_TESTS_PROPERTY_INDICES_H

#include "tests/property/brute_force.h"

/* Each system state's share, and the two bounds of its probability. */
typedef struct index_program {
    size_t count;
    double share[MAX_JOINT_STATES];
    double probability[MAX_JOINT_STATES][2];
} index_program;

/* An extreme of sum(share * p) with sum(p) = 1. */
double unit_sum_bound(const index_program *program, side bound);

/* An extreme of sum(share * p) / sum(p). */
double normalized_bound(const index_program *program, side bound);

#endif
