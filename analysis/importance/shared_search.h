/* One search for the contrasts of many subjects, as each point that it tries gives them all. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_SHARED_SEARCH_H
#define FMSS_ANALYSIS_IMPORTANCE_SHARED_SEARCH_H

#include "analysis/importance/held_measure.h"

/* Adds the levels that it needs to a study, before its subsystems are solved. */
fmss_status search_need_levels(study *s);

/* Fills the cells of the wanted subjects, with their safe ends. */
fmss_status search_together(const subject_choice *list, const grid *out);

/* What an evaluation of a system's measure takes beside its circuit: in products, and in states. */
double work_of_laws(const compiled_system *system);
double count_joint_states(const compiled_system *system);

#endif
