/* The sum of independent generating functions. */
#ifndef FMSS_UGF_SUM_H
#define FMSS_UGF_SUM_H

#include "ugf/composer.h"

fmss_status ugf_sum(composer *c, operands *parts, term_role purpose, ugf *out);

/* Whether the addends are crisp, and have no common step that a lattice could use. */
bool sum_lacks_step(const composer *c, const operands *addends, term_role purpose);

#endif
