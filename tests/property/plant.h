/* Stages of multi-state machines in series, and one question about them, as plain data. The library
 * sees only its text. The brute force sees only this, and shares nothing with the library. */
#ifndef FMSS_TESTS_PROPERTY_PLANT_H
#define FMSS_TESTS_PROPERTY_PLANT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "tests/property/exponential.h"

enum {
    MOST_MACHINES = 20,
    MOST_MOVES = 10,
    MOST_VALUES = 90,
    MOST_STAGE_STATES = 64, /* Where a measure needs a stage's joint chain. */
    FULL_OUTPUT = 12        /* Of a machine. Its states share this evenly, in whole numbers. */
};

/* A rate is a factor times one of these, where x and y are two of the plant's values. */
typedef enum rate_form {
    OF_X,
    OF_X_SQUARED,
    OF_X_OVER_Y,
    OF_EXP_X,
    OF_WEIBULL /* The hazard of the shape x and the life y. */
} rate_form;

typedef struct machine_move {
    size_t from, to;
    rate_form form;
    double factor;
    size_t x, y;
} machine_move;

/* It starts in its last state, which is the best. One with no moves has fuzzy probabilities. */
typedef struct machine {
    size_t state_count, copies, stage;
    size_t move_count;
    machine_move moves[MOST_MOVES];
    size_t first_chance; /* The value that is the probability of state 0. The others follow. */
} machine;

typedef enum plant_measure {
    PLANT_AVAILABILITY,
    PLANT_UNAVAILABILITY,
    PLANT_MEAN_AVAILABILITY,
    PLANT_FREQUENCY,
    PLANT_RELIABILITY,
    PLANT_MTTF
} plant_measure;

typedef struct plant {
    size_t value_count, machine_count, stage_count;
    double triangles[MOST_VALUES][3]; /* Value i is the parameter `xi`. */
    machine machines[MOST_MACHINES];
    size_t demand, ceiling; /* A stage works from the one output to the other; 0 is no ceiling. */
    bool ages;
    double period; /* Of a maintenance that takes state 1 to the best; or 0. */
    plant_measure measure;
    double time;
} plant;

typedef struct plant_point {
    double values[MOST_VALUES];
} plant_point;

typedef struct span {
    double low, high;
} span;

static inline size_t machine_output(const machine *m, size_t state)
{
    return FULL_OUTPUT * state / (m->state_count - 1);
}

static inline bool stage_works(const plant *p, size_t output)
{
    return output >= p->demand && (p->ceiling == 0 || output <= p->ceiling);
}

void plant_write(const plant *p, FILE *stream);

double move_rate(const machine_move *move, const plant_point *at, double age);

/* The measure at a point, to about eight digits. */
double plant_value(const plant *p, const plant_point *at);

/* The same from each stage's joint chain, for any measure and any rates, but not in the limit. */
double plant_integrate(const plant *p, const plant_point *at);

plant_point plant_peak(const plant *p);

/* The least and the greatest value that local searches find in the cuts at a level. */
span plant_search(const plant *p, double alpha, uint64_t seed);

#endif
