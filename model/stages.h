/* The stages of a model: what its system takes the minimum of, in sets that have no unit in common.
 * They are read from the model's text, and so hold whatever numbers are put in it. */
#ifndef FMSS_MODEL_STAGES_H
#define FMSS_MODEL_STAGES_H

#include "model/model.h"

typedef struct model_stage {
    LIST(formula_part) members; /* Its performance is the least of these. It may have none. */
    LIST(size_t) symbols;       /* All that it needs. One may stand twice. */
} model_stage;

/* The first has all that the demand needs. If it has members, they are tied to the demand. */
typedef LIST(model_stage) stage_list;

/* For a model that compiles. The members are borrowed from it. Unless `headers` is NULL, it marks
 * there each component that many members read. Those tie no members, and go with the demand. */
fmss_status model_find_stages(const fmss_model *model, bool *headers, arena *memory,
                              stage_list *out, fmss_error *error);

/* A copy that has only the `kept` symbols, in their places, and whose system is the least of some
 * members. Its literals there are named after `name`. Free it also after a failure. */
fmss_status model_excerpt(const fmss_model *model, const bool *kept, size_t count,
                          const formula_part *members, const char *name, fmss_model **out,
                          fmss_error *error);

#endif
