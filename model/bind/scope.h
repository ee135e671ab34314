/* Which train each component is in, and who may name it. */
#ifndef FMSS_MODEL_BIND_SCOPE_H
#define FMSS_MODEL_BIND_SCOPE_H

#include "model/model.h"

/* Gives for each symbol the train whose expression names it, if only through definitions, networks
 * and tables; or NOT_FOUND. Refuses one that is in two trains, and a value that names one from
 * outside its train. All names must be known, and in no cycle but through rates. */
fmss_status find_trains(const fmss_model *model, arena *memory, const size_t **trains,
                        fmss_error *error);

/* Whether the name at a token is that of the component whose units `units_in` counts. */
static inline bool is_counted_name(const formula *value, size_t at)
{
    return at + 1 < value->count && value->tokens[at + 1].kind == TOKEN_STATE;
}

#endif
