#include "model/syntax/parser.h"

#include <string.h>

#include "base/suggest.h"
#include "model/limits.h"
#include "model/syntax/lexer.h"
#include "model/syntax/literal.h"

typedef struct function {
    const char *name;
    token_kind kind;
    uint32_t fewest, most; /* Arguments. */
    const char *usage;
} function;

static const function FUNCTIONS[] = {
    {"if", TOKEN_IF, 3, 3, "test, a, b"},
    {"clamp", TOKEN_CLAMP, 3, 3, "x, low, high"},
    {"abs", TOKEN_ABS, 1, 1, "x"},
    {"sqrt", TOKEN_SQRT, 1, 1, "x"},
    {"exp", TOKEN_EXP, 1, 1, "x"},
    {"log", TOKEN_LOG, 1, 1, "x"},
    {"series", TOKEN_SERIES, 1, UINT32_MAX, "a, ..."},
    {"min", TOKEN_SERIES, 1, UINT32_MAX, "a, ..."},
    {"parallel", TOKEN_PARALLEL, 1, UINT32_MAX, "a, ..."},
    {"max", TOKEN_MAX, 1, UINT32_MAX, "a, ..."},
    {"stages", TOKEN_STAGES, 1, UINT32_MAX, "a, ..."},
    {"k_of_n", TOKEN_K_OF_N, 2, UINT32_MAX, "k, a, ..."},
    {"units_in", TOKEN_UNITS_IN, 2, UINT32_MAX, "component, state, ..."},
    {"observed", TOKEN_OBSERVED, 2, 2, "events, exposure"},
    {"zigzag", TOKEN_ZIGZAG, 3, 3, "a, b, c"},
    {"linear", TOKEN_LINEAR, 2, 2, "a, b"},
    {"uniform", TOKEN_UNIFORM, 2, 2, "low, high"},
    {"normal", TOKEN_NORMAL, 2, 2, "mean, sd"},
    {"lognormal", TOKEN_LOGNORMAL, 2, 2, "mu, sigma"},
    {"beta", TOKEN_BETA, 2, 2, "a, b"},
    {"weibull", TOKEN_WEIBULL, 2, 2, "scale, shape"},
    {"gamma", TOKEN_GAMMA, 2, 2, "shape, scale"},
};

static const struct {
    const char *sign;
    token_kind kind;
} COMPARISONS[] = {
    {"<", TOKEN_LESS},      {"<=", TOKEN_AT_MOST}, {">", TOKEN_GREATER},
    {">=", TOKEN_AT_LEAST}, {"==", TOKEN_EQUAL},   {"!=", TOKEN_UNEQUAL},
};

typedef struct parser {
    const lexeme *next;
    size_t depth;
    const char *origin;
    arena *memory;
    postfix *out;
    fmss_error *error;
} parser;

static fmss_status parse_comparison(parser *in);
static fmss_status parse_factor(parser *in);

const char *function_name(token_kind kind)
{
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++)
        if (FUNCTIONS[i].kind == kind)
            return FUNCTIONS[i].name;
    return "";
}

static place place_of(const parser *in, const lexeme *word)
{
    return place_in(in->origin, word->at);
}

static bool accept(parser *in, const char *sign)
{
    const bool found = lexeme_is(in->next, sign);
    in->next += found;
    return found;
}

/* For a word that stands where it cannot. */
static const char *mend_of(const lexeme *word)
{
    if (starts_with(word->text, "\u00b1"))
        return "; write a fuzzy value as [low, peak, high]";
    if (!lexeme_is(word, ",") || word[1].kind != LEXEME_NUMBER)
        return "";
    return word[1].text == word->text + 1
               ? "; write a decimal comma as a point, and thousands with no separator"
               : "; write a fuzzy value in square brackets";
}

static fmss_status refuse_next(const parser *in, const char *expected)
{
    const lexeme *word = in->next;
    if (word->kind == LEXEME_END)
        return REFUSE(in->error, place_of(in, word), "expected %s, but the expression ends",
                      expected);
    return REFUSE(in->error, place_of(in, word), "expected %s, but found \"%.*s\"%s", expected,
                  word->length, word->text, mend_of(word));
}

static fmss_status emit(parser *in, token made)
{
    APPEND(in->out->tokens, made, in->memory, in->error);
    return FMSS_OK;
}

static fmss_status emit_operation(parser *in, token_kind kind, uint32_t count, const lexeme *word)
{
    return emit(in, (token){.kind = kind, .count = count, .at = word->at});
}

