/* Binding folds crisp values into constants, which have no slope. These get them back. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_LOOSEN_H
#define FMSS_ANALYSIS_IMPORTANCE_LOOSEN_H

#include "model/compile.h"
#include "model/model.h"

/* A copy of the model in which each crisp rate, mean time and unavailability other than 0, and each
 * crisp parameter that only laws use, is a narrow triangle with the same peak. Leaves `*copy` NULL
 * if there is none. The caller frees it, also after a failure. */
fmss_status loosen_model(const fmss_model *model, monitor *watch, fmss_model **copy,
                         fmss_error *error);

/* Binds without warnings. A model that is refused gives NULL, and no failure. */
fmss_status bind_if_sound(const fmss_model *model, arena *memory, monitor *watch,
                          compiled_system **out, fmss_error *error);

/* A parameter's value with the unknowns at their peaks; NaN if it has none. */
fmss_status parameter_peak(const fmss_model *model, const char *name, monitor *watch, double *peak,
                           fmss_error *error);

#endif
