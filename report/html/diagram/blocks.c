/* From the system's formula to its blocks. */
#include "report/html/diagram/blocks.h"

#include "model/slots.h"
#include "model/symbols.h"
#include "report/html/diagram/block_layout.h"
#include "report/html/diagram/spelling.h"

enum {
    MOST_CARDS = 48, /* Roughly: the groups that are open at the limit are still closed. */
    MOST_IN_SERIES = 20,
    MOST_SIDE_BY_SIDE = 8,
    DEEPEST_BLOCK = 7,
    DEEPEST_SEARCH = 200
};

typedef enum known_truth {
    UNASKED,
    NO,
    YES
} known_truth;

typedef struct block_builder {
    writer *out;
    const shown_model *shown;
    known_truth *holds_units; /* By symbol. */
    bool *opened;             /* By symbol: this definition or train is drawn already. */
    size_t card_count;
    bool has_repeats;
    block spare; /* Stands in once memory has run out, and is then never drawn. */
} block_builder;

/* `within` is the function that takes the phrase; TOKEN_MULTIPLY stands for any arithmetic. */
static block *build(block_builder *in, phrase part, int depth, token_kind within);

static block *new_block(block_builder *in, block made)
{
    block *kept = writer_allocate(in->out, 1, sizeof *kept);
    kept = kept != NULL ? kept : &in->spare;
    *kept = made;
    in->card_count += made.kind <= BLOCK_STACK;
    return kept;
}

static block *text_card(block_builder *in, const char *style, const char *text)
{
    card face = {.style = style};
    wrap_text(in->out, text, WIDEST_LINE, COUNT_OF(face.lines), face.lines);
    return new_block(in, (block){.face = face});
}

static size_t named(const block_builder *in, const formula *value, const token *name)
{
    return name->kind == TOKEN_NAME ? model_find_symbol(in->shown->model, token_name(value, name))
                                    : NOT_FOUND;
}

static const formula *meaning(const block_builder *in, size_t owner)
{
    return model_value(in->shown->model, (target){.role = ROLE_MEANING, .owner = owner});
}

static bool symbol_holds_units(block_builder *in, size_t owner, int depth)
{
    if (owner == NOT_FOUND)
        return false;
    const symbol_kind kind = in->shown->model->symbols.items[owner].kind;
    if (kind != SYMBOL_DEFINITION || depth > DEEPEST_SEARCH)
        return kind != SYMBOL_PARAMETER && kind != SYMBOL_VARIABLE;
    if (in->holds_units[owner] == UNASKED) {
        const formula *value = meaning(in, owner);
        bool found = false;
        for (size_t i = 0; i < value->count && !found; i++)
            found = symbol_holds_units(in, named(in, value, &value->tokens[i]), depth + 1);
        in->holds_units[owner] = found ? YES : NO;
    }
    return in->holds_units[owner] == YES;
}

static bool holds_units(block_builder *in, phrase part)
{
    for (size_t i = part.starts[part.last]; i <= part.last; i++)
        if (symbol_holds_units(in, named(in, part.whole, &part.whole->tokens[i]), 0))
            return true;
    return false;
}

static size_t unit_count(const block_builder *in, size_t owner)
{
    const symbol *item = &in->shown->model->symbols.items[owner];
    size_t count = in->shown->counts[owner];
    for (size_t i = 0; i < item->rows.count; i++)
        count += unit_count(in, item->rows.items[i]);
    return count;
}

static const char *nature(const symbol *item)
{
    if (item->kind != SYMBOL_COMPONENT)
        return symbol_kind_name(item->kind);
    return item->law == BY_SUBSYSTEM ? "subsystem" : NULL;
}

static const char *marked_name(block_builder *in, size_t owner)
{
    const bool repeated = in->shown->mentions[owner] > 1;
    in->has_repeats = in->has_repeats || repeated;
    return PRINTED(in->out, "%s%s", in->shown->model->symbols.items[owner].name,
                   repeated ? " †" : "");
}

static const char *multitude(block_builder *in, size_t count, token_kind within)
{
    const bool in_series = within == TOKEN_SERIES || within == TOKEN_STAGES;
    const char *how = in_series ? " in series" : within == TOKEN_PARALLEL ? " in parallel" : "";
    return PRINTED(in->out, "× %s%s", count_text(in->out, count), how);
}

static block *symbol_card(block_builder *in, size_t owner, token_kind within)
{
    const symbol *item = &in->shown->model->symbols.items[owner];
    const char *name = marked_name(in, owner);
    block made = {.face = {nature(item) != NULL ? "whole" : "unit", {name, nature(item)}}};
    const size_t count = unit_count(in, owner);
    const bool is_counted = item->kind == SYMBOL_COMPONENT || item->kind == SYMBOL_TRAIN;
    if (item->kind == SYMBOL_TABLE || (is_counted && count != 1)) {
        made.kind = BLOCK_STACK;
        made.face.lines[2] = multitude(in, count, within);
    }
    return new_block(in, made);
}

static block *build_name(block_builder *in, size_t owner, int depth, token_kind within)
{
    const symbol *item = &in->shown->model->symbols.items[owner];
    phrase whole;
    const bool is_train = item->kind == SYMBOL_TRAIN;
    if ((item->kind != SYMBOL_DEFINITION && !is_train) || in->opened[owner] ||
        depth >= DEEPEST_BLOCK || in->card_count >= MOST_CARDS ||
        !phrase_of(in->out, meaning(in, owner), &whole))
        return symbol_card(in, owner, within);
    in->opened[owner] = true;
    const char *name = marked_name(in, owner);
    if (is_train)
        name = PRINTED(in->out, "%s %s, each", name, multitude(in, unit_count(in, owner), within));
    block *inner = build(in, whole, depth + 1, is_train ? TOKEN_NAME : within);
    if (inner->kind <= BLOCK_STACK)
        return new_block(in, (block){.kind = BLOCK_SERIES, .caption = name, .first = inner});
    inner->caption =
        inner->caption == NULL ? name : PRINTED(in->out, "%s: %s", name, inner->caption);
    return inner;
}

