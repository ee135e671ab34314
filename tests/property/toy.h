/* A model small enough to enumerate, as plain data. The library sees only its text, and the brute
 * force only this. */
#ifndef FMSS_TESTS_PROPERTY_TOY_H
#define FMSS_TESTS_PROPERTY_TOY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MAX_STATES = 4,
    MAX_COMPONENTS = 4,
    MAX_COPIES = 3,
    MAX_JOINT_STATES = 96,
    MAX_UNKNOWNS = 96,
    MAX_ARGUMENTS = 3,
    MAX_NODES = 32,
    NAME_SIZE = 48,
    TEXT_SIZE = 8192
};

/* A trapezoid, under the name that a witness gives it. */
typedef struct toy_unknown {
    char name[NAME_SIZE];
    double points[4];
} toy_unknown;

/* Above every parameter, so that no value is negative. */
#define PARAMETER_CEILING 2.5

typedef enum value_form {
    CONSTANT, /* number */
    OWN,      /* An unknown that is written in place. */
    RISING,   /* number * parameter */
    FALLING,  /* number * (ceiling - parameter) */
    HUMP      /* number * parameter * (ceiling - parameter) */
} value_form;

typedef struct toy_value {
    value_form form;
    double number;
    size_t unknown;
} toy_value;

typedef enum component_form {
    BY_RATES,
    BY_PROBABILITIES,
    UNIT_BY_RATES,
    UNIT_BY_MEAN_TIMES,    /* `rate` holds the rates' reciprocals. */
    UNIT_BY_UNAVAILABILITY /* Which is `weight[DOWN]`. */
} component_form;

/* The states of a unit. */
enum {
    DOWN,
    UP
};

typedef struct toy_component {
    char name[8];
    component_form form;
    size_t copies, state_count;
    const char *const *state_names;
    toy_value performance[MAX_STATES];
    toy_value rate[MAX_STATES][MAX_STATES];
    toy_value weight[MAX_STATES]; /* The states' probabilities; in a chain, those at time 0. */
    bool listed;                  /* The text has lists in place of maps. */
    bool starts_by_default;       /* The text has no `initial`. */
} toy_component;

typedef enum node_kind {
    SERIES,
    PARALLEL,
    BEST,
    STAGES,
    K_OF_N,
    DIFFERENCE,
    DISTANCE,
    COMPONENT,
    VALUE
} node_kind;

typedef struct toy_node {
    node_kind kind;
    size_t argument_count, arguments[MAX_ARGUMENTS];
    size_t k, component;
    toy_value value;
    bool defined; /* The text gives it a name under `definitions`. */
} toy_node;

typedef struct toy_model {
    size_t parameter_count; /* The first unknowns are the parameters. */
    size_t unknown_count, component_count, node_count;
    toy_unknown unknowns[MAX_UNKNOWNS];
    toy_component components[MAX_COMPONENTS];
    toy_node nodes[MAX_NODES];
    size_t system, demand; /* Nodes. */
} toy_model;

typedef enum toy_kind {
    ANY_MODEL,
    CRISP_MODEL,
    /* Every performance pulls the system one way, whatever the other states, and the demand is a
     * plain value. Interval arithmetic then gives each joint state's true cut. */
    SIMPLE_MODEL
} toy_kind;

/* The same seed and kind always give the same model. */
void toy_generate(uint64_t seed, toy_kind kind, toy_model *model);

/* Writes the model's file into `text`, which holds TEXT_SIZE characters. */
void toy_write(const toy_model *model, char *text);

#endif
