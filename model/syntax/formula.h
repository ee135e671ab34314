/* A value of the model, parsed: tokens in postfix order, with their names not yet resolved. */
#ifndef FMSS_MODEL_SYNTAX_FORMULA_H
#define FMSS_MODEL_SYNTAX_FORMULA_H

#include "base/arena.h"
#include "model/syntax/source.h"

typedef enum token_kind {
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_TIME, /* The clocks, t and age. */
    TOKEN_AGE,

    /* The literals, each of which makes an unknown out of crisp arguments: */
    TOKEN_FUZZY, /* An interval, a triangle or a trapezoid, of its vertices. */
    TOKEN_OBSERVED,
    TOKEN_ZIGZAG,
    TOKEN_LINEAR,
    TOKEN_UNIFORM, /* From here on, in the order of distribution_kind. */
    TOKEN_NORMAL,
    TOKEN_LOGNORMAL,
    TOKEN_BETA,
    TOKEN_WEIBULL,
    TOKEN_GAMMA,

    TOKEN_NEGATE,
    TOKEN_ADD, /* A whole chain of + and -. */
    TOKEN_MULTIPLY,
    TOKEN_DIVIDE,
    TOKEN_POWER,

    TOKEN_LESS,
    TOKEN_AT_MOST,
    TOKEN_GREATER,
    TOKEN_AT_LEAST,
    TOKEN_EQUAL,
    TOKEN_UNEQUAL,

    TOKEN_IF,
    TOKEN_CLAMP,
    TOKEN_ABS,
    TOKEN_SQRT,
    TOKEN_EXP,
    TOKEN_LOG,

    /* The structure functions: */
    TOKEN_SERIES,
    TOKEN_PARALLEL,
    TOKEN_MAX,
    TOKEN_STAGES,
    TOKEN_K_OF_N
} token_kind;

typedef struct token {
    token_kind kind;
    uint32_t count; /* Of the operands that it takes. */
    position at;
    union {
        double number;
        size_t name_offset; /* For token_name. */
    };
} token;

/* One block from malloc, with no pointer in it: the tokens, and then their names and its own. */
typedef struct formula {
    size_t size; /* In bytes. */
    size_t name_offset;
    position at;
    double scale, widening; /* What a scenario does to the value of the tokens; else both 1. */
    size_t count;
    token tokens[];
} formula;

/* Checks and parses a value from `file`, and calls it `name`. The caller frees the formula. */
fmss_status formula_new(const source *given, const char *name, const char *file, arena *scratch,
                        formula **out, fmss_error *error);

/* NULL if memory runs out. */
formula *formula_copy(const formula *value);

bool formula_has(const formula *value, token_kind kind);

const char *formula_name(const formula *value);
const char *token_name(const formula *value, const token *name);

/* The place of `at` in `file`. For a value from a program, its name stands in for the file. */
place formula_place(const formula *value, const char *file, position at);

#endif
