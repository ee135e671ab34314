/* Reads a demand table. */
#ifndef FMSS_INPUT_DEMAND_H
#define FMSS_INPUT_DEMAND_H

#include "input/reader.h"

fmss_status read_demand_table(const reader *in, const document_node *body);

#endif
