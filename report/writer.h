/* Buffered text on its way to a stream. The first failure sticks and ends all writing, so a format
 * need not check each piece that it puts. */
#ifndef FMSS_REPORT_WRITER_H
#define FMSS_REPORT_WRITER_H

#include <string.h>

#include "base/arena.h"

typedef struct writer {
    FILE *stream;
    fmss_error *error;
    fmss_status status;
    arena memory; /* For the format's own use, until writer_close. */
    size_t used;
    char buffer[64 << 10];
} writer;

/* Writes what is buffered, flushes the stream, frees the memory, and gives the first failure. */
fmss_status writer_close(writer *out);

/* Marks the writer as failed for want of memory. */
void writer_exhausted(writer *out);

/* Zeroed room for `count` items. NULL fails the writer. */
void *writer_allocate(writer *out, size_t count, size_t size);

/* Returns `text`, which the writer's memory was asked for. NULL fails the writer, and gives "". */
const char *writer_checked(writer *out, const char *text);

/* A formatted string that lasts until writer_close; never NULL. */
#define PRINTED(out, ...) writer_checked(out, arena_print(&(out)->memory, __VA_ARGS__))

/* put_bytes, for bytes that the buffer has no room for. */
void put_overflow(writer *out, const char *bytes, size_t size);

static inline void put_bytes(writer *out, const char *bytes, size_t size)
{
    if (size > sizeof out->buffer - out->used) {
        put_overflow(out, bytes, size);
        return;
    }
    memcpy(out->buffer + out->used, bytes, size);
    out->used += size;
}

static inline void put(writer *out, const char *text)
{
    put_bytes(out, text, strlen(text));
}

#endif
