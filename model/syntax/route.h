/* Two names with an arrow between them, as in a rate or a link. */
#ifndef FMSS_MODEL_SYNTAX_ROUTE_H
#define FMSS_MODEL_SYNTAX_ROUTE_H

#include "base/arena.h"

typedef struct route {
    const char *from, *to;
    bool two_way;
} route;

bool has_arrow(const char *text);

/* Splits "a -> b", "b <- a" or "a <-> b". Both names are NULL if the text has no arrow. */
fmss_status split_route(const char *text, arena *memory, route *out, fmss_error *error);

#endif
