/* The rows of a solve, with what a report needs to present them. */
#ifndef FMSS_ANALYSIS_RESULTS_H
#define FMSS_ANALYSIS_RESULTS_H

#include "base/warnings.h"

struct fmss_results {
    arena memory;
    const char *name, *time_unit, *performance_unit; /* The model's; each may be NULL. */
    const char *summary;                             /* From fmss_check. */
    bool explained;                                  /* Witnesses were asked for. */
    size_t period_count;                             /* The rows of the demand table, or 0. */
    double period_length;
    LIST(fmss_row) rows;
    warnings notes;
};

struct problem;

/* Fills in the results for a bound problem. What it puts in `memory` goes when it returns. */
typedef fmss_status (*analysis)(struct problem *bound, const void *context, fmss_results *results,
                                arena *memory, fmss_error *error);

/* Binds the model and runs an analysis of it. */
fmss_status results_make(const fmss_model *model, analysis run, const void *context,
                         fmss_results **out, fmss_error *error);

#endif
