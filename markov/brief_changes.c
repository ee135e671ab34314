#include "markov/brief_changes.h"

enum {
    MOST_LEAVES = 64
};

/* A rate is slow where it moves by no more than this share of its greatest value. */
static const double SLOW = 0.25;
static const double SHORTEST = 1e-9;

typedef struct change_scan {
    const process *source;
    const interval *box;
    double start, age; /* Of the span. */
    interval *scratch, *rates, *slopes;
    bool in_run;
    time_list *breaks;
    arena *memory;
    fmss_error *error;
} change_scan;

static bool is_tame(const change_scan *s, interval ahead)
{
    const tape *law = &s->source->clocked_law;
    bool tame = true;
    for (size_t i = 0; i < law->input_count; i++) {
        const double from = law->unknowns[i] == CLOCK_TIME ? s->start : s->age;
        s->scratch[i] = i < s->source->law.input_count
                            ? s->box[law->unknowns[i]]
                            : (interval){greater(from + ahead.low, LEAST_AGE), from + ahead.high};
    }
    tape_enclose(law, s->scratch, s->scratch, s->rates);
    for (size_t k = 0; tame && k < s->source->transition_count; k++) {
        interval slope = {0, 0};
        tape_slopes(law, k, s->scratch, s->slopes);
        for (size_t i = s->source->law.input_count; i < law->input_count; i++)
            slope = interval_add(slope, s->slopes[i]);
        tame = isfinite(slope.high - slope.low) &&
               (trend_of_slope(slope) != MIXED ||
                interval_magnitude(slope) * (ahead.high - ahead.low) <= SLOW * s->rates[k].high);
    }
    return tame;
}

/* A lone change is followed down to rounding. Where both halves have some, they share the leaves.
 */
static fmss_status scan(change_scan *s, interval ahead, bool tame, size_t leaves, double shortest)
{
    const double middle = interval_middle(ahead);
    const interval halves[] = {{ahead.low, middle}, {middle, ahead.high}};
    if (tame || leaves < 2 || ahead.high - ahead.low <= shortest) {
        if (s->in_run == tame)
            APPEND(*s->breaks, s->start + ahead.low, s->memory, s->error);
        s->in_run = !tame;
        return FMSS_OK;
    }
    const bool tames[] = {is_tame(s, halves[0]), is_tame(s, halves[1])};
    for (size_t i = 0; i < COUNT_OF(halves); i++)
        TRY(scan(s, halves[i], tames[i], tames[0] || tames[1] ? leaves : leaves / 2, shortest));
    return FMSS_OK;
}

fmss_status chain_add_brief_changes(const process *source, const interval *box, interval span,
                                    arena *memory, time_list *breaks, fmss_error *error)
{
    const tape *law = &source->clocked_law;
    const interval ahead = {0, span.high - span.low};
    change_scan s = {source,           box,    span.low, chain_instant(source, span.low).age,
                     .breaks = breaks, memory, error};
    if (calendar_is_stopped(&source->calendar, span.low))
        return FMSS_OK;
    ALLOCATE(s.scratch, law->scratch_size + law->output_count + law->input_count, memory, error);
    s.rates = s.scratch + law->scratch_size;
    s.slopes = s.rates + law->output_count;
    return scan(&s, ahead, is_tame(&s, ahead), MOST_LEAVES, SHORTEST * span.high);
}
