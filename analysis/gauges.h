/* The measures of the whole system, each as something to be measured of an expression. */
#ifndef FMSS_ANALYSIS_GAUGES_H
#define FMSS_ANALYSIS_GAUGES_H

#include "analysis/study.h"
#include "ugf/expectation.h"

typedef struct system_measure {
    reward measured;

    /* The same by thresholds on an expression that does not jump at them; with none, if the measure
     * is no probability. */
    reward by_thresholds;

    interval limits; /* Of its value. */
    double scale;    /* The rows are this multiple of its value. */
    axis at;         /* One for each threshold of `measured`. */
} system_measure;

fmss_status system_measure_make(study *s, measure_id quantity, system_measure *out);

/* Adds the rows of a grid that has a subject for each of the measure's numbers. */
fmss_status system_measure_rows(study *s, assignment wanted, const system_measure *what,
                                const grid *table);

#endif
