/* Small helpers for counts. */
#ifndef FMSS_BASE_COUNT_H
#define FMSS_BASE_COUNT_H

#include <stddef.h>

static inline size_t lesser_size(size_t a, size_t b)
{
    return b < a ? b : a;
}

static inline size_t greater_size(size_t a, size_t b)
{
    return b > a ? b : a;
}

/* The ending of a regular noun that follows this count. */
static inline const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

#endif
