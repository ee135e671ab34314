/* Seeded random plants under shared crews, and a brute force that tells every unit apart. It solves
 * their joint chain by elimination, and so knows nothing of a product form. */
#ifndef FMSS_TESTS_PRODUCT_CREWED_H
#define FMSS_TESTS_PRODUCT_CREWED_H

#include "tests/support/solve.h"

enum {
    KINDS = 4, /* The components a, b, c and d. The structure never reads the last. */
    MOST_MODES = 2,
    CREWS = 2,
    NO_CREW = CREWS,

    /* A point has each mode's failure rate, and then its repair time. */
    VALUES = KINDS * MOST_MODES * 2
};

typedef struct crewed_kind {
    size_t count, mode_count; /* The count is of all trains together. */
    double up, capacities[MOST_MODES];
    size_t crews[MOST_MODES];
} crewed_kind;

typedef struct crewed_plant {
    const struct crewed_shape *shape;
    crewed_kind kinds[KINDS];
    size_t crew_counts[CREWS];
    double demand;
    double low[VALUES], peak[VALUES], high[VALUES]; /* All 0 for a mode that is none. */
    char names[VALUES][8];
    char text[4000];
} crewed_plant;

void draw_crewed_plant(uint64_t *seed, crewed_plant *out);

/* A corner, or a point within. */
void draw_crewed_point(const crewed_plant *plant, uint64_t *seed, bool corner, double *point);

/* One unit of a kind never moves. */
typedef struct crewed_hold {
    size_t kind; /* KINDS for none. */
    bool best;
} crewed_hold;

#define NO_HOLD ((crewed_hold){KINDS, false})

/* The steady "unavailability" or "performance". */
double crewed_measure(const crewed_plant *plant, const char *measure, const double *point,
                      crewed_hold held);

#endif
