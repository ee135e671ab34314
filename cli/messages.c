#include "cli/messages.h"

#include <stdarg.h>
#include <string.h>

void describe_failure(fmss_error *error, const char *format, ...)
{
    *error = (fmss_error){0};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

fmss_status blame(const char *subject, fmss_status status, fmss_error *error)
{
    if (status != FMSS_OK && error->line == 0) {
        const fmss_error cause = *error;
        describe_failure(error, "%.200s: %s", subject, cause.message);
    }
    return status;
}

/* Prints one line, with '?' for each control character: those of ASCII, and UTF-8's C2 80-9F. */
static void print_line(int place_length, const char *label, const char *message)
{
    unsigned char line[sizeof(fmss_error) + 16];
    (void)snprintf((char *)line, sizeof line, "%.*s%s%s", place_length, message, label,
                   message + place_length);
    for (unsigned char *c = line; *c != '\0'; c++) {
        if (*c == 0xC2 && c[1] >= 0x80 && c[1] <= 0x9F)
            c[0] = c[1] = '?';
        else if (*c < ' ' || *c == 0x7F)
            *c = '?';
    }
    (void)fprintf(stderr, "%s\n", (const char *)line);
}

/* The length of the "file:line:column: " that `message` starts with, or 0. */
static int place_length(const char *message)
{
    const char *end = strstr(message, ": ");
    if (end == NULL)
        return 0;
    int colons = 0;
    for (const char *c = end; c > message && strchr(":0123456789", c[-1]) != NULL; c--)
        colons += c[-1] == ':';
    return colons == 2 ? (int)(end - message) + 2 : 0;
}

static bool starts_with_path(const char *message, const char *path)
{
    return path != NULL && strncmp(message, path, strlen(path)) == 0 &&
           message[strlen(path)] == ':';
}

void print_error(const fmss_error *error, const char *model_path)
{
    const bool placed = error->line > 0 || starts_with_path(error->message, model_path);
    print_line(0, placed ? "" : "fmss: ", error->message);
}

void print_warning(const char *warning)
{
    const int place = place_length(warning);
    print_line(place, place > 0 ? "warning: " : "fmss: warning: ", warning);
}
