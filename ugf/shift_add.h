/* The inner loop of a sum on a lattice, in one version for each width of vector. */
#ifndef FMSS_UGF_SHIFT_ADD_H
#define FMSS_UGF_SHIFT_ADD_H

#include <stdbool.h>
#include <stddef.h>

enum {
    SHIFT_BLOCK = 32
};

/* x[i] becomes the sum of weights[k] * x[i - offsets[k]]. */
typedef struct taps {
    size_t count;
    const size_t *offsets;
    const double *weights;
} taps;

/* Applies the taps in place, from `first` up to `last`, which are multiples of SHIFT_BLOCK. The
 * array reaches as far below `first` as the taps do. */
typedef void (*shift_add)(double *x, size_t first, size_t last, taps shifts);

typedef enum vector_width {
    VECTOR_PORTABLE,
    VECTOR_AVX2,
    VECTOR_AVX512
} vector_width;

/* NULL if this processor lacks that width. All versions give the same bits. */
shift_add shift_add_of(vector_width width);

shift_add shift_add_fastest(void);

#endif
