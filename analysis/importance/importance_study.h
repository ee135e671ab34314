/* What the lists of an importance study share: one measure of one system. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_IMPORTANCE_STUDY_H
#define FMSS_ANALYSIS_IMPORTANCE_IMPORTANCE_STUDY_H

#include "analysis/study.h"
#include "measure/measure.h"

typedef struct importance_study {
    study *s;                /* It has the level 1, and its subsystems are solved. */
    compiled_system *system; /* The study's, or one with more unknowns. */

    /* The measure asked for is `sign` times this one, but for a constant: availability is found
     * from unavailability, which keeps the digits of a reliable system. */
    const measure_kind *kind;
    const measure *f;
    double sign;
    bool has_divisor; /* Its reward has one. */

    const double *peaks; /* Of each unknown but those of subsystems. */
} importance_study;

fmss_status importance_open(study *s, compiled_system *system, importance_study *out);

/* Fills the rest of one that has its study, its system, its kind and its sign. */
fmss_status importance_make(importance_study *asked);

/* For more measures of its system. */
measure_request importance_request(const importance_study *asked);

/* Whether some process is solved to less than the full precision. */
bool importance_is_integrated(const importance_study *asked);

/* The cell of the measure asked for, from that of a change in `f`. */
cell importance_signed(const importance_study *asked, cell found);

/* Makes one of the study's times the workspace's only one, and gives the peak of each unknown then.
 */
fmss_status importance_go_to(const importance_study *asked, workspace *w, size_t time,
                             double **peaks);

/* The cells of one quantity. One whose bounds are NaN has no row. */
typedef struct subject_table {
    const char **names;
    grid table; /* Over the query's levels, or over level 1 alone. */
} subject_table;

#define NO_CELL ((cell){.range = {(double)NAN, (double)NAN}})

#endif
