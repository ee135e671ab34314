/* Mends and checks a list or a map, once YAML has given all its entries. */
#ifndef FMSS_INPUT_COLLECTION_H
#define FMSS_INPUT_COLLECTION_H

#include "input/node.h"

/* Within brackets or braces, YAML cuts max(1, 2) at the comma. Joins such parts again. */
fmss_status join_split_calls(document_node *collection, arena *memory, fmss_error *error);

/* Refuses keys that are no names or that stand twice, and puts in what "<<" merges. */
fmss_status settle_keys(document_node *map, const char *file, arena *memory, fmss_error *error);

#endif
