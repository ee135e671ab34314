/* One component's Birnbaum measure at single points, from two solves each. It serves the measures
 * that come by no circuit. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_BIRNBAUM_SOLVES_H
#define FMSS_ANALYSIS_IMPORTANCE_BIRNBAUM_SOLVES_H

#include "analysis/importance/importance_study.h"

typedef struct solved_point {
    const double *point;
    interval value;
} solved_point;

/* Start from the first four fields. It lives in the worker's task. */
typedef struct birnbaum_solver {
    const importance_study *asked;
    worker *w;
    size_t time, component;
    LIST(solved_point) solved; /* With few unknowns, the same corners come up again and again. */
    bool enclosed;             /* Some solve was. */
} birnbaum_solver;

/* `point` lies in the worker's box, and must last as long as the solver. */
fmss_status birnbaum_solve(birnbaum_solver *solver, const double *point, interval *out);

#endif
