#include "base/warnings.h"

#include <string.h>

fmss_status warn_as(warnings *list, message_code code, fmss_error *error, place where,
                    const char *format, ...)
{
    char line[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    format_at(line, sizeof line, where, format, arguments);
    va_end(arguments);

    for (size_t i = 0; i < list->lines.count; i++)
        if (strcmp(list->lines.items[i], line) == 0)
            return FMSS_OK;
    const char *kept = arena_copy(list->memory, line, strlen(line) + 1, 1);
    if (kept == NULL || !LIST_RESERVE(list->codes, 1, list->memory))
        return OUT_OF_MEMORY(error);
    APPEND(list->lines, kept, list->memory, error);
    list->codes.items[list->codes.count++] = code;
    return FMSS_OK;
}

fmss_status warnings_repeat(const warnings *from, warnings *to, fmss_error *error)
{
    for (size_t i = 0; i < from->lines.count; i++)
        TRY(warn_as(to, from->codes.items[i], error, NOWHERE, "%s", from->lines.items[i]));
    return FMSS_OK;
}
