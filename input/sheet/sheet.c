#include "input/sheet/sheet.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/suggest.h"
#include "input/text.h"

/* ---- Columns --------------------------------------------------------------------------------- */

static bool is_identical(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/* The first column of that name from `from` on. */
static size_t find_column(const sheet *table, const char *name, size_t from,
                          bool (*same)(const char *, const char *))
{
    for (size_t i = from; i < table->column_count; i++)
        if (table->columns[i].name[0] != '\0' && same(table->columns[i].name, name))
            return i;
    return NO_COLUMN;
}

fmss_status sheet_optional_column(const sheet *table, const char *name, place where, size_t *column,
                                  fmss_error *error)
{
    bool (*same)(const char *, const char *) =
        find_column(table, name, 0, is_identical) == NO_COLUMN ? text_same : is_identical;
    *column = find_column(table, name, 0, same);
    const size_t twin =
        *column == NO_COLUMN ? NO_COLUMN : find_column(table, name, *column + 1, same);
    if (twin != NO_COLUMN)
        return REFUSE(error, where,
                      "columns %zu and %zu on line %zu of \"%s\" are both named \"%s\"; rename one",
                      *column + 1, twin + 1, table->header_line, table->file, name);
    return FMSS_OK;
}

/* As many names as fit, and how many more there are. */
static void list_columns(const sheet *table, char *list, size_t size)
{
    const size_t spare = sizeof ", \"\" and 1000000 more";
    size_t length = 0;
    size_t left_out = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        const char *name = table->columns[i].name;
        if (*name == '\0')
            continue;
        if (left_out > 0 || length + strlen(name) + spare > size)
            left_out++;
        else
            length += (size_t)snprintf(list + length, size - length, "%s\"%s\"",
                                       length > 0 ? ", " : "", name);
    }
    if (left_out > 0)
        (void)snprintf(list + length, size - length, " and %zu more", left_out);
}

fmss_status sheet_column(const sheet *table, const char *name, place where, size_t *column,
                         fmss_error *error)
{
    TRY(sheet_optional_column(table, name, where, column, error));
    if (*column != NO_COLUMN)
        return FMSS_OK;
    suggestion nearest = {.typed = name};
    for (size_t i = 0; i < table->column_count; i++)
        suggestion_offer(&nearest, table->columns[i].name);

    /* The list gets what room the rest of the message leaves. */
    char list[sizeof error->message] = "";
    const size_t rest = (where.file == NULL ? 0 : strlen(where.file)) + strlen(table->file) +
                        strlen(name) + strlen(nearest.hint) + 70;
    list_columns(table, list, rest < sizeof list / 2 ? sizeof list - rest : sizeof list / 2);
    return REFUSE(error, where, "\"%s\" has no column \"%s\"; its columns, on line %zu, are %s%s",
                  table->file, name, table->header_line, list, nearest.hint);
}

/* ---- Rows and text --------------------------------------------------------------------------- */

place sheet_place(const sheet *table, size_t row)
{
    return (place){table->file, table->rows[row].line, 0};
}

const char *cell_at(const sheet *table, size_t row, size_t column)
{
    const sheet_row *found = &table->rows[row];
    return column < found->cell_count ? table->text + table->cells[found->first_cell + column] : "";
}

fmss_status refuse_cell(const sheet *table, size_t row, size_t column, fmss_error *error,
                        const char *format, ...)
{
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    format_at(cause, sizeof cause, NOWHERE, format, arguments);
    va_end(arguments);
    const place where = sheet_place(table, row);
    return REFUSE(error, where, "row %zu, column \"%s\": %s", where.line,
                  table->columns[column].name, cause);
}

fmss_status sheet_text(const sheet *table, size_t row, size_t column, const char **text,
                       fmss_error *error)
{
    *text = cell_at(table, row, column);
    if (column >= table->rows[row].cell_count)
        return refuse_cell(table, row, column, error,
                           "the row ends before this column; fill it in, or remove the row");
    return FMSS_OK;
}

/* ---- Numbers --------------------------------------------------------------------------------- */

/* Beside 987, the cell 1.050 is as likely a thousand as it is one. */
static bool has_hundreds(const sheet *table)
{
    for (size_t row = 0; row < table->row_count; row++) {
        const char *cell = cell_at(table, row, 0);
        if (digit_count(cell) == 3 && cell[3] == '\0')
            return true;
    }
    return false;
}

