/* How much of a fuzzy adequacy meets the demand. */
#ifndef FMSS_ANALYSIS_SHARE_H
#define FMSS_ANALYSIS_SHARE_H

#include "analysis/study.h"

/* The part that meets the demand and the part that misses it. They sum to one, and each is worked
 * out on its own, so that a small one keeps its digits. */
typedef struct share_parts {
    double parts[2]; /* By AVAILABILITY and UNAVAILABILITY. */
} share_parts;

typedef struct share {
    share_parts by_area;   /* Of the membership area above the level. */
    share_parts by_length; /* Of the cut at the level. */
    caveat caveats;
} share;

/* The share of each case of the study's states, by case and then by level. */
fmss_status shares_find(study *s, const share **out);

#endif
