/* The directions in which the rates of a product form move it. */
#ifndef FMSS_MARKOV_PRODUCT_PROOF_H
#define FMSS_MARKOV_PRODUCT_PROOF_H

#include "markov/product/change.h"

/* As process_prove, for a process whose detail is a product_circuit. */
fmss_status product_prove(const process *source, const interval *box, const double *ranks,
                          arena *memory, process_proof *out, fmss_error *error);

/* Gives the way that a change moves any sum whose weights rise with the ranks, and fills its
 * `is_worst`. */
fmss_status product_compare(product_change *change, const double *ranks, arena *memory,
                            trend *effect, fmss_error *error);

#endif
