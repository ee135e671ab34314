/* The steps that build a flow network. */
#ifndef FMSS_MODEL_BUILDER_NETWORK_H
#define FMSS_MODEL_BUILDER_NETWORK_H

#include "model/builder/builder.h"

/* Names the sink of a network, and after that each of its sources, all before its first link. */
fmss_status build_terminal(fmss_model *model, size_t owner, const char *name, position at,
                           fmss_error *error);

/* Adds the link's nodes too. */
fmss_status build_link(fmss_model *model, size_t owner, route way, position at,
                       const source *capacity, fmss_error *error);

#endif
