/* Independent parts that stand between a group's outputs, as a valve does in a train of crewed
 * pumps. A product form can take them in as members that never wait. It then has fewer outputs, and
 * so fewer states, in an order from which directions can be proved. */
#ifndef FMSS_MODEL_NEIGHBOURS_H
#define FMSS_MODEL_NEIGHBOURS_H

#include "expr/walk.h"
#include "model/joined_group.h"

/* Gives the request's system new lists of parts and groups, in `scratch`. There the group has those
 * with which its product form still holds, if there are `*any`. `structure` is a walk that has the
 * outputs. */
fmss_status take_in_neighbours(const join_request *request, const walk *structure, arena *scratch,
                               bool *any);

#endif
