/* The sum of independent generating functions. */
#ifndef FMSS_UGF_SUM_H
#define FMSS_UGF_SUM_H

#include "ugf/composer.h"

fmss_status ugf_sum(composer *c, operands *parts, term_role purpose, ugf *out);

/* The margin of a sum over a demand, where sweep_suits it, without the function of the sum.
 * meet_suits takes the role of the sum. */
bool meet_suits(const composer *c, const operands *parts, ugf demand, term_role purpose);
fmss_status ugf_meet(composer *c, const operands *parts, ugf demand, term_role purpose, ugf *out);

#endif
