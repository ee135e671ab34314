/* The grammar of an expression:
 *
 *     comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
 *     sum        = product {("+" | "-") product}
 *     product    = factor {("*" | "/") factor}
 *     factor     = ("+" | "-") factor | primary ["^" factor]
 *     primary    = number | name | name "(" list ")" | "[" list "]" | "(" comparison ")"
 *     list       = comparison {"," comparison}
 */
#ifndef FMSS_MODEL_SYNTAX_PARSER_H
#define FMSS_MODEL_SYNTAX_PARSER_H

#include "base/arena.h"
#include "model/syntax/token.h"

/* A formula in the making. */
typedef struct postfix {
    position start;
    LIST(token) tokens;
    LIST(char) names;
} postfix;

/* Parses a source that has text into an empty `out`. Messages start with `origin`. */
fmss_status parse_expression(const source *given, const char *origin, arena *memory, postfix *out,
                             fmss_error *error);

/* What a token is called by in a formula; "" for one that is no function. */
const char *function_name(token_kind kind);

#endif
