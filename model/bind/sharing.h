/* The unknowns of a base case, which the binder of a scenario takes over. Each is known by the
 * literal that it was written as, which a formula that the scenario did not set still leads to. */
#ifndef FMSS_MODEL_BIND_SHARING_H
#define FMSS_MODEL_BIND_SHARING_H

#include "model/model.h"
#include "model/system.h"

typedef struct sharing {
    arena *memory;
    const compiled_system *base;  /* NULL while that is being bound. */
    LIST(const token *) literals; /* By unknown; NULL for one that is not shared. */
    hash_index index;
    bool has_widened; /* The scenario has widened something that is not crisp. */
} sharing;

/* Notes the literal of the base case's last unknown, which is number `u`. */
fmss_status sharing_offer(sharing *table, size_t u, const token *literal, fmss_error *error);

/* Shares an unknown no longer, and says whether it was shared. */
bool sharing_withdraw(sharing *table, size_t u);

/* The base case's unknown for a literal of a scenario's formula, or NOT_FOUND. `table` may be NULL.
 */
size_t sharing_find(const sharing *table, const formula *value, const token *literal);

#endif
