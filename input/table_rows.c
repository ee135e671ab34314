#include "input/table_rows.h"

#include "base/number.h"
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

static fmss_status open_filter(const reader *in, const sheet *cells, entry given, filter *out)
{
    *out = (filter){.wanted = given.value};
    if (item_count(given.value) > MOST_WANTED)
        return REFUSE(in->error, node_place(in, given.value),
                      "the list is past the limit of %d values", MOST_WANTED);
    for (size_t i = 0; i < item_count(given.value); i++) {
        const document_node *wanted = item_at(given.value, i);
        if (wanted->kind != NODE_SCALAR)
            return REFUSE(in->error, node_place(in, given.value),
                          "\"where\" takes a value or a list of them for each column, as in "
                          "{Fuel: [coal, gas]}");
        const double number = number_in(wanted->text);
        if (!hash_add(&out->by_text, text_hash(wanted->text), i, in->scratch) ||
            (!isnan(number) && !hash_add(&out->by_number, number_hash(number), i, in->scratch)))
            return OUT_OF_MEMORY(in->error);
    }
    ALLOCATE(out->seen, item_count(given.value), in->scratch, in->error);
    return sheet_column(cells, given.key->text, node_place(in, given.key), &out->column, in->error);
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

/* A cell that is merged down a column is saved in its first row alone. A column with no value that
 * fails only ticks some rows. */
static fmss_status check_merged(const reader *in, const sheet *cells, const filter *test,
                                const size_t *misses)
{
    size_t gap = 0; /* The first row that is left out only for an empty cell below a wanted one. */
    bool has_others = false;
    bool passed = false;
    for (size_t row = 0; row < cells->row_count; row++) {
        const char *cell = cell_at(cells, row, test->column);
        const bool matches = passes(test, cell);
        if (gap == 0 && passed && !matches && *cell == '\0' && misses[row] == 1)
            gap = row;
        has_others = has_others || (!matches && *cell != '\0');
        passed = *cell == '\0' ? passed : matches;
    }
    if (gap == 0 || !has_others)
        return FMSS_OK;
    const place where = sheet_place(cells, gap);
    return warn(&in->model->remarks, in->error, where,
                "row %zu is left out, since it is empty in the column \"%s\"; if it belongs with "
                "the row above, fill that in",
                where.line, cells->columns[test->column].name);
}

/* The first few values of a column, as in `"coal", "gas", ...`. */
static fmss_status list_values(const reader *in, const sheet *cells, size_t column,
                               const char **out)
{
    const char *shown[VALUES_SHOWN];
    size_t count = 0;
    *out = "";
    for (size_t row = 0; row < cells->row_count && count < VALUES_SHOWN; row++) {
        shown[count] = cell_at(cells, row, column);
        size_t twin = 0;
        while (strcmp(shown[twin], shown[count]) != 0)
            twin++;
        if (twin < count)
            continue;
        *out = arena_print(in->scratch, "%s%s\"%.40s\"%s", *out, count > 0 ? ", " : "",
                           shown[count], count + 1 == VALUES_SHOWN ? ", ..." : "");
        if (*out == NULL)
            return OUT_OF_MEMORY(in->error);
        count++;
    }
    return FMSS_OK;
}

/* One value of a list that no row has is likely misspelt, and so drops rows unseen. */
static fmss_status check_seen(const reader *in, const sheet *cells, const filter *test)
{
    const char *heading = cells->columns[test->column].name;
    const char *values = NULL;
    size_t seen = 0;
    for (size_t i = 0; i < item_count(test->wanted); i++)
        seen += test->seen[i];
    if (seen == item_count(test->wanted))
        return FMSS_OK;
    TRY(list_values(in, cells, test->column, &values));
    if (seen == 0)
        return REFUSE(in->error, node_place(in, test->wanted),
                      "\"where\" matches no row of %s; its column \"%s\" has %s",
                      sheet_place(cells, 0).file, heading, values);
    for (size_t i = 0; i < item_count(test->wanted); i++)
        if (!test->seen[i])
            TRY(warn(&in->model->remarks, in->error, node_place(in, item_at(test->wanted, i)),
                     "no row has \"%s\" in the column \"%s\", which has %s",
                     item_at(test->wanted, i)->text, heading, values));
    return FMSS_OK;
}

/* `misses` counts, for each row, the filters that it fails. */
static fmss_status apply_filters(const reader *in, const sheet *cells, const document_node *where,
                                 size_t *misses)
{
    filter *tests = NULL;
    ALLOCATE(tests, where->entries.count, in->scratch, in->error);
    for (size_t i = 0; i < where->entries.count; i++) {
        TRY(open_filter(in, cells, where->entries.items[i], &tests[i]));
        for (size_t row = 0; row < cells->row_count; row++) {
            const char *cell = NULL;
            TRY(sheet_text(cells, row, tests[i].column, &cell, in->error));
            misses[row] += !passes(&tests[i], cell);
        }
        TRY(check_seen(in, cells, &tests[i]));
    }
    for (size_t i = 0; i < where->entries.count; i++)
        TRY(check_merged(in, cells, &tests[i], misses));
    return FMSS_OK;
}

fmss_status pick_rows(const reader *in, const document_node *name, const document_node *body,
                      const sheet *cells, row_list *out)
{
    const entry *where = find_entry(body, "where");
    size_t *misses = NULL;
    ALLOCATE(misses, cells->row_count, in->scratch, in->error);
    TRY(where == NULL ? FMSS_OK : apply_filters(in, cells, where->value, misses));
    for (size_t row = 0; row < cells->row_count; row++)
        if (misses[row] == 0)
            APPEND(*out, row, in->scratch, in->error);
    if (out->count == 0)
        return REFUSE(in->error, node_place(in, where == NULL ? name : where->key),
                      "\"where\" matches no row of %s: none meets all its conditions at once",
                      sheet_place(cells, 0).file);
    in->spent->unit_rows += out->count;
    if (in->spent->unit_rows > MOST_UNIT_ROWS)
        return REFUSE(in->error, node_place(in, name),
                      "with table \"%s\", the model is past the limit of %d rows of units in all; "
                      "give like units one row, with a count",
                      name->text, MOST_UNIT_ROWS);
    return FMSS_OK;
}

/* ---- Naming ---------------------------------------------------------------------------------- */

/* An "=" would end the name in NAME=VALUE. */
static fmss_status plain_name(const reader *in, const sheet *cells, size_t row, size_t column,
                              const char **out)
{
    const char *cell = "";
    TRY(column == NO_COLUMN ? FMSS_OK : sheet_text(cells, row, column, &cell, in->error));
    if (strlen(cell) > LONGEST_NAME)
        return REFUSE(in->error, sheet_place(cells, row),
                      "the name is longer than the limit of %d bytes", LONGEST_NAME);
    char *name = cell[0] == '\0' ? arena_print(in->scratch, "row%zu", sheet_place(cells, row).line)
                                 : arena_copy(in->scratch, cell, strlen(cell) + 1, 1);
    if (name == NULL)
        return OUT_OF_MEMORY(in->error);
    for (char *at = name; *at != '\0'; at++)
        if (*at == '=' || (unsigned char)*at < ' ')
            *at = '_';
    *out = name;
    return FMSS_OK;
}

/* Every row of a repeated name is marked, so that the bare name never means just one of them. */
fmss_status name_rows(const reader *in, const sheet *cells, size_t column, row_list rows,
                      const char *const **out)
{
    const char **names = NULL;
    bool *repeated = NULL;
    hash_index firsts = {0};
    ALLOCATE(names, rows.count, in->scratch, in->error);
    ALLOCATE(repeated, rows.count, in->scratch, in->error);
    for (size_t i = 0; i < rows.count; i++) {
        TRY(plain_name(in, cells, rows.items[i], column, &names[i]));
        const uint64_t hash = hash_bytes(0, names[i], strlen(names[i]));
        hash_probe probe = hash_find(hash);
        for (size_t twin = 0; hash_next(&firsts, &probe, &twin);)
            if (strcmp(names[twin], names[i]) == 0)
                repeated[twin] = repeated[i] = true;
        if (!repeated[i] && !hash_add(&firsts, hash, i, in->scratch))
            return OUT_OF_MEMORY(in->error);
    }
    for (size_t i = 0; i < rows.count; i++) {
        if (repeated[i])
            names[i] = arena_print(in->scratch, "%s@%zu", names[i],
                                   sheet_place(cells, rows.items[i]).line);
        if (names[i] == NULL)
            return OUT_OF_MEMORY(in->error);
    }
    *out = names;
    return FMSS_OK;
}
