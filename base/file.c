#include "base/file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static fmss_status refuse_file(const char *path, int cause, place where, fmss_error *error)
{
    if (cause == ENOMEM)
        return OUT_OF_MEMORY(error);
    char reason[128] = "";
    (void)strerror_r(cause, reason, sizeof reason);
    return REFUSE(error, where, "cannot read \"%s\": %s", path, reason);
}

/* A guess only: a pipe has no size, and a file may grow. */
static size_t likely_size(FILE *stream, size_t limit)
{
    struct stat facts;
    if (fstat(fileno(stream), &facts) != 0 || !S_ISREG(facts.st_mode))
        return 0;
    return (size_t)facts.st_size < limit ? (size_t)facts.st_size : limit;
}

/* Returns 0 or an errno. */
static int read_stream(FILE *stream, size_t limit, arena *memory, file_bytes *out)
{
    const size_t chunk = 4096;
    if (!LIST_RESERVE(*out, likely_size(stream, limit) + chunk, memory))
        return ENOMEM;
    while (out->count <= limit && !feof(stream)) {
        if (!LIST_RESERVE(*out, chunk, memory))
            return ENOMEM;
        out->count += fread(out->items + out->count, 1, chunk, stream);
        if (ferror(stream))
            return errno == 0 ? EIO : errno;
    }
    return 0;
}

fmss_status file_read(const char *path, size_t limit, place where, arena *memory, file_bytes *out,
                      fmss_error *error)
{
    *out = (file_bytes){0};
    FILE *stream = fopen(path, "rb");
    if (stream == NULL)
        return refuse_file(path, errno, where, error);
    const int cause = read_stream(stream, limit, memory, out);
    (void)fclose(stream);
    return cause == 0 ? FMSS_OK : refuse_file(path, cause, where, error);
}

const char *path_beside(const char *origin, const char *path, arena *memory)
{
    const char *slash = strrchr(origin, '/');
    if (slash == NULL || path[0] == '/')
        return path;
    return arena_print(memory, "%.*s/%s", (int)(slash - origin), origin, path);
}
