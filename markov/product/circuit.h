/* The steady state of units that share pools of crews, as arithmetic over slots.
 *
 * Each state of a unit has a *weight*: 1 for its best, and else its failure rate times its repair
 * time. A joint state weighs the product of those, times a factor for how many units need each
 * pool. A *tally* sums the products over the joint states of some units, by what those are worth
 * and by how many need a crew. It is a generating function with one more variable. */
#ifndef FMSS_MARKOV_PRODUCT_CIRCUIT_H
#define FMSS_MARKOV_PRODUCT_CIRCUIT_H

#include <stdint.h>

#include "base/arena.h"
#include "base/monitor.h"
#include "markov/wide.h"

#define NO_POOL SIZE_MAX

/* Joint states of one value, and of one need for each pool but the first. There is a slot for each
 * of `count` needs for that pool, from `least` on. */
typedef struct tally_term {
    uint32_t first, least, count;
} tally_term;

/* The slots of its terms follow each other. */
typedef struct crew_tally {
    size_t term_count;
    const tally_term *terms;

    /* Term i of `left` with term j of `right` goes to table[i * the right's count + j]. Both are
     * earlier tallies. */
    size_t left, right;
    const uint32_t *table;

    /* Without a table, each term has one slot, and is a census (markov/product/census.h) of so many
     * copies of `left`; or with none, a state of one unit, whose slot has its weight. A census is
     * only ever multiplied by one more copy, which stands for all of them in a proof. */
    size_t copies;
} crew_tally;

static inline size_t tally_slot_count(const crew_tally *of)
{
    const tally_term last = of->terms[of->term_count - 1];
    return last.first + last.count - of->terms->first;
}

/* Like units. */
typedef struct product_member {
    size_t count;
    size_t states;       /* The tally of one unit's states. */
    const size_t *pools; /* For each state, the pool that it may have to wait for; or NO_POOL. */
} product_member;

typedef struct product_circuit {
    size_t weight_count, slot_count; /* The weights have the first slots. */
    size_t cost;                     /* The products in one pass. */
    size_t power_count;              /* The room that a census needs. */
    size_t pool_count;
    const double *crews; /* The size of each pool. */
    LIST(product_member) members;
    LIST(crew_tally) tallies;

    size_t whole;           /* The tally of all the units; */
    const uint32_t *states; /* for each of its terms, the state of the process; */
    const wide *queueing;   /* and for each of its slots, the pools' factor. */
    size_t state_count;
} product_circuit;

/* All slots for one set of weights. */
typedef struct product_pass {
    const product_circuit *circuit;
    wide *slots;
    wide *states; /* The weight of each, */
    wide total;   /* and their sum, which is at least 1. */
} product_pass;

/* The weights are finite and not negative. */
fmss_status product_forward(const product_circuit *circuit, const double *weights, monitor *watch,
                            arena *memory, product_pass *out, fmss_error *error);

/* Differentiates the sum over the states of their weights times `worths`, which are not negative.
 * `adjoints` has room for all slots, and gets the slope by each weight. */
fmss_status product_backward(const product_pass *pass, const double *worths, monitor *watch,
                             wide *adjoints, fmss_error *error);

#endif
