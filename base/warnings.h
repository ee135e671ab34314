/* What a user should know about a result that was computed all the same. */
#ifndef FMSS_BASE_WARNINGS_H
#define FMSS_BASE_WARNINGS_H

#include "base/arena.h"

typedef struct warnings {
    arena *memory;
    LIST(const char *) lines;
    LIST(message_code) codes; /* One for each line. */
} warnings;

/* Adds a line, unless the list has it already. */
fmss_status warn_as(warnings *list, message_code code, fmss_error *error, place where,
                    const char *format, ...) PRINTF_LIKE(5, 6);

#define warn(list, ...) warn_as(list, MESSAGE_PLAIN, __VA_ARGS__)

/* Adds each line of `from`, in the same way. */
fmss_status warnings_repeat(const warnings *from, warnings *to, fmss_error *error);

#endif
