/* Which way each input moves an uncertain variable. */
#ifndef FMSS_ANALYSIS_UNCERTAIN_DIRECTIONS_H
#define FMSS_ANALYSIS_UNCERTAIN_DIRECTIONS_H

#include "analysis/uncertain/variable.h"

#define NO_UNKNOWN SIZE_MAX

/* Each fills its `directions`. `*doubt` is an unknown for which that fails,
 * or NO_UNKNOWN; only then does the variable have a distribution. The search suits a smooth
 * variable, and fails only where it has seen an input move that both ways. */
fmss_status variable_prove_directions(variable *v, size_t *doubt);
fmss_status variable_search_directions(variable *v, size_t *doubt);

#endif
