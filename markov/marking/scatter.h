/* Units that go to stocks by chance, each on its own, as at the start or in a maintenance; and the
 * markings in which that may leave the net. */
#ifndef FMSS_MARKOV_MARKING_SCATTER_H
#define FMSS_MARKOV_MARKING_SCATTER_H

#include "markov/marking/settle.h"

typedef struct unit_fate {
    uint32_t stock;
    expr chance; /* Over unknowns. */
} unit_fate;

/* Start from the first five fields. */
typedef struct scatterer {
    const packing *layout;
    settler *immediate;
    monitor *watch;
    arena *memory;
    fmss_error *error;

    uint64_t *marking; /* Without the units that are scattered. The caller fills it. */

    LIST(struct scatter_choice) choices;
    double ways;
    bool is_start;
    uint64_t *sorted, *all_bits;
    key_set outcomes;
    LIST(expr) chances;
    size_t turns;
} scatterer;

fmss_status scatterer_open(scatterer *s);

/* Adds so many units, with fates whose chances sum to one. */
fmss_status scatter_units(scatterer *s, uint32_t units, size_t count, const unit_fate *fates);

/* For all the units since it last finished. Each marking is settled, has its like trains sorted,
 * and stands once. Too many get MESSAGE_NEEDS_SIMULATION. */
fmss_status scatter_finish(scatterer *s, settled_markings *out);

/* The same for the net's start. */
fmss_status scatter_start(scatterer *s, settled_markings *out);

#endif
