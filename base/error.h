/* The one way to fail: fill an fmss_error and return its status. */
#ifndef FMSS_BASE_ERROR_H
#define FMSS_BASE_ERROR_H

#include <stdarg.h>

#include "fmss/fmss.h"

#define PRINTF_LIKE(format_at, arguments_at)                                                       \
    __attribute__((format(printf, format_at, arguments_at)))

/* Returns from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const fmss_status tried = (call);                                                          \
        if (tried != FMSS_OK)                                                                      \
            return tried;                                                                          \
    } while (0)

/* A place in a file, counted from 1. What a program built has none: all zero. */
typedef struct place {
    const char *file;
    size_t line, column;
} place;

#define NOWHERE ((place){NULL, 0, 0})

/* Writes "file:line:column: message" into `buffer`, cut short to fit, and with no control
 * character. Numbers go in as number_text(x).text, which no locale changes. */
void format_at(char *buffer, size_t size, place where, const char *format, va_list arguments)
    PRINTF_LIKE(4, 0);

/* What a message is about, for the code that acts on it. Nothing matches on a message's text. */
typedef enum message_code {
    MESSAGE_PLAIN, /* Only people read it. */
    MESSAGE_TOO_MANY_STATES,
    MESSAGE_METHOD_LEFT_OUT, /* A default one. The message starts with its name. */
    MESSAGE_NO_DERIVATIVE,
    MESSAGE_NEEDS_SIMULATION /* No exact route serves. The message says why, and gives no mend. */
} message_code;

/* Fills `error`, unless it is NULL, with a plain message. */
void error_set(fmss_error *error, fmss_status status, place where, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* The code of a filled error. Copies of the error have it too. */
void error_set_code(fmss_error *error, message_code code);
message_code error_code(const fmss_error *error);

/* Each fills `error` and is the status to return. */
#define FAIL(error, status, ...) (error_set(error, status, NOWHERE, __VA_ARGS__), status)
#define REFUSE(error, where, ...)                                                                  \
    (error_set(error, FMSS_BAD_INPUT, where, __VA_ARGS__), FMSS_BAD_INPUT)
#define REFUSE_AS(error, code, where, ...)                                                         \
    (error_set(error, FMSS_BAD_INPUT, where, __VA_ARGS__), error_set_code(error, code),            \
     FMSS_BAD_INPUT)
#define OUT_OF_MEMORY(error) FAIL(error, FMSS_NO_MEMORY, "out of memory")

/* Returns from a public function that was given NULL for `pointer`. */
#define REQUIRE(pointer, error)                                                                    \
    do {                                                                                           \
        if ((pointer) == NULL)                                                                     \
            return REFUSE(error, NOWHERE, "%s: %s is NULL", __func__, #pointer);                   \
    } while (0)

#endif
