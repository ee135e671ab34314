/* The model as it was written: its names, and a formula for each of its values.
 *
 * Whatever can be judged alone is checked as it comes in, and the rest by compiling. A function
 * that fails leaves the model as it was. */
#ifndef FMSS_MODEL_MODEL_H
#define FMSS_MODEL_MODEL_H

#include "base/hash.h"
#include "base/warnings.h"
#include "model/plan/plan_spec.h"
#include "model/syntax/formula.h"
#include "model/syntax/route.h"

#define NOT_FOUND SIZE_MAX

typedef enum symbol_kind {
    SYMBOL_PARAMETER,
    SYMBOL_VARIABLE,
    SYMBOL_DEFINITION,
    SYMBOL_COMPONENT,
    SYMBOL_NETWORK,
    SYMBOL_TABLE /* Of units. Each row is a component, named TABLE.ROW. */
} symbol_kind;

/* What gives a component's states their probabilities. */
typedef enum law_kind {
    NO_LAW,
    BY_RATES,
    BY_PROBABILITIES,
    BY_UNAVAILABILITY,
    BY_SUBSYSTEM
} law_kind;

/* The states of a component that is given by its capacity. */
enum {
    STATE_UP,
    STATE_DOWN
};

/* The first nodes of a network. */
enum {
    NODE_SINK,
    NODE_FIRST_SOURCE
};

/* A name that expressions can use. */
typedef struct symbol {
    const char *name;
    symbol_kind kind;
    position at;
    LIST(size_t) slots; /* Of all its values. */

    LIST(const char *) states; /* Of a component; or the nodes of a network. */
    LIST(position) terminals;  /* Where a network's sink and each of its sources were named. */

    /* For a table: */
    LIST(size_t) rows;
    size_t rows_left_out; /* By `where`. */

    /* For a component: */
    bool is_row;
    bool by_capacity;
    law_kind law;
    fmss_model *submodel; /* BY_SUBSYSTEM; owned. */
    bool guaranteed;      /* Its index is `extension`. */
} symbol;

/* Those before ROLE_MEANING belong to no symbol. */
typedef enum role {
    ROLE_SYSTEM,
    ROLE_DEMAND,
    ROLE_STEP, /* Of a demand table. */
    ROLE_COST, /* Of the plan. */
    ROLE_BUDGET,
    ROLE_MEANING, /* Of a parameter, a variable or a definition. */
    ROLE_COUNT,
    ROLE_UNAVAILABILITY,
    ROLE_PERFORMANCE,
    ROLE_PROBABILITY,
    ROLE_INITIAL,
    ROLE_RATE,
    ROLE_INTERVAL, /* Of maintenance. */
    ROLE_MOVE,     /* The share that maintenance moves. */
    ROLE_LINK,     /* Its capacity. */
    ROLE_TWO_WAY_LINK
} role;

/* Whether such a value goes into the law of a component, and not into the structure. */
static inline bool is_of_law(role held)
{
    return held == ROLE_UNAVAILABILITY || (held >= ROLE_PROBABILITY && held <= ROLE_MOVE);
}

/* Which value of a model is meant. Fields that the role does not use are 0. */
typedef struct target {
    role role;
    size_t owner;      /* A symbol. */
    size_t state, to;  /* A rate, a move or a link leads from `state` to `to`. */
    bool mean_time;    /* The rate is written as its reciprocal. It is the same value either way. */
    bool scales_table; /* Likewise, the demand is written as a factor on the model's loads. */
} target;

typedef struct slot {
    target target;
    formula *value;
} slot;

/* One entry of a scenario. The formula's name says what it changes, as fmss_model_set takes it. */
typedef struct change {
    fmss_change kind;
    formula *value; /* One number, unless it is set. */
} change;

typedef struct scenario {
    const char *name;
    LIST(change) changes;
} scenario;

struct fmss_model {
    arena memory;                                    /* Of all but formulas and submodels. */
    const char *name, *time_unit, *performance_unit; /* Each may be NULL. */
    const char *file;                                /* NULL unless it was read. */
    const char *text;             /* Of that file, decoded. NULL also in a copy. */
    struct amendment *amendments; /* What fmss_model_set has changed since that text. */
    LIST(const char *) files;     /* All that were read, those of subsystems included. */
    position at;
    LIST(symbol) symbols;
    LIST(slot) slots;
    LIST(scenario) scenarios;
    plan_spec plan;
    struct keeper *kept; /* Its system, which even a solve of a const model may set. */
    hash_index symbol_index, state_index, slot_index;
    size_t subsystem_count, subsystem_depth; /* Those within subsystems included. */
    const char *unit_states[2];              /* Of every component with a capacity. */
    warnings remarks;                        /* On the files that were read. */

