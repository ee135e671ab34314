#include "input/document.h"

#include <yaml.h>

#include "base/hash.h"
#include "model/limits.h"

typedef struct anchor {
    const char *name;
    document_node *value;
} anchor;

typedef struct yaml_reader {
    yaml_parser_t parser;
    yaml_event_t event; /* The one that is next to be taken. */
    const char *text;
    size_t size;
    const char *file;
    size_t spent, node_count;
    LIST(anchor) anchors;
    hash_index anchor_index;
    arena *memory;
    fmss_error *error;
} yaml_reader;

static position position_of(yaml_mark_t mark)
{
    return (position){(uint32_t)mark.line + 1, (uint32_t)mark.column + 1};
}

static place event_place(const yaml_reader *in)
{
    return place_in(in->file, position_of(in->event.start_mark));
}

/* ---- Errors of syntax ------------------------------------------------------------------------ */

static position position_of_byte(const yaml_reader *in, size_t offset)
{
    position at = {1, 1};
    for (size_t i = 0; i < offset && i < in->size; i++)
        at = in->text[i] == '\n' ? (position){at.line + 1, 1}
                                 : (position){at.line, at.column + starts_character(in->text[i])};
    return at;
}

/* The byte at a position, or 0. */
static char byte_at(const yaml_reader *in, position wanted)
{
    position at = {1, 0};
    for (size_t i = 0; i < in->size; i++) {
        at.column += starts_character(in->text[i]);
        if (at.line == wanted.line && at.column == wanted.column)
            return in->text[i];
        if (in->text[i] == '\n')
            at = (position){at.line + 1, 0};
    }
    return '\0';
}

static fmss_status refuse_syntax(const yaml_reader *in)
{
    const yaml_parser_t *parser = &in->parser;
    if (parser->error == YAML_MEMORY_ERROR || parser->problem == NULL)
        return OUT_OF_MEMORY(in->error);
    if (parser->error == YAML_READER_ERROR)
        return REFUSE(in->error, place_in(in->file, position_of_byte(in, parser->problem_offset)),
                      "the file is not plain text (%s); remove this character", parser->problem);

    const position at = position_of(parser->problem_mark);
    const char found = byte_at(in, at);
    if (found == '\t')
        return REFUSE(in->error, place_in(in->file, at),
                      "YAML does not allow a tab for indentation; use spaces");
    if (found == '`' && at.column == 1)
        return REFUSE(in->error, place_in(in->file, at),
                      "this looks like a Markdown fence; remove the lines of backticks");

    if (strstr(parser->problem, "expected ':'") != NULL)
        return REFUSE(in->error, place_in(in->file, position_of(parser->context_mark)),
                      "bad YAML: this line is no \"key: value\"; it needs a colon, and a space "
                      "after that");
    if (strstr(parser->problem, "mapping values are not allowed") != NULL)
        return REFUSE(in->error, place_in(in->file, at),
                      "bad YAML: no key can end here; check the indentation, the space after the "
                      "colon in the line above, and that text with \": \" in it has quotes");

    /* YAML takes a lone "*" for the start of an alias, and stumbles only after it. */
    const bool in_alias =
        parser->context != NULL && byte_at(in, position_of(parser->context_mark)) == '*';
    const char *mend = in_alias || (found != '\0' && strchr("[()*/+^", found) != NULL)
                           ? "; if an expression has a [...] in it, put it in quotes"
                           : "";
    if (parser->context == NULL)
        return REFUSE(in->error, place_in(in->file, at), "bad YAML: %s%s", parser->problem, mend);
    return REFUSE(in->error, place_in(in->file, at), "bad YAML: %s, %s from line %u%s",
                  parser->problem, parser->context, position_of(parser->context_mark).line, mend);
}

static fmss_status advance(yaml_reader *in)
{
    yaml_event_delete(&in->event);
    return yaml_parser_parse(&in->parser, &in->event) ? FMSS_OK : refuse_syntax(in);
}

/* ---- Anchors and limits ---------------------------------------------------------------------- */

fmss_status spend_text(size_t *spent, size_t size, place where, fmss_error *error)
{
    if (size > MOST_TEXT - *spent)
        return REFUSE(error, where,
                      "the model is past the limit of %d MiB of text, with its aliases, its "
                      "subsystems and the values beside its tables written out",
                      MOST_TEXT_MIB);
    *spent += size;
    return FMSS_OK;
}

