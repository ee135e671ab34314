/* A function of independent uncertain variables, which is one itself.
 *
 * By Liu's operational law its inverse distribution at a is the function of theirs: at a for those
 * that raise it, and at 1 - a for those that lower it. */
#ifndef FMSS_ANALYSIS_UNCERTAIN_VARIABLE_H
#define FMSS_ANALYSIS_UNCERTAIN_VARIABLE_H

#include "fuzzy/trend.h"
#include "measure/workspace.h"
#include "ugf/circuit.h"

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

/* Gives a variable all but its function, which one of the next two adds. */
fmss_status variable_begin(workspace *w, const compiled_system *system, variable *out);

/* An expression over unknowns alone. */
fmss_status variable_of_performance(expr value, variable *out);

/* A set of joint states, or with no `goal` one state of one unit. */
typedef struct event {
    const objective *goal;
    size_t component, state;
} event;

/* At the workspace's one time. */
fmss_status variable_of_probability(event what, variable *out);

#define NO_UNKNOWN SIZE_MAX

/* Each finds which way each input moves the variable. `*doubt` is an unknown for which that fails,
 * or NO_UNKNOWN; only then may the functions further below be called. The search suits a smooth
 * variable, and fails only where it has seen an input move that both ways. */
fmss_status variable_prove_directions(variable *v, size_t *doubt);
fmss_status variable_search_directions(variable *v, size_t *doubt);

/* Its least and greatest value. */
fmss_status variable_range(const variable *v, interval *out);

fmss_status variable_quantile(const variable *v, double alpha, double *out);

/* The belief that it is at most `x`. */
fmss_status variable_cdf(const variable *v, double x, double *out);

fmss_status variable_mean(const variable *v, double *out);
fmss_status variable_variance(const variable *v, double *out);

#endif
