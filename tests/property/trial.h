/* Tries a property on one random model after another. */
#ifndef FMSS_TESTS_PROPERTY_TRIAL_H
#define FMSS_TESTS_PROPERTY_TRIAL_H

#include "tests/property/toy.h"
#include "tests/support/solve.h"

typedef struct trial {
    uint64_t seed;
    toy_model model;
    char text[TEXT_SIZE];
    double times[2]; /* A finite time and the limit. */
} trial;

/* Passes over the rare simple model whose system states have no defined order. */
void try_models(toy_kind kind, size_t count, void (*property)(const trial *tried));

/* Solves the trial's text at its times. */
fmss_results *solve_trial(const trial *tried, question asked);

/* Lists a test that calls try_models. However it fails, the seed and the text are printed. */
#define property_test(test) cmocka_unit_test_teardown(test, print_unfinished_trial)
int print_unfinished_trial(void **state);

#endif
