/* Finds where each value of a table's units comes from: a column, or a key beside the table. */
#ifndef FMSS_INPUT_TABLE_FIELDS_H
#define FMSS_INPUT_TABLE_FIELDS_H

#include "input/reader.h"

typedef enum field_kind {
    FIELD_NAME,
    FIELD_CAPACITY,
    FIELD_COUNT,

    /* Those of a unit's law: */
    FIELD_FAILURE_RATE,
    FIELD_REPAIR_RATE,
    FIELD_MTTF,
    FIELD_MTTR,
    FIELD_UNAVAILABILITY,
    FIELD_KINDS
} field_kind;

/* Where the units of a table get one of their values. */
typedef struct field {
    const char *key;
    const document_node *heading; /* Its entry under `columns`; or NULL. */
    const entry *beside;          /* One value for all rows; or NULL. */
    size_t column;                /* Or NO_COLUMN. */
    source shared;                /* The value beside the table. */
    double number;                /* The same, where it has a spread. */
    double spread;
} field;

static inline bool field_is_given(const field *value)
{
    return value->column != NO_COLUMN || value->beside != NULL;
}

typedef struct unit_table {
    const reader *in;
    const document_node *name, *body;
    const sheet *cells;
    field fields[FIELD_KINDS];
    LIST(size_t) rows; /* Those that `where` picks. */
} unit_table;

/* Reads the file, and fills `cells` and `fields`. */
fmss_status table_open(unit_table *table);

#endif
