/* For an integral over time, of a chain that is not timed: what the start is worth after each
 * number of jumps. One pass then serves every time up to the horizon. */
#ifndef FMSS_MARKOV_IMPRECISE_JUMP_RECORD_H
#define FMSS_MARKOV_IMPRECISE_JUMP_RECORD_H

#include "markov/imprecise/chain.h"

/* `values` has the worths, which no unknown moves, and is left as it is. It serves only worths that
 * were asked for before over the same box, since those of most systems change with the time. */
fmss_status record_expect(imprecise_chain *c, double time, double horizon,
                          const sloped_matrix *values, interval *out, bool *served);

#endif
