/* Makes a generating function from raw terms: merges them, and records the gate. */
#ifndef FMSS_UGF_FUNCTION_H
#define FMSS_UGF_FUNCTION_H

#include "ugf/term.h"

bool ugf_is_crisp(ugf function);

/* Encloses its values. */
interval ugf_range(ugf function);

/* The function of merged terms, in fresh slots. That of one term is certain, and needs none. */
ugf ugf_fresh(composer *c, const merger *merged);

/* The function that has one term for certain. */
fmss_status ugf_certain(composer *c, expr e, term_role purpose, ugf *out);

/* branches[i] with the probability in slot i of `weights`. */
fmss_status ugf_mix(composer *c, bundle weights, const ugf *branches, term_role purpose, ugf *out);

/* The function of `raw`, which has a term for each pair of `a` and `b`. */
fmss_status ugf_from_pairs(composer *c, ugf a, ugf b, term *raw, term_role purpose, ugf *out,
                           merger *merged);

#endif
