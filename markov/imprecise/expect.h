/* Enclosures of what an imprecise chain is expected to be worth, by the route that suits it.
 *
 * Each fills one entry of a sloped matrix over the chain's axes. Where no route serves, that has
 * the widest range that can be, and slopes that are the whole line. */
#ifndef FMSS_MARKOV_IMPRECISE_EXPECT_H
#define FMSS_MARKOV_IMPRECISE_EXPECT_H

#include "markov/imprecise/chain.h"

typedef struct expected_worth {
    const double *worths; /* Of each state. Small digits are kept where likely states have 0. */
    double time;          /* May be FMSS_STEADY if the chain is not timed. */
    double horizon; /* No earlier: about the last time that will be asked for over this box. */
    bool with_slopes;
    bool gives_up; /* At once, as if no route served. */

    /* NULL, or for each state the slope of its worth by each axis. The range takes no notice. A
     * state that is never left has none. */
    const interval *slopes;
} expected_worth;

fmss_status imprecise_expect(imprecise_chain *c, expected_worth wanted, interval *out);

/* The mean time until a chain that is not timed fails. */
fmss_status imprecise_life(imprecise_chain *c, interval *out);

#endif
