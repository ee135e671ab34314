/* What lets a bound give all the terms of a formula the same performances. */
#ifndef FMSS_MEASURE_COMPOUND_FORMULA_STEPS_H
#define FMSS_MEASURE_COMPOUND_FORMULA_STEPS_H

#include "measure/kind.h"
#include "measure/measure.h"

/* NULL where all performances are crisp. `by_verdicts` says that they move each term only by which
 * joint states meet the demand. */
fmss_status formula_find_steps(const measure_request *request, const measure_formula *parts,
                               bool by_verdicts, const measure_steps **out);

#endif
