/* The model as it was written: its names, and a formula for each of its values.
 *
 * Whatever can be judged alone is checked as it comes in, and the rest by compiling. A function
 * that fails leaves the model as it was. */
#ifndef FMSS_MODEL_MODEL_H
#define FMSS_MODEL_MODEL_H

#include "base/hash.h"
#include "base/warnings.h"
#include "fuzzy/interval.h"
#include "model/subsystem_index.h"
#include "model/syntax/formula.h"
#include "model/syntax/signs.h"

#define NOT_FOUND SIZE_MAX

typedef enum symbol_kind {
    SYMBOL_PARAMETER,
    SYMBOL_VARIABLE,
    SYMBOL_DEFINITION,
    SYMBOL_COMPONENT,
    SYMBOL_NETWORK,
    SYMBOL_TABLE, /* Of units. Each row is a component, named TABLE.ROW. */
    SYMBOL_TRAIN,

    /* No expression can use these, and so they are named crews.NAME, stores.NAME and
     * common_causes.NAME. */
    SYMBOL_CREW,
    SYMBOL_STORE,
    SYMBOL_CAUSE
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

/* A name that is looked up when the model is compiled. */
typedef struct name_mention {
    const char *name; /* As written. */
    position at;
} name_mention;

#define EVERY_STATE SIZE_MAX

/* The crew or the store of a component. That of one state goes before that of EVERY_STATE. */
typedef struct unit_supply {
    symbol_kind kind;
    size_t state;
    name_mention of;
} unit_supply;

typedef struct named_move {
    name_mention from, to;
} named_move;

/* A named thing of the model. */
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
    subsystem_index index;
    bool by_modes; /* Its first state is up, and each of the others is a mode. */
    LIST(unit_supply) supplies;

    bool by_priority;           /* For a crew. */
    LIST(name_mention) members; /* For a common cause, */
    LIST(named_move) moves;     /* which may have none of these. */
} symbol;

typedef enum role {
    ROLE_SYSTEM,
    ROLE_DEMAND,
    ROLE_STEP, /* Of a demand table. */
    ROLE_COST, /* Of the plan. */
    ROLE_BUDGET,
    ROLE_JUDGE, /* The judge_key `to` of the cost; or of an aim, whose number from 1 is `state`. */
    ROLE_MEANING, /* Of a parameter, a variable, a definition or a train. */
    ROLE_COUNT,   /* Of a component, a train or a crew. */
    ROLE_UNAVAILABILITY,
    ROLE_PERFORMANCE,
    ROLE_PROBABILITY,
    ROLE_INITIAL,
    ROLE_RATE,
    ROLE_INTERVAL, /* Of a task of maintenance, as are the next four. */
    ROLE_FIRST,
    ROLE_DURATION,
    ROLE_RENEWS, /* 1 or 0. */
    ROLE_MOVE,   /* The share that it moves. */
    ROLE_LINK,   /* Its capacity. */
    ROLE_TWO_WAY_LINK,
    ROLE_RUNNING, /* Of a component's standby, as are the next two. */
    ROLE_START_FAILURE,
    ROLE_DORMANT,
    ROLE_BETA,
    ROLE_STOCK, /* Of a store, as is the next. */
    ROLE_LEAD_TIME,
    ROLE_CAUSE_RATE,

    /* These are words, which their symbol keeps, and have no slot: */
    ROLE_CREW, /* Of one state or of EVERY_STATE, as is the next. */
    ROLE_SPARE,
    ROLE_ORDER,
    ROLE_MEMBERS,
    ROLE_CAUSE_MOVES
} role;

static inline bool is_in_words(role held)
{
    return held >= ROLE_CREW;
}

/* Such a value is no part of the system. */
static inline bool is_of_plan(role held)
{
    return held >= ROLE_COST && held <= ROLE_JUDGE;
}

static inline bool takes_whole_number(role held)
{
    return held == ROLE_COUNT || held == ROLE_STOCK || held == ROLE_RUNNING;
}

/* Whether such a value belongs to a symbol. */
static inline bool has_owner(role held)
{
    return held >= ROLE_MEANING;
}

static inline bool is_of_task(role held)
{
    return held >= ROLE_INTERVAL && held <= ROLE_MOVE;
}

/* Whether such a value goes into the law of a component, and not into the structure. */
static inline bool is_of_law(role held)
{
    return held == ROLE_UNAVAILABILITY || (held >= ROLE_PROBABILITY && held <= ROLE_MOVE);
}

/* The same, or it is a named value, which perhaps only laws use. */
static inline bool may_be_of_law(role held)
{
    return held == ROLE_MEANING || is_of_law(held);
}

/* Which value of a model is meant. Fields that the role does not use are 0. */
typedef struct target {
    role role;
    size_t owner;      /* A symbol. */
    size_t state, to;  /* A rate, a move or a link leads from `state` to `to`. */
    size_t task;       /* Of maintenance, from 0. */
    bool mean_time;    /* The rate is written as its reciprocal. It is the same value either way. */
    bool drawn;        /* That time is written as "life" or "repair_time": one distribution. */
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

/* A name that fmss_model_set was given: for a report to repeat, and to find its value again. */
typedef struct amendment {
    const char *name;
    fmss_value value;
    LIST(char) text;   /* Room for that of the value. */
    size_t turn;       /* When it was last set, from 1 on; or 0. */
    target meant;      /* The one value that the name means, */
    size_t slot_count; /* while the model has so many; or 0. */
} amendment;

/* One for each name. A zeroed log is empty. */
typedef struct amendment_log {
    arena memory;
    LIST(amendment) all;
    hash_index index;
    size_t turns;
} amendment_log;

/* A value that a plan may choose. */
typedef struct choice {
    const char *name; /* As fmss_model_set takes it. */
    position at;
    size_t count; /* Of values; 0 where any number of the range will do. */
    const double *values;
    interval range;
} choice;

/* Where a cost or an aim is judged. */
typedef enum judge_key {
    JUDGE_ALPHA,
    JUDGE_TIME,
    JUDGE_WINDOW,
    JUDGE_KEY_COUNT
} judge_key;

/* The analysis knows the measures and the methods, and judges their names. */
typedef struct aim {
    fmss_aim kind;
    const char *measure, *method;      /* The method may be NULL. */
    double limit, alpha, time, window; /* A slot of ROLE_JUDGE goes before the last three. */
    position at, measure_at, method_at;
} aim;

/* Its cost and its budget are values of the model. */
typedef struct plan_spec {
    position at;
    LIST(choice) choices;
    LIST(aim) aims;
} plan_spec;

static inline bool is_requirement(fmss_aim kind)
{
    return kind == FMSS_AT_LEAST || kind == FMSS_AT_MOST;
}

struct fmss_model {
    arena memory;                                    /* Of all but formulas and submodels. */
    const char *name, *time_unit, *performance_unit; /* Each may be NULL. */
    const char *file;                                /* NULL unless it was read. */
    const char *text; /* Of that file, decoded. NULL also in a copy. */
    amendment_log amendments;
    LIST(const char *) files; /* All that were read, those of subsystems included. */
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

/* Points `kept` at the model's own copy of `text`, or at NULL for NULL. */
fmss_status model_keep_text(fmss_model *model, const char *text, const char **kept,
                            fmss_error *error);

/* Adds those of `count` paths to the model's files that are new. */
fmss_status model_note_files(fmss_model *model, size_t count, const char *const *paths,
                             fmss_error *error);

/* NOWHERE for what a program added. */
place model_place(const fmss_model *model, position at);

#endif
