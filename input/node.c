#include "input/node.h"

#include <string.h>

#include "base/hash.h"
#include "base/number.h"

const entry *find_entry(const document_node *map, const char *key)
{
    for (size_t i = 0; map->kind == NODE_MAP && i < map->entries.count; i++)
        if (strcmp(map->entries.items[i].key->text, key) == 0)
            return &map->entries.items[i];
    return NULL;
}

const document_node *value_under(const document_node *map, const char *key)
{
    static const document_node NOTHING = {.kind = NODE_SCALAR, .plain = true, .text = ""};
    const entry *found = find_entry(map, key);
    return found == NULL ? &NOTHING : found->value;
}

static bool has_items(const document_node *items)
{
    return items->kind == NODE_LIST && items->entries.count > 0;
}

size_t item_count(const document_node *items)
{
    return has_items(items) ? items->entries.count : 1;
}

const document_node *item_at(const document_node *items, size_t i)
{
    return has_items(items) ? items->entries.items[i].value : items;
}

/* ---- Calls that were cut at their commas ----------------------------------------------------- */

typedef LIST(char) characters;

static bool is_plain(const document_node *item)
{
    return item->kind == NODE_SCALAR && item->plain;
}

/* How many more parentheses the text opens than it closes. */
static long left_open(const char *text)
{
    long open = 0;
    for (; *text != '\0'; text++)
        open += (*text == '(') - (*text == ')');
    return open;
}

/* The entry as the next part of a call, or NULL. In a map a part is a key with no value. */
static const document_node *as_part(entry next)
{
    const document_node *part = next.key == NULL            ? next.value
                                : node_is_empty(next.value) ? next.key
                                                            : NULL;
    return part != NULL && is_plain(part) ? part : NULL;
}

static fmss_status append_text(characters *joined, const char *text, arena *memory,
                               fmss_error *error)
{
    for (; *text != '\0'; text++)
        APPEND(*joined, *text, memory, error);
    return FMSS_OK;
}

/* Keeps the spaces between the parts, so that columns can still be counted. */
static fmss_status append_part(characters *joined, document_node *call, const document_node *part,
                               arena *memory, fmss_error *error)
{
    call->verbatim = call->verbatim && part->verbatim && part->at.line == call->end.line &&
                     part->at.column > call->end.column;
    APPEND(*joined, ',', memory, error);
    for (size_t gap = call->verbatim ? part->at.column - call->end.column - 1 : 1; gap > 0; gap--)
        APPEND(*joined, ' ', memory, error);
    call->end = part->end;
    call->size += part->size;
    return append_text(joined, part->text, memory, error);
}

/* Joins the parts from entry `*next` on to `call`, and steps past them. */
static fmss_status join_call(const document_node *collection, size_t *next, document_node *call,
                             arena *memory, fmss_error *error)
{
    characters joined = {0};
    TRY(append_text(&joined, call->text, memory, error));
    for (long open = left_open(call->text); open > 0 && *next < collection->entries.count;) {
        const document_node *part = as_part(collection->entries.items[*next]);
        if (part == NULL)
            break;
        TRY(append_part(&joined, call, part, memory, error));
        open += left_open(part->text);
        ++*next;
    }
    APPEND(joined, '\0', memory, error);
    call->text = joined.items;
    return FMSS_OK;
}

fmss_status join_split_calls(document_node *collection, arena *memory, fmss_error *error)
{
    size_t kept = 0;
    for (size_t next = 0; next < collection->entries.count;) {
        const entry first = collection->entries.items[next++];
        if (is_plain(first.value) && left_open(first.value->text) > 0)
            TRY(join_call(collection, &next, first.value, memory, error));
        collection->entries.items[kept++] = first;
    }
    collection->entries.count = kept;
    return FMSS_OK;
}

/* ---- Keys ------------------------------------------------------------------------------------ */

/* The entries of one map, by their keys. */
typedef struct key_index {
    document_node *map;
    hash_index index;
    arena scratch;
    const char *file;
    arena *memory;
    fmss_error *error;
} key_index;

/* Adds the entry to the map, unless `twin` is set to an earlier key of the same text. */
static fmss_status add_entry(key_index *keys, entry added, const document_node **twin)
{
    const uint64_t hash = hash_bytes(0, added.key->text, strlen(added.key->text));
    hash_probe probe = hash_find(hash);
    for (size_t i = 0; hash_next(&keys->index, &probe, &i);) {
        *twin = keys->map->entries.items[i].key;
        if (strcmp((*twin)->text, added.key->text) == 0)
            return FMSS_OK;
    }
    *twin = NULL;
    if (!hash_add(&keys->index, hash, keys->map->entries.count, &keys->scratch))
        return OUT_OF_MEMORY(keys->error);
    APPEND(keys->map->entries, added, keys->memory, keys->error);
    return FMSS_OK;
}

/* The map's own keys win, and then those that were merged first. */
static fmss_status merge(key_index *keys, const document_node *other, bool may_be_list)
{
    if (other->kind == NODE_SCALAR || (other->kind == NODE_LIST && !may_be_list))
        return REFUSE(keys->error, place_in(keys->file, other->at),
                      "\"<<\" merges a map, or a list of maps");
    for (size_t i = 0; i < other->entries.count; i++) {
        const document_node *twin = NULL;
        if (other->kind == NODE_LIST)
            TRY(merge(keys, other->entries.items[i].value, false));
        else
            TRY(add_entry(keys, other->entries.items[i], &twin));
    }
    return FMSS_OK;
}

/* `before` is the value of the entry before, or NULL. */
static fmss_status check_key(const key_index *keys, entry checked, const document_node *before)
{
    const char *text = checked.key->text;
    if (checked.key->kind != NODE_SCALAR)
        return REFUSE(keys->error, place_in(keys->file, checked.key->at),
                      "a key must be a name; if this is part of an expression, put that in quotes");
    if (checked.key->plain && node_is_empty(checked.value) && strchr(text, ':') != NULL)
        return REFUSE(keys->error, place_in(keys->file, checked.key->at),
                      "\"%s\" is a key with no value; put a space after its colon", text);
    if (before != NULL && nodes_touch(before, checked.key) && node_is_empty(checked.value) &&
        is_digit(text[0]))
        return REFUSE(keys->error, place_in(keys->file, before->at),
                      "%s,%s looks like a number with a decimal comma; write a point, and "
                      "thousands with no separator",
                      before->text, text);
    return FMSS_OK;
}

static fmss_status rebuild_map(key_index *keys)
{
    const entry *written = keys->map->entries.items;
    const size_t count = keys->map->entries.count;
    entry merged = {0};
    keys->map->entries.count = 0;
    for (size_t i = 0; i < count; i++) {
        const entry next = written[i];
        const document_node *twin = merged.key;
        TRY(check_key(keys, next, i > 0 ? written[i - 1].value : NULL));
        if (next.key->plain && strcmp(next.key->text, "<<") == 0)
            merged = next;
        else
            TRY(add_entry(keys, next, &twin));
        if (twin != NULL)
            return REFUSE(keys->error, place_in(keys->file, next.key->at),
                          "duplicate key \"%s\"; it is already on line %u", next.key->text,
                          twin->at.line);
    }
    return merged.key == NULL ? FMSS_OK : merge(keys, merged.value, true);
}

fmss_status settle_keys(document_node *map, const char *file, arena *memory, fmss_error *error)
{
    key_index keys = {.map = map, .file = file, .memory = memory, .error = error};
    const fmss_status status = rebuild_map(&keys);
    arena_free(&keys.scratch);
    return status;
}
