/* The probability that has stayed within the spaces of modules in series, at some time. */
#ifndef FMSS_MARKOV_SURVIVAL_H
#define FMSS_MARKOV_SURVIVAL_H

#include "markov/joint_chain.h"
#include "markov/resolvent.h"

typedef struct live_module {
    joint_chain chain;
    double copies;
    size_t first; /* Of its states, among those of all. */
    resolvent solver;
} live_module;

/* Start from `watch` and `error`, and end with survival_close. */
typedef struct survival {
    monitor *watch;
    fmss_error *error;

    size_t module_count, state_count;
    live_module *modules;
    bool ages, maintained; /* Some module. */

    double time;
    double *alive;    /* For each state, the chance that its module is there and has not failed. */
    double failed;    /* The chance that some module has, summed apart to keep its digits. */
    double lived;     /* The mean time so far in which none has. */
    double unnoticed; /* An error in `failed` that is too small to matter. */
    double stride;    /* The next step to try; 0 at first. */

    arena memory;      /* Until it is closed. */
    arena leg, moment; /* Reset for each span of time, and for each look at the rates. */
} survival;

/* Puts it at time 0. */
fmss_status survival_open(survival *life, const series_modules *modules, const double *point);
void survival_close(survival *life);

static inline bool survival_is_one_chain(const survival *life)
{
    return life->module_count == 1 && life->modules[0].copies == 1;
}

/* Where the states hold `x`: the chance that no module has failed, and the rate at which it falls.
 */
double survival_mass(const survival *life, const double *x);
double survival_loss(const survival *life, const double *x);

#endif
