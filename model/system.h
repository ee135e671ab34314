/* A model checked and bound for solving: names resolved, values turned into expressions. */
#ifndef FMSS_MODEL_SYSTEM_H
#define FMSS_MODEL_SYSTEM_H

#include "base/monitor.h"
#include "base/warnings.h"
#include "expr/expression.h"
#include "fuzzy/number.h"
#include "markov/chain.h"

/* A fuzzy or uncertain value of the model, or one of its random variables. Crisp values are
 * constants, and no unknowns. */
typedef struct unknown {
    const char *name; /* As fmss_model_set takes it, where it is a whole value. */
    fuzzy_number number;

    /* NULL but for a variable that the system or the demand needs. The number of any variable is
     * the interval that no draw leaves. No chain depends on a variable. */
    const struct distribution *random;
} unknown;

/* Its units are OP_UNIT nodes. They fail independently, and all follow one chain. */
typedef struct system_part {
    const char *name;
    place where;
    size_t count; /* Of units; may be 0. */
    bool used;    /* The system or the demand names it, if only through other names. */

    /* It is the last, and none that the user wrote: its states are the distinct values of the
     * demand table, and have no names of their own. */
    bool is_demand;

    /* States stand by rising performance, with the unknowns at their peaks, then as written. */
    const char *const *state_names;
    const expr *performance;

    process process;
    bool has_rates; /* Else it was given by probabilities, and the chain has no transitions. */

    /* The initial probabilities do not sum to one all over the box, and only the points at which
     * they do count. There is one at level 1. */
    bool unit_sum;

    /* They are uncertain, and their sum may vary. Every point counts. */
    bool free_sum;
} system_part;

/* Another model, whose unavailability is an unknown of this one. That unknown's number is
 * [0, 1]: the analysis finds its cut at each time. */
typedef struct subsystem {
    struct compiled_system *system;
    bool guaranteed; /* By `extension`, and not by `triangular`. */
    size_t unknown;
    size_t component;
} subsystem;

typedef struct compiled_system {
    const char *name, *time_unit, *performance_unit; /* Each may be NULL. */
    place where;                                     /* Of `system`. */
    expression_pool pool;                            /* Its ranges hold over the supports. */
    LIST(unknown) unknowns;
    LIST(system_part) parts;
    LIST(subsystem) subsystems;
    expr performance, demand;
    size_t variable_count; /* Of the unknowns whose `random` is set. */

    /* The rows of a demand table, each a period of this length; or none. The demand is then a
     * multiple of one more component, whose states are the table's distinct values. */
    size_t period_count;
    double period_length;
    expr peak_demand; /* That of the highest period. */

    /* Its unknowns are Liu's uncertain variables. Each is kept as the triangle of its least value,
     * its median and its greatest, whose two sides are the halves of its inverse distribution. */
    bool uncertain;
} compiled_system;

/* Checks the model and binds it. The problem lives in `memory`, and borrows the model's strings.
 * All over the supports, its rates are finite and not negative, its probabilities lie in [0, 1],
 * and its expressions have values. The caller may add expressions to its pool. `watch` may be
 * NULL. */
fmss_status system_compile(const fmss_model *model, arena *memory, warnings *notes, monitor *watch,
                           compiled_system **out, fmss_error *error);

#endif
