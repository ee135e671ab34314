/* The rows of a solve, with what a report needs to present them. */
#ifndef FMSS_ANALYSIS_RESULTS_H
#define FMSS_ANALYSIS_RESULTS_H

#include "base/warnings.h"

struct fmss_results {
    arena memory;
    const char *name, *time_unit, *performance_unit; /* The model's; each may be NULL. */
    const char *summary;                             /* From fmss_check. */
    bool explained;                                  /* Witnesses were asked for. */
    LIST(fmss_row) rows;
    warnings notes;
};

#endif
