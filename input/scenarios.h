/* Reads the scenarios of a model file, and checks that each names values of the model. */
#ifndef FMSS_INPUT_SCENARIOS_H
#define FMSS_INPUT_SCENARIOS_H

#include "input/reader.h"

/* The rest of the model must have been read. */
fmss_status read_scenarios(const reader *in, const document_node *map);

#endif
