/* The markings in which a net may start. */
#ifndef FMSS_MARKOV_MARKING_START_H
#define FMSS_MARKOV_MARKING_START_H

#include "markov/marking/settle.h"

/* Each is settled, has its like trains sorted, and stands once. Too many get
 * MESSAGE_NEEDS_SIMULATION. */
fmss_status start_markings(const packing *layout, settler *immediate, monitor *watch, arena *memory,
                           settled_markings *out, fmss_error *error);

#endif
