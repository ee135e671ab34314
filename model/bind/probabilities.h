/* The rules for probabilities: each lies in [0, 1], and together they can sum to one. */
#ifndef FMSS_MODEL_BIND_PROBABILITIES_H
#define FMSS_MODEL_BIND_PROBABILITIES_H

#include "model/bind/binder.h"

/* Binds one probability, and refuses it unless it lies in [0, 1] but for rounding. */
fmss_status bind_probability(binder *in, const formula *value, expr *out);

/* Checks that the probabilities of a component's states can sum to one. Rescales crisp ones, and
 * sets `unit_sum`. Messages call them `what`. */
fmss_status settle_probabilities(binder *in, system_part *part, const char *what, place where,
                                 expr *probabilities);

#endif
