#include "input/sheet/doubts.h"

#include <string.h>

#include "base/number.h"
#include "input/text.h"

/* In a table whose rows are named #1, #2 and so on, the sign starts no comment. */
static fmss_status doubt_comments(const sheet *table, warnings *notes, fmss_error *error)
{
    size_t first = 0;
    size_t count = 0;
    for (size_t row = 0; row < table->row_count; row++)
        if (*cell_at(table, row, 0) == '#' && count++ == 0)
            first = row;
    if (count == 0 || count == table->row_count)
        return FMSS_OK;
    const place where = sheet_place(table, first);
    return warn(notes, error, where,
                "row %zu starts with \"#\" but is read as data, since a table has no comments; "
                "remove each row that is not meant",
                where.line);
}

/* Between two stray quotes in one column stand the separators of whole rows. */
static bool holds_rows(const sheet *table, const char *cell)
{
    size_t lines = 0;
    size_t separators = 0;
    for (const char *at = strchr(cell, '\n') == NULL ? "" : cell; *at != '\0'; at++) {
        lines += *at == '\n';
        separators += *at == table->separator;
    }
    return separators > 0 && separators == lines * (table->column_count - 1);
}

static fmss_status doubt_quotes(const sheet *table, warnings *notes, fmss_error *error)
{
    for (size_t row = 0; row < table->row_count; row++)
        for (size_t i = 0; i < table->rows[row].cell_count; i++)
            if (holds_rows(table, cell_at(table, row, i)))
                return warn(notes, error, sheet_place(table, row),
                            "row %zu, column \"%s\": a quote joins this line and the next into one "
                            "row; if they are two, remove it",
                            sheet_place(table, row).line, table->columns[i].name);
    return FMSS_OK;
}

/* Whether two cells read as one number with a comma after its thousands. */
static bool are_halves(const char *left, const char *right)
{
    const size_t digits = digit_count(left);
    return digits >= 1 && digits <= 3 && left[digits] == '\0' && *left != '0' &&
           digit_count(right) == 3;
}

static size_t shortest_row(const sheet *table)
{
    size_t shortest = table->column_count;
    for (size_t row = 0; row < table->row_count; row++)
        if (table->rows[row].cell_count < shortest)
            shortest = table->rows[row].cell_count;
    return shortest;
}

/* Rows typed by hand may stop before a column of notes. A bare 1,200 then pushes a number into that
 * column, and the row is still no longer than the header. */
static fmss_status doubt_commas(const sheet *table, warnings *notes, fmss_error *error)
{
    const size_t shortest = shortest_row(table);
    for (size_t row = 0; table->separator == ',' && row < table->row_count; row++) {
        if (figure_marks(cell_at(table, row, shortest)) == MARK_NONE)
            continue;
        for (size_t i = 0; i < shortest; i++) {
            const char *left = cell_at(table, row, i);
            const char *right = cell_at(table, row, i + 1);
            if (table->columns[i].wanted && are_halves(left, right))
                return warn(notes, error, sheet_place(table, row),
                            "row %zu is longer than others, and %s,%s in it is read as two cells; "
                            "if that is one number, remove its comma",
                            sheet_place(table, row).line, left, right);
        }
    }
    return FMSS_OK;
}

/* One column has no separator that would tell of the file's locale. */
static fmss_status doubt_points(const sheet *table, warnings *notes, fmss_error *error)
{
    if (table->column_count > 1 || table->columns[0].marks != MARK_NONE)
        return FMSS_OK;
    for (size_t row = 0; row < table->row_count; row++)
        if (strchr(cell_at(table, row, 0), '.') != NULL)
            return warn(notes, error, sheet_place(table, row),
                        "row %zu: the point in \"%s\" is read as a decimal point; if it parts "
                        "thousands, save the column without it",
                        sheet_place(table, row).line, cell_at(table, row, 0));
    return FMSS_OK;
}

static bool has_cell(const sheet *table, size_t row, const char *text)
{
    for (size_t i = 0; i < table->rows[row].cell_count; i++)
        if (text_same(cell_at(table, row, i), text))
            return true;
    return false;
}

static bool has_wanted_names(const sheet *table, size_t row)
{
    size_t found = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        if (table->columns[i].wanted && !has_cell(table, row, table->columns[i].name))
            return false;
        found += table->columns[i].wanted;
    }
    return found > 0;
}

/* Where a column is named 2024, the title "Year,2024" passes for the header, and the header for
 * data. */
static fmss_status doubt_header(const sheet *table, warnings *notes, fmss_error *error)
{
    if (is_wording(cell_at(table, table->row_count - 1, 0)))
        return FMSS_OK;
    for (size_t row = 0; row < table->row_count && row < MOST_TITLE_ROWS; row++)
        if (is_wording(cell_at(table, row, 0)) && has_wanted_names(table, row))
            return warn(notes, error, sheet_place(table, row),
                        "row %zu is read as data under the header on line %zu; if it is the header "
                        "itself, remove the rows above it",
                        sheet_place(table, row).line, table->header_line);
    return FMSS_OK;
}

fmss_status warn_of_doubts(const sheet *table, warnings *notes, fmss_error *error)
{
    TRY(doubt_header(table, notes, error));
    TRY(doubt_comments(table, notes, error));
    TRY(doubt_quotes(table, notes, error));
    TRY(doubt_commas(table, notes, error));
    return doubt_points(table, notes, error);
}
