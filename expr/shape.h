/* What the form of a tape proves about how an output moves with one input, where slopes fail. Both
 * proofs hold over the box that tape_enclose last left in `scratch`. */
#ifndef FMSS_EXPR_SHAPE_H
#define FMSS_EXPR_SHAPE_H

#include "expr/tape.h"

/* Whether the output is monotone in the input wherever the others are held, though perhaps rising
 * here and falling there: then its extremes lie at that input's ends. */
bool tape_is_endwise(const tape *program, size_t output, size_t input, interval *scratch);

/* The trend of a product of powers, as a Weibull hazard is of its scale. Plain slopes lose it where
 * two factors pull against each other. */
trend trend_by_elasticity(const tape *program, size_t output, size_t input, interval *scratch);

#endif
