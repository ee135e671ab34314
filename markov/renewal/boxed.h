/* What a semi-Markov process is expected to be worth over a box of its unknowns. */
#ifndef FMSS_MARKOV_RENEWAL_BOXED_H
#define FMSS_MARKOV_RENEWAL_BOXED_H

#include "markov/imprecise/boxed.h"

/* As a kind's `expect`. The process's `detail` has the range of each of its numbers over the
 * supports. */
fmss_status renewal_expect(boxed_process *b, const expected_worth *wanted, interval *out);

/* Puts what renewal_rates can be over the box in place of the law's `rates`, of a chain with the
 * same axes. They last until the box moves. `*known` is false where that is not known, as over
 * time. */
fmss_status renewal_box_rates(boxed_process *b, double time, boxed_rate *rates, bool *known);

#endif
