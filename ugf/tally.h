/* Makes the tallies of a product form (markov/product/circuit.h), each from two earlier ones. A
 * call that would pass a limit of size refuses. */
#ifndef FMSS_UGF_TALLY_H
#define FMSS_UGF_TALLY_H

#include "expr/walk.h"
#include "markov/product/circuit.h"

/* What tells the terms of a tally apart. */
typedef struct tally_key {
    expr value;
    uint64_t needs; /* For the pools but the first, each a digit with its own radix. */
} tally_key;

typedef struct tally_maker tally_maker;

/* The value of a term from those of two. It depends on nothing but the rule and those. */
typedef struct tally_rule {
    fmss_status (*apply)(tally_maker *m, const struct tally_rule *rule, expr left, expr right,
                         expr *out);
    size_t first, second; /* Whatever that reads. */
} tally_rule;

/* Start from the first six fields. */
struct tally_maker {
    product_circuit *circuit;
    expression_pool *pool; /* Has the values. */
    arena *memory;         /* The circuit's. */
    arena *scratch;
    monitor *watch;
    fmss_error *error;

    LIST(struct tally_origin) origins; /* One for each tally. */
    hash_index index;
    arena *moment; /* Of one tally. */
    size_t steps;
};

/* The tally of no units: one term, whose weight is the first slot and is to be 1. */
#define NO_UNITS 0

fmss_status tally_open(tally_maker *m);

/* That of one unit's states, whose values are their numbers. They take the next weights, so all
 * such tallies come first. `first_needs` is 1 for a state that needs the first pool, and else 0. */
fmss_status tally_of_states(tally_maker *m, size_t count, const bool *first_needs,
                            const uint64_t *other_needs, size_t *out);

const tally_key *tally_keys(const tally_maker *m, size_t of);

/* That of the units of both. Like ones are made once. */
fmss_status tally_multiply(tally_maker *m, tally_rule rule, size_t left, size_t right, size_t *out);

/* That of one or more copies of some units, by a rule that is associative. */
fmss_status tally_power(tally_maker *m, tally_rule rule, size_t base, size_t copies, size_t *out);

/* The same by a rule that adds. */
fmss_status tally_sum(tally_maker *m, tally_rule sum, size_t base, size_t copies, size_t *out);

/* Counts steps of about the cost of making an expression against the limit, and polls. */
fmss_status tally_spend(tally_maker *m, size_t steps);

#endif
