/* The modules of an objective that can be bounded apart from the rest. */
#ifndef FMSS_MEASURE_COMPOUND_SEPARATION_H
#define FMSS_MEASURE_COMPOUND_SEPARATION_H

#include "measure/compound/pass.h"

typedef struct separate_event {
    objective chance; /* Of the module's event, or of its complement if that is the rarer. */
    trend effect;     /* On the whole. */
    size_t degree;    /* The whole is a polynomial in it, of no higher degree. */
} separate_event;

typedef LIST(separate_event) event_list;

/* For a pass that has just moved. The unknowns that have a place are free. It lists none unless
 * there is something to set apart: each has free unknowns, which nothing else has. */
fmss_status objective_separate(circuit_pass *pass, const objective *goal, const uint32_t *places,
                               arena *memory, event_list *out);

#endif
