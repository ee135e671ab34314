/* What a measure comes to over some draws. */
#ifndef FMSS_ANALYSIS_SAMPLING_TALLY_H
#define FMSS_ANALYSIS_SAMPLING_TALLY_H

#include "base/sort.h"
#include "ugf/expectation.h"

/* How one measure is tallied. A tally is `size` doubles, which start as zero. */
typedef struct tally_form {
    size_t size, threshold_count;
    keyed *thresholds; /* In rising order. */
} tally_form;

typedef struct estimate {
    double value;
    double error; /* 0 if every draw gave the same. */
} estimate;

fmss_status tally_form_make(reward measured, arena *memory, tally_form *out, fmss_error *error);

/* False if one of the values is not finite, or is too large to be tallied. */
bool tally_add(const tally_form *form, size_t count, const double *values, double *tally);

void tally_merge(const tally_form *form, const double *from, double *into);

/* Fills one estimate for each of the measure's numbers. */
void tally_read(const tally_form *form, const double *tally, estimate *out);

#endif
