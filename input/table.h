/* Reads a table of units: each row becomes a component. */
#ifndef FMSS_INPUT_TABLE_H
#define FMSS_INPUT_TABLE_H

#include "input/reader.h"

fmss_status read_table(const reader *in, const document_node *name, const document_node *body);

#endif
