/* The unknowns in which a formula may not be smooth at the peaks. A gradient would give one side of
 * a kink there, or a finite number for a vertical tangent, so they are left to differences. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_BENDS_H
#define FMSS_ANALYSIS_IMPORTANCE_BENDS_H

#include "analysis/importance/importance_study.h"

/* Sets the mark of each such unknown: of one tape, or of every law in use. */
fmss_status bends_of_tape(const importance_study *asked, const tape *program, bool *marks);
fmss_status bends_of_laws(const importance_study *asked, bool *marks);

/* For a call of an expectation: adds to `value` the change, to first order in the parts'
 * probabilities, as the laws that have unknown `u` go to the point `moved`. Probabilities that
 * leave their unit sum count as rescaled, as they do for the gradient. */
fmss_status add_change_of_laws(const measure_call *call, size_t u, const double *moved,
                               interval *value);

#endif
