/* The measures of each state of the system and of its parts. */
#include "measure/kind.h"

const measure_kind STATE_PROBABILITY_KIND = {
    .name = "state_probability",
    .title = "Probability of each state",
    .subject = OF_STATES,
    .unit = UNIT_PROBABILITY,
};

const measure_kind STATE_PERFORMANCE_KIND = {
    .name = "state_performance",
    .title = "Performance of each state",
    .subject = OF_STATES,
    .unit = UNIT_PERFORMANCE,
    .timeless = true,
};

const measure_kind STATE_SHARE_KIND = {
    .name = "state_share",
    .title = "Share of each state that meets the demand",
    .subject = OF_STATES,
    .timeless = true,
};

const measure_kind STATE_PROBABILITY_VARIANCE_KIND = {
    .name = "state_probability_variance",
    .title = "Variance of each state's probability",
    .subject = OF_UNCERTAIN_STATES,
};

const measure_kind STATE_PROBABILITY_CDF_KIND = {
    .name = "state_probability_cdf",
    .title = "Belief degree that each state's probability <= at",
    .subject = OF_UNCERTAIN_STATES,
    .argument = UNIT_PROBABILITY,
};

const measure_kind STATE_PROBABILITY_QUANTILE_KIND = {
    .name = "state_probability_quantile",
    .title = "Inverse distribution of each state's probability",
    .subject = OF_UNCERTAIN_STATES,
    .unit = UNIT_PROBABILITY,
};

const measure_kind STATE_PERFORMANCE_VARIANCE_KIND = {
    .name = "state_performance_variance",
    .title = "Variance of each state's performance",
    .subject = OF_UNCERTAIN_STATES,
    .unit = UNIT_PERFORMANCE_SQUARED,
    .timeless = true,
};

const measure_kind STATE_PERFORMANCE_CDF_KIND = {
    .name = "state_performance_cdf",
    .title = "Belief degree that each state's performance <= at",
    .subject = OF_UNCERTAIN_STATES,
    .argument = UNIT_PERFORMANCE,
    .timeless = true,
};

const measure_kind STATE_PERFORMANCE_QUANTILE_KIND = {
    .name = "state_performance_quantile",
    .title = "Inverse distribution of each state's performance",
    .subject = OF_UNCERTAIN_STATES,
    .unit = UNIT_PERFORMANCE,
    .timeless = true,
};
