/* The directions in which the rates of a product form move it. */
#ifndef FMSS_MARKOV_PRODUCT_PROOF_H
#define FMSS_MARKOV_PRODUCT_PROOF_H

#include "markov/process.h"

/* As process_prove, for a process whose detail is a product_circuit. */
fmss_status product_prove(const process *source, const interval *box, const double *ranks,
                          arena *memory, process_proof *out, fmss_error *error);

#endif
