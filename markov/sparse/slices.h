/* A large chain's matrix, laid out for vectors and threads. Each state has a *place*, and SLICE
 * places side by side are summed in one go. A sum is the same on any processor or thread. */
#ifndef FMSS_MARKOV_SPARSE_SLICES_H
#define FMSS_MARKOV_SPARSE_SLICES_H

#include "markov/generator.h"

enum {
    SLICE = 8
};

/* Which way numbers go along the transitions: as probability does, or as worth does. */
typedef enum heading {
    FORWARD,
    BACKWARD
} heading;

typedef struct slice_span {
    size_t first, end;
} slice_span;

/* The places come in stages of whole slices. Some places have no state. */
typedef struct slice_layout {
    size_t size, stage_count;
    uint32_t *places;      /* For each state. */
    uint32_t *first_slice; /* Of each stage, and the end of the last. */
} slice_layout;

typedef struct sliced_matrix {
    const slice_layout *layout;
    heading way;
    size_t *first;     /* Where each slice's entries begin, and the last end. */
    uint32_t *columns; /* The next two have one for each place of the slice, and again. */
    double *values;
    uint32_t *filled; /* Room for each place. */
} sliced_matrix;

/* With an `order` of the states, no transition stays within a stage, and a sweep over the stages is
 * one over that order. Without, the states stay near where they are. */
fmss_status layout_open(const generator *q, const uint32_t *order, arena *memory, slice_layout *out,
                        fmss_error *error);

/* A zeroed number for each place. */
fmss_status layout_vector(const slice_layout *layout, arena *memory, double **out,
                          fmss_error *error);

/* It has its entries, but no values yet. */
fmss_status sliced_open(const generator *q, const slice_layout *layout, heading way, arena *memory,
                        sliced_matrix *out, fmss_error *error);

/* Each value becomes its rate, times the factor of the place that it is summed for. */
void sliced_fill(const sliced_matrix *m, const generator *q, const double *factors);

/* Adds to each transition the number that its entry has in `by_entry`. */
void sliced_read(const sliced_matrix *m, const generator *q, const double *by_entry, double *out);

/* One of so many parts of some slices, with about as many entries as each other. */
slice_span sliced_share(const sliced_matrix *m, slice_span all, size_t share, size_t share_count);

/* How many threads it pays to give a round that has so many entries. */
size_t sliced_threads(const generator *q, size_t entries);

/* In these, a result below 1e-290 in size becomes 0. */

/* y = source + M x, where `y` may be `x` within a stage. */
void sliced_add(const sliced_matrix *m, slice_span span, const double *source, const double *x,
                double *y);

/* y = stay x + M x. Adds x to `visits`. */
void sliced_jump(const sliced_matrix *m, slice_span span, const double *stay, const double *x,
                 double *y, double *visits);

/* The same without visits. Adds to each entry its place's `weights`, times how much more x is in
 * its column than at its place. */
void sliced_jump_and_weigh(const sliced_matrix *m, slice_span span, const double *stay,
                           const double *x, double *y, const double *weights, double *by_entry);

#endif
