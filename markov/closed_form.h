/* The closed forms of chains with two or three states and no killing, at any time and in the
 * limit. Each is false where the chain has none, or where it would lose digits. */
#ifndef FMSS_MARKOV_CLOSED_FORM_H
#define FMSS_MARKOV_CLOSED_FORM_H

#include "markov/generator.h"

/* Each keeps about twelve digits, however small it is. */
bool closed_form_probabilities(const generator *q, double time, double *probabilities);

bool closed_form_slopes(const generator *q, double time, const double *weights, double *slopes);

#endif
