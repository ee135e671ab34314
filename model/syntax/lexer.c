#include "model/syntax/lexer.h"

#include "base/number.h"
#include "model/limits.h"

typedef struct spelling {
    const char *typed, *sign;
} spelling;

/* Longer ones come first. Text that was pasted from a paper has its own signs. */
static const spelling SPELLINGS[] = {
    {"<=", "<="},     {">=", ">="},     {"==", "=="},     {"!=", "!="},    {"<", "<"},
    {">", ">"},       {"+", "+"},       {"*", "*"},       {"/", "/"},      {"^", "^"},
    {",", ","},       {"(", "("},       {")", ")"},       {"[", "["},      {"]", "]"},
    {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="}, {"\u00d7", "*"},
};

typedef struct lexer {
    const source *given;
    const char *origin;
    fmss_error *error;
    size_t offset, next_mark;
    position at;
    bool verbatim;
} lexer;

/* The length of the sign that `text` starts with, or 0. */
static size_t read_sign(const char *text, const char **sign)
{
    for (size_t i = 0; i < COUNT_OF(SPELLINGS); i++)
        if (starts_with(text, SPELLINGS[i].typed)) {
            *sign = SPELLINGS[i].sign;
            return strlen(SPELLINGS[i].typed);
        }
    *sign = "-";
    return minus_length(text);
}

/* The exponent's minus may be typographic too, as in 4e−2. */
static size_t read_number(const char *text, double *number)
{
    const size_t length = number_read(text, number);
    if (length == 0 || length > LONGEST_NAME || (text[length] != 'e' && text[length] != 'E'))
        return length;
    const char *exponent = text + length + 1 + minus_length(text + length + 1);
    const size_t digits = digit_count(exponent);
    char plain[2 * LONGEST_NAME];
    (void)snprintf(plain, sizeof plain, "%.*se-%.*s", (int)length, text, (int)digits, exponent);
    return digits > 0 && number_read(plain, number) > length ? (size_t)(exponent - text) + digits
                                                             : length;
}

static bool is_letter(const char *text)
{
    const char *sign = NULL;
    if ((unsigned char)*text >= 0x80)
        return one_space(text) == 0 && read_sign(text, &sign) == 0;
    return (*text >= 'a' && *text <= 'z') || (*text >= 'A' && *text <= 'Z') || *text == '_';
}

size_t name_length(const char *text)
{
    size_t length = 0;
    while (is_letter(text + length) || (length > 0 && is_digit(text[length])))
        length++;
    return length;
}

bool lexeme_is(const lexeme *word, const char *sign)
{
    return word->kind == LEXEME_SIGN && strcmp(word->sign, sign) == 0;
}

static void pass_marks(lexer *in)
{
    const source *given = in->given;
    while (in->next_mark < given->mark_count && given->marks[in->next_mark].offset <= in->offset) {
        in->at = given->marks[in->next_mark].at;
        in->verbatim = given->marks[in->next_mark++].verbatim;
    }
}

static void advance(lexer *in, size_t length)
{
    for (pass_marks(in); length > 0; length--) {
        if (in->verbatim && starts_character(in->given->value.text[in->offset]))
            in->at.column++;
        in->offset++;
        pass_marks(in);
    }
}

static fmss_status check_number(const lexer *in, const lexeme *word)
{
    const place where = place_in(in->origin, word->at);
    if (word->text[0] == '0' && is_digit(word->text[1]))
        return REFUSE(in->error, where,
                      "the number %.*s starts with a zero; write a decimal comma as a point, and "
                      "thousands with no separator",
                      word->length, word->text);
    if (!isfinite(word->number))
        return REFUSE(in->error, where, "the number %.*s is not finite", word->length, word->text);
    return FMSS_OK;
}

static fmss_status refuse_character(const lexer *in, const char *text)
{
    const place where = place_in(in->origin, in->at);
    if (*text == '.' && name_length(text + 1) == 3 && strspn(text + 1, "infaINFA") == 3)
        return REFUSE(in->error, where, "the number %.4s is not finite", text);
    const char *mend = *text == '='   ? "; write == to compare"
                       : *text == '%' ? "; write 4% as 0.04"
                       : *text == ';' ? "; write commas between numbers, and decimal points"
                                      : "";
    return REFUSE(in->error, where, "\"%c\" has no meaning in an expression%s", *text, mend);
}

static fmss_status read_lexeme(lexer *in, lexeme *word)
{
    advance(in, space_length(in->given->value.text + in->offset));
    const char *text = in->given->value.text + in->offset;
    *word = (lexeme){.kind = LEXEME_END, .text = text, .at = in->at};
    if (*text == '\0')
        return FMSS_OK;

    const char *sign = NULL;
    const size_t sign_length = read_sign(text, &sign);
    size_t length = name_length(text);
    if (length > 0) {
        word->kind = LEXEME_NAME;
    } else if (sign_length > 0) {
        word->kind = LEXEME_SIGN;
        word->sign = sign;
        length = sign_length;
    } else {
        word->kind = LEXEME_NUMBER;
        length = read_number(text, &word->number);
    }
    if (length == 0)
        return refuse_character(in, text);
    if (length > LONGEST_NAME)
        return REFUSE(in->error, place_in(in->origin, word->at),
                      "a name or number is longer than the limit of %d bytes", LONGEST_NAME);
    word->length = (int)length;
    advance(in, length);
    return word->kind == LEXEME_NUMBER ? check_number(in, word) : FMSS_OK;
}

static bool may_be_decimal(const lexeme *comma)
{
    const lexeme *before = comma - 1;
    const lexeme *after = comma + 1;
    return before->kind == LEXEME_NUMBER && after->kind == LEXEME_NUMBER &&
           before->text + digit_count(before->text) == comma->text && is_digit(comma->text[1]) &&
           after->text[digit_count(after->text)] != '.';
}

/* [1,2,3,4] is four numbers, but in [1,2, 3,4] the commas without a space mean something else. */
static fmss_status check_commas(const lexer *in, const lexeme *words)
{
    const lexeme *tight = NULL;
    bool spaced = false;
    for (const lexeme *word = words; word->kind != LEXEME_END; word++) {
        if (word->kind == LEXEME_SIGN && strchr("()[]", word->sign[0]) != NULL) {
            tight = NULL;
            spaced = false;
        } else if (word > words && lexeme_is(word, ",")) {
            spaced = spaced || space_length(word->text + 1) > 0 ||
                     word[-1].text + word[-1].length != word->text;
            tight = tight == NULL && may_be_decimal(word) ? word : tight;
        }
        if (tight != NULL && spaced)
            return REFUSE(in->error, place_in(in->origin, tight[-1].at),
                          "%.*s,%.*s looks like a number with a decimal comma; write a point, "
                          "thousands with no separator, or a space after the comma",
                          tight[-1].length, tight[-1].text, tight[1].length, tight[1].text);
    }
    return FMSS_OK;
}

/* Print has an en dash between the ends of a range, and a minus sign for a difference. */
static fmss_status check_dash(const lexer *in, size_t count, const lexeme *words)
{
    if (count != 4 || words[0].kind != LEXEME_NUMBER || words[2].kind != LEXEME_NUMBER ||
        !starts_with(words[0].text + words[0].length, "\u2013") ||
        words[0].number >= words[2].number)
        return FMSS_OK;
    return REFUSE(in->error, place_in(in->origin, words[0].at),
                  "this looks like a range; write [%.*s, %.*s] for an interval, or - to subtract",
                  words[0].length, words[0].text, words[2].length, words[2].text);
}

fmss_status lex(const source *given, const char *origin, arena *memory, const lexeme **out,
                fmss_error *error)
{
    lexer in = {.given = given, .origin = origin, .error = error};
    LIST(lexeme) words = {0};
    lexeme word;
    do {
        TRY(read_lexeme(&in, &word));
        if (words.count > LONGEST_FORMULA)
            return REFUSE(error, place_in(origin, word.at),
                          "the expression is past the limit of %d numbers, names and signs",
                          LONGEST_FORMULA);
        APPEND(words, word, memory, error);
    } while (word.kind != LEXEME_END);
    *out = words.items;
    TRY(check_dash(&in, words.count, words.items));
    return check_commas(&in, words.items);
}
