/* The values of a model, each in the slot of its target. */
#ifndef FMSS_MODEL_SLOTS_H
#define FMSS_MODEL_SLOTS_H

#include "model/model.h"

/* Whether both mean one value, however it is written. */
bool same_target(target a, target b);

/* Each is NULL where the model has no such value yet. */
const slot *model_slot(const fmss_model *model, target which);
const formula *model_value(const fmss_model *model, target which);

/* Value number `i` of a symbol, in the order in which they were added. */
static inline const slot *slot_of(const fmss_model *model, const symbol *owner, size_t i)
{
    return &model->slots.items[owner->slots.items[i]];
}

/* The formula of a parameter, a variable or a definition; NULL for any other symbol. */
static inline const formula *model_meaning(const fmss_model *model, size_t owner)
{
    return model_value(model, (target){.role = ROLE_MEANING, .owner = owner});
}

/* Setting the demand itself puts an end to its table. */
bool model_has_demand_table(const fmss_model *model);

/* The same link, with its ends changed round if it is two-way and the model has it so. */
target model_link_as_written(const fmss_model *model, target link);

/* Refuses a value that its component cannot have, such as a rate beside probabilities. */
fmss_status model_check_target(const fmss_model *model, target which, place where,
                               fmss_error *error);

/* Whether a rate is a time that is drawn, so that its formula is one distribution. */
bool slot_is_drawn(const slot *held);

/* As formula_new, for a value of some role, which may be in words, or true or false. */
fmss_status formula_for(role held, const source *given, const char *name, const char *file,
                        arena *scratch, formula **out, fmss_error *error);

/* Refuses a variable or a drawn time that is not one distribution, and one anywhere else. */
fmss_status model_check_formula(const fmss_model *model, target which, const formula *value,
                                fmss_error *error);

/* The formula for a value, named as fmss_model_set takes it. The caller frees or stores it. */
fmss_status model_prepare(const fmss_model *model, target which, const source *given, formula **out,
                          fmss_error *error);

/* Takes the formula over, even in failing. Replacing a value never fails. The kept system
 * follows the change, or goes. */
fmss_status model_store(fmss_model *model, target which, formula *value, fmss_error *error);

/* Prepares and stores it. */
fmss_status model_set_value(fmss_model *model, target which, const source *given,
                            fmss_error *error);

/* Checks, prepares and stores a value that the model must not have yet. */
fmss_status model_add_value(fmss_model *model, target which, position at, const source *given,
                            fmss_error *error);

#endif
