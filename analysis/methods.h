/* The methods. Each adds the rows of one measure that it gives. */
#ifndef FMSS_ANALYSIS_METHODS_H
#define FMSS_ANALYSIS_METHODS_H

#include "analysis/study.h"

/* Every measure but those of single states. Sets `*has_mean` if the rows have their true mean. */
fmss_status extension_rows(study *s, assignment wanted, bool *has_mean);

/* The same measures by `hybrid` and `probabilistic`, which first ask for the levels that they need.
 */
fmss_status sampling_need_levels(study *s, method way);
fmss_status sampled_rows(study *s, assignment wanted);

/* The rest need the study's states. */

/* state_probability, state_performance and state_share, by `extension`. */
fmss_status state_rows(study *s, measure_id quantity);

/* Adds the rows of each system state from `system`, and of each component state from `parts`,
 * which may be NULL. */
fmss_status add_state_rows(study *s, measure_id quantity, method way, const grid *system,
                           const grid *parts);

/* Availability or unavailability by `normalized`, `unit-sum` or `cut-ratio`, at the study's first
 * `level_count` levels. */
fmss_status index_grid(study *s, measure_id quantity, method way, size_t level_count, grid *out);
fmss_status index_rows(study *s, measure_id quantity, method way);

/* Needs the levels of tenths(). */
fmss_status triangular_rows(study *s, measure_id quantity);

/* Needs the levels 0 and 1. It gives state_probability too. */
fmss_status arithmetic_rows(study *s, measure_id quantity);

/* The one method for a model of uncertain values. It has no `mean` level. */
bool uncertain_gives(measure_id quantity);
fmss_status uncertain_rows(study *s, measure_id quantity);

#endif
