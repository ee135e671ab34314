/* Proves that an expression takes its extremes at the ends of an input. */
#ifndef FMSS_EXPR_ENDWISE_H
#define FMSS_EXPR_ENDWISE_H

#include "expr/tape.h"

/* Whether an output is proved monotone in one input wherever the others are held, though perhaps
 * rising here and falling there: then its extremes lie at that input's ends. It holds over the box
 * that tape_enclose last left in `scratch`. */
bool tape_is_endwise(const tape *program, size_t output, size_t input, interval *scratch);

#endif
