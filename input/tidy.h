/* Respells what libyaml would refuse or mistake in text that people type, paste or export. */
#ifndef FMSS_INPUT_TIDY_H
#define FMSS_INPUT_TIDY_H

#include <stddef.h>

/* Works in place on UTF-8, and returns its new size. Lines stay, and so do columns but after a
 * pair of escaped surrogates. */
size_t tidy_yaml(char *text);

#endif
