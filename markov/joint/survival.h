/* The probability that has stayed within a joint space, followed through time. */
#ifndef FMSS_MARKOV_JOINT_SURVIVAL_H
#define FMSS_MARKOV_JOINT_SURVIVAL_H

#include "markov/joint/resolvent.h"
#include "markov/joint/space.h"

/* Less probability than this counts as none. */
#define VANISHED 1e-200

/* Start from the first four fields, and end with survival_close. */
typedef struct survival {
    const joint_space *space;
    const double *point; /* A value for each unknown of the model. */
    monitor *watch;
    fmss_error *error;

    double time;
    double *alive;    /* For each state, the chance to be there with no fatal move so far. */
    double failed;    /* The chance of a fatal move so far, summed apart to keep its digits. */
    double lived;     /* The integral of `alive` over the states and the time so far. */
    double unnoticed; /* An error in `failed` that is too small to matter. */

    bool ages, maintained; /* Some group. */
    double **inputs;       /* Of each group's law. */
    double *rates;         /* For each move, */
    leaky_chain q;         /* and the chain that they give. */
    resolvent solver;
    double stride;     /* The next step to try; 0 at first. */
    arena memory;      /* Until it is closed. */
    arena leg, moment; /* Reset by each stretch of time, and by each look at the rates. */
} survival;

/* Puts it at time 0. Only if it does not age are the rates set. */
fmss_status survival_open(survival *life);
void survival_close(survival *life);

/* Moves on to a finite time, through each maintenance up to it and at it. */
fmss_status survival_until(survival *life, double time);

/* The time of the next maintenance; infinite if there is none. */
double survival_next_maintenance(const survival *life);

/* Fills `rates` for the groups that age, `ahead` of its time and before any maintenance. */
fmss_status survival_read_rates(survival *life, double ahead, double *rates);

/* Encloses each step of an ageing group's clocked law over such a span, in `moment`. */
fmss_status survival_enclose(survival *life, size_t group, interval ahead, interval **steps,
                             interval **rates);

/* The parts of survival_until. None of them moves `time`. */

/* A stretch with no maintenance, by uniformisation: for constant rates, in time that grows with the
 * number of jumps. Sets `*done` unless that is too long. */
fmss_status survival_by_ticks(survival *life, double length, bool *done);

/* The same by implicit steps, for any rates and any length. */
fmss_status survival_by_steps(survival *life, double length);

/* The maintenance of the groups that are `due`. */
fmss_status survival_overhaul(survival *life, const bool *due);

#endif
