/* The text of an expression, cut into numbers, names and signs. */
#ifndef FMSS_MODEL_SYNTAX_LEXER_H
#define FMSS_MODEL_SYNTAX_LEXER_H

#include "base/arena.h"
#include "model/syntax/signs.h"
#include "model/syntax/source.h"

typedef enum lexeme_kind {
    LEXEME_NUMBER,
    LEXEME_NAME,
    LEXEME_SIGN,
    LEXEME_END
} lexeme_kind;

typedef struct lexeme {
    lexeme_kind kind;
    int length;
    const char *text; /* Not terminated. */
    position at;
    union {
        double number;
        const char *sign; /* In ASCII, however it was typed. */
    };
} lexeme;

/* The lexemes of a source that has text; the last is LEXEME_END. Numbers are finite, and a comma
 * that may be a decimal comma is refused. Messages start with `origin`. */
fmss_status lex(const source *given, const char *origin, arena *memory, const lexeme **out,
                fmss_error *error);

bool lexeme_is(const lexeme *word, const char *sign);

/* The length of the name that `text` starts with, or 0. */
size_t name_length(const char *text);

#endif
