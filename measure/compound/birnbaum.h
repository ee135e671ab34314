/* The Birnbaum measure of a part: a measure with one of its units held in the best state, less that
 * with it held in the worst. */
#ifndef FMSS_MEASURE_COMPOUND_BIRNBAUM_H
#define FMSS_MEASURE_COMPOUND_BIRNBAUM_H

#include "measure/catalog.h"
#include "measure/measure.h"

/* For each part, how an expression moves as one of its units goes from the worst state to the best,
 * whatever the states of the others and the unknowns are. */
fmss_status birnbaum_signs(const measure_request *request, expr root, trend **out);

/* That of one part, for a kind whose reward has no divisor. It is the expectation of a difference,
 * which is composed whole or else by its parts. */
fmss_status birnbaum_of_part(const measure_kind *kind, const measure_request *request, size_t part,
                             bool whole, const measure **out);

#endif
