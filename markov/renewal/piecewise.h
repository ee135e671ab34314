/* Functions of the time from 0 on, in polynomial pieces. Each piece has a variable of its own,
 * which runs from -1 to 1. */
#ifndef FMSS_MARKOV_RENEWAL_PIECEWISE_H
#define FMSS_MARKOV_RENEWAL_PIECEWISE_H

#include "base/arena.h"
#include "base/processor.h"
#include "fuzzy/interval.h"

enum {
    PIECE_TERMS = 12
};

/* The *terms* of a polynomial, by rising power; or a number for each node. */
typedef struct piece_vector {
    double at[PIECE_TERMS];
} piece_vector;

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares `i`. */
#define EACH_TERM(i) _Pragma("omp simd") for (size_t i = 0; i < PIECE_TERMS; i++)

extern const piece_vector GAUSS_NODES, GAUSS_WEIGHTS;
extern const piece_vector RADAU_NODES; /* -1, and then Radau's, which end with 1. */

/* The nodes of Gauss from `part.low` to `part.high`, in the variable of `whole`. */
KERNEL piece_vector nodes_within(interval part, interval whole)
{
    const double length = whole.high - whole.low;
    const double middle = ((part.low - whole.low) + (part.high - whole.high)) / length;
    const double reach = (part.high - part.low) / length;
    piece_vector places;
    EACH_TERM (i)
        places.at[i] = middle + reach * GAUSS_NODES.at[i];
    return places;
}

KERNEL piece_vector terms_values(const piece_vector *terms, const piece_vector *places)
{
    piece_vector values = {{0}};
    for (size_t power = PIECE_TERMS; power-- > 0;)
        EACH_TERM (i)
            values.at[i] = values.at[i] * places->at[i] + terms->at[power];
    return values;
}

/* The order of the sum is fixed, so every processor rounds alike. */
KERNEL double piece_dot(const piece_vector *a, const piece_vector *b)
{
    double sums[4];
#pragma omp simd
    for (size_t i = 0; i < 4; i++)
        sums[i] = a->at[i] * b->at[i] + a->at[i + 4] * b->at[i + 4] + a->at[i + 8] * b->at[i + 8];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* The polynomial with these values at the nodes of Gauss. */
piece_vector terms_through(const piece_vector *values);

/* The size of its last two terms as a series of Chebyshev's. */
double terms_error(const piece_vector *terms);

typedef struct curve_piece {
    interval span;
    piece_vector *terms; /* For each function, as is the next. */

    /* Weights at the nodes of Gauss from 0 to the span's end. They give the integral over all that
     * way of the function times any one polynomial. */
    piece_vector *head;
} curve_piece;

/* Start from the first field: so many functions have the same pieces. */
typedef struct piecewise {
    size_t width;
    LIST(curve_piece) pieces;
} piecewise;

static inline double piecewise_end(const piecewise *f)
{
    return f->pieces.count > 0 ? f->pieces.items[f->pieces.count - 1].span.high : 0;
}

fmss_status piecewise_append(piecewise *f, double end, const piece_vector *terms, arena *memory,
                             fmss_error *error);

/* How many pieces have ended by that time. */
size_t piecewise_find(const piecewise *f, double time);

#endif
