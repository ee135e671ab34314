/* Binds a value that is one distribution, whose arguments may be vague. */
#ifndef FMSS_MODEL_BIND_DISTRIBUTION_H
#define FMSS_MODEL_BIND_DISTRIBUTION_H

#include "markov/renewal/process.h"
#include "model/bind/binder.h"

/* Binds a variable, which then stands for its value. */
fmss_status bind_variable(binder *in, size_t owner);

/* Notes the time that transition number `k` of a component waits for in `drawn`, which starts
 * zeroed. Its `rate` is 1 / its mean. */
fmss_status bind_drawn_move(binder *in, const slot *held, size_t k, drawn_moves *drawn, expr *rate);

#endif
