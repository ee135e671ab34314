/* The samplers. Each is exact: an inversion, or a rejection method. */
#ifndef FMSS_FUZZY_DRAW_H
#define FMSS_FUZZY_DRAW_H

#include "fuzzy/distribution.h"
#include "fuzzy/random.h"

double distribution_draw(const distribution *variable, stream *numbers);

/* A draw from the density that a fuzzy number's membership function is once rescaled. */
double fuzzy_draw(const fuzzy_number *number, stream *numbers);

#endif
