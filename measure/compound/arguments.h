/* The default arguments of a distribution function. */
#ifndef FMSS_MEASURE_COMPOUND_ARGUMENTS_H
#define FMSS_MEASURE_COMPOUND_ARGUMENTS_H

#include "base/arena.h"
#include "base/axis.h"
#include "fuzzy/interval.h"

/* 101 round numbers that span `range`. */
fmss_status arguments_spanning(interval range, arena *memory, axis *out, fmss_error *error);

#endif
