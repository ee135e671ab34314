#include "input/sheet/header.h"

#include <string.h>

#include "input/text.h"

typedef struct header_candidate {
    excerpt from;
    char separator;
    size_t matches, words, width;
    size_t data_width; /* Of the widest row below it that has a number. */
} header_candidate;

bool is_wanted(const sheet_request *request, const char *name)
{
    for (size_t i = 0; i < request->column_count; i++)
        if (text_same(request->columns[i], name))
            return true;
    return false;
}

bool is_wording(const char *text)
{
    for (const char *at = text; *at != '\0'; at++)
        if ((*at >= 'a' && *at <= 'z') || (*at >= 'A' && *at <= 'Z') || (unsigned char)*at >= 0x80)
            return figure_marks(text) == MARK_NONE;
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
        if (in->found.count > MOST_SHEET_COLUMNS)
            return refuse_size(request->path, in->found.from.line, MOST_SHEET_COLUMNS, "columns",
                               error);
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
    if (strncmp(at, "sep=", 4) != 0 && strncmp(at, "SEP=", 4) != 0 && strncmp(at, "Sep=", 4) != 0)
        return '\0';
    const char separator = at[4];
    if (separator == '\0' || strchr(",;\t|: ", separator) == NULL)
        return '\0';
    text->at = at + strcspn(at, "\n");
    return separator;
}

fmss_status find_header(const sheet_request *request, excerpt *text, char *room, char *separator,
                        fmss_error *error)
{
    /* A table of one column gets the first, which leaves its decimal commas whole. */
    const char declared[] = {take_declared_separator(text), '\0'};
    const char *separators = declared[0] == '\0' ? "\t;,|" : declared;
    header_candidate best = {.from = *text, .separator = separators[0]};
    for (; *separators != '\0'; separators++) {
        header_candidate found = {0};
        record_reader in;
        records_open(&in, *text, *separators, room);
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
