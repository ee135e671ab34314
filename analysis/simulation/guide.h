/* The witnesses of a cheaper model: the same system with its ties cut, by `extension`. */
#ifndef FMSS_ANALYSIS_SIMULATION_GUIDE_H
#define FMSS_ANALYSIS_SIMULATION_GUIDE_H

#include "analysis/bound/sweep.h"
#include "analysis/study.h"

typedef struct guide {
    compiled_system system;
    const measure *f; /* NULL if there is none. */
    bool is_true;     /* There were no ties to cut, and no mean stands in for a quantile. */
} guide;

/* `at` has the arguments of a distribution function. The guide must not move from now on. */
fmss_status guide_open(study *s, const measure_kind *kind, axis at, guide *out);

/* Its witnesses over one box. */
typedef struct guidance {
    box_table cuts;
    sweep found;
    bool is_given;
} guidance;

/* A true guide is asked at the times, or at a few dozen among them; any other at the last.
 * `cuts` has those times and one level. */
fmss_status guide_ask(study *s, guide *g, const box_table *cuts, arena *memory, guidance *out);

/* The witness that it has nearest to a time. */
const extremum *guidance_at(const guidance *given, size_t subject, double time, side end);

#endif
