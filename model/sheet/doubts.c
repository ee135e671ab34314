/* Warns of what is read as it stands, but may have been meant otherwise. */
#include <string.h>

#include "model/sheet/parts.h"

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

fmss_status warn_of_doubts(const sheet *table, warnings *notes, fmss_error *error)
{
    TRY(doubt_comments(table, notes, error));
    TRY(doubt_quotes(table, notes, error));
    return doubt_points(table, notes, error);
}
