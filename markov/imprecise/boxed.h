/* A process over a box of its unknowns, for a kind that encloses its own expected worths. */
#ifndef FMSS_MARKOV_IMPRECISE_BOXED_H
#define FMSS_MARKOV_IMPRECISE_BOXED_H

#include "markov/imprecise/expect.h"

typedef struct boxed_process {
    const process *source;
    centred_box over;
    interval *box;     /* Of its law's inputs, */
    double *centre;    /* as is this. */
    LIST(size_t) axes; /* The unknowns of its law that have a width, in the order of its inputs. */

    /* The kind's own. The first two are NULL until it sets them. */
    void *kept;   /* In `memory`. */
    void *of_box; /* In `box_memory`. Both are emptied when the box or its centre changes. */
    arena *memory, *box_memory;
    double work; /* In products, since the caller last took it. Infinite if it gave up for that. */

    process_solver *solver; /* The thread's. */
    monitor *watch;
    fmss_error *error;
} boxed_process;

/* Start from `source`, `memory`, `watch` and `error`. */
fmss_status boxed_open(boxed_process *b);

/* Says whether the process's own unknowns have moved. */
bool boxed_move(boxed_process *b, centred_box over);

/* Has the kind fill one entry of a sloped matrix over the axes: `with_slopes`, or else its first
 * two intervals. The entry that the kind is given proves nothing, so it may leave any of it. */
fmss_status boxed_expect(boxed_process *b, expected_worth wanted, interval *out);

#endif
