/* What was set in a model after its text was read, so that a report can say how to repeat it. */
#ifndef FMSS_MODEL_AMENDMENT_H
#define FMSS_MODEL_AMENDMENT_H

#include "base/hash.h"

typedef struct amendment {
    const char *name;
    fmss_value value;
    LIST(char) text; /* Room for that of the value. */
    size_t turn;     /* When it was last set, from 1 on; or 0. */
} amendment;

/* One for each name. A zeroed log is empty. */
typedef struct amendment_log {
    arena memory;
    LIST(amendment) all;
    hash_index index;
    size_t turns;
} amendment_log;

/* Finds or adds the amendment of a name, with room for `value`. It says what it did before, until
 * amendments_commit, which cannot fail. */
fmss_status amendments_prepare(amendment_log *log, const char *name, fmss_value value,
                               amendment **out, fmss_error *error);
void amendments_commit(amendment_log *log, amendment *prepared, fmss_value value);

/* NAME=VALUE for each, as --set takes it, in the order in which they were last set. */
fmss_status amendments_list(const amendment_log *log, arena *memory, const char ***texts,
                            size_t *count, fmss_error *error);

#endif
