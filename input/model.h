/* Reads a model file: its top level, its networks, its demand and its scenarios. */
#ifndef FMSS_INPUT_MODEL_H
#define FMSS_INPUT_MODEL_H

#include "input/reader.h"

fmss_status read_model(const reader *in, const document_node *root);

#endif