    /* The rows of a demand table, rising; from malloc. See model_has_demand_table. */
    size_t period_count;
    double *loads;
};

/* ---- model.c: the whole ---------------------------------------------------------------------- */

/* Points `kept` at the model's own copy of `text`, or at NULL for NULL. */
fmss_status model_keep_text(fmss_model *model, const char *text, const char **kept,
                            fmss_error *error);

/* Adds those of `count` paths to the model's files that are new. */
fmss_status model_note_files(fmss_model *model, size_t count, const char *const *paths,
                             fmss_error *error);

/* A copy that shares nothing with the model, and has no scenarios. */
fmss_status model_copy(const fmss_model *model, fmss_model **copy, fmss_error *error);

/* NOWHERE for what a program added. */
place model_place(const fmss_model *model, position at);

/* ---- symbols.c: names ------------------------------------------------------------------------ */

/* Each gives a number, or NOT_FOUND. */
size_t model_find_symbol(const fmss_model *model, const char *name);
size_t model_find_state(const fmss_model *model, size_t owner, const char *name);

/* Finds the next name in a formula from token `*at` on, and moves `*at` past it. False if there is
 * none. The model must have every name that the formula has. */
bool model_next_name(const fmss_model *model, const formula *value, size_t *at, size_t *named);

/* As model_find_symbol and model_find_state, but a name that is not found is refused with the
 * nearest match. */
fmss_status model_need_symbol(const fmss_model *model, const char *name, place where, size_t *found,
                              fmss_error *error);
fmss_status model_need_kind(const fmss_model *model, symbol_kind kind, const char *name,
                            place where, size_t *found, fmss_error *error);
fmss_status model_need_state(const fmss_model *model, size_t owner, const char *name, place where,
                             size_t *found, fmss_error *error);

/* Fills the two states of `which`, which has its role and its owner. */
fmss_status model_need_route(const fmss_model *model, route way, place where, target *which,
                             fmss_error *error);

/* Each appends a name that has no value yet. Lowering the list's count takes it back. */
fmss_status model_declare(fmss_model *model, symbol_kind kind, const char *name, position at,
                          fmss_error *error);
fmss_status model_declare_row(fmss_model *model, size_t table, const char *name, position at,
                              fmss_error *error);
fmss_status model_declare_state(fmss_model *model, size_t owner, const char *name, position at,
                                fmss_error *error);

/* Appends a symbol whose name is known to be good, and keeps its own copy of that. */
fmss_status model_append_symbol(fmss_model *model, symbol added, fmss_error *error);

/* Gives a component that has no states yet the states up and down. */
void model_give_unit_states(fmss_model *model, size_t owner);

/* Such as "parameter". */
const char *symbol_kind_name(symbol_kind kind);

/* ---- slots.c: values ------------------------------------------------------------------------- */

/* Whether both mean one value, however it is written. */
bool same_target(target a, target b);

/* Each is NULL where the model has no such value yet. */
const slot *model_slot(const fmss_model *model, target which);
const formula *model_value(const fmss_model *model, target which);

/* Setting the demand itself puts an end to its table. */
bool model_has_demand_table(const fmss_model *model);

/* The same link, with its ends changed round if it is two-way and the model has it so. */
target model_link_as_written(const fmss_model *model, target link);

/* Refuses a value that its component cannot have, such as a rate beside probabilities. */
fmss_status model_check_target(const fmss_model *model, target which, place where,
                               fmss_error *error);

/* Refuses a variable that is not one distribution, and a distribution anywhere else. */
fmss_status model_check_formula(const fmss_model *model, target which, const formula *value,
                                fmss_error *error);

/* The formula for a value, named as fmss_model_set takes it. The caller frees or stores it. */
fmss_status model_prepare(const fmss_model *model, target which, const source *given, formula **out,
                          fmss_error *error);

/* Takes the formula over, even in failing. Replacing a value never fails. */
fmss_status model_store(fmss_model *model, target which, formula *value, fmss_error *error);

/* Checks, prepares and stores a value that the model must not have yet. */
fmss_status model_add_value(fmss_model *model, target which, position at, const source *given,
                            fmss_error *error);

#endif
