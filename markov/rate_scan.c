/* Enclosures of the rates' slopes settle a span, or else it is halved, down to rounding. */
#include "markov/rate_scan.h"

#include <string.h>

#include "base/number.h"

enum {
    MOST_SPANS = 200000
};

static const double MILESTONE_RATIO = 256;

/* A rate that wavers by less than this share of itself hides nothing that matters. */
static const double WAVER = 1e-6;

typedef struct stretch_search {
    const rate_scan *s;
    double began;
    double offset; /* What a clock adds to the age, at most. */
    size_t spans;
    rate_stretch found;
} stretch_search;

fmss_status rate_scan_open(const process *source, const double *point, arena *memory,
                           rate_scan *out, fmss_error *error)
{
    const tape *law = &source->clocked_law;
    *out = (rate_scan){.source = source, .point = point};
    ALLOCATE(out->values, law->scratch_size, memory, error);
    ALLOCATE(out->rates, law->output_count, memory, error);
    ALLOCATE(out->earlier_rates, law->output_count, memory, error);
    ALLOCATE(out->enclosures, law->scratch_size, memory, error);
    ALLOCATE(out->ranges, law->output_count, memory, error);
    ALLOCATE(out->slopes, law->input_count, memory, error);
    ALLOCATE(out->directions, source->transition_count, memory, error);
    ALLOCATE(out->trends, source->transition_count, memory, error);
    return FMSS_OK;
}

/* Leaves the rates at that age in the scan. */
static const char *fault_at(const stretch_search *c, double age)
{
    const rate_scan *s = c->s;
    chain_evaluate(s->source, s->point, (instant){c->began + age, age}, s->values, s->rates);
    for (size_t k = 0; k < s->source->transition_count; k++)
        if (!isfinite(s->rates[k]) || s->rates[k] < 0)
            return isfinite(s->rates[k]) ? "turns negative" : "is not finite";
    return NULL;
}

static void enclose_rates(const stretch_search *c, interval ages)
{
    const rate_scan *s = c->s;
    chain_enclose_span(s->source, s->point, interval_add(ages, interval_point(c->began)), ages,
                       s->enclosures, s->ranges);
}

static interval slope_in_time(const rate_scan *s, size_t rate)
{
    const tape *law = &s->source->clocked_law;
    interval slope = {0, 0};
    tape_slopes(law, rate, s->enclosures, s->slopes);
    for (size_t i = s->source->law.input_count; i < law->input_count; i++)
        slope = interval_add(slope, s->slopes[i]);
    return slope;
}

/* A rate that leaves zero starts a stretch, where the integrator can take very short steps. The
 * scan has the rates at the end of the ages. */
static bool leaves_zero(const stretch_search *c, interval ages)
{
    const rate_scan *s = c->s;
    chain_evaluate(s->source, s->point, (instant){c->began + ages.low, ages.low}, s->values,
                   s->earlier_rates);
    for (size_t k = 0; k < s->source->transition_count; k++)
        if (s->earlier_rates[k] == 0 && s->rates[k] > 0)
            return true;
    return false;
}

/* Fills the scan's trends if so. */
static bool is_settled(const stretch_search *c, interval ages)
{
    const rate_scan *s = c->s;
    if (fault_at(c, ages.high) != NULL)
        return false;
    enclose_rates(c, ages);
    for (size_t k = 0; k < s->source->transition_count; k++) {
        const interval slope = slope_in_time(s, k);
        const double change = interval_magnitude(slope) * (ages.high - ages.low);
        s->trends[k] = trend_of_slope(slope);
        if (s->trends[k] == MIXED && change <= WAVER * s->rates[k])
            s->trends[k] = FLAT;
        if (s->trends[k] == MIXED || !isfinite(interval_magnitude(slope)) ||
            isinf(s->ranges[k].high))
            return false;
    }
    return !leaves_zero(c, ages);
}

static bool keeps_directions(const rate_scan *s)
{
    bool kept = true;
    for (size_t k = 0; k < s->source->transition_count; k++) {
        s->directions[k] = trend_join(s->directions[k], s->trends[k]);
        kept = kept && s->directions[k] != MIXED;
    }
    return kept;
}

static const char *fault_within(const stretch_search *c, interval ages)
{
    const char *fault = fault_at(c, ages.high);
    enclose_rates(c, ages);
    for (size_t k = 0; fault == NULL && k < c->s->source->transition_count; k++)
        fault = isinf(c->s->ranges[k].high) ? "is not finite" : NULL;
    return fault;
}

/* Whether the stretch goes on through these ages. If not, notes its end. */
static bool passes(stretch_search *c, interval ages)
{
    if (++c->spans > MOST_SPANS)
        return false;
    c->found.to = c->found.next = ages.low;
    if (is_settled(c, ages))
        return keeps_directions(c->s);
    if (ages.high - ages.low <= 4 * DBL_EPSILON * (c->offset + ages.high)) {
        c->found.next = ages.high;
        c->found.fault = fault_within(c, ages);
        return false;
    }
    const double middle =
        ages.high > 4 * ages.low ? sqrt(ages.low) * sqrt(ages.high) : interval_middle(ages);
    return passes(c, (interval){ages.low, middle}) && passes(c, (interval){middle, ages.high});
}

double next_milestone(double time)
{
    double milestone = MILESTONE_RATIO;
    while (milestone <= time && milestone < DBL_MAX)
        milestone = lesser(milestone * MILESTONE_RATIO, DBL_MAX);
    return milestone;
}

fmss_status rate_scan_stretch(const rate_scan *s, calendar_leg leg, double from, rate_stretch *out,
                              fmss_error *error)
{
    const double began = leg_origin(leg);
    const interval ages = {greater(from, LEAST_AGE),
                           lesser(next_milestone(from), lesser(leg_last_age(leg), DBL_MAX))};
    stretch_search c = {
        s, began, chain_uses(s->source, CLOCK_TIME) ? began : 0, 0, {from, from, from, NULL}};
    memset(s->directions, 0, s->source->transition_count * sizeof *s->directions);
    c.found.fault = fault_at(&c, ages.low);
    if (c.found.fault == NULL && passes(&c, ages))
        c.found.to = c.found.next = ages.high;
    *out = c.found;
    if (c.spans > MOST_SPANS)
        return REFUSE(error, NOWHERE,
                      "the rates of \"%s\" cannot be followed past t = %s; write them with fewer "
                      "uses of t and age",
                      s->source->name, number_text(began + out->to).text);
    return FMSS_OK;
}

fmss_status chain_add_breaks(const process *source, const double *point, double horizon,
                             size_t most, arena *memory, time_list *breaks, fmss_error *error)
{
    rate_scan s = {0};
    if (source->ages)
        TRY(rate_scan_open(source, point, memory, &s, error));
    calendar_leg leg = calendar_leg_from(&source->calendar, 0);
    rate_stretch part = {.next = leg.age};
    double reached = process_is_timed(source) ? 0 : horizon;
    while (reached < horizon && part.fault == NULL && breaks->count <= most) {
        const bool scans = source->ages && !leg.stopped;
        if (scans)
            TRY(rate_scan_stretch(&s, leg, part.next, &part, error));
        if (!scans || part.next >= leg_last_age(leg)) {
            leg = calendar_leg_after(&source->calendar, leg);
            part = (rate_stretch){.next = leg.age};
        }
        reached = leg.span.low + (part.next - leg.age);
        APPEND(*breaks, reached, memory, error);
    }
    return FMSS_OK;
}
