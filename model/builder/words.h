/* Sets what is given in words and has no slot: a unit's crew or store, the order of a crew, and the
 * members and the moves of a common cause. */
#ifndef FMSS_MODEL_BUILDER_WORDS_H
#define FMSS_MODEL_BUILDER_WORDS_H

#include "model/builder/resolve.h"

/* The targets have one role, and change all or not at all. `text` is from formula_of_text: a word,
 * or a list of them in brackets. */
fmss_status set_words(fmss_model *model, target_list targets, const formula *text, arena *scratch,
                      fmss_error *error);

#endif
