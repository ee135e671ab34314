#include "measure/catalog.h"

#include <string.h>

#include "base/number.h"
#include "markov/renewal/process.h"
#include "measure/compound/expectation.h"
#include "measure/compound/formula.h"
#include "measure/compound/rewards.h"
#include "measure/compound/time_mean.h"
#include "model/long_run.h"
#include "solver/average.h"

#define DECLARE_KIND(id) extern const measure_kind id##_KIND;
#define POINT_TO_KIND(id) &id##_KIND,

MEASURES(DECLARE_KIND)

/* As a share of the time at which it ends. */
static const double SHORTEST_WINDOW = 1e-8;

static const measure_kind *const KINDS[] = {MEASURES(POINT_TO_KIND)};

const measure_kind *kind_of(measure_id id)
{
    return KINDS[id];
}

const measure_kind *kind_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(KINDS); i++)
        if (strcmp(KINDS[i]->name, name) == 0)
            return KINDS[i];
    return NULL;
}

const measure_kind *mean_of(const measure_kind *kind)
{
    for (size_t i = 0; i < COUNT_OF(KINDS); i++)
        if (KINDS[i]->momentary != NULL && strcmp(KINDS[i]->momentary, kind->name) == 0)
            return KINDS[i];
    return kind_of(kind->sense == FALLING ? MEAN_UNAVAILABILITY : MEAN_AVAILABILITY);
}

interval measure_limits(measure_id id)
{
    const measure_kind *kind = kind_of(id);
    if (kind->unit == UNIT_NONE || kind->unit == UNIT_PROBABILITY)
        return (interval){0, 1};

    /* A performance may be negative, and a shortfall may not. */
    const bool is_signed = kind->unit == UNIT_PERFORMANCE && kind->sense != FALLING;
    return is_signed ? WHOLE_LINE : (interval){0, (double)INFINITY};
}

static fmss_status check_steady_state(const measure_kind *kind, const compiled_system *system,
                                      fmss_error *error)
{
    const system_part *part = system_timed_part(system);
    double period = 0;
    if (part == NULL)
        return FMSS_OK;
    const fmss_status repeats = system_period(system, &period, kind->over_time ? error : NULL);
    if (kind->over_time)
        return repeats;
    return REFUSE(
        error, part->where,
        "component \"%s\" %s, so it has no steady state; give --time, %s --measure %s", part->name,
        part->process.ages ? "has rates that change with time" : "is maintained",
        repeats == FMSS_OK ? "or for the long-run average," : "and for the mean up to that time,",
        mean_of(kind)->name);
}

static fmss_status check_history(const measure_kind *kind, const compiled_system *system,
                                 fmss_error *error)
{
    for (size_t i = 0; i < system->subsystems.count; i++) {
        const system_part *part = &system->parts.items[system->subsystems.items[i].component];
        if (part->used)
            return REFUSE(error, part->where,
                          "%s needs one history for the whole span, and the subsystem \"%s\" has "
                          "only bounds at each time; write its components into this model, or ask "
                          "for %s",
                          kind->name, part->name, kind->momentary);
    }
    return FMSS_OK;
}

static fmss_status check_rates(const measure_kind *kind, const compiled_system *system,
                               fmss_error *error)
{
    if (system->period_count > 0)
        return REFUSE(error, system->where,
                      "%s needs a demand that is no table, since a table does not say how the "
                      "demand moves; give one value, such as the peak, or ask for lole",
                      kind->name);
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        if (part->used && part->count > 0 && !part->has_rates)
            return REFUSE(error, part->where,
                          "%s needs the rates of every component, and \"%s\" has only "
                          "probabilities; give it rates, failure_rate and repair_rate, or mttf and "
                          "mttr",
                          kind->name, part->name);
    }
    return FMSS_OK;
}

static fmss_status check_clocks(const compiled_system *system, fmss_error *error)
{
    for (size_t c = 0; c < system->parts.count; c++)
        if (part_matters(&system->parts.items[c]))
            TRY(renewal_check(&system->parts.items[c].process, system->parts.items[c].where,
                              error));
    return FMSS_OK;
}

