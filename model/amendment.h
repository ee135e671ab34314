/* What fmss_model_set has set in a model: for a report to repeat, and to find a name again. */
#ifndef FMSS_MODEL_AMENDMENT_H
#define FMSS_MODEL_AMENDMENT_H

#include "base/hash.h"

typedef struct amendment {
    const char *name;
    fmss_value value;
    LIST(char) text; /* Room for that of the value. */
    size_t turn;     /* When it was last set, from 1 on; or 0. */

    /* If the name means one value: its slot, while the model has `slot_count` of them. */
    size_t slot, slot_count;
    bool mean_time;
} amendment;

/* One for each name. A zeroed log is empty. */
typedef struct amendment_log {
    arena memory;
    LIST(amendment) all;
    hash_index index;
    size_t turns;
} amendment_log;

/* NULL for a name that is new. */
amendment *amendments_find(const amendment_log *log, const char *name);

/* Adds the amendment of a name if `*noted` is NULL, and makes room in it for `value`. It says what
 * it did before, until amendments_commit, which cannot fail. */
fmss_status amendments_prepare(amendment_log *log, const char *name, fmss_value value,
                               amendment **noted, fmss_error *error);
void amendments_commit(amendment_log *log, amendment *prepared, fmss_value value);

/* NAME=VALUE for each, as --set takes it, in the order in which they were last set. */
fmss_status amendments_list(const amendment_log *log, arena *memory, const char ***texts,
                            size_t *count, fmss_error *error);

#endif
