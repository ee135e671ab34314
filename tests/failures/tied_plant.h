/* Small random plants with every kind of tie, and their failures by a brute force that tells all
 * units apart and shares no code with the library. */
#ifndef FMSS_TESTS_FAILURES_TIED_PLANT_H
#define FMSS_TESTS_FAILURES_TIED_PLANT_H

#include "tests/support/check.h"

enum {
    KINDS = 3,
    MODES = 2,
    MOST_PLANT_UNITS = 6
};

/* A component. Its first mode delivers nothing, and its second a part of the capacity. */
typedef struct unit_kind {
    int count, mode_count;
    bool in_train, needs_crew, needs_spare, is_struck, starts_by_chance;
    double capacity, failure[MODES], repair[MODES], beta;
    double stress; /* Each unit of the first kind in its first mode adds this share to a failure. */
    int running;   /* 0 without a standby. */
    bool covers;   /* One more must run for each such unit. */
    double dormant;
} unit_kind;

typedef enum plant_shape {
    IN_SERIES,
    IN_PARALLEL,
    SECOND_HIGHEST,
    UNBALANCED, /* It is not monotone. */
    PLANT_SHAPES
} plant_shape;

typedef struct tied_plant {
    unit_kind kinds[KINDS];
    int train_count, stock;
    bool by_priority, trains_in_series;
    plant_shape shape;
    double flood, demand;
} tied_plant;

/* The model's unknowns: a factor on the first kind's failures, and the chance of a failed start. */
typedef struct plant_point {
    double wear, no_start;
} plant_point;

extern const plant_point LEAST_POINT, PEAK_POINT, GREATEST_POINT;

tied_plant draw_plant(uint64_t *seed);
void write_plant(const tied_plant *plant, size_t size, char *text);

typedef struct failure_figures {
    double reliability, frequency; /* At the time. */
    double mttf, steady_frequency;
} failure_figures;

failure_figures brute_failures(const tied_plant *plant, plant_point at, double time);

#endif
