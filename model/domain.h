/* Refuses an expression that has no value somewhere in its box. */
#ifndef FMSS_MODEL_DOMAIN_H
#define FMSS_MODEL_DOMAIN_H

#include "model/problem.h"

/* Checks each of the problem's hazards that `root` can reach, in any joint state and anywhere in
 * the unknowns' supports. One in the branch of an `if` counts only where that branch is taken. */
fmss_status check_domain(problem *bound, expr root, fmss_error *error);

#endif
