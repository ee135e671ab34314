/* The table of measures. */
#ifndef FMSS_MEASURE_CATALOG_H
#define FMSS_MEASURE_CATALOG_H

#include "measure/kind.h"

#define MEASURES(X)                                                                                \
    X(AVAILABILITY)                                                                                \
    X(UNAVAILABILITY)                                                                              \
    X(STATE_PROBABILITY)                                                                           \
    X(STATE_PERFORMANCE)                                                                           \
    X(STATE_SHARE)                                                                                 \
    X(PERFORMANCE)                                                                                 \
    X(DEFICIENCY)                                                                                  \
    X(ADEQUACY_CDF)                                                                                \
    X(LOLE)                                                                                        \
    X(EENS)                                                                                        \
    X(MEAN_AVAILABILITY)                                                                           \
    X(MEAN_UNAVAILABILITY)                                                                         \
    X(MEAN_PERFORMANCE)                                                                            \
    X(PRODUCTION_AVAILABILITY)                                                                     \
    X(PRODUCTION_QUANTILE)                                                                         \
    X(FREQUENCY)                                                                                   \
    X(RELIABILITY)                                                                                 \
    X(MTTF)                                                                                        \
    X(STATE_PROBABILITY_VARIANCE)                                                                  \
    X(STATE_PROBABILITY_CDF)                                                                       \
    X(STATE_PROBABILITY_QUANTILE)                                                                  \
    X(STATE_PERFORMANCE_VARIANCE)                                                                  \
    X(STATE_PERFORMANCE_CDF)                                                                       \
    X(STATE_PERFORMANCE_QUANTILE)

#define MEASURE_ID(id) id,
typedef enum measure_id {
    MEASURES(MEASURE_ID) MEASURE_COUNT
} measure_id;

const measure_kind *kind_of(measure_id id);

/* NULL if there is none. */
const measure_kind *kind_named(const char *name);

static inline const char *measure_name(measure_id id)
{
    return kind_of(id)->name;
}

/* The mean over time to ask for in place of a measure of one instant. */
const measure_kind *mean_of(const measure_kind *kind);

/* What it cannot pass in any model. */
interval measure_limits(measure_id id);

/* Whether it is the expectation of a reward at one time, and so has one circuit. */
static inline bool is_expectation(const measure_kind *kind)
{
    return kind->reward != NULL && !kind->over_time;
}

/* Whether it is a sum over the periods of a demand table. */
static inline bool is_of_span(const measure_kind *kind)
{
    return kind->unit == UNIT_TIME_OF_SPAN || kind->unit == UNIT_ENERGY_OF_SPAN;
}

/* The two are for a kind that is not of states. The second takes another reward for its own. */
fmss_status measure_make(const measure_kind *kind, const measure_request *request,
                         const struct measure **out);
fmss_status measure_of_reward(const measure_kind *kind, const measure_request *request,
                              const system_reward *earnings, const struct measure **out);

#endif
