/* An imprecise chain over a span of time, by uniformisation. O(links * pace * time). */
#ifndef FMSS_MARKOV_IMPRECISE_JUMPS_H
#define FMSS_MARKOV_IMPRECISE_JUMPS_H

#include "markov/imprecise/chain.h"

/* Takes each column of `values` from what each state is worth at the end of the span to what it is
 * worth at the start. The rates are as last read, and `pace` is theirs. Within their ranges, they
 * may change in any way meanwhile. `values` may have no slopes. */
fmss_status jumps_pull_back(imprecise_chain *c, double pace, double time,
                            const sloped_matrix *values);

/* The same at the pace of the rates. It has no bounds where the work would be too much. */
fmss_status jumps_pull_back_if_affordable(imprecise_chain *c, double time,
                                          const sloped_matrix *values, bool *bounded);

/* About the products that one column takes. */
double jumps_work(const imprecise_chain *c, double pace, double time);

/* The mean number of jumps in a time. */
double jumps_expected(const imprecise_chain *c, double pace, double time);

/* Fills the rows of a column with what the start is worth after 0, 1, 2, ... jumps. */
fmss_status jumps_from_start(imprecise_chain *c, double pace, const sloped_matrix *values,
                             const sloped_matrix *out);

#endif
