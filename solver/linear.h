/* Dense linear systems, by LAPACKE. */
#ifndef FMSS_SOLVER_LINEAR_H
#define FMSS_SOLVER_LINEAR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A square matrix of at least one row. The caller owns both arrays. */
typedef struct linear_system {
    size_t size;
    double *matrix;  /* size * size, row after row. */
    int32_t *pivots; /* size. */
} linear_system;

/* Replaces the matrix by its LU factors. False if it is singular. */
bool linear_factor(linear_system system);

/* For a factored system, each replaces the vector b by x: that of A x = b, and that of x A = b. */
void linear_solve_column(linear_system system, double *vector);
void linear_solve_row(linear_system system, double *vector);

#endif
