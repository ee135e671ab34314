#include "measure/suitability.h"

#include "base/number.h"
#include "markov/renewal/process.h"
#include "model/long_run.h"
#include "solver/average.h"

/* As a share of the time at which it ends. */
static const double SHORTEST_WINDOW = 1e-8;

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
