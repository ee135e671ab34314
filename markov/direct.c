#include "markov/direct.h"

#include <string.h>

#include "markov/exponential.h"
#include "markov/limit.h"
#include "markov/two_state.h"
#include "markov/uniformization.h"

typedef enum route {
    UNMOVED,
    LIMIT,
    TWO_STATE,
    UNIFORMIZATION,
    EXPONENTIAL
} route;

static route choose_route(const generator *q, double time, bool for_slopes)
{
    if (q->transition_count == 0 || time == 0)
        return UNMOVED;
    if (time == FMSS_STEADY)
        return LIMIT;
    if (q->state_count == 2)
        return TWO_STATE;
    return uniformization_pays(q, time, for_slopes) ? UNIFORMIZATION : EXPONENTIAL;
}

fmss_status direct_probabilities(const generator *q, double time, arena *scratch,
                                 double *probabilities, fmss_error *error)
{
    switch (choose_route(q, time, false)) {
    case UNMOVED:
        memcpy(probabilities, q->initial, q->state_count * sizeof *probabilities);
        break;
    case TWO_STATE:
        two_state_probabilities(q, time, probabilities);
        break;
    case LIMIT:
        return limit_probabilities(q, scratch, probabilities, error);
    case UNIFORMIZATION:
        return uniformization_probabilities(q, time, scratch, probabilities, error);
    case EXPONENTIAL:
        return exponential_probabilities(q, time, scratch, probabilities, error);
    }
    return FMSS_OK;
}

fmss_status direct_slopes(const generator *q, double time, const double *weights, arena *scratch,
                          double *slopes, fmss_error *error)
{
    switch (choose_route(q, time, true)) {
    case UNMOVED:
        memcpy(slopes + q->transition_count, weights, q->state_count * sizeof *slopes);
        break;
    case TWO_STATE:
        two_state_slopes(q, time, weights, slopes);
        break;
    case LIMIT:
        return limit_slopes(q, weights, scratch, slopes, error);
    case UNIFORMIZATION:
        return uniformization_slopes(q, time, weights, scratch, slopes, error);
    case EXPONENTIAL:
        return exponential_slopes(q, time, weights, scratch, slopes, error);
    }
    return FMSS_OK;
}
