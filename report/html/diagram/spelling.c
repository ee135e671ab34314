#include "report/html/diagram/spelling.h"

#include "base/number.h"
#include "model/syntax/literal.h"
#include "model/syntax/parser.h"

enum {
    LONGEST_SPELLING = 400,
    DEEPEST_SPELLING = 100,
    SPELT_DIGITS = 10 /* More than people write, and too few to show a product's rounding. */
};

typedef enum tightness {
    LOOSEST,
    COMPARISON,
    SUM,
    PRODUCT,
    NEGATION,
    POWER,
    TIGHTEST
} tightness;

static const struct {
    const char *sign;
    tightness binds;
} OPERATORS[TOKEN_UNITS_IN + 1] = {
    [TOKEN_NEGATE] = {"-", NEGATION},
    [TOKEN_ADD] = {" + ", SUM},
    [TOKEN_MULTIPLY] = {" * ", PRODUCT},
    [TOKEN_DIVIDE] = {" / ", PRODUCT},
    [TOKEN_POWER] = {"^", POWER},
    [TOKEN_LESS] = {" < ", COMPARISON},
    [TOKEN_AT_MOST] = {" <= ", COMPARISON},
    [TOKEN_GREATER] = {" > ", COMPARISON},
    [TOKEN_AT_LEAST] = {" >= ", COMPARISON},
    [TOKEN_EQUAL] = {" == ", COMPARISON},
    [TOKEN_UNEQUAL] = {" != ", COMPARISON},
};

typedef struct speller {
    writer *out;
    size_t used, depth;
    bool full;
    char text[LONGEST_SPELLING];
} speller;

static void spell(speller *in, phrase part, tightness least);

bool phrase_of(writer *out, const formula *value, phrase *whole)
{
    size_t *starts = writer_allocate(out, value->count, sizeof *starts);
    if (starts == NULL)
        return false;
    for (size_t i = 0; i < value->count; i++) {
        starts[i] = i;
        for (uint32_t k = 0; k < value->tokens[i].count; k++)
            starts[i] = starts[starts[i] - 1];
    }
    *whole = (phrase){value, starts, value->count - 1};
    return true;
}

phrase *phrase_operands(writer *out, phrase part)
{
    const size_t count = phrase_head(part)->count;
    phrase *operands = writer_allocate(out, count, sizeof *operands);
    for (size_t k = count, after = part.last; operands != NULL && k-- > 0;) {
        operands[k] = (phrase){part.whole, part.starts, after - 1};
        after = part.starts[after - 1];
    }
    return operands;
}

static void add(speller *in, const char *piece)
{
    const size_t length = strlen(piece);
    in->full = in->full || in->used + length >= sizeof in->text;
    if (in->full)
        return;
    memcpy(in->text + in->used, piece, length + 1);
    in->used += length;
}

static tightness tightness_of(const token *head)
{
    if (head->kind == TOKEN_NUMBER && head->number < 0)
        return NEGATION;
    return OPERATORS[head->kind].sign != NULL ? OPERATORS[head->kind].binds : TIGHTEST;
}

/* The parser keeps a difference as the sum with a negation. */
static void spell_term(speller *in, phrase term)
{
    const token *head = phrase_head(term);
    add(in, tightness_of(head) == NEGATION ? " - " : " + ");
    if (head->kind == TOKEN_NUMBER) {
        add(in, number_with_digits(fabs(head->number), SPELT_DIGITS).text);
        return;
    }
    term.last -= head->kind == TOKEN_NEGATE;
    spell(in, term, PRODUCT);
}

static void spell_operation(speller *in, const token *head, const phrase *operands)
{
    const tightness own = tightness_of(head);
    const tightness tighter = (tightness)(own + 1);
    if (own != NEGATION)
        spell(in, operands[0], own == PRODUCT ? own : tighter);
    if (own == SUM) {
        for (size_t k = 1; k < head->count && !in->full; k++)
            spell_term(in, operands[k]);
        return;
    }
    add(in, OPERATORS[head->kind].sign);
    spell(in, operands[head->count - 1], own == POWER ? own : tighter);
}

static void spell_call(speller *in, const token *head, const phrase *operands)
{
    const bool fuzzy = head->kind == TOKEN_FUZZY;
    add(in, is_awaited(head) ? "after(" : "");
    add(in, function_name(head->kind));
    add(in, fuzzy ? "[" : "(");
    for (size_t k = 0; k < head->count && !in->full; k++) {
        add(in, k > 0 ? ", " : "");
        spell(in, operands[k], LOOSEST);
    }
    add(in, fuzzy ? "]" : is_awaited(head) ? "))" : ")");
}

static void spell_bare(speller *in, phrase part)
{
    const token *head = phrase_head(part);
    const phrase *operands = phrase_operands(in->out, part);
    if (operands == NULL || in->depth > DEEPEST_SPELLING)
        add(in, "…");
    else if (head->kind == TOKEN_NUMBER)
        add(in, number_with_digits(head->number, SPELT_DIGITS).text);
    else if (head->kind == TOKEN_NAME || head->kind == TOKEN_STATE)
        add(in, token_name(part.whole, head));
    else if (head->count == 0)
        add(in, head->kind == TOKEN_TIME ? "t" : "age");
    else if (OPERATORS[head->kind].sign != NULL)
        spell_operation(in, head, operands);
    else
        spell_call(in, head, operands);
}

static void spell(speller *in, phrase part, tightness least)
{
    if (in->full)
        return;
    const bool enclosed = tightness_of(phrase_head(part)) < least;
    add(in, enclosed ? "(" : "");
    in->depth++;
    spell_bare(in, part);
    in->depth--;
    add(in, enclosed ? ")" : "");
}

const char *spell_phrase(writer *out, phrase part)
{
    speller in = {.out = out};
    spell(&in, part, LOOSEST);
    return PRINTED(out, "%s%s", in.text, in.full ? "…" : "");
}

const char *spell_formula(writer *out, const formula *value)
{
    phrase whole;
    if (!phrase_of(out, value, &whole))
        return "";
    const char *text = spell_phrase(out, whole);
    if (value->widening != 1)
        text = PRINTED(out, "%s, widened by %s", text, number_text(value->widening).text);
    if (value->scale != 1)
        text = PRINTED(out, "%s, scaled by %s", text, number_text(value->scale).text);
    return text;
}
