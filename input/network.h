/* Reads one flow network of a model file. */
#ifndef FMSS_INPUT_NETWORK_H
#define FMSS_INPUT_NETWORK_H

#include "input/reader.h"

fmss_status read_network(const reader *in, const document_node *name, const document_node *body);

#endif
