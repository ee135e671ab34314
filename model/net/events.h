/* Crews, stores, standby, beta and common causes, each written as events. */
#ifndef FMSS_MODEL_NET_EVENTS_H
#define FMSS_MODEL_NET_EVENTS_H

#include "model/net/draft.h"

/* `net` is the draft's. `shelves` has the stock of each of the system's stores, or NO_STOCK. */
fmss_status net_add_events(const net_draft *d, const uint32_t *shelves, event_net *net);

#endif
