/* The names of a model: its symbols, and the states of its components. */
#ifndef FMSS_MODEL_SYMBOLS_H
#define FMSS_MODEL_SYMBOLS_H

#include "model/model.h"

/* Each gives a number, or NOT_FOUND. */
size_t model_find_symbol(const fmss_model *model, const char *name);
size_t model_find_state(const fmss_model *model, size_t owner, const char *name);

/* The crew, store or common cause that a model file calls `name`; or NOT_FOUND. */
size_t model_find_tie(const fmss_model *model, symbol_kind kind, const char *name);

/* Finds the next symbol that a formula names from token `*at` on, and moves `*at` past it. False if
 * there is none. */
bool model_next_name(const fmss_model *model, const formula *value, size_t *at, size_t *named);

/* The measure_word that a token is, unless the model has a symbol of that name; or NOT_FOUND. */
size_t model_find_measure(const fmss_model *model, const formula *value, const token *word);

/* As model_find_symbol and model_find_state, but a name that is not found is refused with the
 * nearest match. */
fmss_status model_need_symbol(const fmss_model *model, const char *name, place where, size_t *found,
                              fmss_error *error);
fmss_status model_need_kind(const fmss_model *model, symbol_kind kind, const char *name,
                            place where, size_t *found, fmss_error *error);
fmss_status model_need_tie(const fmss_model *model, symbol_kind kind, const char *name, place where,
                           size_t *found, fmss_error *error);
fmss_status model_need_state(const fmss_model *model, size_t owner, const char *name, place where,
                             size_t *found, fmss_error *error);

/* Fills the two states of `which`, which has its role and its owner. */
fmss_status model_need_route(const fmss_model *model, route way, place where, target *which,
                             fmss_error *error);

/* Each appends a name that has no value yet. Lowering the list's count takes it back. */
fmss_status model_declare(fmss_model *model, symbol_kind kind, const char *name, position at,
                          fmss_error *error);
fmss_status model_declare_row(fmss_model *model, size_t table, const char *name, position at,
                              fmss_error *error);
fmss_status model_declare_state(fmss_model *model, size_t owner, const char *name, position at,
                                fmss_error *error);

/* Appends a symbol whose name is known to be good, and keeps its own copy of that. */
fmss_status model_append_symbol(fmss_model *model, symbol added, fmss_error *error);

/* Gives a component that has no states yet the states up and down. */
void model_give_unit_states(fmss_model *model, size_t owner);

/* What the name of such a symbol starts with, such as "crews"; NULL for one of an expression. */
const char *tie_section(symbol_kind kind);

/* Such as "parameter". */
const char *symbol_kind_name(symbol_kind kind);

#endif
