/* An imprecise chain followed through its ageing and its maintenances, or over more jumps than can
 * be counted, by products of its transition matrices. O(states^3) for each step. */
#ifndef FMSS_MARKOV_IMPRECISE_COURSE_H
#define FMSS_MARKOV_IMPRECISE_COURSE_H

#include "markov/imprecise/chain.h"

/* Fills an entry with the mean of a column at a finite time, which a settled chain has
 * shifted, and spends the column. It has no
 * bounds where a rate has none, or the steps would be too many. Later calls over the same box are
 * cheap up to `horizon`, which is no earlier. */
fmss_status course_expect(imprecise_chain *c, double time, double horizon,
                          const sloped_matrix *values, interval *out, bool *bounded);

#endif
