/* One file being read, and the reading of its single nodes: maps with their keys, text, values. */
#ifndef FMSS_INPUT_READER_H
#define FMSS_INPUT_READER_H

#include "input/document.h"
#include "input/sheet/sheet.h"
#include "model/builder/builder.h"

/* What the files of a model and of its subsystems have spent of their limits. */
typedef struct intake {
    size_t text, table_bytes, unit_rows, periods;
} intake;

typedef struct reader {
    const char *file;
    const char *real_path;      /* NULL where the file system knows none. */
    const struct reader *outer; /* Of the file that names this one as a subsystem; or NULL. */
    intake *spent;
    arena *scratch;
    fmss_model *model;
    fmss_error *error;

    /* Reads the model that the file names at `where`, and does not yet compile it. */
    fmss_status (*load_subsystem)(const struct reader *in, const char *path, place where,
                                  fmss_model **out);
} reader;

/* The keys of one kind of map. */
typedef struct vocabulary {
    const char *what;         /* Such as "a component". */
    const char *const *known; /* Ends with NULL. */
} vocabulary;

place node_place(const reader *in, const document_node *item);

/* Refuses anything but a map, or nothing at all, as `what`. */
fmss_status need_map(const reader *in, const document_node *item, const char *what);

/* The same, and refuses a key that is not known. */
fmss_status check_keys(const reader *in, const document_node *map, const vocabulary *keys);

/* The text under `key` in a map, or NULL if the map has no such key. */
fmss_status read_text(const reader *in, const document_node *map, const char *key,
                      const char **text);

/* The file that a map names under `key`, which it must have. A backslash parts folders too. */
fmss_status read_path(const reader *in, const document_node *map, const char *key,
                      const char **path);

/* A scalar or a list, as the text of one expression. */
fmss_status read_value(const reader *in, const document_node *item, source *out);

/* The value under `key`, or else a 1 that stands at `mark`, which must outlive it. */
fmss_status read_or_one(const reader *in, const document_node *map, const char *key,
                        const source_mark *mark, source *out);

/* Adds the value of a map's entry to the model. */
fmss_status read_entry(const reader *in, entry item, target which);

/* Adds the value under `key` to the model, if the map has that key. */
fmss_status read_slot(const reader *in, const document_node *map, const char *key, target which);

/* Refuses a decimal comma, which shows only in a list as a whole. Call it before reading a list of
 * numbers item by item. */
fmss_status check_whole_list(const reader *in, const document_node *list);

typedef LIST(const char *) heading_list;

/* Appends the name of a column. */
fmss_status add_heading(const reader *in, const document_node *name, heading_list *headings);

/* Reads the file under the key "table" of a map, into the reader's scratch. */
fmss_status read_sheet(const reader *in, const document_node *map, heading_list headings,
                       const sheet **out);

#endif
