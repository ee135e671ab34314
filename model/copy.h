/* A model to make changes in, while the original stays as it is. */
#ifndef FMSS_MODEL_COPY_H
#define FMSS_MODEL_COPY_H

#include "model/model.h"

/* A copy that shares nothing with the model, and has no scenarios. */
fmss_status model_copy(const fmss_model *model, fmss_model **copy, fmss_error *error);

/* The same, in which each symbol that is not `kept` is a parameter of 0, and the plan has no
 * values.
 */
fmss_status model_copy_some(const fmss_model *model, const bool *kept, fmss_model **copy,
                            fmss_error *error);

#endif
