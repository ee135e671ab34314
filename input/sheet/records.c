#include "input/sheet/records.h"

#include <string.h>

#include "input/sheet/sheet.h"
#include "model/syntax/signs.h"

const char *next_cell(const char *cell)
{
    return cell + strlen(cell) + 1;
}

static void start_parser(record_reader *in)
{
    (void)csv_init(&in->parser, CSV_STRICT | CSV_REPALL_NL); /* It fails only for NULL. */
    csv_set_delim(&in->parser, (unsigned char)in->separator);
    csv_set_blk_size(&in->parser, 1 << 16);
}

void records_open(record_reader *in, const char *file, excerpt text, char separator, char *room)
{
    *in = (record_reader){.file = file, .rest = text, .separator = separator};
    in->room = room;
    start_parser(in);
}

void records_close(record_reader *in)
{
    csv_free(&in->parser);
}

/* Returns the new length. */
static size_t trim(char *cell)
{
    const char *start = cell + space_length(cell);
    const char *end = start;
    for (const char *at = start; *at != '\0'; at = end + space_length(end))
        end = at + 1;
    const size_t length = (size_t)(end - start);
    memmove(cell, start, length);
    cell[length] = '\0';
    return length;
}

static void add_cell(void *text, size_t size, void *context)
{
    record_reader *in = context;
    if (in->found.count > MOST_SHEET_COLUMNS)
        return;
    char *cell = in->room + in->found.size;
    if (size > 0)
        memcpy(cell, text, size);
    cell[size] = '\0';
    in->found.size += trim(cell) + 1;
    in->found.count++;
    if (*cell != '\0')
        in->found.width = in->found.count;
}

static void end_record(int last, void *context)
{
    (void)last;
    ((record_reader *)context)->complete = true;
}

/* Steps past one line, and returns its length without the line end. */
static size_t take_line(excerpt *text)
{
    const char *start = text->at;
    const char *end = memchr(start, '\n', (size_t)(text->end - start));
    text->at = end == NULL ? text->end : end + 1;
    text->line++;
    return (size_t)((end == NULL ? text->end : end) - start);
}

static bool has_quoted_cell(const char *line, size_t length, char separator)
{
    if (memchr(line, '"', length) == NULL)
        return false;
    bool at_start = true;
    for (size_t i = 0; i < length; i++) {
        if (at_start && line[i] == '"')
            return true;
        at_start = line[i] == separator || (at_start && (line[i] == ' ' || line[i] == '\t'));
    }
    return false;
}

static bool feed(record_reader *in, const char *text, size_t size)
{
    const size_t most = 1 << 16;
    for (size_t done = 0; done < size && in->found.count <= MOST_SHEET_COLUMNS; done += most) {
        const size_t part = size - done < most ? size - done : most;
        if (csv_parse(&in->parser, text + done, part, add_cell, end_record, in) != part)
            return false;
    }
    return in->found.count <= MOST_SHEET_COLUMNS;
}

/* A lenient parser lets one stray quote swallow the rows after it, so this one is strict. Where no
 * cell is quoted, a quote is plain text, as in 12" pipe. */
static fmss_status take_record(record_reader *in, fmss_error *error)
{
    in->found = (record){.from = in->rest, .cells = in->room};
    in->complete = false;
    for (bool sound = true; sound && !in->complete && in->rest.at < in->rest.end;) {
        const char *line = in->rest.at;
        const size_t length = take_line(&in->rest);
        if (line == in->found.from.at)
            csv_set_quote(&in->parser, has_quoted_cell(line, length, in->separator) ? '"' : '\0');
        sound = feed(in, line, length) && feed(in, "\n", 1);
    }
    if (in->complete)
        return FMSS_OK;
    if (csv_error(&in->parser) == CSV_ENOMEM)
        return OUT_OF_MEMORY(error);
    in->found.broken = true;
    in->rest = in->found.from;
    (void)take_line(&in->rest);
    records_close(in);
    start_parser(in);
    return FMSS_OK;
}

fmss_status records_next(record_reader *in, bool *more, fmss_error *error)
{
    for (*more = false; !*more && in->rest.at < in->rest.end;) {
        if (*in->rest.at == '\n') {
            in->rest.at++;
            in->rest.line++;
            continue;
        }
        TRY(take_record(in, error));
        *more = in->found.broken || in->found.width > 0;
        if (*more && in->found.count > MOST_SHEET_COLUMNS)
            return refuse_size(in->file, in->found.from.line, MOST_SHEET_COLUMNS, "columns", error);
    }
    return FMSS_OK;
}

fmss_status refuse_size(const char *file, size_t line, int limit, const char *things,
                        fmss_error *error)
{
    return REFUSE(error, ((place){file, line, 0}), "the table is past the limit of %d %s", limit,
                  things);
}