/* A negative number stays one token, so that its value is plain without binding. */
static fmss_status emit_negation(parser *in, const lexeme *minus)
{
    token *last = &in->out->tokens.items[in->out->tokens.count - 1];
    if (last->kind != TOKEN_NUMBER)
        return emit_operation(in, TOKEN_NEGATE, 1, minus);
    last->number = 0 - last->number;
    return FMSS_OK;
}

static fmss_status parse_list(parser *in, const char *closer, uint32_t *count)
{
    *count = 0;
    if (accept(in, closer))
        return FMSS_OK;
    do {
        TRY(parse_comparison(in));
        ++*count;
    } while (accept(in, ","));
    if (accept(in, closer))
        return FMSS_OK;
    return refuse_next(in, *closer == ')' ? "\",\" or \")\"" : "\",\" or \"]\"");
}

/* Arguments that must be computed are checked when the model is bound. */
static fmss_status emit_literal(parser *in, token_kind kind, uint32_t count, const lexeme *word)
{
    const token literal = {.kind = kind, .count = count, .at = word->at};
    const token *last = in->out->tokens.items + in->out->tokens.count - count;
    double arguments[MOST_LITERAL_ARGUMENTS] = {0};
    size_t plain = 0;
    for (; plain < count && last[plain].kind == TOKEN_NUMBER; plain++)
        arguments[plain] = last[plain].number;
    if (plain == count)
        TRY(check_literal(&literal, arguments, place_of(in, word), in->error));
    return emit(in, literal);
}

static fmss_status parse_fuzzy(parser *in, const lexeme *bracket)
{
    uint32_t count = 0;
    TRY(parse_list(in, "]", &count));
    if (count < 2 || count > 4)
        return REFUSE(in->error, place_of(in, bracket),
                      "a fuzzy value has 2, 3 or 4 numbers (an interval, a triangle or a "
                      "trapezoid), not %u",
                      count);
    return emit_literal(in, TOKEN_FUZZY, count, bracket);
}

static fmss_status refuse_function(const parser *in, const lexeme *word, const char *name)
{
    suggestion nearest = {.typed = name};
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++)
        suggestion_offer(&nearest, FUNCTIONS[i].name);
    suggestion_offer(&nearest, "after");
    return REFUSE(in->error, place_of(in, word), "unknown function \"%s\"%s", name, nearest.hint);
}

static fmss_status emit_word(parser *in, token_kind kind, const lexeme *word)
{
    const size_t offset = in->out->names.count;
    for (int i = 0; i < word->length; i++)
        APPEND(in->out->names, word->text[i], in->memory, in->error);
    APPEND(in->out->names, '\0', in->memory, in->error);
    return emit(in, (token){.kind = kind, .at = word->at, .name_offset = offset});
}

/* A state may be named by a number. */
static fmss_status parse_component_and_states(parser *in, uint32_t *count)
{
    if (in->next->kind != LEXEME_NAME)
        return refuse_next(in, "the name of a component");
    TRY(emit_word(in, TOKEN_NAME, in->next++));
    for (*count = 1; accept(in, ","); ++*count) {
        if (in->next->kind != LEXEME_NAME && in->next->kind != LEXEME_NUMBER)
            return refuse_next(in, "the name of a state");
        TRY(emit_word(in, TOKEN_STATE, in->next++));
    }
    return accept(in, ")") ? FMSS_OK : refuse_next(in, "\",\" or \")\"");
}

static fmss_status parse_after(parser *in, const lexeme *word)
{
    uint32_t count = 0;
    TRY(parse_list(in, ")", &count));
    token *last = count == 1 ? &in->out->tokens.items[in->out->tokens.count - 1] : NULL;
    if (last == NULL || !is_distribution(last->kind) || last->is_awaited)
        return REFUSE(in->error, place_of(in, word),
                      "after takes one distribution, as in after(weibull(1000, 2)); for a time "
                      "that is all but fixed, give a narrow one");
    last->is_awaited = true;
    return FMSS_OK;
}

static fmss_status parse_call(parser *in, const lexeme *word, const char *name)
{
    const function *called = NULL;
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS) && called == NULL; i++)
        if (strcmp(name, FUNCTIONS[i].name) == 0)
            called = &FUNCTIONS[i];
    if (called == NULL)
        return strcmp(name, "after") == 0 ? parse_after(in, word) : refuse_function(in, word, name);

    uint32_t count = 0;
    TRY(called->kind == TOKEN_UNITS_IN ? parse_component_and_states(in, &count)
                                       : parse_list(in, ")", &count));
    if (count < called->fewest || count > called->most)
        return REFUSE(in->error, place_of(in, word), "%s has %u argument%s here; write %s(%s)",
                      name, count, count == 1 ? "" : "s", name, called->usage);
    if (is_literal(called->kind))
        return emit_literal(in, called->kind, count, word);
    return emit_operation(in, called->kind, count, word);
}

