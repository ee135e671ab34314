/* A system: a model compiled for solving. It is constant, and threads share it.
 *
 * Names are resolved, and crisp values are folded into constants. Three things are left:
 * - the unknowns, which are the values that are not crisp;
 * - the parts, each with a process whose law is a function of the unknowns;
 * - two expressions over the unknowns and the parts' units, the performance and the demand.
 * All over the unknowns' supports, rates are finite and not negative, probabilities lie in [0, 1],
 * and expressions have values. model/compile.h gives the system of a model. */
#ifndef FMSS_MODEL_SYSTEM_H
#define FMSS_MODEL_SYSTEM_H

#include "fuzzy/number.h"
#include "model/part.h"
#include "model/subsystem_index.h"

/* A fuzzy or uncertain value of the model, or one of its random variables. */
typedef struct unknown {
    const char *name; /* As fmss_model_set takes it, where it is a whole value. */

    /* NULL but for a variable that the system or the demand needs. The number of any variable is
     * the interval that no draw leaves. No law depends on a variable. */
    const struct distribution *random;

    /* NULL, unless the arguments of that distribution are vague. They are then these two outputs,
     * and it has their peaks, with a support and a bulk that hold for all their values. */
    const tape *arguments;

    uint32_t users;      /* The used parts whose law has it. */
    bool in_performance; /* The performance or the demand has it. */
    bool in_unit_sum;    /* The law of a used part with a unit sum has it. */
} unknown;

static inline bool unknown_matters(const unknown *value)
{
    return value->users > 0 || value->in_performance;
}

/* Another model, whose unavailability is an unknown of this one. That unknown's number is
 * [0, 1]: the analysis finds its cut at each time. */
typedef struct subsystem {
    const struct compiled_system *system;
    subsystem_index index;
    size_t unknown;
    size_t component;
} subsystem;

typedef struct compiled_system {
    const char *name, *time_unit, *performance_unit; /* Each may be NULL. */
    place where;                                     /* Of `system`. */
    expression_pool pool;                            /* Its ranges hold over the supports. */
    LIST(unknown) unknowns;
    const fuzzy_number *numbers; /* One for each unknown. */
    LIST(system_part) parts;
    LIST(subsystem) subsystems;
    system_ties ties;
    const struct compiled_system *unjoined; /* Where groups are joined, the system before that. */
    bool steady_only;                       /* They were joined for no other time. */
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

    /* In a scenario that is compared with its base case: that, with the same table of unknowns. */
    const struct compiled_system *base;
    bool is_like_base; /* The scenario changes nothing that a measure could read. */

    /* See ugf/circuit_store.h. NULL but in the system that a model keeps, and its copies. */
    struct circuit_store *circuits;
} compiled_system;

/* A copy to whose pool the caller may add, in `memory`. It borrows all that the system has. */
fmss_status system_copy(const compiled_system *from, arena *memory, compiled_system *out,
                        fmss_error *error);

/* Gives such a copy a list of parts of its own, which it may change. */
fmss_status system_own_parts(compiled_system *system, arena *memory, fmss_error *error);

static inline const compiled_system *system_unjoined(const compiled_system *system)
{
    return system->unjoined != NULL ? system->unjoined : system;
}

/* How many copies of a part its trains make; 1 if it is in none. */
size_t part_train_copies(const compiled_system *system, const system_part *part);

/* Whether a train holds a part, if only through other trains. */
bool part_is_within(const compiled_system *system, const system_part *part, size_t train);

/* The part that an OP_UNIT node is a unit of, or counts the units of. */
static inline size_t part_of_unit(const compiled_system *system, expression_node unit)
{
    const system_ties *ties = &system->ties;
    return ties->censuses.count == 0 || unit.index < ties->first_census
               ? unit.index
               : ties->censuses.items[unit.index - ties->first_census].part;
}

/* Whether some part is a joint chain of so many states that each solve is costly. */
bool has_large_chain(const compiled_system *system);

/* Whether some rate or probability that the structure needs is not crisp. */
bool has_fuzzy_laws(const compiled_system *system);

/* Works out each unknown's `users`, `in_performance` and `in_unit_sum`, which must be zero. */
fmss_status system_note_uses(compiled_system *system, arena *scratch, fmss_error *error);

#endif
