/* A formula over one box: its value, gradient and enclosure, from those of its terms. */
#ifndef FMSS_MEASURE_COMPOUND_FORMULA_EVALUATOR_H
#define FMSS_MEASURE_COMPOUND_FORMULA_EVALUATOR_H

#include "measure/measure.h"

typedef struct formula_measure {
    measure base;
    measure_formula parts;
    const char *name;
} formula_measure;

/* `source` is the base of a formula_measure. */
fmss_status formula_open(const measure *source, scope over, evaluator **out);

#endif
