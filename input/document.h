/* A YAML document as a tree, with its aliases and merge keys resolved. */
#ifndef FMSS_INPUT_DOCUMENT_H
#define FMSS_INPUT_DOCUMENT_H

#include "input/node.h"
#include "input/text.h"

/* Adds `size` to the bytes of text that a model has `spent`, unless that is past its limit. */
fmss_status spend_text(size_t *spent, size_t size, place where, fmss_error *error);

/* Spends and decodes the bytes of a model's file. */
fmss_status document_decode(const char *bytes, size_t size, const char *file, size_t *spent,
                            arena *memory, decoded *out, fmss_error *error);

/* Parses the one document in a decoded text, which it changes, and spends that of its aliases. */
fmss_status document_parse(char *text, const char *file, size_t *spent, arena *memory,
                           const document_node **root, fmss_error *error);

#endif
