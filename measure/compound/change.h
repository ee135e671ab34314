/* The change in a measure from one case of a system to another, which has the same unknowns. It is
 * a formula that also knows what the two have in common. */
#ifndef FMSS_MEASURE_COMPOUND_CHANGE_H
#define FMSS_MEASURE_COMPOUND_CHANGE_H

#include "markov/change.h"
#include "measure/kind.h"
#include "measure/measure.h"

typedef struct case_pair {
    const measure_kind *kind;
    const measure *from, *to; /* Of that kind. */
    bool is_fall;             /* The change is the first less the second. */
} case_pair;

typedef struct case_change {
    case_pair of;
    const trend *trends; /* By each unknown. */

    /* NULL, unless the cases differ in nothing but some parts' laws. It is then the expectation
     * that the first measure is, or is in the limit if that is a mean. */
    const measure *momentary;
    const process_change *laws; /* For each part. */
} case_change;

/* The request's system is as for any formula. The caller has proved that it cannot pass `limits`.
 * Both terms see the same performances. */
fmss_status change_make(const measure_request *request, case_pair cases, interval limits,
                        const char *name, const measure **out);

#endif
