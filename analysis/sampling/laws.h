/* The state probabilities from which units are drawn, for each bound at each time and level. They
 * are kept as running sums, which end with 1. */
#ifndef FMSS_ANALYSIS_SAMPLING_LAWS_H
#define FMSS_ANALYSIS_SAMPLING_LAWS_H

#include "analysis/study.h"

typedef struct laws {
    const compiled_system *system;
    axis times;
    size_t level_count;
    double **sums; /* For each component that is used: by time, and if fuzzy by level and end. */

    /* NULL, unless the caller makes room: the point that each fuzzy one is at, likewise. */
    double *points;

    /* For the level `mean`, the places of evenly spaced levels from 0 to 1, between which fuzzy
     * probabilities are interpolated. */
    size_t knot_count;
    size_t *knots;
} laws;

/* Adds the knots to the study's levels, if it needs them. */
fmss_status laws_need_levels(study *s);

/* Makes room, for the fuzzy ones too if `with_fuzzy`, and finds the crisp ones. */
fmss_status laws_open(study *s, bool with_fuzzy, laws *out);

/* Finds the fuzzy ones where monotonicity proves them, and says if that was everywhere. */
fmss_status laws_prove(study *s, reward measured, const laws *table, bool *proved);

/* Finds them by the bounds of `extension` over a few draws of the variables, for a measure of one
 * number. */
fmss_status laws_search(study *s, reward measured, const laws *table);

double *laws_at(const laws *table, size_t part, size_t time, size_t level, side end);

double *laws_point(const laws *table, size_t time, size_t level, side end);

/* Fills `sums` for a part at a point. */
fmss_status running_sums(workspace *w, const system_part *part, const double *point, size_t when,
                         double *sums);

#endif