static fmss_status count_nodes(yaml_reader *in, size_t count)
{
    in->node_count += count;
    if (in->node_count > MOST_YAML_NODES)
        return REFUSE(in->error, event_place(in),
                      "the file is past the limit of %d keys and values, with its aliases written "
                      "out; put units in a table",
                      MOST_YAML_NODES);
    return FMSS_OK;
}

/* libyaml compares each directive with all those before it, and only then gives an event. */
static fmss_status check_directives(const yaml_reader *in)
{
    size_t count = 0;
    for (size_t i = 0; i + 4 <= in->size; i++)
        if (memcmp(in->text + i, "%TAG", 4) == 0 && ++count > MOST_DIRECTIVES)
            return REFUSE(in->error, place_in(in->file, position_of_byte(in, i)),
                          "the file is past the limit of %d %%TAG lines; a model needs none",
                          MOST_DIRECTIVES);
    return FMSS_OK;
}

static fmss_status check_depth(const yaml_reader *in, size_t depth)
{
    if (depth > DEEPEST_DOCUMENT)
        return REFUSE(in->error, event_place(in), "the file is nested past the limit of %d levels",
                      DEEPEST_DOCUMENT);
    return FMSS_OK;
}

static anchor *find_anchor(const yaml_reader *in, const char *name)
{
    hash_probe probe = hash_find(hash_bytes(0, name, strlen(name)));
    for (size_t i = 0; hash_next(&in->anchor_index, &probe, &i);)
        if (strcmp(in->anchors.items[i].name, name) == 0)
            return &in->anchors.items[i];
    return NULL;
}

/* A later anchor of the same name replaces the earlier. */
static fmss_status add_anchor(yaml_reader *in, const char *name, document_node *value)
{
    anchor *known = find_anchor(in, name);
    if (known != NULL) {
        known->value = value;
        return FMSS_OK;
    }
    const anchor added = {arena_copy(in->memory, name, strlen(name) + 1, 1), value};
    if (added.name == NULL || !hash_add(&in->anchor_index, hash_bytes(0, name, strlen(name)),
                                        in->anchors.count, in->memory))
        return OUT_OF_MEMORY(in->error);
    APPEND(in->anchors, added, in->memory, in->error);
    return FMSS_OK;
}

/* ---- Nodes ----------------------------------------------------------------------------------- */

static fmss_status compose(yaml_reader *in, size_t depth, document_node **out);

static fmss_status compose_alias(yaml_reader *in, size_t depth, document_node **out)
{
    const char *name = (const char *)in->event.data.alias.anchor;
    const anchor *known = find_anchor(in, name);
    if (known == NULL)
        return REFUSE(in->error, event_place(in), "the alias *%s has no anchor &%s before it", name,
                      name);
    *out = known->value;

    /* A node gets its end when it is complete. */
    if ((*out)->end.line == 0)
        return REFUSE(in->error, event_place(in), "the alias *%s stands inside its own anchor",
                      name);
    TRY(check_depth(in, depth + (*out)->height));
    TRY(spend_text(&in->spent, (*out)->size, event_place(in), in->error));
    return count_nodes(in, (*out)->descendants + 1);
}

static fmss_status compose_scalar(yaml_reader *in, document_node *made)
{
    const char *text = (const char *)in->event.data.scalar.value;
    const size_t length = in->event.data.scalar.length;
    if (strlen(text) != length)
        return REFUSE(in->error, event_place(in), "the text holds a null character");
    made->text = arena_copy(in->memory, text, length + 1, 1);
    if (made->text == NULL)
        return OUT_OF_MEMORY(in->error);
    made->size += length;
    made->end = position_of(in->event.end_mark);
    made->plain = in->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;

    /* The event starts at the anchor, if there is one, so count back from its end. */
    uint32_t width = made->plain ? 0 : 1;
    for (size_t i = 0; i < length; i++)
        width += starts_character(text[i]);
    made->verbatim = made->at.line == made->end.line &&
                     (made->plain || made->at.column + 1 + width == made->end.column);
    if (made->verbatim)
        made->at.column = made->end.column - width;
    return FMSS_OK;
}

