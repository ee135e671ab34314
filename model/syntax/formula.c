#include "model/syntax/formula.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "model/syntax/literal.h"
#include "model/syntax/parser.h"
#include "model/syntax/signs.h"

/* `out` has room for a literal and its arguments. */
static fmss_status take_points(const fmss_value *value, place where, postfix *out,
                               fmss_error *error)
{
    static const struct {
        token_kind kind;
        size_t fewest, most;
    } FORMS[] = {[FMSS_VALUE_VERTICES] = {TOKEN_FUZZY, 1, 4},
                 [FMSS_VALUE_OBSERVED] = {TOKEN_OBSERVED, 2, 2},
                 [FMSS_VALUE_ZIGZAG] = {TOKEN_ZIGZAG, 3, 3},
                 [FMSS_VALUE_LINEAR] = {TOKEN_LINEAR, 2, 2}};
    const size_t form = value->form;
    if (form >= COUNT_OF(FORMS) || value->count < FORMS[form].fewest ||
        value->count > FORMS[form].most)
        return REFUSE(error, where, "a value needs text, or one to four points that suit its form");
    for (size_t i = 0; i < value->count; i++) {
        if (!isfinite(value->points[i]))
            return REFUSE(error, where, "the number %s is not finite",
                          number_text(value->points[i]).text);
        const token point = {.kind = TOKEN_NUMBER, .number = value->points[i]};
        out->tokens.items[out->tokens.count++] = point;
    }
    if (value->count == 1)
        return FMSS_OK;
    const token literal = {.kind = FORMS[form].kind, .count = (uint32_t)value->count};
    out->tokens.items[out->tokens.count++] = literal;
    return check_literal(&literal, value->points, where, error);
}

static formula *pack(const postfix *parsed, const char *name)
{
    const size_t token_size = parsed->tokens.count * sizeof(token);
    const size_t name_size = strlen(name) + 1;
    formula *value = malloc(sizeof *value + token_size + parsed->names.count + name_size);
    if (value == NULL)
        return NULL;
    value->name_offset = parsed->names.count;
    value->at = parsed->start;
    value->scale = value->widening = 1;
    value->original = NULL;
    value->count = parsed->tokens.count;
    memcpy(value->tokens, parsed->tokens.items, token_size);

    char *names = (char *)(value->tokens + value->count);
    if (parsed->names.count > 0)
        memcpy(names, parsed->names.items, parsed->names.count);
    memcpy(names + value->name_offset, name, name_size);
    return value;
}

formula *formula_copy(const formula *value, const char *name)
{
    const size_t kept = (size_t)(formula_name(value) - (const char *)value);
    const size_t name_size = strlen(name) + 1;
    formula *copy = malloc(kept + name_size);
    if (copy == NULL)
        return NULL;
    memcpy(copy, value, kept);
    memcpy((char *)copy + kept, name, name_size);
    return copy;
}

