/* The measure of an importance study, with one unit held. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_HELD_MEASURE_H
#define FMSS_ANALYSIS_IMPORTANCE_HELD_MEASURE_H

#include "analysis/importance/importance_study.h"
#include "measure/compound/birnbaum.h"

/* Whether the groups must be joined anew once a unit of a part is held. */
bool hold_changes_groups(const importance_study *asked, size_t part);

/* For each of the source's parts that is `wanted`, with one of its units in its worst state and in
 * its best; NULL for the rest. `uses` is as in a measure_request. */
fmss_status held_measures_make(const importance_study *asked, const bool *wanted, size_t uses,
                               const held_pair **out);

#endif
