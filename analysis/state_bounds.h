/* The bounds on the probabilities of a study's states. Each is found once, at all its levels. */
#ifndef FMSS_ANALYSIS_STATE_BOUNDS_H
#define FMSS_ANALYSIS_STATE_BOUNDS_H

#include "analysis/states.h"

/* Of the states or the cases. `as_terms` is as in a bound_request. */
fmss_status states_bound(study *s, partition *sets, bool as_terms, const grid **out);

/* Of each state of each part, in order. Those of a group's own parts are 0 unless asked for. */
fmss_status part_states_bound(study *s, bool with_members, const grid **out);

/* Whether the rows of single states list a part's. One that is not used may have no steady state.
 */
bool lists_states(const study *s, const system_part *part);

/* Whether bounding the cases is quick, or not far more work than a bound by `extension`. */
fmss_status states_are_affordable(study *s, bool *out);

#endif
