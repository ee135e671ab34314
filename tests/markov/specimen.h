/* Chains for tests, in which every rate and initial probability is an unknown of its own. */
#ifndef FMSS_TESTS_MARKOV_SPECIMEN_H
#define FMSS_TESTS_MARKOV_SPECIMEN_H

#include "markov/chain.h"
#include "tests/support/check.h"

enum {
    SPECIMEN_STATES = 400,
    SPECIMEN_INPUTS = 3 * SPECIMEN_STATES
};

typedef struct specimen {
    arena memory;
    process process;
    transition transitions[SPECIMEN_INPUTS];
    double point[SPECIMEN_INPUTS]; /* The rates, then the initial probabilities. */
} specimen;

/* A number for each state, or for each input. */
typedef struct numbers {
    double at[SPECIMEN_INPUTS];
} numbers;

/* Add the rates, and then finish it with its initial state. */
specimen *specimen_new(size_t state_count);
void specimen_add_rate(specimen *s, size_t from, size_t to, double rate);
void specimen_finish(specimen *s, size_t initial_state);
void specimen_free(specimen *s);

/* Starts in state 0, and moves up at the rate `birth` and down at the rate `death`. */
specimen *specimen_birth_death(size_t state_count, double birth, double death);

/* Sparse, and so often reducible, with rates spread evenly in their logarithms. */
specimen *specimen_random(uint64_t *seed, size_t state_count, double slowest, double fastest);

/* Each uses a solver of its own, and fails the test if that fails. */
numbers specimen_probabilities(const specimen *s, fmss_integrator integrator, double time);
numbers specimen_gradient(const specimen *s, fmss_integrator integrator, double time,
                          const double *weights);

#endif
