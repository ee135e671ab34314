/* Reads one component of a model file, in any of its forms. */
#ifndef FMSS_INPUT_COMPONENT_H
#define FMSS_INPUT_COMPONENT_H

#include "input/reader.h"

/* Refuses keys that make no one form of a component or of a table of units. */
fmss_status check_component(const reader *in, const document_node *name, const document_node *body);

/* Reads a checked one that is no table. */
fmss_status read_component(const reader *in, const document_node *name, const document_node *body);

/* The keys initial, maintenance, crew and spare of a component's body, where it has them. */
fmss_status read_upkeep(const reader *in, size_t owner, const document_node *body);

#endif
