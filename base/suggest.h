/* The known name that a mistyped one was meant to be. */
#ifndef FMSS_BASE_SUGGEST_H
#define FMSS_BASE_SUGGEST_H

#include <stddef.h>

/* Start from {.typed = name}, offer each known name, and append `hint` to the message. */
typedef struct suggestion {
    const char *typed;
    size_t distance;
    char hint[160]; /* `; did you mean "down"?`, or empty while no name is near. */
} suggestion;

void suggestion_offer(suggestion *best, const char *known);

#endif
