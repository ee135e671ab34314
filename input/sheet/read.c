#include "input/sheet/read.h"

#include <string.h>

#include "base/file.h"
#include "input/sheet/doubts.h"
#include "input/sheet/records.h"
#include "input/sheet/totals.h"
#include "input/text.h"

/* ---- Which row is the header, and which character parts its cells ---------------------------- */

typedef struct header_candidate {
    excerpt from;
    char separator;
    size_t matches, words, width;
    size_t data_width; /* Of the widest row below it that has a number. */
} header_candidate;

static bool is_wanted(const sheet_request *request, const char *name)
{
    for (size_t i = 0; i < request->column_count; i++)
        if (text_same(request->columns[i], name))
            return true;
    return false;
}

/* A column may be named "1", and so may a cell of data. Such a name counts only in a row that is
 * wider than all those above it, as a header is and a row of data is not. */
static header_candidate weigh(const sheet_request *request, const record_reader *in, size_t widest)
{
    const record *row = &in->found;
    header_candidate made = {.from = row->from, .separator = in->separator, .width = row->width};
    const char *cell = row->cells;
    for (size_t i = 0; i < row->width; i++, cell = next_cell(cell)) {
        const bool word = is_wording(cell);
        made.words += word;
        if (*cell != '\0' && (word || row->width > widest) && is_wanted(request, cell))
            made.matches++;
    }
    return made;
}

/* A title may hold a column's name, so of two rows that match alike the lower is the header. Where
 * none matches, the row with most words serves to tell the user which columns there are. */
static bool is_better(header_candidate next, header_candidate best)
{
    if (best.width == 0 || next.matches != best.matches)
        return best.width == 0 || next.matches > best.matches;
    if (next.matches == 0)
        return next.words > best.words;
    return next.from.line != best.from.line ? next.from.line > best.from.line
                                            : next.width > best.width;
}

static bool has_number(const record *row)
{
    const char *cell = row->cells;
    for (size_t i = 0; i < row->width; i++, cell = next_cell(cell))
        if (figure_marks(cell) != MARK_NONE)
            return true;
    return false;
}

/* A second header, further down, must not hide the rows of data above it. A lone number above a
 * wider header is a title, such as a year. */
static bool hides_data(header_candidate next, header_candidate best)
{
    return best.matches > 0 && next.matches == best.matches && best.data_width > 0 &&
           (next.width <= best.width || best.data_width > 1);
}

static fmss_status scan(const sheet_request *request, record_reader *in, header_candidate *best,
                        fmss_error *error)
{
    size_t widest = 0;
    for (size_t seen = 0; seen <= MOST_TITLE_ROWS; seen++) {
        bool more = false;
        TRY(records_next(in, &more, error));
        if (!more)
            break;

        if (in->found.broken)
            continue;
        const header_candidate next = weigh(request, in, widest);
        if (is_better(next, *best) && !hides_data(next, *best))
            *best = next;
        else if (next.width > best->data_width && has_number(&in->found))
            best->data_width = next.width;
        widest = next.width > widest ? next.width : widest;
    }
    return FMSS_OK;
}

/* Steps past Excel's line "sep=;", and returns its separator; or returns 0. */
static char take_declared_separator(excerpt *text)
{
    const char *at = text->at + (*text->at == '"');
    if (!starts_with(at, "sep=") && !starts_with(at, "SEP=") && !starts_with(at, "Sep="))
        return '\0';
    const char separator = at[4];
    if (separator == '\0' || strchr(",;\t|: ", separator) == NULL)
        return '\0';
    text->at = at + strcspn(at, "\n");
    return separator;
}

/* Finds the separator, and moves `*text` to the header. `room` is as for a record_reader. */
static fmss_status find_header(const sheet_request *request, excerpt *text, char *room,
                               char *separator, fmss_error *error)
{
    /* A table of one column gets the first, which leaves its decimal commas whole. */
    const char declared[] = {take_declared_separator(text), '\0'};
    const char *separators = declared[0] == '\0' ? "\t;,|" : declared;
    header_candidate best = {.from = *text, .separator = separators[0]};
    for (; *separators != '\0'; separators++) {
        header_candidate found = {0};
        record_reader in;
        records_open(&in, request->path, *text, *separators, room);
        const fmss_status status = scan(request, &in, &found, error);
        records_close(&in);
        TRY(status);
        if (found.width > 0 && is_better(found, best))
            best = found;
    }
    *text = best.from;
    *separator = best.separator;
    return FMSS_OK;
}

/* ---- The rows -------------------------------------------------------------------------------- */

typedef struct sheet_reader {
    const sheet_request *request;
    sheet *table;
    record_reader records;
    bool has_open_end; /* Some row is as long as the header, and its last cell is empty. */
    record spilled;    /* The first that is longer, with its last cell under the header's last. */
    arena *memory;
    fmss_error *error;
} sheet_reader;

static place line_place(const sheet_reader *in, size_t line)
{
    return (place){in->table->file, line, 0};
}

static fmss_status next_record(sheet_reader *in, bool *more)
{
    TRY(records_next(&in->records, more, in->error));
    const record *found = &in->records.found;

    if (*more && found->broken)
        return REFUSE(in->error, line_place(in, found->from.line),
                      "a quoted cell does not end with its quote; close it, and write a quote "
                      "inside it as \"\"");
    in->records.room += *more ? found->size : 0;
    return FMSS_OK;
}

