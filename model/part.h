/* A part: a process, with outputs that the structure reads.
 *
 * The process says how likely each state is at a time, and an output says what each state is worth.
 * A component has one output, its performance. The structure reads that through an OP_UNIT node for
 * each of the part's units, which follow the process independently of each other and of all other
 * parts. So the probabilities of the parts' states are all that a circuit needs. */
#ifndef FMSS_MODEL_PART_H
#define FMSS_MODEL_PART_H

#include "markov/chain.h"
#include "model/ties.h"

typedef struct system_part {
    const char *name;
    place where;
    size_t count; /* Of units; may be 0. */
    bool used;    /* The system or the demand names it, if only through other names. */

    /* It is the last, and none that the user wrote: its states are the distinct values of the
     * demand table, and have no names of their own. */
    bool is_demand;

    /* For each state. They stand by rising performance at the unknowns' peaks, then as written. */
    const char *const *state_names;
    const expr *performance; /* The output, in the system's pool. */

    size_t sound;  /* `up`, or else the first that was written of its best states. */
    bool by_modes; /* Each other state but that of a stop is a mode. */

    process process;
    bool has_rates; /* Else it was given by probabilities, and the process has no transitions. */

    /* The initial probabilities do not sum to one all over the box, and only the points at which
     * they do count. There is one at level 1. */
    bool unit_sum;

    /* They are uncertain, and their sum may vary. Every point counts. */
    bool free_sum;

    size_t train;          /* The innermost that holds it, plus one; or 0. */
    const part_ties *ties; /* NULL unless it is in a group. */

    /* It stands for a whole group, and its states have no names. The group's own parts are then not
     * `used`. */
    const system_group *joins;
} system_part;

/* The innermost that holds it, or NO_TIE. */
static inline size_t part_train(const system_part *part)
{
    return part->train == 0 ? NO_TIE : part->train - 1;
}

/* Whether the structure reads any unit of it. */
static inline bool part_matters(const system_part *part)
{
    return part->used && part->count > 0;
}

#endif