static block *build_group(block_builder *in, block group, size_t count, const phrase *members,
                          int depth, token_kind within)
{
    const size_t most = group.kind == BLOCK_SERIES ? MOST_IN_SERIES : MOST_SIDE_BY_SIDE;
    block **end = &group.first;
    for (size_t k = 0; k < count; k++) {
        if (k > 0 && k + 1 < count && (k + 1 >= most || in->card_count >= MOST_CARDS)) {
            *end = text_card(in, "plain",
                             PRINTED(in->out, "and %s more", count_text(in->out, count - k)));
            break;
        }
        *end = build(in, members[k], depth + 1, within);
        end = &(*end)->next;
    }
    return count == 1 && group.caption == NULL ? group.first : new_block(in, group);
}

static block *build_structure(block_builder *in, phrase part, int depth)
{
    const token *head = phrase_head(part);
    const phrase *members = phrase_operands(in->out, part);
    if (members == NULL)
        return &in->spare;
    const bool in_series = head->kind == TOKEN_SERIES || head->kind == TOKEN_STAGES;
    const size_t skipped = head->kind == TOKEN_K_OF_N;
    block group = {.kind = in_series ? BLOCK_SERIES : BLOCK_PARALLEL};
    if (head->kind == TOKEN_MAX)
        group.caption = "the greatest";
    if (head->kind == TOKEN_STAGES)
        group.caption = "stages";
    if (head->kind == TOKEN_K_OF_N)
        group.caption = PRINTED(in->out, "%s out of these", spell_phrase(in->out, members[0]));
    return build_group(in, group, head->count - skipped, members + skipped, depth, head->kind);
}

/* The names and structure functions within arithmetic, each name once. */
static block *build_arithmetic(block_builder *in, phrase part, int depth)
{
    const size_t start = part.starts[part.last];
    const size_t room = part.last - start;
    phrase *inputs = writer_allocate(in->out, room, sizeof *inputs);
    bool *seen = writer_allocate(in->out, in->shown->model->symbols.count, sizeof *seen);
    if (inputs == NULL || seen == NULL)
        return &in->spare;
    size_t count = 0;
    for (size_t at = part.last; at-- > start;) {
        const phrase input = {part.whole, part.starts, at};
        const size_t owner = named(in, part.whole, phrase_head(input));
        if (owner == NOT_FOUND && phrase_head(input)->kind < TOKEN_SERIES)
            continue;
        at = part.starts[at];
        if (holds_units(in, input) && (owner == NOT_FOUND || !seen[owner]))
            inputs[room - ++count] = input;
        if (owner != NOT_FOUND)
            seen[owner] = true;
    }
    const block group = {.kind = BLOCK_INPUTS, .caption = spell_phrase(in->out, part)};
    return build_group(in, group, count, inputs + room - count, depth, TOKEN_MULTIPLY);
}

/* A sum is what `parallel` means, but a difference would mislead if it were drawn so. */
static bool is_plain_sum(block_builder *in, phrase part)
{
    const token *head = phrase_head(part);
    const phrase *terms = head->kind == TOKEN_ADD ? phrase_operands(in->out, part) : NULL;
    for (size_t k = 0; terms != NULL && k < head->count; k++) {
        const token *term = phrase_head(terms[k]);
        if (term->kind == TOKEN_NEGATE || (term->kind == TOKEN_NUMBER && term->number < 0))
            return false;
    }
    return terms != NULL;
}

static block *build(block_builder *in, phrase part, int depth, token_kind within)
{
    const token *head = phrase_head(part);
    if (!holds_units(in, part))
        return text_card(in, "plain", spell_phrase(in->out, part));
    if (head->kind == TOKEN_NAME)
        return build_name(in, named(in, part.whole, head), depth, within);
    if (depth >= DEEPEST_BLOCK || in->card_count >= MOST_CARDS)
        return text_card(in, "whole formula", spell_phrase(in->out, part));
    if ((head->kind >= TOKEN_SERIES && head->kind <= TOKEN_K_OF_N) ||
        (within != TOKEN_MULTIPLY && is_plain_sum(in, part)))
        return build_structure(in, part, depth);
    return build_arithmetic(in, part, depth);
}

void put_system(writer *out, const shown_model *shown)
{
    const size_t count = shown->model->symbols.count;
    block_builder in = {.out = out, .shown = shown};
    in.holds_units = writer_allocate(out, count, sizeof *in.holds_units);
    in.opened = writer_allocate(out, count, sizeof *in.opened);
    phrase whole;
    if (in.holds_units == NULL || in.opened == NULL ||
        !phrase_of(out, model_value(shown->model, (target){.role = ROLE_SYSTEM}), &whole))
        return;
    block *root = build(&in, whole, 0, TOKEN_NAME);
    if (out->status != FMSS_OK)
        return;
    put(out, "<h3>Block diagram</h3>\n<figure>");
    put_blocks(out, root);
    put_html(out, "<figcaption><code>%s</code>", spell_formula(out, whole.whole));
    if (root->first != NULL)
        put(out, "<br>Blocks in a row give the least of their performances, and blocks side by "
                 "side give the sum, unless their frame says otherwise.");
    if (in.has_repeats)
        put(out, "<br>† Named more than once: it is the same one, in the same state, each time.");
    put(out, "</figcaption></figure>\n");
}
