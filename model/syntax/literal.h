/* The values that are written by their arguments: fuzzy and uncertain ones, and distributions. */
#ifndef FMSS_MODEL_SYNTAX_LITERAL_H
#define FMSS_MODEL_SYNTAX_LITERAL_H

#include "fuzzy/distribution.h"
#include "model/syntax/token.h"

enum {
    MOST_LITERAL_ARGUMENTS = 4
};

static inline bool is_literal(token_kind kind)
{
    return kind >= TOKEN_FUZZY && kind <= TOKEN_GAMMA;
}

static inline bool is_distribution(token_kind kind)
{
    return kind >= TOKEN_UNIFORM && kind <= TOKEN_GAMMA;
}

static inline bool is_awaited(const token *word)
{
    return is_distribution(word->kind) && word->is_awaited;
}

static inline distribution_kind distribution_named(const token *literal)
{
    return (distribution_kind)(literal->kind - TOKEN_UNIFORM);
}

/* Refuses the finite arguments `x` of a literal unless they are possible. */
fmss_status check_literal(const token *literal, const double *x, place where, fmss_error *error);

/* Each takes arguments that passed that check. The number of a distribution is its support. */
fuzzy_number literal_number(const token *literal, const double *x);
distribution literal_distribution(const token *literal, const double *x);

#endif
