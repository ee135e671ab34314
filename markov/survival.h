/* The probability that has stayed within the spaces of modules in series, at some time. */
#ifndef FMSS_MARKOV_SURVIVAL_H
#define FMSS_MARKOV_SURVIVAL_H

#include "markov/joint_space.h"
#include "markov/resolvent.h"

/* The chain of a joint space at one point of the unknowns. Its fatal moves are its killing, and
 * each unit starts from its own initial probabilities. */
typedef struct live_module {
    const joint_space *space;
    double copies;
    size_t first;    /* Of its states, among those of all. */
    bool ages;       /* Some group. */
    double **inputs; /* Of each group's law. */
    double *outputs; /* Of the last group's. */
    double *rates;   /* For each move. */
    generator q;
    resolvent solver;
} live_module;

/* Start from the first three fields, and end with survival_close. */
typedef struct survival {
    monitor *watch;
    fmss_error *error;
    size_t threads;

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

/* Puts it at time 0, with the rates that age left at 0. `point` has every unknown of the model. */
fmss_status survival_open(survival *life, const series_modules *modules, const double *point);
void survival_close(survival *life);

static inline bool survival_is_one_chain(const survival *life)
{
    return life->module_count == 1 && life->modules[0].copies == 1;
}

/* Where the states hold `x`: the chance that no module has failed, and the rate of its fall. */
double survival_mass(const survival *life, const double *x);
double survival_loss(const survival *life, const double *x);

/* Fills `rates` for the groups that age, `ahead` of the time and before any maintenance. */
fmss_status module_read(survival *life, const live_module *own, double ahead);

/* Brings the generator into line with `rates`. */
void module_update(live_module *own);

/* Encloses each step of an ageing group's clocked law over such a span, and its rates. */
fmss_status module_enclose(survival *life, const live_module *own, size_t group, interval ahead,
                           interval **steps, interval **rates);

#endif
