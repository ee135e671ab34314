/* What a formula reads through its terms, and the directions that hold for all of them. */
#ifndef FMSS_MEASURE_COMPOUND_FORMULA_READINGS_H
#define FMSS_MEASURE_COMPOUND_FORMULA_READINGS_H

#include "measure/measure.h"

/* Sets the readings of a formula's evaluator, from an evaluator of each term. A process that
 * several terms read stands once. */
fmss_status formula_list_readings(evaluator *f, evaluator *const *terms);

#endif
