/* The process of an explored chain. Its states are the chain's classes, and its law is the one that
 * the chain's space carries. */
#ifndef FMSS_MARKOV_JOINT_PROCESS_H
#define FMSS_MARKOV_JOINT_PROCESS_H

#include "markov/explore.h"

enum {
    /* So many states can be integrated by CVODE. A larger chain ignores that choice. */
    MOST_INTEGRATED_STATES = 1000
};

/* The chain has no fatal moves. It is copied, but its arrays and `name` must last. With
 * MESSAGE_NEEDS_SIMULATION it refuses one whose rates change with time and that is too large to
 * integrate. */
fmss_status joint_process_make(const explored_chain *chain, const char *name, arena *memory,
                               process *out, fmss_error *error);

/* Whether both are joint chains, and were explored to the same states and moves. */
bool joint_processes_are_equal(const process *a, const process *b);

/* The states of its chain; 0 for any other kind of process. */
size_t joint_process_size(const process *source);

#endif
