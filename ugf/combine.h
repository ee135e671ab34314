/* An operation on independent generating functions. */
#ifndef FMSS_UGF_COMBINE_H
#define FMSS_UGF_COMBINE_H

#include "ugf/composer.h"

/* f(a, b) of two independent functions, or f(a) if f takes one argument. */
fmss_status ugf_combine(composer *c, application f, ugf a, ugf b, term_role purpose, ugf *out);

/* Whether crisp functions need no table of pairs for this operation. */
bool sweep_suits(application f, term_role purpose);

/* A minimum, maximum or `stages` of two or more. `inner` is the role of the first. */
fmss_status ugf_fold(composer *c, operation op, operands *parts, term_role inner, term_role purpose,
                     ugf *out);

#endif
