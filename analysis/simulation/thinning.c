#include "analysis/simulation/thinning.h"

#include "analysis/simulation/race.h"
#include "base/count.h"
#include "base/number.h"
#include "markov/rate_scan.h"

/* A stretch is short where the rate may be negative, so that one that is soon shows. */
static const double WEIGHT_OF_NEGATIVE = 100;
static const double MOST_GROWTH = 16;

fmss_status thinning_open(const net_program *p, graph_values *v, arena *memory, thinning *out,
                          fmss_error *error)
{
    size_t size = 0;
    *out = (thinning){.program = p, .values = v, .error = error};
    for (size_t k = 0; k < p->timed.count; k++)
        size = greater_size(size, p->timed.items[k].rate.scratch_size);
    ALLOCATE(out->rates, p->timed.count, memory, error);
    ALLOCATE(out->scratch, size, memory, error);
    ALLOCATE(out->enclosures, size, memory, error);
    return FMSS_OK;
}

void thinning_restart(const thinning *t)
{
    for (size_t k = 0; k < t->program->timed.count; k++)
        t->rates[k] = (thinned_rate){.reached = LEAST_AGE, .span = 1};
}

static interval input_over(const thinning *t, const timed_rate *timed, size_t i, interval ages)
{
    const double *values = t->values->of;
    switch (timed->rate.unknowns[i]) {
    case CLOCK_AGE:
        return ages;
    case CLOCK_TIME:
        return interval_add(interval_point(values[timed->began]), ages);
    default:
        return interval_point(values[timed->inputs[i]]);
    }
}

static fmss_status refuse_rate(const thinning *t, const timed_rate *timed, const char *fault,
                               double age)
{
    const net_event *event = &t->program->net->events.items[timed->event];
    return REFUSE(t->error, event->where, "the rate of %s %s at time %s; guard it with max or if",
                  event->name, fault, number_text(t->values->of[timed->began] + age).text);
}

static fmss_status rate_at(const thinning *t, const timed_rate *timed, double age, double *out)
{
    for (size_t i = 0; i < timed->rate.input_count; i++)
        t->scratch[i] = input_over(t, timed, i, interval_point(age)).low;
    tape_evaluate(&timed->rate, t->scratch, t->scratch, out);
    t->values->work += timed->rate.step_count;
    if (*out >= 0 && isfinite(*out))
        return FMSS_OK;
    return refuse_rate(t, timed, *out < 0 ? "is negative" : "is not finite", age);
}

static interval rates_over(const thinning *t, const timed_rate *timed, interval ages)
{
    interval out;
    for (size_t i = 0; i < timed->rate.input_count; i++)
        t->enclosures[i] = input_over(t, timed, i, ages);
    tape_enclose(&timed->rate, t->enclosures, t->enclosures, &out);
    t->values->work += 2 * timed->rate.step_count;
    return out;
}

/* The rates over the next span, which shrinks until they are finite. */
static fmss_status bound_span(const thinning *t, const timed_rate *timed, thinned_rate *own,
                              interval *rates)
{
    const double age = own->reached;
    for (;;) {
        own->span = greater(lesser(own->span, timed->oldest - age), age * DBL_EPSILON);
        *rates = rates_over(t, timed, (interval){age, age + own->span});
        if (isfinite(rates->low) && isfinite(rates->high))
            return FMSS_OK;
        if (own->span <= age * DBL_EPSILON)
            return refuse_rate(t, timed, "is not finite", age);
        own->span /= MOST_GROWTH;
    }
}

/* A stretch is cut where it would waste about one candidate. The length that this allows falls as
 * the span grows, so the next span is the geometric mean of the two. */
fmss_status thinning_plan(const thinning *t, size_t k, double now, dice *waits, double *alarm)
{
    const timed_rate *timed = &t->program->timed.items[k];
    const double count = t->values->of[t->program->events[timed->event].weight];
    const double began = t->values->of[timed->began];
    thinned_rate *own = &t->rates[k];
    interval rates;
    double rate = 0;
    own->reached = greater(own->began == began ? own->reached : LEAST_AGE, now - began);
    own->began = began;
    *alarm = NEVER;
    if (count == 0 || own->reached >= lesser(timed->oldest, 1e150))
        return FMSS_OK;
    TRY(rate_at(t, timed, own->reached, &rate));
    TRY(bound_span(t, timed, own, &rates));
    const double waste = rates.high - rates.low - WEIGHT_OF_NEGATIVE * lesser(rates.low, 0);
    const double allowed = waste > 0 ? 1 / (count * waste) : NEVER;
    const double length = greater(lesser(own->span, allowed), own->reached * DBL_EPSILON);
    const double wait = rates.high > 0
                            ? dice_exponential(waits, &t->program->layers) / (count * rates.high)
                            : NEVER;
    own->span = lesser(sqrt(own->span * allowed), MOST_GROWTH * own->span);
    own->bound = wait < length ? rates.high : 0;
    own->next = own->reached + lesser(wait, length);
    *alarm = greater(now, began + own->next);
    return FMSS_OK;
}

fmss_status thinning_ring(const thinning *t, size_t k, dice *picks, bool *happens)
{
    thinned_rate *own = &t->rates[k];
    double rate = 0;
    own->reached = own->next;
    if (own->bound > 0)
        TRY(rate_at(t, &t->program->timed.items[k], own->reached, &rate));
    *happens = own->bound > 0 && dice_uniform(picks) * own->bound < rate;
    return FMSS_OK;
}

fmss_status thinning_rate(const thinning *t, size_t k, double now, double *rate)
{
    const timed_rate *timed = &t->program->timed.items[k];
    const double age = now - t->values->of[timed->began];
    double later = 0;
    if (age > TIME_ROUNDING * now)
        return rate_at(t, timed, age, rate);
    TRY(rate_at(t, timed, LEAST_AGE, rate));
    TRY(rate_at(t, timed, sqrt(LEAST_AGE), &later));
    *rate = hazard_at_birth(*rate, later);
    return FMSS_OK;
}
