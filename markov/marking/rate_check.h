/* Whether the rate of an event in a marking is a rate. */
#ifndef FMSS_MARKOV_MARKING_RATE_CHECK_H
#define FMSS_MARKOV_MARKING_RATE_CHECK_H

#include "markov/marking/packing.h"

/* `rate` is the event's as it stands in the marking. Refuses one that is negative or not finite
 * somewhere in the supports; of one with a clock, only what is so at all times. */
fmss_status check_marked_rate(const packing *layout, const net_event *event, expr rate,
                              const uint64_t *marking, fmss_error *error);

#endif
