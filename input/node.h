/* A node of a YAML document: a scalar, a list or a map. */
#ifndef FMSS_INPUT_NODE_H
#define FMSS_INPUT_NODE_H

#include "base/arena.h"
#include "model/syntax/source.h"

typedef enum node_kind {
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAP
} node_kind;

/* A list's item, or a map's entry. A map's keys are scalars, and all differ. */
typedef struct entry {
    const struct document_node *key; /* NULL in a list. */
    struct document_node *value;
} entry;

/* An alias is the very node that it names. */
typedef struct document_node {
    node_kind kind;
    position at, end;
    size_t size, height, descendants; /* With each alias written out; the size in bytes. */

    const char *text; /* Of a scalar; else "". */
    bool plain;       /* Not quoted. */
    bool verbatim;    /* The text stands so in the file, on one line, from `at` on. */

    LIST(entry) entries;
} document_node;

/* Whether nothing was written, as after "key:". */
static inline bool node_is_empty(const document_node *item)
{
    return item->kind == NODE_SCALAR && item->plain && item->text[0] == '\0';
}

/* Whether a comma, and no space, stands between two nodes. */
static inline bool nodes_touch(const document_node *before, const document_node *after)
{
    return before->end.line == after->at.line && before->end.column + 1 == after->at.column;
}

/* The entry of a map that has this key, or NULL. */
const entry *find_entry(const document_node *map, const char *key);

/* Its value. Where there is none, an empty node, which passes for a map with no entries. */
const document_node *value_under(const document_node *map, const char *key);

/* The items of a list that has some. Any other node is its own one item. */
size_t item_count(const document_node *items);
const document_node *item_at(const document_node *items, size_t i);

/* ---- For a list or a map, once YAML has given all its entries -------------------------------- */

/* Within brackets or braces, YAML cuts max(1, 2) at the comma. Joins such parts again. */
fmss_status join_split_calls(document_node *collection, arena *memory, fmss_error *error);

/* Refuses keys that are no names or that stand twice, and puts in what "<<" merges. */
fmss_status settle_keys(document_node *map, const char *file, arena *memory, fmss_error *error);

#endif
