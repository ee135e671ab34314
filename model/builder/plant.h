/* The builder's steps for modes, and for what ties units together. As in builder.h, a step that
 * fails leaves the model as it was. The names that they mention are looked up by compiling. */
#ifndef FMSS_MODEL_BUILDER_PLANT_H
#define FMSS_MODEL_BUILDER_PLANT_H

#include "model/model.h"

/* Adds a mode, with no values yet, as the last state of a unit that has no rates but those of
 * other modes. */
fmss_status build_mode(fmss_model *model, size_t owner, const char *name, position at,
                       fmss_error *error);

/* Replaces any crew or store that the same state has. */
fmss_status build_supply(fmss_model *model, size_t owner, unit_supply added, fmss_error *error);

/* The same, where the unit's list has room and the model keeps the name. With no name, it takes
 * the supply away. */
void put_supply(fmss_model *model, size_t owner, unit_supply added);

/* `order` is "shared" or "priority". */
fmss_status build_crew_order(fmss_model *model, size_t owner, const char *order, place where,
                             fmss_error *error);

/* Each adds to a common cause. */
fmss_status build_member(fmss_model *model, size_t owner, name_mention added, fmss_error *error);
fmss_status build_cause_move(fmss_model *model, size_t owner, named_move added, fmss_error *error);

#endif
