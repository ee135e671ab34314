/* The modules of a circuit: sets of inputs that the rest sees only through one event. */
#ifndef FMSS_UGF_MODULES_H
#define FMSS_UGF_MODULES_H

#include "ugf/circuit.h"

typedef struct circuit_module {
    circuit polynomial;  /* Its own gates and inputs, in the slots that they had. */
    LIST(size_t) inputs; /* The place of each of those among the whole circuit's. */
    uint32_t event;      /* The event's slot. The next is that of its complement. */
} circuit_module;

typedef LIST(circuit_module) module_list;

/* Lists the smallest modules that have some of the inputs that are `wanted`. */
fmss_status objective_modules(const objective *goal, const bool *wanted, arena *memory,
                              module_list *out, fmss_error *error);

#endif
