/* From the parts of a system to their net. */
#ifndef FMSS_MODEL_NET_H
#define FMSS_MODEL_NET_H

#include "markov/net.h"
#include "model/system.h"

/* The net of some parts, with every group that one of them is in, whole. An independent part may be
 * among them. Its expressions go into `pool`, which is the system's or a copy of it.
 *
 * Its symmetries hold for the system's own expressions. But where several nets have parts of one
 * train, only one of them may be lumped.
 */
fmss_status net_of_parts(const compiled_system *system, size_t count, const size_t *parts,
                         expression_pool *pool, arena *memory, event_net *out, fmss_error *error);

/* An expression over the units of the net's parts, as one over its stocks. Other units stay. */
fmss_status net_read(const compiled_system *system, const event_net *net, expr over_units,
                     arena *scratch, expr *out, fmss_error *error);

#endif
