/* A large imprecise chain with constant rates at a finite time, with less work than all its jumps.
 */
#ifndef FMSS_MARKOV_IMPRECISE_PRUNED_H
#define FMSS_MARKOV_IMPRECISE_PRUNED_H

#include "markov/imprecise/chain.h"

/* As jumps_pull_back for one column, on the states that are likely. Of any other, it
 * takes and gives only what holds for all. It has no bounds where the work would be too much. */
fmss_status pruned_pull_back(imprecise_chain *c, double time, const sloped_matrix *values,
                             bool *bounded);

/* Whether it is proved that by `time`, all over the box, the mean of a column is at its limit to a
 * share of 1e-11. It spends at most an eighth of the jumps. */
fmss_status pruned_has_settled(imprecise_chain *c, double time, const sloped_matrix *values,
                               bool *settled);

#endif
