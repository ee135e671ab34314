/* The values that a name means in fmss_model_set and in a scenario. */
#ifndef FMSS_MODEL_BUILDER_RESOLVE_H
#define FMSS_MODEL_BUILDER_RESOLVE_H

#include "model/model.h"

typedef LIST(target) target_list;

/* Start from the first three fields. It serves while the model does not change. */
typedef struct resolver {
    const fmss_model *model;
    arena *scratch;
    fmss_error *error;
    const double *const *peaks; /* From performance_peaks, once a group has needed them. */
    bool grouped; /* Some name was "failure" or "repair", whose rates hang on the performances. */

    /* Of the name at hand. A caller that is done with its targets may give their room back. */
    place where;
    target_list found;
} resolver;

/* Finds one value, which the model may not have yet, or a group of rates that it has. A name
 * on a whole table finds that in each row. */
fmss_status resolve(resolver *names, const char *name, place where, target_list *out);

/* Whether it is "failure" or "repair". */
bool is_group(const char *name);

#endif