fmss_status measure_check(const measure_kind *kind, const compiled_system *system, axis times,
                          fmss_error *error)
{
    bool steady = false;
    bool spans = false;
    for (size_t i = 0; i < times.count; i++) {
        steady = steady || times.values[i] == FMSS_STEADY;
        spans = spans || is_span(times.values[i]);
    }
    if (steady && !(kind->timeless && kind->subject == OF_SYSTEM))
        TRY(check_steady_state(kind, system, error));
    if (kind->over_time && (spans || (steady && system_timed_part(system) != NULL)))
        TRY(check_history(kind, system, error));
    if (kind->make != NULL)
        TRY(check_rates(kind, system_unjoined(system), error));
    return check_clocks(system_unjoined(system), error);
}

fmss_status window_check(double window, axis times, fmss_error *error)
{
    for (const double *time = times.values; window > 0 && time < times.values + times.count;
         time++) {
        if (window > *time * (1 + TIME_ROUNDING))
            return REFUSE(error, NOWHERE,
                          "the window of %s is longer than the time %s at which it ends; ask for "
                          "times from %s on",
                          number_text(window).text, number_text(*time).text,
                          number_text(window).text);
        if (*time != FMSS_STEADY && window < SHORTEST_WINDOW * *time)
            return REFUSE(error, NOWHERE, "the window of %s is too short to tell from the time %s",
                          number_text(window).text, number_text(*time).text);
    }
    return FMSS_OK;
}

static fmss_status mean_of_reward(const measure_request *request, const system_reward *earnings,
                                  bool is_small, const measure **out)
{
    momentary_measure averaged = {.is_small = is_small};
    TRY(expectation_make(request, earnings, &averaged.from_start));
    if (system_period(request->system, &averaged.period, NULL) == FMSS_OK && averaged.period > 0) {
        measure_request settled = *request;
        ALLOCATE(settled.system, 1, request->memory, request->error);
        TRY(system_settle(request->system, request->memory, settled.system, request->error));
        TRY(expectation_make(&settled, earnings, &averaged.settled));
    }
    return time_mean_make(request, averaged, out);
}

/* No more is delivered than is demanded. */
static fmss_status share_of_mean(const measure_request *request, const system_reward *earnings,
                                 bool is_loss, const measure **out)
{
    const measure *means[2] = {NULL, NULL};
    const bool may_take =
        expression_at(&request->system->pool, request->system->performance).range.low < 0;
    const interval limits = {may_take && !is_loss ? WHOLE_LINE.low : 0,
                             may_take && is_loss ? WHOLE_LINE.high : 1};
    system_reward divisor;
    TRY(reward_of_expression(request, earnings->divisor, &divisor));
    TRY(mean_of_reward(request, earnings, is_loss, &means[0]));
    TRY(mean_of_reward(request, &divisor, false, &means[1]));
    const expr share =
        expression_binary(&request->system->pool, OP_DIVIDE, formula_term(request, 0, means[0]),
                          formula_term(request, 1, means[1]));
    return formula_make(
        request, (formula_request){share, 2, means, &limits, "the share of the demand"}, out);
}

fmss_status measure_of_reward(const measure_kind *kind, const measure_request *request,
                              const system_reward *earnings, const measure **out)
{
    if (earnings->has_divisor)
        return share_of_mean(request, earnings, kind->sense == FALLING, out);
    return kind->over_time ? mean_of_reward(request, earnings, kind->sense == FALLING, out)
                           : expectation_make(request, earnings, out);
}

fmss_status measure_make(const measure_kind *kind, const measure_request *request,
                         const measure **out)
{
    system_reward earnings;
    if (kind->make != NULL)
        return kind->make(request, out);
    TRY(kind->reward(request, &earnings));
    return measure_of_reward(kind, request, &earnings, out);
}
