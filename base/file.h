/* A whole file in memory. */
#ifndef FMSS_BASE_FILE_H
#define FMSS_BASE_FILE_H

#include "base/arena.h"

typedef LIST(char) file_bytes;

/* Reads the file, and stops soon after `limit` bytes: a count above that means there may be more.
 * A file that cannot be read is bad input, blamed on `where`. */
fmss_status file_read(const char *path, size_t limit, place where, arena *memory, file_bytes *out,
                      fmss_error *error);

/* The path that `path` means when the file `origin` names it, or NULL if memory runs out. */
const char *path_beside(const char *origin, const char *path, arena *memory);

#endif
