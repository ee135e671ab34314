/* What libFuzzer calls, and what the replay of its finds calls too. Each target reads `size` bytes
 * and gives the reader's status. It aborts where the reader breaks a promise. */
#ifndef FMSS_TESTS_FUZZ_TARGETS_H
#define FMSS_TESTS_FUZZ_TARGETS_H

#include "fmss/fmss.h"

typedef fmss_status fuzz_target(const char *bytes, size_t size);

/* Parses and checks a model, as if it stood in files/. */
fuzz_target fuzz_model;

/* Sets the system of a small model, and checks that. */
fuzz_target fuzz_expression;

/* Parses a table, and reads each cell of some columns as text and as a number. */
fuzz_target fuzz_table;

#endif
