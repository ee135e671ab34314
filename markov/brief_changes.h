/* Where in time a chain's rates may change briefly, at any point of a box. */
#ifndef FMSS_MARKOV_BRIEF_CHANGES_H
#define FMSS_MARKOV_BRIEF_CHANGES_H

#include "markov/rate_scan.h"

/* For a span that no maintenance falls within, and a box with every unknown of the system. Adds the
 * times at which each run of such changes begins and ends, in their order. Outside those runs, each
 * rate is monotone or slow wherever the point is. */
fmss_status chain_add_brief_changes(const process *source, const interval *box, interval span,
                                    arena *memory, time_list *breaks, fmss_error *error);

#endif
