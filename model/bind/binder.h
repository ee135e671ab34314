/* The state of a model that is being compiled, and the checks that all its values share. */
#ifndef FMSS_MODEL_BIND_BINDER_H
#define FMSS_MODEL_BIND_BINDER_H

#include "base/monitor.h"
#include "model/bind/order.h"
#include "model/bind/sharing.h"
#include "model/kept.h"

/* An operation that has no value for some arguments within their enclosures. */
typedef struct hazard {
    expr node;
    expr marker; /* It stands for this one writing of the node, in a risk. */
    place where;
} hazard;

/* Those of one pool. */
typedef struct hazard_list {
    LIST(hazard) all;
    double cycle; /* The age that a clock cannot pass, in what is checked next; or 0. */
} hazard_list;

/* The hazards that a value was written with, under the `if`s that guard them. The value's own
 * expression will not do, as it drops what cannot matter: max(5, sqrt(x)) may be just 5. */
typedef struct risk {
    bool exists;
    expr markers;
} risk;

#define NO_RISK ((risk){0})

/* What a symbol stands for, once it is bound. */
typedef struct binding {
    size_t count; /* Of values: 1, or the number of a component's units. */
    expr *values;
    risk danger;
} binding;

/* What a model and its subsystems have spent of their limits. */
typedef struct spending {
    size_t units, terms, copies;
} spending;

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
    arena *memory;  /* Of what the system keeps. */
    arena *scratch; /* Of all else. */
    warnings *notes;
    spending *spent;
    monitor *watch; /* May be NULL. */
    fmss_error *error;

    compiled_system *bound;
    expression_pool *pool; /* The system's, or that of one law. */
    arena *law_memory;     /* Of the pool of one law. */
    symbol_order order;
    binding *bindings;              /* By symbol. */
    compiled_symbol *symbols;       /* Likewise. */
    const double **symbol_peaks;    /* As kept_system has them. */
    LIST(fuzzy_number) numbers;     /* By unknown. */
    LIST(interval) supports, cores; /* Likewise. */
    LIST(double) peaks;             /* By node, as far as they have been needed. */
    part_ties **ties;               /* By symbol; NULL until one has some. */
    const expr *measures;           /* By measure_word; NULL unless a cost is being bound. */
    hazard_list hazards;
    precedent first_unknown;
    sharing *shared;  /* NULL but for the two cases of a comparison. */
    bool with_slopes; /* See model/slopes.h. */
    bool needed;      /* The system or the demand needs the symbol that is being bound. */

    /* The formula that is being bound, and how many of its literals have been. */
    const formula *running;
    size_t literal_count;
    LIST(operand) stack;
    LIST(expr) arguments;
} binder;

/* Lets a symbol stand for one expression. */
fmss_status bind_as(binder *in, size_t owner, expr value, risk danger);

/* The place where a value starts. */
place value_place(const binder *in, const formula *value);

/* The range of `e` over the supports; or an enclosure of it, if that lies within `allowed`. */
fmss_status range_to_judge(binder *in, expr e, interval allowed, interval *range);

/* The value of `e` with each unknown at its peak, and each unit in its best state. */
fmss_status peak_of(binder *in, expr e, double *peak);

/* The number that `e` is. One that is not crisp and finite is refused, as `what`. */
fmss_status need_crisp(binder *in, expr e, const char *what, place where, double *number);

/* The same for a whole number within `allowed`. */
fmss_status need_whole(binder *in, expr e, const char *what, interval allowed, place where,
                       size_t *number);

/* Counts so many units of so many states against their limits. */
fmss_status spend_units(binder *in, size_t count, size_t state_count, place where);

/* Counts terms against their limit. */
fmss_status spend_terms(binder *in, size_t count, place where);

/* Likewise, those of `count` operations that exceed the `written` ones, and so are copies. */
fmss_status spend_copies(binder *in, size_t count, size_t written, place where);

#endif
