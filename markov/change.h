/* How the law of one process differs from that of another, at the same point and time. */
#ifndef FMSS_MARKOV_CHANGE_H
#define FMSS_MARKOV_CHANGE_H

#include "markov/product/change.h"

typedef struct process_change {
    bool is_none;
    trend effect; /* On a sum with any weights that rise with the ranks, at every time. */
    const product_change *of_product; /* NULL, unless both are product forms of one circuit. */
} process_change;

/* It holds all over the supports of the unknowns. `ranks` has one for each state of `from`, and
 * they do not fall. */
fmss_status process_compare(const process *from, const process *to, const fuzzy_number *numbers,
                            const double *ranks, arena *memory, process_change *out,
                            fmss_error *error);

#endif
