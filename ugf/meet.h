/* A sum compared with a demand, without the function of the sum. */
#ifndef FMSS_UGF_MEET_H
#define FMSS_UGF_MEET_H

#include "ugf/composer.h"

/* The margin of a sum over a demand, where sweep_suits it. meet_suits takes the role of the sum. */
bool meet_suits(const composer *c, const operands *addends, ugf demand, term_role purpose);
fmss_status ugf_meet(composer *c, const operands *addends, ugf demand, term_role purpose, ugf *out);

#endif
