/* How many states a net's joint chain has at least, found without listing any. */
#ifndef FMSS_MARKOV_MARKING_FEWEST_H
#define FMSS_MARKOV_MARKING_FEWEST_H

#include "markov/net.h"

/* The count of those that units reach by moves which nothing can hold up. It may be infinite. */
fmss_status fewest_states(const event_net *net, arena *scratch, double *out, fmss_error *error);

#endif
