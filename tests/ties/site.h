/* Seeded random plants whose units depend on each other. One unknown, x, moves several rates, and
 * another, y, moves the chances of starts and of maintenance. */
#ifndef FMSS_TESTS_TIES_SITE_H
#define FMSS_TESTS_TIES_SITE_H

#include "tests/support/check.h"

enum {
    MOST_KINDS = 4,
    MOST_SITE_UNITS = 5,
    MOST_COPIES = 3,
    MOST_TASKS = 2,
    KIND_STATES = 3, /* At most. The first is the best, and the second is the first mode. */
    NOBODY = MOST_KINDS
};

/* Of both unknowns. */
#define X_LOW 0.6
#define X_PEAK 1.0
#define X_HIGH 1.5

/* Tasks count their times in these, and repeat after so many. */
#define SHIFT 0.5
#define SHIFTS_A_PERIOD 4

typedef struct site_point {
    double x, y;
} site_point;

typedef struct site_task {
    size_t every, first, duration;
    size_t targets[KIND_STATES]; /* For each state, where it sends a share of the units. */
    double shares[KIND_STATES];  /* One below 1 is multiplied by y. */
} site_task;

typedef struct site_kind {
    size_t count, state_count;
    bool in_train, by_modes;
    double performance[KIND_STATES], rates[KIND_STATES][KIND_STATES];
    bool failure_by_x, repair_by_x; /* Those rates are multiplied by it. */
    size_t watches; /* Each unit of that kind that is not sound speeds its failures. */
    bool crew[KIND_STATES], spare[KIND_STATES];
    double beta;
    bool struck;           /* By the common cause. */
    bool starts_by_chance; /* A quarter of its units start in the first mode. */
    size_t task_count;
    site_task tasks[MOST_TASKS];
} site_kind;

/* Of the blocks. The trains together are one, and each other kind is one. */
typedef enum site_shape {
    FIRST_AND_SUM, /* The first is in series with the rest, */
    FIRST_AND_BEST,
    IN_SERIES,
    SECOND_HIGHEST, /* Among them and a 1. */
    UNBALANCED,     /* The size of their alternating sum, which is not monotone. */
    SITE_SHAPES
} site_shape;

typedef struct site {
    size_t kind_count, trains;
    site_kind kinds[MOST_KINDS];
    size_t crews, stock;
    bool by_priority;
    double lead_time, cause_rate;

    /* One more runs while the kind that it backs up has a unit that is not sound. */
    size_t standby, running, backs_up;
    double start_failure, dormant; /* The first is multiplied by y. */

    bool trains_in_series, maintained;
    site_shape shape;
    double demand;
} site;

/* It has the `most` units, which are at least 3, or one less. */
site draw_site(uint64_t seed, size_t most, bool maintained);
void write_site(const site *plant, char *text, size_t size);

#endif
