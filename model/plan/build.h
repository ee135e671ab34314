/* Adds choices and aims to a model's plan. */
#ifndef FMSS_MODEL_PLAN_BUILD_H
#define FMSS_MODEL_PLAN_BUILD_H

#include "model/model.h"

/* Each checks what it adds, and keeps its own copy of the names and the values. */
fmss_status build_choice(fmss_model *model, choice added, fmss_error *error);
fmss_status build_aim(fmss_model *model, aim added, fmss_error *error);

/* Gives `copy`, which has no plan yet, the choices and the aims of `model`. */
fmss_status plan_spec_copy(const fmss_model *model, fmss_model *copy, fmss_error *error);

#endif
