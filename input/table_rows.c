#include "input/table_rows.h"

#include <string.h>

#include "base/number.h"
#include "input/text.h"
#include "model/limits.h"

/* ---- Picking --------------------------------------------------------------------------------- */

enum {
    VALUES_SHOWN = 12,
    MOST_WANTED = 1000
};

/* One entry of `where`. */
typedef struct filter {
    size_t column;
    const document_node *wanted;
    bool *seen; /* For each wanted value, whether some row has it. */
    hash_index by_text, by_number;
} filter;

/* NaN for a text that is not one number. A spreadsheet may save 1 as 1.0. */
static double number_in(const char *text)
{
    double number = 0;
    const size_t length = number_read(text, &number);
    return length > 0 && text[length] == '\0' ? number : (double)NAN;
}

static uint64_t number_hash(double number)
{
    return hash_bytes(0, &number, sizeof number);
}

static fmss_status index_wanted(const reader *in, filter *test)
{
    for (size_t i = 0; i < item_count(test->wanted); i++) {
        const char *text = item_at(test->wanted, i)->text;
        const double number = number_in(text);
        if (!hash_add(&test->by_text, text_hash(text), i, in->scratch) ||
            (!isnan(number) && !hash_add(&test->by_number, number_hash(number), i, in->scratch)))
            return OUT_OF_MEMORY(in->error);
    }
    return FMSS_OK;
}

static fmss_status open_filter(const unit_table *table, entry given, filter *out)
{
    const reader *in = table->in;
    *out = (filter){.wanted = given.value};
    if (item_count(given.value) > MOST_WANTED)
        return REFUSE(in->error, node_place(in, given.value),
                      "the list is past the limit of %d values", MOST_WANTED);
    for (size_t i = 0; i < item_count(given.value); i++)
        if (item_at(given.value, i)->kind != NODE_SCALAR)
            return REFUSE(in->error, node_place(in, given.value),
                          "\"where\" takes a value or a list of them for each column, as in "
                          "{Fuel: [coal, gas]}");
    ALLOCATE(out->seen, item_count(given.value), in->scratch, in->error);
    TRY(index_wanted(in, out));
    return sheet_column(table->cells, given.key->text, node_place(in, given.key), &out->column,
                        in->error);
}

/* Also marks the values that the cell has as seen. */
static bool passes(const filter *test, const char *cell)
{
    bool matches = false;
    hash_probe probe = hash_find(text_hash(cell));
    for (size_t i = 0; hash_next(&test->by_text, &probe, &i);)
        if (text_same(cell, item_at(test->wanted, i)->text))
            matches = test->seen[i] = true;
    const double number = number_in(cell);
    probe = hash_find(number_hash(number));
    for (size_t i = 0; hash_next(&test->by_number, &probe, &i);)
        if (number == number_in(item_at(test->wanted, i)->text))
            matches = test->seen[i] = true;
    return matches;
}

/* `misses` counts, for each row, the filters that it fails. */
static fmss_status apply_filter(const unit_table *table, const filter *test, size_t *misses)
{
    for (size_t row = 0; row < sheet_row_count(table->cells); row++) {
        const char *cell = NULL;
        TRY(sheet_text(table->cells, row, test->column, &cell, table->in->error));
        misses[row] += !passes(test, cell);
    }
    return FMSS_OK;
}

/* A cell that is merged down a column is saved in its first row alone. A column with no value that
 * fails only ticks some rows. */
static fmss_status check_merged(const unit_table *table, const filter *test, const size_t *misses)
{
    const reader *in = table->in;
    size_t gap = 0; /* The first row that is left out only for an empty cell below a wanted one. */
    bool has_others = false;
    bool passed = false;
    for (size_t row = 0; row < sheet_row_count(table->cells); row++) {
        const char *cell = NULL;
        TRY(sheet_text(table->cells, row, test->column, &cell, in->error));
        const bool matches = passes(test, cell);
        if (gap == 0 && passed && !matches && *cell == '\0' && misses[row] == 1)
            gap = row;
        has_others = has_others || (!matches && *cell != '\0');
        passed = *cell == '\0' ? passed : matches;
    }
    if (gap == 0 || !has_others)
        return FMSS_OK;
    const place where = sheet_place(table->cells, gap);
    return warn(&in->model->remarks, in->error, where,
                "row %zu is left out, since it is empty in the column \"%s\"; if it belongs with "
                "the row above, fill that in",
                where.line, sheet_column_name(table->cells, test->column));
}

/* The first few values of a column, as in `"coal", "gas", ...`. */
static fmss_status list_values(const unit_table *table, size_t column, const char **out)
{
    const char *shown[VALUES_SHOWN];
    size_t count = 0;
    *out = "";
    for (size_t row = 0; row < sheet_row_count(table->cells) && count < VALUES_SHOWN; row++) {
        TRY(sheet_text(table->cells, row, column, &shown[count], table->in->error));
        size_t twin = 0;
        while (strcmp(shown[twin], shown[count]) != 0)
            twin++;
        if (twin < count)
            continue;
        *out = arena_print(table->in->scratch, "%s%s\"%.40s\"%s", *out, count > 0 ? ", " : "",
                           shown[count], count + 1 == VALUES_SHOWN ? ", ..." : "");
        if (*out == NULL)
            return OUT_OF_MEMORY(table->in->error);
        count++;
    }
    return FMSS_OK;
}

