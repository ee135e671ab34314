/* The numbers, names and operations that a formula is made of. */
#ifndef FMSS_MODEL_SYNTAX_TOKEN_H
#define FMSS_MODEL_SYNTAX_TOKEN_H

#include "model/syntax/source.h"

typedef enum token_kind {
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_TIME, /* The clocks, t and age. */
    TOKEN_AGE,
    TOKEN_STATE, /* The name of one, as an argument of units_in. */

    /* The literals, each of which makes an unknown. Only a distribution's arguments may be vague:
     */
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
    TOKEN_K_OF_N,

    TOKEN_UNITS_IN /* Of a name, and then of one state or more. */
} token_kind;

typedef struct token {
    token_kind kind;
    uint32_t count; /* Of the operands that it takes. */
    position at;
    union {
        double number;
        size_t name_offset; /* For token_name. */
        bool is_awaited;    /* A distribution stands in after(...). */
    };
} token;

#endif
