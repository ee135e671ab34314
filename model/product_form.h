/* A group's steady state without its joint states, where it is a product over the units. */
#ifndef FMSS_MODEL_PRODUCT_FORM_H
#define FMSS_MODEL_PRODUCT_FORM_H

#include "model/joined_group.h"

/* Whether shared crews are all that ties the group, and each state of each unit is reached from
 * its best and goes back to it, at rates that read neither units nor clocks. A time may be drawn
 * where it races no other move. */
bool product_form_holds(const compiled_system *system, const system_group *group);

/* The same of one part, which has ties. It may also have fixed probabilities. */
bool product_form_suits(const compiled_system *system, const system_group *group,
                        const system_part *part);

/* For a group where it holds. The process answers for FMSS_STEADY alone. `*joined` is false where
 * the outputs are past what can be composed. */
fmss_status product_form_join(const join_request *request, joined_group *out, bool *joined);

#endif
