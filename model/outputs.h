/* A group's *outputs* are the greatest parts of the structure that read its units alone. */
#ifndef FMSS_MODEL_OUTPUTS_H
#define FMSS_MODEL_OUTPUTS_H

#include "expr/walk.h"
#include "model/system.h"

/* An output as it stands in the structure. */
typedef struct output_use {
    expr node;
    size_t copy, output;
} output_use;

typedef struct group_outputs {
    LIST(expr) distinct; /* Of its first copy. */
    LIST(output_use) uses;
} group_outputs;

/* Start from the first five fields. */
typedef struct output_finder {
    compiled_system *system;
    expression_pool *pool; /* The system's. */
    walk path; /* Of the structure. Its last node lists the performance and the demand. */
    arena *scratch;
    fmss_error *error;

    group_outputs *outputs; /* For each group. */
    LIST(size_t) reads;     /* For each node of the pool. */
    expr *images;           /* For each node of the walk: what an output becomes, plus one. */
    fmss_status status;     /* Of a rewrite. */
} output_finder;

/* For the system's groups as they are now. */
fmss_status find_outputs(output_finder *f);

/* The performance and the demand that they were found in. */
const expr *output_roots(const output_finder *f);

/* Says what is to stand for one, and then writes the performance and the demand anew. */
void replace_output(const output_finder *f, output_use use, expr by);
fmss_status rewrite_outputs(output_finder *f);

#endif
