/* The mean of max(demand - supply, 0), in time that grows with the sum of the two functions' sizes
 * and not with their product. Nothing is subtracted, so a small one keeps its digits. */
#ifndef FMSS_UGF_SHORTFALL_H
#define FMSS_UGF_SHORTFALL_H

#include "ugf/composer.h"

/* If `e` has that form, with independent crisp sides of many terms, gives the slot that will hold
 * its mean; and else 0. */
fmss_status ugf_shortfall(composer *c, expr e, uint32_t *slot);

#endif
