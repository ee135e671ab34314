/* What a solve is asked for. */
#ifndef FMSS_ANALYSIS_QUERY_H
#define FMSS_ANALYSIS_QUERY_H

#include "measure/catalog.h"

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
    SIMULATION,
    METHOD_COUNT
} method;

/* A measure and the method that is to give it. */
typedef struct assignment {
    measure_id quantity;
    method way;
    bool asked; /* Else the method is a default, and may be left out. */
} assignment;

const char *method_name(method way);

/* The methods in the order in which people are shown them, with the guarantee first. */
static inline method method_shown(size_t rank)
{
    return rank == 0 ? EXTENSION : (method)(rank <= EXTENSION ? rank - 1 : rank);
}

/* The lists of fmss_importance. */
typedef enum quantity_id {
    BIRNBAUM,
    DERIVATIVE,
    WIDTH_REDUCTION,
    IMPROVEMENT,
    FUSSELL_VESELY,
    RAW,
    RRW,
    QUANTITY_COUNT
} quantity_id;

const char *quantity_name(quantity_id quantity);

static inline bool quantity_is_ratio(quantity_id quantity)
{
    return quantity > IMPROVEMENT;
}

struct fmss_query {
    size_t measure_count, method_count, quantity_count; /* None means the default. */
    measure_id measures[MEASURE_COUNT];
    method methods[METHOD_COUNT];
    quantity_id quantities[QUANTITY_COUNT];
    LIST(const char *) scenarios; /* As asked; none means the base case. */
    arena memory;                 /* Of the scenarios. */
    axis times, levels;
    axis at;       /* Empty for the default. */
    double window; /* As in a measure_request. */
    uint64_t samples, seed;
    bool has_samples; /* Else `simulation` runs as many histories as its work allows. */
    fmss_integrator integrator;
    fmss_optimizer optimizer;
    double tolerance, effort;
    size_t threads;
    bool explain;
    bool difference;    /* Each scenario gives its measures less those of the base case. */
    bool simulates;     /* The default method is `simulation`, as no other serves. */
    bool attained_only; /* No work goes into safe ends. */
    bool may_leave_out; /* Its method counts as a default one. */
    fmss_progress progress;
    void *progress_context;
};

fmss_query query_default(void);

/* A copy that asks for one measure by one method, with no witnesses. It borrows the rest. */
fmss_query query_narrowed(const fmss_query *query, measure_id quantity, method way);

/* For an analysis that gives no differences. The query may be NULL. */
fmss_status query_refuse_difference(const fmss_query *query, fmss_error *error);

/* The place of FMSS_MEAN among the levels, or their number. */
size_t query_mean_level(const fmss_query *query);

static inline bool query_wants_mean(const fmss_query *query)
{
    return query_mean_level(query) < query->levels.count;
}

/* The times of a measure's rows. Those of one that belongs to no time say `steady`. */
axis query_times_of(const fmss_query *query, measure_id quantity);

/* The levels 0, 0.1, ..., 1. */
axis tenths(void);

/* The levels 0 and 1. */
axis ends_of_levels(void);

#endif
