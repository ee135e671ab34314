/* What was set in a model after its text was read, so that a report can say how to repeat it. */
#ifndef FMSS_MODEL_AMENDMENT_H
#define FMSS_MODEL_AMENDMENT_H

#include "base/arena.h"

/* One block from malloc. A model's are in the order that they were made, one for each name. */
typedef struct amendment {
    struct amendment *next;
    fmss_value value;
    char name[]; /* And then the value's text. */
} amendment;

/* NULL if memory runs out. */
amendment *amendment_new(const char *name, fmss_value value);

/* Takes `added` over as the last of a list, and drops any earlier one of its name. */
void amendments_add(amendment **first, amendment *added);

void amendments_free(amendment *first);

/* NAME=VALUE, as --set takes it; or NULL. */
const char *amendment_text(const amendment *made, arena *memory);

#endif
