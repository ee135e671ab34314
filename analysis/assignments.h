/* Which method gives which measure. */
#ifndef FMSS_ANALYSIS_ASSIGNMENTS_H
#define FMSS_ANALYSIS_ASSIGNMENTS_H

#include "analysis/study.h"

typedef LIST(assignment) assignment_list;

/* The assignments that the study's query comes to. A method that does not suit the model is
 * refused, or left out with a note if it is a default. So is a time that the model has no answer
 * at. Finds the states where one needs them. */
fmss_status assignments_make(study *s, assignment_list *out);

/* The method to rest a decision on, for the kinds of value that the model has. */
method default_method(const compiled_system *system);

bool needs_states(assignment wanted);

#endif
