/* The rows of a solve, with what a report needs to present them. */
#ifndef FMSS_ANALYSIS_RESULTS_H
#define FMSS_ANALYSIS_RESULTS_H

#include "base/warnings.h"

struct fmss_results {
    arena memory;
    const char *name, *time_unit, *performance_unit; /* The model's; each may be NULL. */
    const char *summary;                             /* From fmss_check. */
    bool explained;                                  /* Witnesses were asked for. */
    size_t period_count; /* Of the demand table that all scenarios have; or 0. */
    double period_length;
    LIST(fmss_row) rows;
    warnings notes;
};

struct problem;

/* Adds the rows of one scenario, after any that the results have. `model` has the scenario's
 * changes, `bound` is its problem, and the query's progress runs from 0 to 1 over this call. What
 * it puts in `memory` goes when it returns. */
typedef fmss_status (*analysis)(const fmss_model *model, struct problem *bound,
                                const fmss_query *query, fmss_results *results, arena *memory,
                                fmss_error *error);

/* Runs an analysis for each scenario of the query, which may be NULL, and names the scenario in
 * its rows. */
fmss_status results_make(const fmss_model *model, const fmss_query *query, analysis run,
                         fmss_results **out, fmss_error *error);

#endif
