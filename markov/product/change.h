/* Two product forms whose circuits are alike, but for their weights and the sizes of their crews.
 */
#ifndef FMSS_MARKOV_PRODUCT_CHANGE_H
#define FMSS_MARKOV_PRODUCT_CHANGE_H

#include "markov/process.h"
#include "markov/product/circuit.h"

typedef struct product_change {
    const process *from, *to;
    const interval
        *ratios; /* Of each weight to what it was. It proves nothing if it is infinite. */

    /* For each weight: no state of its unit is worse, or needs a crew that this one does not. */
    const bool *is_worst;
} product_change;

bool product_circuits_are_alike(const product_circuit *a, const product_circuit *b);

/* Of the sizes of all their crews. */
trend product_crews_trend(const product_circuit *from, const product_circuit *to);

/* Encloses, for each state but the first, the rise in the chance to be in it or a later one.
 * `box` has every unknown. */
fmss_status product_enclose_change(const product_change *change, const interval *box,
                                   monitor *watch, arena *scratch, interval *rises,
                                   fmss_error *error);

#endif
