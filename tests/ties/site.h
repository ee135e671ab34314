/* Seeded random plants whose units depend on each other. One unknown, x, moves several values. */
#ifndef FMSS_TESTS_TIES_SITE_H
#define FMSS_TESTS_TIES_SITE_H

#include "tests/support/check.h"

enum {
    MOST_KINDS = 4,
    MOST_SITE_UNITS = 6,
    KIND_STATES = 3, /* At most. The first is the best, and the second is the first mode. */
    NOBODY = MOST_KINDS
};

#define X_LOW 0.6
#define X_PEAK 1.0
#define X_HIGH 1.5

typedef struct site_kind {
    size_t count, state_count;
    bool in_train, by_modes;
    double performance[KIND_STATES], rates[KIND_STATES][KIND_STATES];
    bool failure_by_x, repair_by_x; /* Those rates are multiplied by it. */
    size_t watches; /* Each unit of that kind that is not sound speeds its failures. */
    bool crew[KIND_STATES], spare[KIND_STATES];
    double beta;
    bool struck; /* By the common cause. */
} site_kind;

typedef struct site {
    size_t kind_count, trains;
    site_kind kinds[MOST_KINDS];
    size_t crews, stock;
    bool by_priority;
    double lead_time, cause_rate;

    /* One more runs while the kind that it backs up has a unit that is not sound. */
    size_t standby, running, backs_up;
    double start_failure, dormant; /* The first is multiplied by x. */

    /* The trains side by side are one block, and each other kind is one. The first block is in
     * series with the rest, which are summed, or of which the best counts. */
    bool sums;
    double demand;
} site;

site draw_site(uint64_t seed);
void write_site(const site *plant, char *text, size_t size);

#endif
