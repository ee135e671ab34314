/* Takes the unknowns out of an expression over stocks whose value they never change. */
#ifndef FMSS_MODEL_NET_CRISP_H
#define FMSS_MODEL_NET_CRISP_H

#include "markov/net.h"

/* As in if(grid > 0, 0, 2) with a fuzzy capacity. It refuses one that they may change. */
fmss_status make_crisp(const event_net *net, place where, expr *e, fmss_error *error);

#endif
