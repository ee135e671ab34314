/* What the files that bind a model share. */
#ifndef FMSS_MODEL_BIND_BINDER_H
#define FMSS_MODEL_BIND_BINDER_H

#include "model/bind/domain.h"
#include "model/bind/order.h"
#include "model/system.h"

/* What a symbol stands for, once it is bound. */
typedef struct binding {
    size_t count; /* Of values: 1, or the number of a component's units. */
    expr *values;
    risk danger;
    size_t component;   /* Its number in the problem. */
    const double *peak; /* Of each state's performance, as the states were written. */
    const size_t *rank; /* Where each of those states stands in the problem. */
} binding;

/* What a model and its subsystems have spent of their limits. */
typedef struct tally {
    size_t units, terms, copies;
} tally;

/* A value on the stack of bind_formula. */
typedef struct operand {
    expr value;
    risk danger;
    const binding *units; /* Set instead, for a component whose count is not 1. */
    const token *last;
} operand;

/* The first value of some theory that a model has. */
typedef struct precedent {
    const char *what; /* Such as "a fuzzy value"; NULL while there is none. */
    place where;
} precedent;

typedef struct binder {
    const fmss_model *model;
    arena *memory;
    warnings *notes;
    tally *spent;
    monitor *watch; /* May be NULL. */
    fmss_error *error;

    compiled_system *bound;
    expression_pool *pool;
    symbol_order order;
    binding *bindings;              /* By symbol. */
    LIST(interval) supports, cores; /* By unknown. */
    LIST(double) peaks;             /* By node, as far as they have been needed. */
    LIST(operand) stack;
    LIST(expr) arguments;
    hazard_list hazards;
    precedent first_unknown;
    bool needed; /* The system or the demand needs the symbol that is being bound. */
} binder;

/* ---- formula.c ------------------------------------------------------------------------------- */

/* The symbols that the formula names must be bound. Each call makes new unknowns. The domain is
 * not yet checked, since a user of the value may guard it. */
fmss_status bind_formula(binder *in, const formula *value, expr *out, risk *danger);

/* ---- change.c -------------------------------------------------------------------------------- */

/* Whether the value is one literal, whose arguments can take up its scale and its widening. */
bool is_one_unknown(const formula *value);

/* Scales and widens such a value, by its arguments `x`. */
void change_arguments(const formula *value, double *x);

/* Scales and widens any other value, which is bound as `e`. It is widened about what it comes to
 * with each unknown at its peak. */
fmss_status change_expression(binder *in, const formula *value, expr *e);

/* ---- unknown.c ------------------------------------------------------------------------------- */

/* Each of these refuses to put an uncertain value and an unknown of another sort in one model. */

/* The value of a literal with the arguments `x`: a new unknown, unless it has no width. */
fmss_status bind_literal(binder *in, const token *literal, const double *x, const char *name,
                         place where, expr *out);

/* The unavailability of a component that is a subsystem. */
fmss_status bind_subsystem_unknown(binder *in, const system_part *part, expr *out);

/* ---- checks.c -------------------------------------------------------------------------------- */

/* The place where a value starts. */
place value_place(const binder *in, const formula *value);

/* The range of `e` over the supports; or an enclosure of it, if that lies within `allowed`. */
fmss_status range_to_judge(binder *in, expr e, interval allowed, interval *range);

/* Binds a value, and refuses it unless it is defined and finite all over the supports. One that
 * has a clock need only be defined. */
fmss_status bind_finite(binder *in, const formula *value, expr *out);

/* The number that `e` is. One that is not crisp and finite is refused, as `what`. */
fmss_status need_crisp(binder *in, expr e, const char *what, place where, double *number);

/* The same for a whole number within `allowed`. */
fmss_status need_whole(binder *in, expr e, const char *what, interval allowed, place where,
                       size_t *number);

/* Binds a length of time, which is crisp and above 0. */
fmss_status bind_length(binder *in, const formula *value, const char *what, double *length);

/* Counts terms against their limit. */
fmss_status spend_terms(binder *in, size_t count, place where);

/* Likewise, those of `count` operations that exceed the `written` ones, and so are copies. */
fmss_status spend_copies(binder *in, size_t count, size_t written, place where);

/* ---- states.c and law.c ---------------------------------------------------------------------- */

/* Binds a component's states and makes its units. */
fmss_status bind_states(binder *in, size_t owner);

/* Then binds its chain. Leaves the problem of a subsystem NULL. */
fmss_status bind_law(binder *in, size_t owner);

/* ---- demand.c, maintenance.c and network.c --------------------------------------------------- */

/* All symbols must be bound. */
fmss_status bind_demand(binder *in, const formula *value);

/* The component's states must be bound. */
fmss_status bind_maintenance(binder *in, size_t owner, system_part *part);

fmss_status bind_network(binder *in, size_t owner, expr *flow);

/* ---- probabilities.c ------------------------------------------------------------------------- */

/* Binds one probability, and refuses it unless it lies in [0, 1] but for rounding. */
fmss_status bind_probability(binder *in, const formula *value, expr *out);

/* Checks that the probabilities of a component's states can sum to one. Rescales crisp ones, and
 * sets `unit_sum`. Messages call them `what`. */
fmss_status settle_probabilities(binder *in, system_part *part, const char *what, place where,
                                 expr *probabilities);

#endif
