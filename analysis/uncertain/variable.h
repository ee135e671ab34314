/* A function of independent uncertain variables, which is one itself.
 *
 * By Liu's operational law its inverse distribution at a is the function of theirs: at a for those
 * that raise it, and at 1 - a for those that lower it. */
#ifndef FMSS_ANALYSIS_UNCERTAIN_VARIABLE_H
#define FMSS_ANALYSIS_UNCERTAIN_VARIABLE_H

#include "fuzzy/trend.h"
#include "measure/workspace.h"

/* Points, boxes and trends have an entry for every unknown, of which only the inputs' count. A
 * variable lives in its workspace's `task`. */
typedef struct variable {
    workspace *w;
    const compiled_system *system;
    double *point; /* Scratch, as is `box`. */
    interval *box;
    size_t input_count;
    const size_t *inputs; /* The unknowns that it depends on. */
    double precision;     /* The share of its size to which it is worth integrating. */

    void *context;
    fmss_status (*evaluate)(void *context, const double *point, double *value);
    fmss_status (*find_trends)(void *context, const interval *box, trend *trends);

    const trend *directions; /* Over the supports, once they are proved or searched for. */
} variable;

/* Gives a variable all but its function, which the next or variable_of_probability adds. */
fmss_status variable_begin(workspace *w, const compiled_system *system, variable *out);

/* An expression over unknowns alone. */
fmss_status variable_of_performance(expr value, variable *out);

/* Its least and greatest value. */
fmss_status variable_range(const variable *v, interval *out);

fmss_status variable_quantile(const variable *v, double alpha, double *out);

/* The belief that it is at most `x`. */
fmss_status variable_cdf(const variable *v, double x, double *out);

fmss_status variable_mean(const variable *v, double *out);
fmss_status variable_variance(const variable *v, double *out);

#endif
