/* The chain of a joint space at one point of the unknowns. Its fatal moves are its killing, and
 * each unit starts from its own initial probabilities. */
#ifndef FMSS_MARKOV_JOINT_CHAIN_H
#define FMSS_MARKOV_JOINT_CHAIN_H

#include "markov/generator.h"
#include "markov/joint_space.h"

typedef struct joint_chain {
    const joint_space *space;
    bool ages, maintained; /* Some group. */
    double **inputs;       /* Of each group's law. */
    double *rates;         /* For each move. */
    generator q;
} joint_chain;

/* `point` has every unknown of the model. The rates of the groups that age are left at 0. */
fmss_status joint_chain_open(const joint_space *space, const double *point, monitor *watch,
                             arena *memory, joint_chain *out, fmss_error *error);

/* Fills `rates` for the groups that age, `ahead` of `time` and before any maintenance. Resets
 * `scratch`. */
fmss_status joint_chain_read(joint_chain *chain, double time, double ahead, arena *scratch,
                             fmss_error *error);

/* Brings the generator into line with `rates`. */
void joint_chain_update(joint_chain *chain);

/* Encloses each step of an ageing group's clocked law over such a span, and its rates. Resets
 * `scratch`. */
fmss_status joint_chain_enclose(const joint_chain *chain, size_t group, double time, interval ahead,
                                arena *scratch, interval **steps, interval **rates,
                                fmss_error *error);

#endif