static fmss_status read_header(sheet_reader *in)
{
    bool more = false;
    TRY(next_record(in, &more));
    if (!more)
        return REFUSE(in->error, line_place(in, 0),
                      "the file is empty; a table starts with a row that names its columns");
    sheet *table = in->table;
    table->header_line = in->records.found.from.line;
    table->column_count = in->records.found.count;
    ALLOCATE(table->columns, table->column_count, in->memory, in->error);
    const char *name = in->records.found.cells;
    for (size_t i = 0; i < table->column_count; i++, name = next_cell(name))
        table->columns[i] = (sheet_heading){.name = name, .wanted = is_wanted(in->request, name)};
    return FMSS_OK;
}

/* Counting first spares the copies that growing arrays leave behind. */
static fmss_status make_room(sheet_reader *in)
{
    size_t lines = 1;
    size_t cells = 0;
    for (const char *at = in->records.rest.at; at < in->records.rest.end; at++) {
        lines += *at == '\n';
        cells += *at == in->table->separator;
    }
    const size_t rows = lines < MOST_SHEET_ROWS ? lines : MOST_SHEET_ROWS;
    if (cells + rows > MOST_SHEET_CELLS)
        return refuse_size(in->table->file, 0, MOST_SHEET_CELLS, "cells", in->error);
    ALLOCATE(in->table->rows, rows, in->memory, in->error);
    ALLOCATE(in->table->cells, cells + rows, in->memory, in->error);
    return FMSS_OK;
}

/* A separator inside a cell moves the cells after it to the right. That shows as a cell beyond the
 * header or, where the last column is often empty, as an empty one beyond it. */
static fmss_status check_length(sheet_reader *in, const record *row)
{
    const size_t columns = in->table->column_count;
    in->has_open_end = in->has_open_end || (row->count == columns && row->width < columns);
    if (in->spilled.count == 0 && row->count > columns && row->width == columns)
        in->spilled = *row;
    if (row->width <= columns && (!in->has_open_end || in->spilled.count == 0))
        return FMSS_OK;
    const record *blamed = row->width > columns ? row : &in->spilled;
    return REFUSE(in->error, line_place(in, blamed->from.line),
                  "the row has %zu cells, but the header on line %zu has %zu; put quotes around a "
                  "cell that holds the separator, and give each column a name",
                  blamed->count, in->table->header_line, columns);
}

static fmss_status add_row(sheet_reader *in, const record *row)
{
    sheet *table = in->table;
    if (table->row_count == MOST_SHEET_ROWS)
        return refuse_size(in->table->file, row->from.line, MOST_SHEET_ROWS, "rows", in->error);
    TRY(check_length(in, row));
    const size_t count = row->count < table->column_count ? row->count : table->column_count;
    table->rows[table->row_count++] =
        (sheet_row){(uint32_t)row->from.line, (uint32_t)table->cell_count, (uint32_t)count};
    const char *cell = row->cells;
    for (size_t i = 0; i < count; i++, cell = next_cell(cell))
        table->cells[table->cell_count++] = (uint32_t)(cell - table->text);
    return FMSS_OK;
}

static fmss_status read_rows(sheet_reader *in)
{
    TRY(read_header(in));
    TRY(make_room(in));
    for (;;) {
        bool more = false;
        TRY(next_record(in, &more));
        if (!more)
            return FMSS_OK;
        TRY(add_row(in, &in->records.found));
    }
}

static fmss_status read_cells(sheet_reader *in, const char *bytes, size_t size, arena *scratch)
{
    sheet *table = in->table;
    if (size > MOST_SHEET_BYTES)
        return refuse_size(table->file, 0, MOST_SHEET_MIB, "MiB", in->error);
    decoded whole;
    TRY(text_decode(bytes, size, table->file, "save it as CSV", scratch, &whole, in->error));
    ALLOCATE(table->text, whole.size + 1, in->memory, in->error);
    excerpt text = {whole.text, whole.text + whole.size, 1};
    TRY(find_header(in->request, &text, table->text, &table->separator, in->error));

    records_open(&in->records, table->file, text, table->separator, table->text);
    const fmss_status status = read_rows(in);
    records_close(&in->records);
    return status;
}

static fmss_status make_sheet(sheet_reader *in, const char *bytes, size_t size, arena *scratch,
                              warnings *notes)
{
    ALLOCATE(in->table, 1, in->memory, in->error);
    sheet *table = in->table;
    table->file_size = size;
    table->file = arena_print(in->memory, "%s", in->request->path);
    if (table->file == NULL)
        return OUT_OF_MEMORY(in->error);
    TRY(read_cells(in, bytes, size, scratch));
    settle_marks(table);
    TRY(drop_totals(table, scratch, notes, in->error));
    settle_percents(table);
    if (table->row_count == 0)
        return REFUSE(in->error, line_place(in, table->header_line),
                      "the table has no row of data below this header");
    return warn_of_doubts(table, notes, in->error);
}

fmss_status sheet_parse(const sheet_request *request, const char *bytes, size_t size, arena *memory,
                        warnings *notes, const sheet **out, fmss_error *error)
{
    arena scratch = {0};
    sheet_reader in = {.request = request, .memory = memory, .error = error};
    const fmss_status status = make_sheet(&in, bytes, size, &scratch, notes);
    arena_free(&scratch);
    *out = in.table;
    return status;
}

fmss_status sheet_read(const sheet_request *request, arena *memory, warnings *notes,
                       const sheet **out, fmss_error *error)
{
    arena scratch = {0};
    file_bytes bytes;
    fmss_status status =
        file_read(request->path, MOST_SHEET_BYTES, request->named_at, &scratch, &bytes, error);
    if (status == FMSS_OK)
        status = sheet_parse(request, bytes.items, bytes.count, memory, notes, out, error);
    arena_free(&scratch);
    return status;
}
