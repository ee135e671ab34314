/* One measure less another, bounded as a whole. */
#ifndef FMSS_MEASURE_COMPOUND_DIFFERENCE_H
#define FMSS_MEASURE_COMPOUND_DIFFERENCE_H

#include "measure/kind.h"
#include "measure/measure.h"

/* Their systems have the unknowns of the request's. Each gives one number, with a gradient and an
 * enclosure. Neither has fuzzy performances, or reads a part with a unit sum. */
fmss_status difference_make(const measure_request *request, const measure *first,
                            const measure *second, const measure **out);

#endif
