/* A value of the model, parsed: tokens in postfix order, with their names not yet resolved. */
#ifndef FMSS_MODEL_SYNTAX_FORMULA_H
#define FMSS_MODEL_SYNTAX_FORMULA_H

#include "base/arena.h"
#include "model/syntax/token.h"

/* One block from malloc, with no pointer into it: the tokens, and then their names and its own. */
typedef struct formula {
    size_t name_offset;
    position at;
    double scale, widening; /* What a scenario does to the value of the tokens; else both 1. */
    const struct formula *original; /* In a scenario, the base case's; NULL where it was set. */
    size_t count;
    token tokens[];
} formula;

/* Checks and parses a value from `file`, and calls it `name`. The caller frees the formula. */
fmss_status formula_new(const source *given, const char *name, const char *file, arena *scratch,
                        formula **out, fmss_error *error);

/* The same for a value that is words and no expression: one TOKEN_STATE, named by the whole text.
 */
fmss_status formula_of_text(const source *given, const char *name, const char *file, arena *scratch,
                            formula **out, fmss_error *error);

/* A copy that is called `name`; NULL if memory runs out. */
formula *formula_copy(const formula *value, const char *name);

/* The tokens from `first` up to `end`, which come to one value. */
typedef struct formula_part {
    const formula *whole;
    size_t first, end;
} formula_part;

/* The one that ends there. */
formula_part formula_operand(const formula *value, size_t end);

/* The least of some parts and of the greatest number. The caller frees it. */
fmss_status formula_of_least(size_t count, const formula_part *parts, const char *name,
                             formula **out, fmss_error *error);

/* Whether the formula is one literal of plain numbers, which are then put in `x`. */
bool is_plain_literal(const formula *value, double *x);

bool formula_has(const formula *value, token_kind kind);
bool formula_has_literal(const formula *value);

/* Whether two have the same tokens. */
bool formulas_read_alike(const formula *a, const formula *b);

const char *formula_name(const formula *value);
const char *token_name(const formula *value, const token *name);

/* The place of `at` in `file`. For a value from a program, its name stands in for the file. */
place formula_place(const formula *value, const char *file, position at);

#endif
