#include "report/writer.h"

#include <errno.h>

static void fail_to_write(writer *out, int cause)
{
    char reason[128] = "the stream takes no more";
    if (cause != 0)
        (void)strerror_r(cause, reason, sizeof reason);
    out->status = FAIL(out->error, FMSS_WRITE_FAILED, "cannot write the results: %s", reason);
}

static void send(writer *out, const char *bytes, size_t size)
{
    errno = 0;
    if (out->status == FMSS_OK && fwrite(bytes, 1, size, out->stream) != size)
        fail_to_write(out, errno);
}

void put_overflow(writer *out, const char *bytes, size_t size)
{
    send(out, out->buffer, out->used);
    out->used = 0;
    send(out, bytes, size);
}

fmss_status writer_close(writer *out)
{
    send(out, out->buffer, out->used);
    if (out->status == FMSS_OK && fflush(out->stream) != 0)
        fail_to_write(out, errno);
    arena_free(&out->memory);
    return out->status;
}

void writer_exhausted(writer *out)
{
    if (out->status == FMSS_OK)
        out->status = OUT_OF_MEMORY(out->error);
}

void *writer_allocate(writer *out, size_t count, size_t size)
{
    void *room = arena_allocate(&out->memory, count, size);
    if (room == NULL)
        writer_exhausted(out);
    return room;
}

const char *writer_checked(writer *out, const char *text)
{
    if (text != NULL)
        return text;
    writer_exhausted(out);
    return "";
}
