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

/* The function of `raw`, which has a term for each pair of a slot of `a` and one of `b`. */
fmss_status ugf_from_pairs(composer *c, bundle a, bundle b, term *raw, term_role purpose, ugf *out,
                           merger *merged);

/* The same with a term for each slot. */
fmss_status ugf_from_terms(composer *c, bundle slots, term *raw, term_role purpose, ugf *out);

/* Rounds a crisp function toward `end`, to about 6 * `fineness` terms, where that is a power of 2.
 * Its greatest value stays, and the others lie whole steps from it, so that sums merge. */
fmss_status ugf_round(composer *c, side end, size_t fineness, ugf *function);

/* Puts the terms of two crisp functions in one rising line, where one of the second comes before
 * those of the first that lead it by `threshold` or more. A lead is a margin if `with_ties`, and
 * else a plain difference. Gives for each place 0 or 1: the function whose term stands there. */
fmss_status ugf_line_up(composer *c, const ugf sides[2], bool with_ties, double threshold,
                        arena *memory, uint32_t **out);

static inline size_t line_length(const ugf sides[2])
{
    return (size_t)sides[0].slots.count + sides[1].slots.count;
}

static inline size_t pair_count(const ugf sides[2])
{
    return (size_t)sides[0].slots.count * sides[1].slots.count;
}

/* Whether both are crisp, and have more than `few` pairs. */
bool are_many_and_crisp(const ugf sides[2], size_t few);

#endif
