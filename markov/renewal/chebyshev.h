/* Polynomials in a few variables, each from -1 to 1, as sums of products of Chebyshev's. */
#ifndef FMSS_MARKOV_RENEWAL_CHEBYSHEV_H
#define FMSS_MARKOV_RENEWAL_CHEBYSHEV_H

#include <stddef.h>

#include "fuzzy/interval.h"

enum {
    MOST_VARIABLES = 6,
    MOST_TERMS_A_VARIABLE = 64
};

/* An array over it has `size` numbers, with the first variable's index changing fastest. */
typedef struct chebyshev_grid {
    size_t dimension, size;
    size_t counts[MOST_VARIABLES];
} chebyshev_grid;

/* Root number `i` of the polynomial of that degree. */
double chebyshev_node(size_t i, size_t count);

/* Each of these works in place. The first turns values at the nodes into terms. */
void chebyshev_fit(const chebyshev_grid *grid, double *numbers);
void chebyshev_differentiate(const chebyshev_grid *grid, size_t variable, double *terms);

/* Encloses the values over a box, and spoils the terms. */
interval chebyshev_range(const chebyshev_grid *grid, const interval *box, double *terms);

#endif
