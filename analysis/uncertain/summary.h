/* One summary of many uncertain performances or probabilities, worked out in parallel. */
#ifndef FMSS_ANALYSIS_UNCERTAIN_SUMMARY_H
#define FMSS_ANALYSIS_UNCERTAIN_SUMMARY_H

#include "analysis/uncertain/variable.h"

typedef enum summary {
    SUMMARY_MEAN,
    SUMMARY_VARIANCE,
    SUMMARY_CDF,      /* At each of the subject's `at`. */
    SUMMARY_QUANTILE, /* At each of the query's levels; the mean at FMSS_MEAN. */
    SUMMARY_RANGE
} summary;

typedef struct subject {
    const char *aspect, *name; /* As in "the probability of system/2". */
    place where;
    fmss_row_status status; /* Of what it rests on. */
    bool is_probability;
    event happening; /* If it is. */
    expr value;      /* If not. */
    axis at;         /* All subjects of one summary have as many. */
} subject;

/* The grid has a subject for each one here, or for each of their `at`. A probability that is not
 * proved monotone is searched; any other such subject is refused, as is one that the search sees
 * rise and fall. The work is this `share` of what is left. */
fmss_status summarize(study *s, summary kind, size_t count, const subject *subjects, double share,
                      grid *out);

#endif
