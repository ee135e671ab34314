/* The words by which a model file and fmss_model_set name the values of a symbol. */
#ifndef FMSS_MODEL_KEYS_H
#define FMSS_MODEL_KEYS_H

#include "base/suggest.h"
#include "model/model.h"

/* Each says whether `key` is such a word. If so, `out` is that value of `owner`. */

/* Of a component with a capacity, such as "mttf". */
bool find_unit_key(const char *key, size_t owner, target *out);

/* Of one mode, such as "mttr", "capacity" or "crew". */
bool find_mode_key(const char *key, size_t owner, size_t mode, target *out);

/* Of any symbol of a kind, such as "count", "standby.running" or "lead_time". */
bool find_own_key(symbol_kind kind, const char *key, size_t owner, target *out);

void offer_unit_keys(suggestion *nearest);
void offer_own_keys(symbol_kind kind, suggestion *nearest);

/* The word for such a role in such a symbol, or NULL. */
const char *own_key_of(symbol_kind kind, role held);

/* The first word of a kind of symbol, or NULL. */
const char *first_own_key(symbol_kind kind);

/* The word for the rate of a unit or of a mode. */
const char *rate_key_of(target rate);

/* The key of a task's value that is no move, and the role of such a key. */
const char *task_key_of(role held);
bool find_task_key(const char *key, role *out);

/* What the names of a task's values start with, after their component: "maintenance." for the
 * first, and then "maintenance.2." and so on. */
typedef struct task_name {
    char text[40];
} task_name;
task_name task_prefix(size_t task);

/* Such as "alpha". */
const char *judge_key_name(judge_key key);

/* The number that a value of ROLE_JUDGE is, with "steady" and "mean" as a query has them; or NaN if
 * it is none that its key allows. */
double judge_number(target which, const formula *value);

/* The measures that a plan's cost can name, where the model has no such name of its own. */
enum {
    MEASURE_WORD_COUNT = 13
};
const char *measure_word(size_t word);

/* Gives NOT_FOUND for any other name. */
size_t find_measure_word(const char *name);

#endif
