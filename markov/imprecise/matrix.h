/* Matrices whose entries depend on some unknowns, the *axes*, over a box with a *centre*.
 *
 * Each entry has `width` intervals: its range over the box, its value at the centre, and a slope
 * for each axis. At every point of the box, the entry is its value at the centre plus the sum of
 * (point - centre) times some number from each slope. */
#ifndef FMSS_MARKOV_IMPRECISE_MATRIX_H
#define FMSS_MARKOV_IMPRECISE_MATRIX_H

#include "base/arena.h"
#include "fuzzy/interval.h"

enum {
    OVER_BOX,
    AT_CENTRE,
    FIRST_SLOPE
};

typedef struct sloped_matrix {
    size_t rows, columns, width;
    interval *entries;
} sloped_matrix;

static inline interval *sloped_at(const sloped_matrix *m, size_t row, size_t column)
{
    return m->entries + (row * m->columns + column) * m->width;
}

static inline size_t sloped_size(const sloped_matrix *m)
{
    return m->rows * m->columns * m->width;
}

/* Gives zeroed entries to one that has its counts. */
fmss_status sloped_allocate(sloped_matrix *m, arena *memory, fmss_error *error);

/* Makes an entry one that no axis moves. */
void sloped_set(const sloped_matrix *m, size_t row, size_t column, double value);

void sloped_set_identity(const sloped_matrix *m);

/* Each row of `left` is a law, which sums to one. All entries are finite, and `out` is neither of
 * the others. It has the width of `right`, which may be the smaller. Gives about the
 * products that it took. */
double sloped_multiply(const sloped_matrix *left, const sloped_matrix *right,
                       const sloped_matrix *out);

/* For such a product with one column: takes the centre of its surest entry off all the centres, and
 * gives it. Slopes need only their differences, whose doubt then fades as the rows of `left` grow
 * alike.
 */
interval sloped_level(const sloped_matrix *left, const sloped_matrix *right,
                      const sloped_matrix *product);

#endif
