/* The cuts that subsystems give to the boxes of a study. They depend on the method. */
#ifndef FMSS_ANALYSIS_SUBSYSTEMS_H
#define FMSS_ANALYSIS_SUBSYSTEMS_H

#include "analysis/study.h"

/* EXTENSION or TRIANGULAR: what a subsystem is solved by, where its model is solved by `outer`. */
method subsystem_method(const subsystem *link, method outer);

/* Solves them for an assignment, in an open study that has all its levels and states. A method that
 * was not asked for may be too costly for one of them: a note then says so, and `*suits` is false.
 */
fmss_status subsystems_solve(study *s, assignment wanted, study_solver solve, bool *suits);

/* Gives the study the cuts that were solved for a method, and the states that go with them. */
void subsystems_select(study *s, method way);

#endif
