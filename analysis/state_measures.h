/* The measures of single states, of the system and of its parts. */
#ifndef FMSS_ANALYSIS_STATE_MEASURES_H
#define FMSS_ANALYSIS_STATE_MEASURES_H

#include "analysis/study.h"

/* By `extension`. */
fmss_status states_answer(study *s, assignment wanted, answer *out);

/* Adds an entry for each system state from `system`, and for each state of a part from `parts`,
 * which may be NULL. */
fmss_status answer_for_states(study *s, const grid *system, const grid *parts, answer *out);

#endif
