/* Where the loss comes from: the lists `improvement`, `fussell_vesely`, `raw` and `rrw`. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_LOSSES_H
#define FMSS_ANALYSIS_IMPORTANCE_LOSSES_H

#include "analysis/importance/importance_study.h"

/* Refuses a ratio of a measure that is neither a loss nor 1 less a loss. */
fmss_status losses_check(quantity_id quantity, const measure_kind *kind, fmss_error *error);

/* As importance_open, with the loss in place of any measure that has one as its complement. */
fmss_status losses_open(study *s, importance_study *out);

fmss_status losses_table(const importance_study *asked, quantity_id quantity, bool explains,
                         subject_table *out);

#endif
