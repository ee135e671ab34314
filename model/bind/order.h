/* How the symbols of a model depend on each other. */
#ifndef FMSS_MODEL_BIND_ORDER_H
#define FMSS_MODEL_BIND_ORDER_H

#include "model/model.h"

typedef struct symbol_order {
    LIST(size_t) symbols; /* All of them, each after those that its values name. */
    size_t used_count;    /* The system and the demand need the first so many. */
    size_t priced_count;  /* With the plan's cost and budget, so many. */
} symbol_order;

/* Refuses an unknown name, a cycle, a component or variable in a value that cannot be random, and a
 * clock anywhere but in a rate. */
fmss_status order_symbols(const fmss_model *model, arena *memory, symbol_order *out,
                          fmss_error *error);

#endif
