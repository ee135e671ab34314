#include "report/table/text_grid.h"

#include "base/count.h"
#include "report/text.h"

enum {
    MARGIN = 2,
    COLUMN_GAP = 2,
    GROUP_GAP = 4,
    LINES_PER_HEADER = 40
};

/* The groups from `first` to before `end`, which fit the page beside the keys. */
typedef struct grid_page {
    writer *out;
    const text_grid *table;
    size_t first, end;
    size_t cursor; /* The width of the line so far. */
} grid_page;

bool grid_start(writer *out, size_t line_count, size_t group_count, text_grid *table)
{
    *table =
        (text_grid){.line_count = line_count,
                    .group_count = group_count,
                    .groups = writer_allocate(out, group_count, sizeof *table->groups),
                    .opens_block = writer_allocate(out, line_count, sizeof *table->opens_block)};
    return table->groups != NULL && table->opens_block != NULL;
}

const char **grid_add_column(writer *out, const text_grid *table, grid_group *group,
                             const char *heading, bool numeric)
{
    const char **cells = writer_allocate(out, table->line_count, sizeof *cells);
    if (cells != NULL)
        group->columns[group->count++] =
            (grid_column){.heading = heading, .numeric = numeric, .cells = cells};
    return cells;
}

static size_t whole_digits(const grid_column *column, const char *cell)
{
    return column->numeric ? strspn(cell, "+-0123456789") : 0;
}

static size_t indent_of(const grid_column *column, const char *cell)
{
    const size_t digits = whole_digits(column, cell);
    return digits == 0 ? 0 : column->whole_digits - digits;
}

static void measure_column(grid_column *column, size_t line_count)
{
    const char *const *cells = column->cells;
    for (size_t i = 0; i < line_count; i++)
        if (cells[i] != NULL)
            column->whole_digits =
                greater_size(column->whole_digits, whole_digits(column, cells[i]));
    column->width = text_width(column->heading);
    for (size_t i = 0; i < line_count; i++)
        if (cells[i] != NULL)
            column->width =
                greater_size(column->width, indent_of(column, cells[i]) + text_width(cells[i]));
}

static void measure_group(grid_group *group, size_t line_count)
{
    for (size_t i = 0; i < group->count; i++) {
        measure_column(&group->columns[i], line_count);
        group->width += group->columns[i].width + (i > 0 ? COLUMN_GAP : 0);
    }
}

/* A title that the group to its left has too is not repeated. NULL for none. */
static const char *title_of(const grid_page *sheet, size_t group, size_t line)
{
    const char *title = sheet->table->groups[group].titles[line];
    const char *left =
        line == 0 && group > sheet->first ? sheet->table->groups[group - 1].titles[0] : NULL;
    return title != NULL && left != NULL && strcmp(title, left) == 0 ? NULL : title;
}

static size_t width_of(const grid_page *sheet, size_t group)
{
    size_t width = sheet->table->groups[group].width;
    for (size_t line = 0; line < GROUP_TITLES; line++) {
        const char *title = title_of(sheet, group, line);
        width = greater_size(width, title == NULL ? 0 : text_width(title));
    }
    return width;
}

/* Spaces go out only before text, so no line ends in them. */
static void put_at(grid_page *sheet, size_t position, const char *text)
{
    for (; sheet->cursor < position; sheet->cursor++)
        put(sheet->out, " ");
    put(sheet->out, text);
    sheet->cursor += text_width(text);
}

typedef enum line_kind {
    TITLE_LINE,
    HEADING_LINE,
    CELL_LINE
} line_kind;

static void put_columns(grid_page *sheet, size_t position, const grid_group *group, line_kind kind,
                        size_t line)
{
    for (size_t i = 0; i < group->count; i++) {
        const grid_column *column = &group->columns[i];
        if (kind == HEADING_LINE)
            put_at(sheet, position, column->heading);
        else if (column->cells[line] != NULL)
            put_at(sheet, position + indent_of(column, column->cells[line]), column->cells[line]);
        position += column->width + COLUMN_GAP;
    }
}

static size_t start_of_groups(const text_grid *table)
{
    return MARGIN + (table->keys.count > 0 ? table->keys.width + GROUP_GAP : 0);
}

/* Writes nothing where the line would be empty. */
static void put_line(grid_page *sheet, line_kind kind, size_t line)
{
    const text_grid *table = sheet->table;
    if (kind != TITLE_LINE)
        put_columns(sheet, MARGIN, &table->keys, kind, line);
    size_t position = start_of_groups(table);
    for (size_t i = sheet->first; i < sheet->end; i++) {
        if (kind != TITLE_LINE)
            put_columns(sheet, position, &table->groups[i], kind, line);
        else if (title_of(sheet, i, line) != NULL)
            put_at(sheet, position, title_of(sheet, i, line));
        position += width_of(sheet, i) + GROUP_GAP;
    }
    if (sheet->cursor > 0)
        put(sheet->out, "\n");
    sheet->cursor = 0;
}

static void put_header(grid_page *sheet)
{
    for (size_t i = 0; i < GROUP_TITLES; i++)
        put_line(sheet, TITLE_LINE, i);
    put_line(sheet, HEADING_LINE, 0);
}

static void put_page(grid_page *sheet)
{
    size_t next_header = 0;
    for (size_t line = 0; line < sheet->table->line_count; line++) {
        if (line == 0 || sheet->table->opens_block[line]) {
            put(sheet->out, "\n");
            if (line >= next_header) {
                put_header(sheet);
                next_header = line + LINES_PER_HEADER;
            }
        }
        put_line(sheet, CELL_LINE, line);
    }
}

/* A page has at least one group, however wide. */
static size_t end_of_page(const grid_page *sheet)
{
    size_t width = start_of_groups(sheet->table) + width_of(sheet, sheet->first);
    size_t end = sheet->first + 1;
    for (; end < sheet->table->group_count; end++) {
        width += GROUP_GAP + width_of(sheet, end);
        if (width > PAGE_WIDTH)
            break;
    }
    return end;
}

void grid_write(writer *out, text_grid *table)
{
    measure_group(&table->keys, table->line_count);
    for (size_t i = 0; i < table->group_count; i++)
        measure_group(&table->groups[i], table->line_count);

    grid_page sheet = {.out = out, .table = table};
    for (; sheet.first < table->group_count; sheet.first = sheet.end) {
        sheet.end = end_of_page(&sheet);
        put_page(&sheet);
    }
}
