#include "markov/constant.h"

#include <string.h>

#include "markov/closed_form.h"
#include "markov/exponential.h"
#include "markov/limit.h"
#include "markov/uniformization.h"

/* From so many states and jumps on, it pays to ask whether the chain is at its limit. */
enum {
    MANY_STATES = 64,
    MANY_JUMPS = 4000
};

/* Makes the time FMSS_STEADY if that is proved to change nothing. */
static fmss_status skip_to_limit(const generator *q, const double *weights, arena *scratch,
                                 double *time, fmss_error *error)
{
    if (*time == FMSS_STEADY || q->state_count < MANY_STATES || q->fastest * *time < MANY_JUMPS)
        return FMSS_OK;
    double *limit = NULL;
    bool settles = false;
    ALLOCATE(limit, q->state_count, scratch, error);
    monitor_stage(q->watch, 0.1, 1);
    TRY(limit_probabilities(q, scratch, limit, error));
    monitor_stage(q->watch, 0.25, 1);
    TRY(uniformization_settles(q, *time, limit, weights, scratch, &settles, error));
    *time = settles ? FMSS_STEADY : *time;
    return FMSS_OK;
}

/* Gives the probabilities, or with `weights` the slopes. */
static fmss_status take_a_route(generator q, double time, const double *weights, arena *scratch,
                                double *out, fmss_error *error)
{
    monitor stages = monitor_within(q.watch);
    q.watch = &stages;
    TRY(skip_to_limit(&q, weights, scratch, &time, error));
    monitor_stage(&stages, 1, 1);
    if (time == FMSS_STEADY)
        return weights == NULL ? limit_probabilities(&q, scratch, out, error)
                               : limit_slopes(&q, weights, scratch, out, error);
    if (uniformization_pays(&q, time))
        return weights == NULL ? uniformization_probabilities(&q, time, scratch, out, NULL, error)
                               : uniformization_slopes(&q, time, weights, scratch, out, error);
    return weights == NULL ? exponential_probabilities(&q, time, scratch, out, error)
                           : exponential_slopes(&q, time, weights, scratch, out, error);
}

fmss_status constant_probabilities(const generator *q, double time, arena *scratch,
                                   double *probabilities, fmss_error *error)
{
    if (q->transition_count == 0 || time == 0) {
        memcpy(probabilities, q->initial, q->state_count * sizeof *probabilities);
        return FMSS_OK;
    }
    if (closed_form_probabilities(q, time, probabilities))
        return FMSS_OK;
    return take_a_route(*q, time, NULL, scratch, probabilities, error);
}

fmss_status constant_slopes(const generator *q, double time, const double *weights, arena *scratch,
                            double *slopes, fmss_error *error)
{
    if (q->transition_count == 0 || time == 0) {
        memcpy(slopes + q->transition_count, weights, q->state_count * sizeof *slopes);
        return FMSS_OK;
    }
    if (closed_form_slopes(q, time, weights, slopes))
        return FMSS_OK;
    return take_a_route(*q, time, weights, scratch, slopes, error);
}
