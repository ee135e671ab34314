/* One measure's part of the table, and the keys that tell its rows apart. */
#ifndef FMSS_REPORT_TABLE_SECTION_H
#define FMSS_REPORT_TABLE_SECTION_H

#include "analysis/results.h"
#include "measure/catalog.h"
#include "report/writer.h"

/* From the slowest to change to the fastest. */
typedef enum row_key {
    KEY_METHOD,
    KEY_SUBJECT,
    KEY_TIME,
    KEY_ALPHA,
    KEY_AT,
    KEY_SCENARIO,
    KEY_COUNT
} row_key;

/* A bit for each key. */
typedef unsigned row_keys;

#define KEY_BIT(key) (1U << (key))
#define ALL_KEYS (KEY_BIT(KEY_COUNT) - 1)

typedef struct row_span {
    size_t count;
    const fmss_row **rows;
} row_span;

typedef struct section {
    const char *title;            /* The measure in words, with its unit. */
    const char *subject_noun;     /* What its subjects are. */
    const char *units[KEY_COUNT]; /* Of each key: printable, or NULL. */
    int at_digits;                /* Enough to tell the arguments apart. */
    bool timeless; /* It is the same at every time, and `shown` has only the first. */
    bool is_mean;  /* Over time, so that `steady` is the long-run average. */
    bool has_probabilities;
    bool compared; /* Each row of the base case is followed by those of the scenarios. */
    row_span shown;
} section;

/* The unit as the model writes it. NULL if there is none, or the model names none. */
const char *unit_text(writer *out, const fmss_results *results, measure_unit unit);

/* Moves the rows of `extension` ahead of the others, and keeps the order within each. */
void lead_with_extension(writer *out, row_span rows);

/* The section that shows `rows`, which tell of one measure. It takes their array over. A mean is
 * over `window`, or from time 0 if that is 0. */
section section_of(writer *out, const fmss_results *results, const char *measure, double window,
                   row_span rows);

bool is_base(const fmss_row *row);

bool is_difference(const fmss_row *row);

/* Its quantity; or, of a difference, its subject. */
const char *row_measure(const fmss_row *row);

/* The keys in which two rows differ, and those in which any two of a span do. */
row_keys keys_differing(const fmss_row *a, const fmss_row *b);
row_keys keys_varying(row_span span);

/* The first rows of `span` that agree in `keys`. The second also drops them from the span. */
row_span span_run(row_span span, row_keys keys);
row_span span_take(row_span *span, row_keys keys);

/* A key's name over a column, and a row's printable value under it. */
const char *key_heading(writer *out, const section *part, row_key key);
const char *key_text(writer *out, const section *part, const fmss_row *row, row_key key);

/* `start`, then a row's `keys` in words: "Availability, steady state, alpha 0.5". */
const char *section_caption(writer *out, const section *part, const char *start,
                            const fmss_row *row, row_keys keys);

#endif