void settle_marks(sheet *table)
{
    decimal_marks of_wanted = MARK_NONE;
    for (size_t row = 0; row < table->row_count; row++)
        for (size_t i = 0; i < table->rows[row].cell_count; i++) {
            const char *cell = cell_at(table, row, i);
            const decimal_marks marks =
                strpbrk(cell, ".,") == NULL ? MARK_EITHER : figure_marks(cell);
            if (marks == MARK_EITHER)
                continue;
            table->columns[i].marks |= marks;
            of_wanted |= table->columns[i].wanted ? marks : MARK_NONE;
        }
    table->usually_points = table->separator == ',' || of_wanted == MARK_POINT ||
                            (table->column_count == 1 && !has_hundreds(table));
}

/* The mark to read a cell with: none if it is no number, and either if it is ambiguous. */
static decimal_marks mark_of(const sheet *table, const char *cell, size_t column)
{
    const decimal_marks possible = figure_marks(cell);
    const char *sign = strpbrk(cell, ".,");
    if (possible != MARK_EITHER || sign == NULL)
        return possible == MARK_EITHER ? MARK_POINT : possible;
    const decimal_marks shown = table->columns[column].marks;
    if (*sign == '.' && shown == MARK_NONE && table->usually_points)
        return MARK_POINT;

    /* Between commas, a decimal comma may be one slip, and must not make 1.234 a thousand. */
    if (*sign == '.' && shown == MARK_COMMA && table->separator == ',')
        return MARK_EITHER;
    return shown == MARK_NONE ? MARK_EITHER : shown;
}

bool cell_number(const sheet *table, size_t row, size_t column, double *number)
{
    const char *cell = cell_at(table, row, column);
    const decimal_marks mark = mark_of(table, cell, column);
    if (mark != MARK_POINT && mark != MARK_COMMA)
        return false;
    *number = figure_value(cell, mark);
    return isfinite(*number);
}

fmss_status sheet_number(const sheet *table, size_t row, size_t column, double *number,
                         fmss_error *error)
{
    const char *cell = NULL;
    TRY(sheet_text(table, row, column, &cell, error));
    if (cell_number(table, row, column, number))
        return FMSS_OK;
    if (*cell == '\0')
        return refuse_cell(table, row, column, error,
                           "the cell is empty; write a number, or remove the row");
    const decimal_marks mark = mark_of(table, cell, column);
    if (mark != MARK_EITHER)
        return refuse_cell(table, row, column, error, "\"%s\" is %s", cell,
                           mark == MARK_NONE ? "not a number" : "too large a number");
    const int whole = (int)strcspn(cell, ".,");
    const char *rest = cell + whole + 1;
    return refuse_cell(table, row, column, error,
                       "\"%s\" is ambiguous, since \"%c\" may part thousands or decimals; write "
                       "%.*s%s for the one, or %.*s.%.3s0%s for the other",
                       cell, cell[whole], whole, cell, rest, whole, cell, rest, rest + 3);
}

/* ---- Shares ---------------------------------------------------------------------------------- */

static bool speaks_of_percent(const char *name)
{
    static const char *const WORDS[] = {"%", "\uff05", "percent", "per cent", "pct", "prozent"};
    for (; *name != '\0'; name++)
        for (size_t i = 0; i < COUNT_OF(WORDS); i++)
            if (strncasecmp(name, WORDS[i], strlen(WORDS[i])) == 0)
                return true;
    return false;
}

static bool is_bare(const sheet *table, size_t row, size_t column)
{
    return strchr(cell_at(table, row, column), '%') == NULL;
}

void settle_percents(sheet *table)
{
    for (size_t i = 0; i < table->column_count; i++) {
        sheet_heading *column = &table->columns[i];
        if (!column->wanted || !speaks_of_percent(column->name))
            continue;
        for (size_t row = 0; row < table->row_count && !column->in_percent; row++) {
            double number = 0;
            column->in_percent =
                is_bare(table, row, i) && cell_number(table, row, i, &number) && number > 1;
        }
    }
}

fmss_status sheet_share(const sheet *table, size_t row, size_t column, double *share,
                        fmss_error *error)
{
    TRY(sheet_number(table, row, column, share, error));
    if (*share == 0 || !is_bare(table, row, column))
        return FMSS_OK;
    if (table->columns[column].in_percent) {
        *share /= 100;
        return FMSS_OK;
    }
    if (!speaks_of_percent(table->columns[column].name))
        return FMSS_OK;
    const char *cell = cell_at(table, row, column);
    return refuse_cell(
        table, row, column, error,
        "\"%s\" is ambiguous, since the heading speaks of percent but no cell is above "
        "1; write %s%% for a percentage, or rename the column if it holds shares of 1",
        cell, cell);
}
