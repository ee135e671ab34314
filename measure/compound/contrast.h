/* A contrast sets a measure of one system against that of another, which differs in one component.
 * Birnbaum's measure, the improvement and the ratios of a loss are all contrasts. */
#ifndef FMSS_MEASURE_COMPOUND_CONTRAST_H
#define FMSS_MEASURE_COMPOUND_CONTRAST_H

#include "measure/kind.h"
#include "measure/measure.h"

/* From the worst that can be done to a component to the best. The held ones are of one unit. */
typedef enum holding {
    HELD_WORST,
    AS_IT_IS,
    HELD_BEST,
    NEVER_FAILING
} holding;

typedef enum contrast_form {
    DIFFERENCE_OF, /* upper - lower */
    RATIO_OF,      /* upper / lower, of measures that are not negative */
    SHARE_OF       /* 1 - upper / lower */
} contrast_form;

typedef struct contrast {
    const char *name;
    contrast_form form;
    holding of[2];      /* The lower and the upper. */
    bool of_complement; /* 1 less the measure stands in its place. */
} contrast;

/* The measures of the two systems. */
typedef struct held_pair {
    const measure *in[2];
    const measure *change; /* NULL, or their contrast, if that is the improvement. */
} held_pair;

/* Whether neither system is the one as it is. */
static inline bool holds_both(contrast how)
{
    return how.of[LOWER] != AS_IT_IS && how.of[UPPER] != AS_IT_IS;
}

static inline bool is_with_never_failing(contrast how)
{
    return how.of[LOWER] == NEVER_FAILING || how.of[UPPER] == NEVER_FAILING;
}

/* Encloses it for two measures in these intervals. NaN for 0 / 0, and for two infinite times. */
interval contrast_range(contrast how, const interval ends[2]);

/* That of one pair, which is proved not to pass `limits`. */
fmss_status contrast_of_pair(const measure_request *request, contrast how, held_pair pair,
                             interval limits, const measure **out);

/* That of `count` subjects, as one measure, which takes the performances from its points too. The
 * first subjects are the system's parts. Given the `usual` measure of a kind that is an
 * expectation, one backward pass gives all of those, and it has a gradient; never failing is then
 * being held in the best state. Else it takes a pair for each subject, and gives 0 for one of
 * NULLs. */
fmss_status contrast_of_all(const measure_request *request, contrast how, size_t count,
                            const measure *usual, const held_pair *held, const measure **out);

#endif
