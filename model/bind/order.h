/* How the symbols of a model depend on each other. */
#ifndef FMSS_MODEL_BIND_ORDER_H
#define FMSS_MODEL_BIND_ORDER_H

#include "model/model.h"

typedef struct symbol_order {
    LIST(size_t) symbols; /* All of them, each after those that its values name. */
    size_t used_count;    /* The system and the demand need the first so many. */
    size_t tied_count;    /* With the ties, so many; */
    size_t priced_count;  /* and with the plan's cost and budget. */

    /* For each symbol; or NULL, where none has any. */
    const size_t *trains;    /* As find_trains gives them. */
    const bool *reads_units; /* It is a component whose rates name some. */
} symbol_order;

/* Such a law may name any symbol, and so is bound after them all. So is a standby. */
static inline bool rates_read_units(const symbol_order *order, size_t owner)
{
    return order->reads_units != NULL && order->reads_units[owner];
}

/* Refuses an unknown name, a cycle, a component or variable in a value that cannot be random, a
 * clock anywhere but in a rate, and a measure anywhere but in the cost. */
fmss_status order_symbols(const fmss_model *model, arena *memory, symbol_order *out,
                          fmss_error *error);

#endif