static fmss_status compose_child(yaml_reader *in, size_t depth, document_node *parent,
                                 document_node **child)
{
    TRY(compose(in, depth + 1, child));
    parent->descendants += (*child)->descendants + 1;
    parent->size += (*child)->size;
    if (parent->height <= (*child)->height)
        parent->height = (*child)->height + 1;
    return FMSS_OK;
}

static fmss_status compose_collection(yaml_reader *in, size_t depth, bool bracketed,
                                      document_node *made)
{
    TRY(advance(in));
    while (in->event.type != YAML_SEQUENCE_END_EVENT && in->event.type != YAML_MAPPING_END_EVENT) {
        document_node *key = NULL;
        document_node *value = NULL;
        if (made->kind == NODE_MAP)
            TRY(compose_child(in, depth, made, &key));
        TRY(compose_child(in, depth, made, &value));
        APPEND(made->entries, ((entry){key, value}), in->memory, in->error);
    }
    made->end = position_of(in->event.end_mark);
    if (bracketed)
        TRY(join_split_calls(made, in->memory, in->error));
    return made->kind == NODE_MAP ? settle_keys(made, in->file, in->memory, in->error) : FMSS_OK;
}

/* What the three events that start a node have in common. */
typedef struct opening {
    node_kind kind;
    const yaml_char_t *anchor, *tag;
    bool bracketed;
} opening;

static opening opening_of(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return (opening){NODE_SCALAR, event->data.scalar.anchor, event->data.scalar.tag, false};
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return (opening){NODE_LIST, event->data.sequence_start.anchor,
                         event->data.sequence_start.tag,
                         event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE};
    return (opening){NODE_MAP, event->data.mapping_start.anchor, event->data.mapping_start.tag,
                     event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE};
}

static fmss_status compose_new(yaml_reader *in, size_t depth, document_node **out)
{
    const opening start = opening_of(&in->event);
    TRY(check_depth(in, depth));
    TRY(count_nodes(in, 1));
    if (start.tag != NULL)
        return REFUSE(in->error, event_place(in), "a model has no use for YAML tags; remove \"%s\"",
                      (const char *)start.tag);
    ALLOCATE(*out, 1, in->memory, in->error);
    **out = (document_node){
        .kind = start.kind, .at = position_of(in->event.start_mark), .size = 1, .text = ""};
    if (start.anchor != NULL)
        TRY(add_anchor(in, (const char *)start.anchor, *out));
    return start.kind == NODE_SCALAR ? compose_scalar(in, *out)
                                     : compose_collection(in, depth, start.bracketed, *out);
}

/* Takes the events of one node. */
static fmss_status compose(yaml_reader *in, size_t depth, document_node **out)
{
    TRY(in->event.type == YAML_ALIAS_EVENT ? compose_alias(in, depth, out)
                                           : compose_new(in, depth, out));
    return advance(in);
}

static fmss_status compose_stream(yaml_reader *in, document_node **root)
{
    TRY(advance(in)); /* To the start of the stream, */
    TRY(advance(in)); /* and of the document. */
    if (in->event.type != YAML_DOCUMENT_START_EVENT)
        return REFUSE(in->error, place_in(in->file, (position){1, 1}),
                      "the file is empty; a model starts with \"format: 1\"");
    TRY(advance(in));
    TRY(compose(in, 0, root));
    TRY(advance(in));
    if (in->event.type != YAML_STREAM_END_EVENT)
        return REFUSE(in->error, event_place(in),
                      "a second document starts here; a file holds one model");
    return FMSS_OK;
}

fmss_status document_decode(const char *bytes, size_t size, const char *file, size_t *spent,
                            arena *memory, decoded *out, fmss_error *error)
{
    TRY(spend_text(spent, size, place_in(file, NO_POSITION), error));
    return text_decode(bytes, size, file,
                       "a model is YAML text, and can name a table that is saved as CSV", memory,
                       out, error);
}

fmss_status document_parse(char *text, const char *file, size_t *spent, arena *memory,
                           const document_node **root, fmss_error *error)
{
    yaml_reader in = {
        .file = file, .text = text, .spent = *spent, .memory = memory, .error = error};
    in.size = tidy_yaml(text);
    TRY(check_directives(&in));
    if (!yaml_parser_initialize(&in.parser))
        return OUT_OF_MEMORY(error);
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)in.text, in.size);
    document_node *composed = NULL;
    const fmss_status status = compose_stream(&in, &composed);
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    *spent = in.spent;
    *root = composed;
    return status;
}
