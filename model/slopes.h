/* Compiling folds crisp values into constants, which have no slope. These get them back. */
#ifndef FMSS_MODEL_SLOPES_H
#define FMSS_MODEL_SLOPES_H

#include "base/monitor.h"
#include "model/system.h"

/* A system from which one backward pass reads derivatives. It agrees with the model's own at the
 * peaks, and means nothing far from them. It lives in `memory`, and borrows the model's strings.
 *
 * It has one more unknown, a triangle of 1 % each way under the name that fmss_model_set takes, for
 * - each rate, mean time and unavailability that is a number other than 0, and
 * - each parameter that only laws use, even in the arguments of a fuzzy value. The slope by one
 *   that is a formula is that of adding to it. One gets none if it is 0, or if it cannot move so
 *   far without a refusal or a unit sum; and then neither may the others in the same law.
 *
 * Gives NULL if there is nothing to add. It costs one or two compiles as a rule, and five at most.
 */
fmss_status system_compile_with_slopes(const fmss_model *model, arena *memory, monitor *watch,
                                       const compiled_system **out, fmss_error *error);

/* A parameter's value with the unknowns at their peaks; NaN if it has none. It reads the system
 * that the model keeps. */
fmss_status parameter_peak(const fmss_model *model, const char *name, monitor *watch, double *peak,
                           fmss_error *error);

#endif
