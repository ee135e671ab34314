/* The linear equations of one policy after another: by elimination, or where that would be slow, by
 * a proved iteration. */
#ifndef FMSS_MARKOV_IMPRECISE_GATHERING_H
#define FMSS_MARKOV_IMPRECISE_GATHERING_H

#include "markov/sparse/balance.h"

typedef struct gathering {
    generator *q;
    bool iterates, has_rates;
    bool failed; /* An iteration did not settle, and its numbers mean nothing. */
    double work; /* In products, since the caller last took it. */
    elimination factors;
    balance solver;
} gathering;

/* The chain is cut at `root`, and needs `first_into`. It need not have its rates yet. */
fmss_status gathering_open(generator *q, size_t root, arena *memory, gathering *out,
                           fmss_error *error);

/* About the products that one policy takes. */
double gathering_work(const gathering *g);

/* Takes up the rates and the killing that the chain has now. */
fmss_status gathering_renew(gathering *g, fmss_error *error);

/* Replaces each state's reward by what it gathers until the killing. An iteration aims at the share
 * `tolerance`, and fills `doubts`, unless that is NULL, with how far each may be off. */
fmss_status gathering_rewards(gathering *g, double tolerance, double *values, double *doubts);

/* About the time that a start in the root spends in each state. An iteration may end early where
 * another state is far likelier. */
fmss_status gathering_stays(gathering *g, double *stays);

#endif
