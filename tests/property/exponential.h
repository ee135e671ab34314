#ifndef FMSS_TESTS_PROPERTY_EXPONENTIAL_H
#define FMSS_TESTS_PROPERTY_EXPONENTIAL_H

#include <stddef.h>

enum {
    MATRIX_SIZE = 5
};

typedef struct matrix {
    size_t size;
    double at[MATRIX_SIZE][MATRIX_SIZE];
} matrix;

/* The chance of being in each state at `time`, which may be infinite, from each state at time 0.
 * The diagonal of `rates` is zero. */
matrix transition_matrix(const matrix *rates, double time);

#endif
