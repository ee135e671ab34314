/* A large chain at finite times, by uniformisation on its core, with a proved error. Any set of
 * states has its probability to a share of 1e-9, and to `negligible` beyond that. The greater that
 * is, the fewer states need be followed. It stops early once the chain is proved to have settled.
 *
 * The chain needs `first_into`, `killing` and `exits`. Its rates change for a while. With
 * MESSAGE_NEEDS_SIMULATION, each refuses a time that too many jumps lead to. */
#ifndef FMSS_MARKOV_SPARSE_TRANSIENT_H
#define FMSS_MARKOV_SPARSE_TRANSIENT_H

#include "markov/sparse/core.h"

typedef struct transient_request {
    generator *q;
    double negligible;
    size_t time_count;
    const double *times; /* In any order. FMSS_STEADY is passed over. */

    /* A chain with killing has no classes, and one time. Its row is the chance to be alive, and the
     * chance not to be. Any other has a row of the chances of its classes. */
    size_t class_count;
    const uint32_t *classes;

    double most_jumps; /* 0, or it gives up after so many, if far more are left. */
} transient_request;

typedef struct transient_result {
    double *rows; /* For each time. No bit of one depends on the other times. */
    chain_core core;
    bool at_limit; /* Some row is the limit. */
} transient_result;

fmss_status transient_follow(const transient_request *request, arena *memory, transient_result *out,
                             fmss_error *error);

/* For one time and a row of two chances. Chooses what is negligible, so that the lesser of the two
 * is right to the share `tolerance`; or the second to that share of `unnoticed`. */
fmss_status transient_follow_closely(transient_request request, double tolerance, double unnoticed,
                                     arena *memory, transient_result *out, fmss_error *error);

#endif
