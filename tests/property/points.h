/* Points of a toy model's box at one level. At each, every distribution sums to one. */
#ifndef FMSS_TESTS_PROPERTY_POINTS_H
#define FMSS_TESTS_PROPERTY_POINTS_H

#include "fmss/fmss.h"
#include "tests/property/brute_force.h"

/* Each unknown lies at an end of its cut with the chance `at_ends`, and else anywhere in it. */
toy_point random_point(const toy_model *model, double alpha, double at_ends, uint64_t *seed);

/* `point` with one unknown drawn again. */
toy_point random_neighbour(const toy_model *model, double alpha, toy_point point, uint64_t *seed);

/* The point that a row names for one of its bounds; what it leaves out is drawn at random. Fails
 * the test unless the point is in the box. */
toy_point witness_point(const toy_model *model, const fmss_row *row, side bound, uint64_t *seed);

#endif