fmss_status formula_new(const source *given, const char *name, const char *file, arena *scratch,
                        formula **out, fmss_error *error)
{
    if (given->parsed != NULL) {
        *out = formula_copy(given->parsed, name);
        return *out == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
    }
    const char *origin = given->mark_count > 0 ? file : name;
    token first[MOST_LITERAL_ARGUMENTS + 1];
    postfix parsed = {.tokens = {first, 0, COUNT_OF(first)}};
    if (given->value.count == 0 && given->value.text != NULL)
        TRY(parse_expression(given, origin, scratch, &parsed, error));
    else
        TRY(take_points(&given->value, place_in(origin, NO_POSITION), &parsed, error));
    *out = pack(&parsed, name);
    return *out == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

fmss_status formula_of_text(const source *given, const char *name, const char *file, arena *scratch,
                            formula **out, fmss_error *error)
{
    if (given->parsed != NULL)
        return formula_new(given, name, file, scratch, out, error);
    const char *whole = given->value.text;
    if (given->value.count > 0 || whole == NULL)
        return REFUSE(error, place_in(name, NO_POSITION), "expected a name, but found a number");
    const char *text = trimmed(whole, strchr(whole, '\0'), scratch);
    token word = {.kind = TOKEN_STATE,
                  .at = given->mark_count > 0 ? given->marks[0].at : NO_POSITION};
    postfix parsed = {.start = word.at, .tokens = {&word, 1, 1}};
    if (text == NULL)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0, size = strlen(text) + 1; i < size; i++)
        APPEND(parsed.names, text[i], scratch, error);
    *out = pack(&parsed, name);
    return *out == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

formula_part formula_operand(const formula *value, size_t end)
{
    size_t first = end;
    for (size_t owed = 1; owed > 0; owed--)
        owed += value->tokens[--first].count;
    return (formula_part){value, first, end};
}

static fmss_status append_token(postfix *to, const formula *from, token word, arena *memory,
                                fmss_error *error)
{
    if (word.kind == TOKEN_NAME || word.kind == TOKEN_STATE) {
        const char *text = token_name(from, &word);
        word.name_offset = to->names.count;
        for (size_t i = 0, size = strlen(text) + 1; i < size; i++)
            APPEND(to->names, text[i], memory, error);
    }
    APPEND(to->tokens, word, memory, error);
    return FMSS_OK;
}

static fmss_status append_least(postfix *to, size_t count, const formula_part *parts, arena *memory,
                                fmss_error *error)
{
    for (const formula_part *part = parts; part < parts + count; part++)
        for (size_t at = part->first; at < part->end; at++)
            TRY(append_token(to, part->whole, part->whole->tokens[at], memory, error));
    APPEND(to->tokens, ((token){.kind = TOKEN_NUMBER, .number = DBL_MAX}), memory, error);
    APPEND(to->tokens, ((token){.kind = TOKEN_SERIES, .count = (uint32_t)count + 1}), memory,
           error);
    return FMSS_OK;
}

fmss_status formula_of_least(size_t count, const formula_part *parts, const char *name,
                             formula **out, fmss_error *error)
{
    arena scratch = {0};
    postfix joined = {0};
    *out = append_least(&joined, count, parts, &scratch, error) == FMSS_OK ? pack(&joined, name)
                                                                           : NULL;
    arena_free(&scratch);
    return *out == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

bool is_plain_literal(const formula *value, double *x)
{
    const token *last = &value->tokens[value->count - 1];
    if (!is_literal(last->kind) || last->count != value->count - 1)
        return false;
    for (size_t i = 0; i < last->count; i++) {
        if (value->tokens[i].kind != TOKEN_NUMBER)
            return false;
        x[i] = value->tokens[i].number;
    }
    return true;
}

bool formula_has(const formula *value, token_kind kind)
{
    for (size_t i = 0; i < value->count; i++)
        if (value->tokens[i].kind == kind)
            return true;
    return false;
}

bool formulas_read_alike(const formula *a, const formula *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++) {
        const token *x = &a->tokens[i];
        const token *y = &b->tokens[i];
        same = x->kind == y->kind && x->count == y->count && is_awaited(x) == is_awaited(y) &&
               (x->kind != TOKEN_NUMBER || x->number == y->number) &&
               ((x->kind != TOKEN_NAME && x->kind != TOKEN_STATE) ||
                strcmp(token_name(a, x), token_name(b, y)) == 0);
    }
    return same;
}

bool formula_has_literal(const formula *value)
{
    for (size_t i = 0; i < value->count; i++)
        if (is_literal(value->tokens[i].kind))
            return true;
    return false;
}

static const char *names_of(const formula *value)
{
    return (const char *)(value->tokens + value->count);
}

const char *formula_name(const formula *value)
{
    return names_of(value) + value->name_offset;
}

const char *token_name(const formula *value, const token *name)
{
    return names_of(value) + name->name_offset;
}

place formula_place(const formula *value, const char *file, position at)
{
    return place_in(at.line > 0 ? file : formula_name(value), at);
}
