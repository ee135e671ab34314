#include "input/reader.h"

#include "base/file.h"
#include "base/suggest.h"
#include "input/sheet/read.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/syntax/lexer.h"

place node_place(const reader *in, const document_node *item)
{
    return place_in(in->file, item->at);
}

fmss_status need_map(const reader *in, const document_node *item, const char *what)
{
    if (item->kind == NODE_MAP || node_is_empty(item))
        return FMSS_OK;
    return REFUSE(in->error, node_place(in, item), "%s must be a map of \"key: value\", not %s%s",
                  what, item->kind == NODE_LIST ? "a list" : "one value",
                  strchr(item->text, ':') != NULL ? "; put a space after each colon" : "");
}

static bool is_listed(const char *word, const char *const *list)
{
    for (; *list != NULL; list++)
        if (strcmp(word, *list) == 0)
            return true;
    return false;
}

static fmss_status refuse_key(const reader *in, const document_node *key, const vocabulary *keys)
{
    const place where = node_place(in, key);
    suggestion nearest = {.typed = key->text};
    char all[320] = "";
    for (const char *const *known = keys->known; *known != NULL; known++) {
        const size_t used = strlen(all);
        (void)snprintf(all + used, sizeof all - used, "%s%s", used == 0 ? "; it takes " : ", ",
                       *known);
        suggestion_offer(&nearest, *known);
    }
    return REFUSE(in->error, where, "unknown key \"%s\" in %s%s", key->text, keys->what,
                  nearest.hint[0] != '\0' ? nearest.hint : all);
}

fmss_status check_keys(const reader *in, const document_node *map, const vocabulary *keys)
{
    TRY(need_map(in, map, keys->what));
    for (size_t i = 0; i < map->entries.count; i++)
        if (!is_listed(map->entries.items[i].key->text, keys->known))
            return refuse_key(in, map->entries.items[i].key, keys);
    return FMSS_OK;
}

fmss_status read_text(const reader *in, const document_node *map, const char *key,
                      const char **text)
{
    const entry *found = find_entry(map, key);
    *text = found == NULL ? NULL : found->value->text;
    if (found != NULL && (*text)[0] == '\0')
        return REFUSE(in->error, node_place(in, found->value), "\"%s\" needs some text", key);
    return FMSS_OK;
}

fmss_status read_path(const reader *in, const document_node *map, const char *key,
                      const char **path)
{
    TRY(read_text(in, map, key, path));
    char *portable = arena_print(in->scratch, "%s", *path);
    if (portable == NULL)
        return OUT_OF_MEMORY(in->error);
    for (char *at = strchr(portable, '\\'); at != NULL; at = strchr(at, '\\'))
        *at = '/';
    *path = path_beside(in->file, portable, in->scratch);
    return *path == NULL ? OUT_OF_MEMORY(in->error) : FMSS_OK;
}

fmss_status add_heading(const reader *in, const document_node *name, heading_list *headings)
{
    if (name->text[0] == '\0')
        return REFUSE(in->error, node_place(in, name),
                      "expected the heading of a column; put one that has brackets in quotes");
    if (headings->count >= MOST_HEADINGS)
        return REFUSE(in->error, node_place(in, name),
                      "this is past the limit of %d columns that are read from one table",
                      MOST_HEADINGS);
    APPEND(*headings, name->text, in->scratch, in->error);
    return FMSS_OK;
}

fmss_status read_sheet(const reader *in, const document_node *map, heading_list headings,
                       const sheet **out)
{
    const char *path = NULL;
    TRY(read_path(in, map, "table", &path));
    const sheet_request request = {.path = path,
                                   .named_at = node_place(in, value_under(map, "table")),
                                   .column_count = headings.count,
                                   .columns = headings.items};
    TRY(model_note_files(in->model, 1, &request.path, in->error));
    TRY(sheet_read(&request, in->scratch, &in->model->remarks, out, in->error));
    in->spent->table_bytes += (*out)->file_size;
    if (in->spent->table_bytes > MOST_SHEET_BYTES)
        return REFUSE(in->error, request.named_at,
                      "the model is past the limit of %d MiB of tables in all, counting a file "
                      "each time that it is named",
                      MOST_SHEET_MIB);
    return FMSS_OK;
}

/* A source in the making. */
typedef struct transcript {
    const reader *in;
    LIST(char) text;
    LIST(source_mark) marks;
} transcript;

static fmss_status add_text(transcript *out, const char *text, position at, bool verbatim)
{
    const source_mark mark = {out->text.count, at, verbatim};
    APPEND(out->marks, mark, out->in->scratch, out->in->error);
    for (; *text != '\0'; text++)
        APPEND(out->text, *text, out->in->scratch, out->in->error);
    return FMSS_OK;
}

static fmss_status transcribe(transcript *out, const document_node *item);

/* Parentheses keep a comma within the item from parting it in two. */
static fmss_status transcribe_item(transcript *out, const document_node *item)
{
    if (strchr(item->text, ',') == NULL)
        return transcribe(out, item);
    TRY(add_text(out, "(", item->at, false));
    TRY(transcribe(out, item));
    return add_text(out, ")", item->end, false);
}

/* Commas keep their spacing, by which the lexer knows a decimal comma. */
static fmss_status transcribe(transcript *out, const document_node *item)
{
    if (item->kind == NODE_SCALAR)
        return add_text(out, item->text, item->at, item->verbatim);
    if (item->kind == NODE_MAP)
        return REFUSE(out->in->error, node_place(out->in, item),
                      "expected a number, a list of numbers or an expression, but found a map");
    TRY(add_text(out, "[", item->at, false));
    for (size_t i = 0; i < item->entries.count; i++) {
        const document_node *next = item->entries.items[i].value;
        if (i > 0) {
            const document_node *before = item->entries.items[i - 1].value;
            TRY(add_text(out, nodes_touch(before, next) ? "," : ", ", before->end, false));
        }
        TRY(transcribe_item(out, next));
    }
    return add_text(out, "]", item->end, false);
}

fmss_status read_value(const reader *in, const document_node *item, source *out)
{
    transcript written = {.in = in};
    TRY(transcribe(&written, item));
    APPEND(written.text, '\0', in->scratch, in->error);
    *out = (source){.value = fmss_expression(written.text.items),
                    .mark_count = written.marks.count,
                    .marks = written.marks.items};
    return FMSS_OK;
}

fmss_status read_entry(const reader *in, entry item, target which)
{
    source given;
    TRY(read_value(in, item.value, &given));
    return model_add_value(in->model, which, item.key->at, &given, in->error);
}

fmss_status read_slot(const reader *in, const document_node *map, const char *key, target which)
{
    const entry *found = find_entry(map, key);
    return found == NULL ? FMSS_OK : read_entry(in, *found, which);
}

fmss_status read_or_one(const reader *in, const document_node *map, const char *key,
                        const source_mark *mark, source *out)
{
    const entry *given = find_entry(map, key);
    *out = (source){.value = fmss_expression("1"), .mark_count = 1, .marks = mark};
    return given == NULL ? FMSS_OK : read_value(in, given->value, out);
}

fmss_status check_whole_list(const reader *in, const document_node *list)
{
    source whole;
    const lexeme *words = NULL;
    TRY(read_value(in, list, &whole));
    return lex(&whole, in->file, in->scratch, &words, in->error);
}
