/* Rounds functions outward, where their terms are too many for what is to be made of them. */
#ifndef FMSS_UGF_THIN_H
#define FMSS_UGF_THIN_H

#include "ugf/composer.h"

/* Rounds the arguments of `f` outward, if their pairs are too many and that is safe. */
fmss_status ugf_thin_pair(composer *c, application f, ugf sides[2], term_role purpose);

/* Rounds a crisp function toward `end`, to about 6 * `fineness` terms, where that is a power of 2.
 * Its greatest value stays, and the others lie whole steps from it, so that sums merge. */
fmss_status ugf_round(composer *c, side end, size_t fineness, ugf *function);

#endif
