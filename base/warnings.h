/* What a user should know about a result that was computed all the same. */
#ifndef FMSS_BASE_WARNINGS_H
#define FMSS_BASE_WARNINGS_H

#include "base/arena.h"

typedef struct warnings {
    arena *memory;
    LIST(const char *) lines;
} warnings;

/* Adds a line, unless the list has it already. */
fmss_status warn(warnings *list, fmss_error *error, place where, const char *format, ...)
    PRINTF_LIKE(4, 5);

#endif
