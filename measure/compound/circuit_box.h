/* The inputs of a circuit as the parts of a law box. */
#ifndef FMSS_MEASURE_COMPOUND_CIRCUIT_BOX_H
#define FMSS_MEASURE_COMPOUND_CIRCUIT_BOX_H

#include "measure/compound/law_enclosure.h"
#include "measure/compound/pass.h"

typedef struct circuit_box {
    law_box laws;
    circuit_pass *pass; /* It stands at the centre. */
    objective goal;
} circuit_box;

/* For the mean that an objective is. The caller may then change `goal`, but not its ranks. */
fmss_status circuit_box_open(circuit_pass *pass, objective goal, interval worth, scope over,
                             circuit_box *out);

/* Puts the laws that are chosen in the pass's nudged slots. */
fmss_status circuit_box_load(const circuit_box *b);

/* Fills a part's gains from adjoints, the pass's or any others. */
void circuit_box_note_gains(const circuit_box *b, size_t input, law_choice laws,
                            const double *adjoints);

#endif
