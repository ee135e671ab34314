/* FMSS_TEST_SCALE multiplies the number of random models that a test tries, and FMSS_TEST_SEED is
 * the seed of the first. */
#ifndef FMSS_TESTS_SUPPORT_SEEDS_H
#define FMSS_TESTS_SUPPORT_SEEDS_H

#include "tests/support/check.h"

typedef struct seed_range {
    uint64_t first, end;
} seed_range;

/* For a test that usually tries `count` models. */
seed_range seeds_for(size_t count);

#endif
