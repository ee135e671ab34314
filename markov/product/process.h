/* The process of a product form. It has a steady state, and refuses any other time. */
#ifndef FMSS_MARKOV_PRODUCT_PROCESS_H
#define FMSS_MARKOV_PRODUCT_PROCESS_H

#include "markov/process.h"
#include "markov/product/circuit.h"

/* The circuit must last. Its weights are expressions of `pool`, over unknowns. */
fmss_status product_process(const char *name, const product_circuit *circuit,
                            const expression_pool *pool, const expr *weights, arena *memory,
                            process *out, fmss_error *error);

/* Its detail is then its circuit. */
bool is_product_form(const process *source);

#endif
