/* A function over a box, as its value at a centre and an enclosure of its slope along each axis. */
#ifndef FMSS_ANALYSIS_BOUND_LINEAR_H
#define FMSS_ANALYSIS_BOUND_LINEAR_H

#include <stddef.h>

#include "fuzzy/interval.h"

typedef struct linear_form {
    size_t count;
    interval *box;
    const double *centre; /* It may lie outside the box. */
    double value;
    interval *slopes;
} linear_form;

void linear_negate(linear_form *f);

/* The most that one axis may lower the value by. */
double linear_fall(const linear_form *f, size_t axis);

/* No point of the box has a lower value. */
double linear_least(const linear_form *f);

/* The part of an axis's interval at which it may add no more to the value than `spare` beyond the
 * least that it can. */
interval linear_within(const linear_form *f, size_t axis, double spare);

/* Narrows the box to where the value may be at most `bar`; false if that is nowhere. */
bool linear_narrow(const linear_form *f, double bar);

/* Adds the multiple of a form over the same box, and of value zero wherever points count, that
 * raises the least value most. */
void linear_add_constraint(const linear_form *f, const linear_form *zero);

/* How far the value may be off along all axes, wherever the centre is put. */
double linear_doubt(const linear_form *f);

/* What halving an axis may take from that. It does most where the doubt is about the direction. */
double linear_gain_of_split(const linear_form *f, size_t axis);

/* Where along an axis a centre would leave the least doubt, if the slopes stayed as they are. */
double linear_best_centre(const linear_form *f, size_t axis);

#endif