static fmss_status parse_name(parser *in, const lexeme *word)
{
    char name[LONGEST_NAME + 1] = "";
    const size_t length = (size_t)word->length;
    memcpy(name, word->text, length);
    if (accept(in, "("))
        return parse_call(in, word, name);
    if (strcmp(name, "t") == 0 || strcmp(name, "age") == 0)
        return emit_operation(in, name[0] == 't' ? TOKEN_TIME : TOKEN_AGE, 0, word);
    return emit_word(in, TOKEN_NAME, word);
}

static fmss_status parse_primary(parser *in)
{
    const lexeme *word = in->next;
    if (accept(in, "["))
        return parse_fuzzy(in, word);
    if (accept(in, "(")) {
        TRY(parse_comparison(in));
        return accept(in, ")") ? FMSS_OK : refuse_next(in, "\")\"");
    }
    if (word->kind != LEXEME_NUMBER && word->kind != LEXEME_NAME)
        return refuse_next(in, "a number or a name");
    in->next++;
    if (word->kind == LEXEME_NAME)
        return parse_name(in, word);
    return emit(in, (token){.kind = TOKEN_NUMBER, .at = word->at, .number = word->number});
}

static fmss_status parse_signed_power(parser *in)
{
    const lexeme *sign = in->next;
    if (accept(in, "+"))
        return parse_factor(in);
    if (accept(in, "-")) {
        TRY(parse_factor(in));
        return emit_negation(in, sign);
    }
    TRY(parse_primary(in));
    sign = in->next;
    if (!accept(in, "^"))
        return FMSS_OK;
    TRY(parse_factor(in));
    return emit_operation(in, TOKEN_POWER, 2, sign);
}

/* Every recursion of the grammar passes through here. */
static fmss_status parse_factor(parser *in)
{
    if (in->depth++ > DEEPEST_FORMULA)
        return REFUSE(in->error, place_of(in, in->next),
                      "the expression is nested past the limit of %d levels", DEEPEST_FORMULA);
    TRY(parse_signed_power(in));
    in->depth--;
    return FMSS_OK;
}

static fmss_status parse_product(parser *in)
{
    TRY(parse_factor(in));
    for (const lexeme *sign = in->next; accept(in, "*") || accept(in, "/"); sign = in->next) {
        TRY(parse_factor(in));
        TRY(emit_operation(in, lexeme_is(sign, "*") ? TOKEN_MULTIPLY : TOKEN_DIVIDE, 2, sign));
    }
    return FMSS_OK;
}

static fmss_status parse_sum(parser *in)
{
    TRY(parse_product(in));
    const lexeme *first_sign = in->next;
    uint32_t count = 1;
    for (const lexeme *sign = in->next; accept(in, "+") || accept(in, "-"); sign = in->next) {
        TRY(parse_product(in));
        if (lexeme_is(sign, "-"))
            TRY(emit_negation(in, sign));
        count++;
    }
    return count == 1 ? FMSS_OK : emit_operation(in, TOKEN_ADD, count, first_sign);
}

static bool accept_comparison(parser *in, token_kind *kind)
{
    for (size_t i = 0; i < COUNT_OF(COMPARISONS); i++)
        if (accept(in, COMPARISONS[i].sign)) {
            *kind = COMPARISONS[i].kind;
            return true;
        }
    return false;
}

static fmss_status parse_comparison(parser *in)
{
    TRY(parse_sum(in));
    const lexeme *sign = in->next;
    token_kind kind = TOKEN_EQUAL;
    if (!accept_comparison(in, &kind))
        return FMSS_OK;
    TRY(parse_sum(in));
    if (accept_comparison(in, &kind))
        return REFUSE(in->error, place_of(in, in->next - 1),
                      "comparisons do not chain; write (a < b) * (b < c)");
    return emit_operation(in, kind, 2, sign);
}

fmss_status parse_expression(const source *given, const char *origin, arena *memory, postfix *out,
                             fmss_error *error)
{
    parser in = {.origin = origin, .memory = memory, .out = out, .error = error};
    TRY(lex(given, origin, memory, &in.next, error));
    out->start = in.next->at;
    if (in.next->kind == LEXEME_END)
        return REFUSE(error, place_of(&in, in.next), "the value is missing");
    TRY(parse_comparison(&in));
    return in.next->kind == LEXEME_END ? FMSS_OK : refuse_next(&in, "an operator");
}
