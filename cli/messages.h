/* How the command fails, and what it says on standard error. */
#ifndef FMSS_CLI_MESSAGES_H
#define FMSS_CLI_MESSAGES_H

#include "fmss/fmss.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Returns from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const fmss_status tried = (call);                                                          \
        if (tried != FMSS_OK)                                                                      \
            return tried;                                                                          \
    } while (0)

void describe_failure(fmss_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each fills `error` and is the status to return. */
#define FAIL(error, status, ...) (describe_failure(error, __VA_ARGS__), status)
#define REFUSE(error, ...) FAIL(error, FMSS_BAD_INPUT, __VA_ARGS__)
#define OUT_OF_MEMORY(error) FAIL(error, FMSS_NO_MEMORY, "out of memory")

/* Puts "subject: " before the message in `error`, if `status` is a failure. Returns `status`. */
fmss_status blame(const char *subject, fmss_status status, fmss_error *error);

/* A message about a file starts with its place, as editors expect; any other, with "fmss: ".
 * `model_path` may be NULL. */
void print_error(const fmss_error *error, const char *model_path);
void print_warning(const char *warning);

#endif
