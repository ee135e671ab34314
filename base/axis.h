/* The times, levels or arguments that are asked for. */
#ifndef FMSS_BASE_AXIS_H
#define FMSS_BASE_AXIS_H

#include <stddef.h>

/* Numbers in the order asked, without repeats. */
typedef struct axis {
    size_t count;
    const double *values;
    double *owned; /* The values, where a query is to free them. */
} axis;

/* It borrows the values. */
static inline axis axis_part(axis whole, size_t first, size_t count)
{
    return (axis){count, whole.values + first, NULL};
}

#endif
