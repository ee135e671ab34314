/* The trend of a rate that is a product of powers, as a Weibull hazard is of its scale. Plain
 * slopes lose it where two factors pull against each other. */
#ifndef FMSS_EXPR_ELASTICITY_H
#define FMSS_EXPR_ELASTICITY_H

#include "expr/tape.h"

/* What is proved of how an output moves with an input, over the box that tape_enclose last left in
 * `scratch`. */
trend trend_by_elasticity(const tape *program, size_t output, size_t input, interval *scratch);

#endif
