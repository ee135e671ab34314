#include "base/error.h"

#include <stdio.h>

/* The public struct cannot grow, so the code lies in the last byte of the message, past its end. */
enum {
    CODE_AT = sizeof((fmss_error *)NULL)->message - 1
};

void format_at(char *buffer, size_t size, place where, const char *format, va_list arguments)
{
    int length = 0;
    if (where.file != NULL && where.line > 0 && where.column > 0)
        length = snprintf(buffer, size, "%s:%zu:%zu: ", where.file, where.line, where.column);
    else if (where.file != NULL && where.line > 0)
        length = snprintf(buffer, size, "%s:%zu: ", where.file, where.line);
    else if (where.file != NULL)
        length = snprintf(buffer, size, "%s: ", where.file);

    /* A path that fills the buffer must not crowd out the cause. */
    const size_t used = length > 0 && (size_t)length < size / 2 ? (size_t)length : 0;
    (void)vsnprintf(buffer + used, size - used, format, arguments);
    for (char *c = buffer; *c != '\0'; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7f')
            *c = '?';
}

void error_set(fmss_error *error, fmss_status status, place where, const char *format, ...)
{
    if (error == NULL)
        return;
    error->status = status;
    error->line = where.line;
    error->column = where.column;

    va_list arguments;
    va_start(arguments, format);
    format_at(error->message, CODE_AT, where, format, arguments);
    va_end(arguments);
    error_set_code(error, MESSAGE_PLAIN);
}

void error_set_code(fmss_error *error, message_code code)
{
    if (error != NULL)
        error->message[CODE_AT] = (char)code;
}

message_code error_code(const fmss_error *error)
{
    return (message_code)error->message[CODE_AT];
}
