/* What ties the components of a system to each other.
 *
 * Components that are tied form a *group*. Their parts then only say what they are made of, and
 * their own processes are not the truth. model/net.h turns any parts into events, and model/join.h
 * makes each group one part. Every expression here is in the system's pool. */
#ifndef FMSS_MODEL_TIES_H
#define FMSS_MODEL_TIES_H

#include "expr/pool.h"

#define NO_TIE SIZE_MAX

/* Each copy has its own units of the parts and the trains within it. A part's units are numbered
 * copy by copy, with the outermost train changing most slowly. */
typedef struct system_train {
    const char *name;
    size_t count;  /* Within one copy of `within`. */
    size_t within; /* A train, or NO_TIE. */
} system_train;

typedef struct system_crew {
    const char *name;
    size_t count;
    bool by_priority;
} system_crew;

typedef struct system_store {
    const char *name;
    size_t stock;
    expr arrival; /* The rate of one order. */
} system_store;

typedef struct cause_move {
    size_t part, from, to;
} cause_move;

typedef struct common_cause {
    const char *name;
    place where;
    expr rate;
    LIST(cause_move) moves;
} common_cause;

/* How many units of a part are in a state: those in the reader's own copy of any train that holds
 * them both, or else all. An expression reads it as an OP_UNIT that is no part's. */
typedef struct census_reading {
    size_t part, state;
} census_reading;

/* Expressions that read units are written for the first copy of the part's trains. */
typedef struct part_ties {
    size_t group;
    size_t best;         /* Its state of highest performance. */
    const bool *repairs; /* For each transition, whether it is one. */

    /* NULL unless some rate reads units. Else it has each such rate, which nothing has checked, and
     * for which the part's own law has a stand-in. Its other entries are 0. */
    const expr *rates;
    const place *rate_places;

    /* For each state, or NO_TIE: the crew that its repairs need, and the store from which a unit
     * takes a part as it comes there from the best. */
    size_t *crews, *stores;

    /* Its OP_UNIT nodes then have one more argument, the first, for a unit that waits. */
    bool stands_by;
    expr running, start_failure, dormant;
    place running_place;
    bool has_beta;
    expr beta;
} part_ties;

typedef struct system_group {
    const char *name; /* For messages, such as "pumps, strainer and 2 more". */
    place where;
    LIST(size_t) parts; /* In the order of the file. */
    bool used;

    /* So many copies of one train, each with a group of its own; or 1, and NO_TIE. */
    size_t copies, train;
} system_group;

/* The last unit of a part never leaves this state; see model/hold.h. */
typedef struct unit_hold {
    bool any;
    size_t part, state;
} unit_hold;

typedef struct system_ties {
    LIST(system_train) trains; /* Each after the one that holds it. */
    LIST(system_crew) crews;
    LIST(system_store) stores;
    LIST(common_cause) causes;
    LIST(system_group) groups;
    unit_hold held;

    size_t first_census; /* The `index` of the first one's node. */
    LIST(census_reading) censuses;
} system_ties;

static inline bool has_held_unit(const system_ties *ties, size_t part)
{
    return ties->held.any && ties->held.part == part;
}

#endif