/* One value of a list that no row has is likely misspelt, and so drops rows unseen. */
static fmss_status check_seen(const unit_table *table, const filter *test)
{
    const reader *in = table->in;
    const char *heading = sheet_column_name(table->cells, test->column);
    const char *values = NULL;
    size_t seen = 0;
    for (size_t i = 0; i < item_count(test->wanted); i++)
        seen += test->seen[i];
    if (seen == item_count(test->wanted))
        return FMSS_OK;
    TRY(list_values(table, test->column, &values));
    if (seen == 0)
        return REFUSE(in->error, node_place(in, test->wanted),
                      "\"where\" matches no row of %s; its column \"%s\" has %s",
                      sheet_place(table->cells, 0).file, heading, values);
    for (size_t i = 0; i < item_count(test->wanted); i++)
        if (!test->seen[i])
            TRY(warn(&in->model->remarks, in->error, node_place(in, item_at(test->wanted, i)),
                     "no row has \"%s\" in the column \"%s\", which has %s",
                     item_at(test->wanted, i)->text, heading, values));
    return FMSS_OK;
}

static fmss_status apply_filters(const unit_table *table, const document_node *where,
                                 size_t *misses)
{
    filter *tests = NULL;
    ALLOCATE(tests, where->entries.count, table->in->scratch, table->in->error);
    for (size_t i = 0; i < where->entries.count; i++) {
        TRY(open_filter(table, where->entries.items[i], &tests[i]));
        TRY(apply_filter(table, &tests[i], misses));
        TRY(check_seen(table, &tests[i]));
    }
    for (size_t i = 0; i < where->entries.count; i++)
        TRY(check_merged(table, &tests[i], misses));
    return FMSS_OK;
}

fmss_status table_pick_rows(unit_table *table)
{
    const reader *in = table->in;
    const entry *where = find_entry(table->body, "where");
    size_t *misses = NULL;
    ALLOCATE(misses, sheet_row_count(table->cells), in->scratch, in->error);
    TRY(where == NULL ? FMSS_OK : apply_filters(table, where->value, misses));
    for (size_t row = 0; row < sheet_row_count(table->cells); row++)
        if (misses[row] == 0)
            APPEND(table->rows, row, in->scratch, in->error);
    if (table->rows.count == 0)
        return REFUSE(in->error, node_place(in, where == NULL ? table->name : where->key),
                      "\"where\" matches no row of %s: none meets all its conditions at once",
                      sheet_place(table->cells, 0).file);
    in->spent->unit_rows += table->rows.count;
    if (in->spent->unit_rows > MOST_UNIT_ROWS)
        return REFUSE(in->error, node_place(in, table->name),
                      "with table \"%s\", the model is past the limit of %d rows of units in all; "
                      "give like units one row, with a count",
                      table->name->text, MOST_UNIT_ROWS);
    return FMSS_OK;
}

/* ---- Naming ---------------------------------------------------------------------------------- */

/* An "=" would end the name in NAME=VALUE. */
static fmss_status plain_name(const unit_table *table, size_t row, const char **out)
{
    const reader *in = table->in;
    const size_t column = table->fields[FIELD_NAME].column;
    const char *cell = "";
    TRY(column == NO_COLUMN ? FMSS_OK : sheet_text(table->cells, row, column, &cell, in->error));
    if (strlen(cell) > LONGEST_NAME)
        return REFUSE(in->error, sheet_place(table->cells, row),
                      "the name is longer than the limit of %d bytes", LONGEST_NAME);
    char *name = cell[0] == '\0'
                     ? arena_print(in->scratch, "row%zu", sheet_place(table->cells, row).line)
                     : arena_copy(in->scratch, cell, strlen(cell) + 1, 1);
    if (name == NULL)
        return OUT_OF_MEMORY(in->error);
    for (char *at = name; *at != '\0'; at++)
        if (*at == '=' || (unsigned char)*at < ' ')
            *at = '_';
    *out = name;
    return FMSS_OK;
}

typedef struct roll {
    const char **names;
    hash_index index;
    bool *repeated;
} roll;

/* Marks name `i` and its twin, if it has one. */
static fmss_status enrol(const reader *in, roll *all, size_t i)
{
    const uint64_t hash = hash_bytes(0, all->names[i], strlen(all->names[i]));
    hash_probe probe = hash_find(hash);
    for (size_t twin = 0; hash_next(&all->index, &probe, &twin);)
        if (strcmp(all->names[twin], all->names[i]) == 0) {
            all->repeated[twin] = all->repeated[i] = true;
            return FMSS_OK;
        }
    return hash_add(&all->index, hash, i, in->scratch) ? FMSS_OK : OUT_OF_MEMORY(in->error);
}

/* Every row of a repeated name is marked, so that the bare name never means just one of them. */
fmss_status table_name_rows(const unit_table *table, const char *const **names)
{
    const reader *in = table->in;
    roll all = {0};
    ALLOCATE(all.names, table->rows.count, in->scratch, in->error);
    ALLOCATE(all.repeated, table->rows.count, in->scratch, in->error);
    for (size_t i = 0; i < table->rows.count; i++) {
        TRY(plain_name(table, table->rows.items[i], &all.names[i]));
        TRY(enrol(in, &all, i));
    }
    for (size_t i = 0; i < table->rows.count; i++) {
        if (all.repeated[i])
            all.names[i] = arena_print(in->scratch, "%s@%zu", all.names[i],
                                       sheet_place(table->cells, table->rows.items[i]).line);
        if (all.names[i] == NULL)
            return OUT_OF_MEMORY(in->error);
    }
    *names = all.names;
    return FMSS_OK;
}
