/* The k-th highest of independent generating functions. */
#ifndef FMSS_UGF_KTH_H
#define FMSS_UGF_KTH_H

#include "ugf/composer.h"

/* `inner` is the role of each argument. */
fmss_status ugf_kth(composer *c, size_t k, operands *parts, term_role inner, term_role purpose,
                    ugf *out);

#endif
