/* The points that attain a cell's bounds. */
#ifndef FMSS_ANALYSIS_BOUNDS_WITNESS_H
#define FMSS_ANALYSIS_BOUNDS_WITNESS_H

#include "analysis/study.h"

typedef struct setting {
    size_t unknown;
    double value;
} setting;

/* The values of some unknowns at one bound. */
typedef LIST(setting) partial_point;

/* Gives a cell the unknowns that either point sets, in the model's order. Where only one does, the
 * other bound is attained at that value too. An unknown's first setting counts. */
fmss_status witness_cell(worker *w, const partial_point points[2], cell *out);

#endif
