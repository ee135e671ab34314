/* The immediate events of a net: where they take a marking, and by what chance. */
#ifndef FMSS_MARKOV_MARKING_SETTLE_H
#define FMSS_MARKOV_MARKING_SETTLE_H

#include "base/key_set.h"
#include "markov/marking/packing.h"

/* Markings in which no immediate event can happen. One may stand more than once. They last until
 * the next call. */
typedef struct settled_markings {
    size_t count;
    const uint64_t *markings;
    const expr *chances; /* Over unknowns, in the net's pool. */
} settled_markings;

typedef struct settler settler;

fmss_status settler_open(const packing *layout, monitor *watch, arena *memory, settler **out,
                         fmss_error *error);

/* Where a marking comes to rest with no mishap, as at the start. Like the last function, it refuses
 * events that never end. */
fmss_status settle_surely(settler *s, const uint64_t *marking, settled_markings *out);

/* The bits on which all that may follow at once upon an event depends; NULL if nothing may. */
fmss_status settler_scope(const settler *s, const net_event *event, const uint64_t **out);

/* Where a marking comes to rest after an event of that scope. */
fmss_status settle_within(settler *s, const uint64_t *scope, const uint64_t *marking,
                          settled_markings *out);

#endif
