/* Enclosures of every step's slope by one input, from the inputs onward. Beside each slope it keeps
 * that of the step's logarithm. Those of factors add up, so a product of powers, such as a Weibull
 * hazard, keeps the sign and the size that plain slopes lose where its factors pull apart. */
#ifndef FMSS_EXPR_FORWARD_H
#define FMSS_EXPR_FORWARD_H

#include "expr/tape.h"

typedef struct step_slope {
    interval plain, of_log;
} step_slope;

/* Over the box that tape_enclose last left in `scratch`. `slopes` has room for each step. */
void tape_forward_slopes(const tape *program, size_t input, interval *scratch, step_slope *slopes);

#endif
