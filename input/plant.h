/* Reads what ties units together: trains, crews, stores, common causes, standby and beta. */
#ifndef FMSS_INPUT_PLANT_H
#define FMSS_INPUT_PLANT_H

#include "input/reader.h"

/* One train, crew, store or common cause. */
fmss_status read_tie(const reader *in, symbol_kind kind, entry named);

/* The keys "crew" and "spare" of a map, where it has them, for one state or EVERY_STATE. */
fmss_status read_supplies(const reader *in, size_t owner, size_t state, const document_node *body);

/* The key "standby" of a component's body, where it has it. */
fmss_status read_standby(const reader *in, size_t owner, const document_node *body);

#endif
