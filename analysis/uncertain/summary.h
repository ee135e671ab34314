/* One summary of many uncertain performances or probabilities, worked out in parallel. */
#ifndef FMSS_ANALYSIS_UNCERTAIN_SUMMARY_H
#define FMSS_ANALYSIS_UNCERTAIN_SUMMARY_H

#include "analysis/study.h"
#include "analysis/uncertain/probability.h"

typedef enum summary_kind {
    SUMMARY_MEAN,
    SUMMARY_VARIANCE,
    SUMMARY_CDF,      /* At each of the subject's `at`. */
    SUMMARY_QUANTILE, /* At each of the query's levels; the mean at FMSS_MEAN. */
    SUMMARY_RANGE
} summary_kind;

typedef struct state_variable {
    const char *aspect, *name; /* As in "the probability of system/2". */
    place where;
    caveat caveats; /* Of what it rests on. */
    bool is_probability;
    event happening; /* If it is. */
    expr value;      /* If not. */
    axis at;         /* All subjects of one summary have as many. */
} state_variable;

/* The grid has a subject for each one here, or for each of their `at`. A probability that is not
 * proved monotone is searched; any other such subject is refused, as is one that the search sees
 * rise and fall. The work is this `share` of what is left. */
fmss_status summarize(study *s, summary_kind kind, size_t count, const state_variable *subjects,
                      double share, grid *out);

#endif
