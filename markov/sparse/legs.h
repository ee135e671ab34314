/* A large explored chain with constant rates, followed from one maintenance to the next. */
#ifndef FMSS_MARKOV_SPARSE_LEGS_H
#define FMSS_MARKOV_SPARSE_LEGS_H

#include "markov/joint_space.h"
#include "markov/sparse/transient.h"

/* The space has no fatal moves, and its calendar may be settled. */
typedef struct legs_request {
    const joint_space *space;
    const double *outputs;    /* Of its law. */
    transient_request wanted; /* It has classes, and its `initial` changes. */
    size_t most_periods;

    /* For a settled one: each state's chance at a time by which it has settled, and then that time.
     * They are found if it is 0. */
    double *origin;
} legs_request;

/* Fills a row for each time, of which no bit depends on the other times. Once the periods start
 * alike, one stands for all later ones; that rests on an estimate, to 1e-10 of each chance. A row
 * is NaN where it would take more periods than the most. */
fmss_status legs_follow(const legs_request *request, arena *memory, double *rows,
                        fmss_error *error);

#endif
