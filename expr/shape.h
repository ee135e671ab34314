/* What the form of a tape proves about how an output moves with one input, where slopes fail. It
 * holds over the box that tape_enclose last left in `scratch`. */
#ifndef FMSS_EXPR_SHAPE_H
#define FMSS_EXPR_SHAPE_H

#include "expr/tape.h"

/* Whether the output is monotone in the input wherever the others are held, though perhaps rising
 * here and falling there: then its extremes lie at that input's ends. */
bool tape_is_endwise(const tape *program, size_t output, size_t input, interval *scratch);

#endif
