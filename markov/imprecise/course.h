/* An imprecise chain followed through its ageing and its maintenances, or over more jumps than can
 * be counted, by products of its transition matrices. O(states^3) for each step. */
#ifndef FMSS_MARKOV_IMPRECISE_COURSE_H
#define FMSS_MARKOV_IMPRECISE_COURSE_H

#include "markov/imprecise/chain.h"

/* Takes a column from what each state is worth at a finite time, to what it is worth at an earlier
 * one, and points `law` at the row of the states' probabilities then. That lasts until the next
 * call. It is NULL where a rate has no bound or the steps would be too many. Later calls over the
 * same box are cheap up to `horizon`, which is no earlier. */
fmss_status course_pull_back(imprecise_chain *c, double time, double horizon,
                             const sloped_matrix *values, const sloped_matrix **law);

#endif
