/* Changes a value, or a group of values, by its name. */
#ifndef FMSS_MODEL_BUILDER_SET_H
#define FMSS_MODEL_BUILDER_SET_H

#include "model/model.h"

/* What fmss_model_set does. */
fmss_status set_values(fmss_model *model, const char *name, const source *given, arena *scratch,
                       fmss_error *error);

/* NAME=VALUE for each, as --set takes it, in the order in which they were last set. */
fmss_status amendments_list(const amendment_log *log, arena *memory, const char ***texts,
                            size_t *count, fmss_error *error);

#endif
