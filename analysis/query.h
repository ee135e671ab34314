/* What a solve is asked for. */
#ifndef FMSS_ANALYSIS_QUERY_H
#define FMSS_ANALYSIS_QUERY_H

#include "base/arena.h"

typedef enum measure_id {
    AVAILABILITY,
    UNAVAILABILITY,
    STATE_PROBABILITY,
    STATE_PERFORMANCE,
    STATE_SHARE,
    PERFORMANCE,
    DEFICIENCY,
    ADEQUACY_CDF,
    LOLE,
    EENS,
    MEAN_AVAILABILITY,
    FREQUENCY,
    RELIABILITY,
    MTTF,
    STATE_PROBABILITY_VARIANCE,
    STATE_PROBABILITY_CDF,
    STATE_PROBABILITY_QUANTILE,
    STATE_PERFORMANCE_VARIANCE,
    STATE_PERFORMANCE_CDF,
    STATE_PERFORMANCE_QUANTILE,
    MEASURE_COUNT
} measure_id;

typedef enum method {
    TRIANGULAR,
    NORMALIZED,
    UNIT_SUM,
    CUT_RATIO,
    ARITHMETIC,
    EXTENSION,
    HYBRID,
    PROBABILISTIC,
    UNCERTAIN,
    METHOD_COUNT
} method;

/* A measure and the method that is to give it. */
typedef struct assignment {
    measure_id quantity;
    method way;
    bool asked; /* Else the method is a default, and may be left out. */
} assignment;

const char *measure_name(measure_id quantity);
const char *method_name(method way);

/* Numbers in the order asked, without repeats. */
typedef struct axis {
    size_t count;
    const double *values;
    double *owned; /* The values, where the query is to free them. */
} axis;

struct fmss_query {
    size_t measure_count, method_count; /* None means the default. */
    measure_id measures[MEASURE_COUNT];
    method methods[METHOD_COUNT];
    LIST(const char *) scenarios; /* As asked; none means the base case. */
    arena memory;                 /* Of the scenarios. */
    axis times, levels;
    axis at; /* Empty for the default. */
    uint64_t samples, seed;
    fmss_integrator integrator;
    fmss_optimizer optimizer;
    size_t threads;
    size_t budget; /* Of a generating function; 0 for the usual one. */
    bool explain;
    fmss_progress progress;
    void *progress_context;
};

fmss_query query_default(void);

/* A copy that asks for one measure by one method, with no witnesses. It borrows the rest. */
fmss_query query_narrowed(const fmss_query *query, measure_id quantity, method way);

/* The levels 0, 0.1, ..., 1. */
axis tenths(void);

#endif
