#include "markov/imprecise/stretch.h"

#include "markov/rate_scan.h"

enum {
    SAMPLES = 8
};

static const calendar *calendar_of(const chain_stretch *s)
{
    return &s->c->space->groups.items->chain->calendar;
}

fmss_status stretch_open(imprecise_chain *c, interval most, arena *memory, chain_stretch *out)
{
    const double due = space_next_maintenance(c->space, most.low);
    const bool maintained = due <= most.high * (1 + TIME_ROUNDING);
    *out = (chain_stretch){
        c, {most.low, maintained ? due : most.high}, .stopped = imprecise_is_stopped(c, most.low)};
    if (maintained)
        out->task_count = imprecise_is_one_unit(c) ? calendar_of(out)->task_count : 1;
    const double length = out->span.high - most.low;
    ALLOCATE(out->exposures, c->space->move_count, memory, c->error);
    for (size_t i = 0; c->ages && !out->stopped && i < SAMPLES; i++) {
        imprecise_read_span(c, most.low, interval_point(((double)i + 0.5) / SAMPLES * length));
        for (size_t m = 0; m < c->space->move_count; m++)
            out->exposures[m] += c->rates[m].range.high * length / SAMPLES;
    }
    return FMSS_OK;
}

/* A step's doubt is its length times how far a rate moves within it. A rate may also be steep near
 * an age of 0, and that at other points than the centre. */
static bool is_short_enough(const chain_stretch *s, interval ahead)
{
    const imprecise_chain *c = s->c;
    const double length = ahead.high - ahead.low;
    const double share = c->over.fineness;
    if (length > 2 * share * (s->span.high - s->span.low))
        return false;
    for (size_t m = 0; m < c->space->move_count; m++) {
        const boxed_rate *rate = &c->rates[m];
        const bool moves = rate->centre.low < rate->centre.high;
        const double doubt = moves && ahead.high > 4 * ahead.low
                                 ? 16 * rate->range.high
                                 : rate->centre.high - rate->centre.low;
        if (!(doubt * length <= 4 * share * share * lesser(s->exposures[m], 1)) &&
            !(doubt <= 2 * share * rate->centre.low))
            return false;
    }
    return true;
}

/* Near 0, the octaves that are left are halved, and so a steep rate takes few steps. */
bool stretch_splits(const chain_stretch *s, interval ahead, size_t depth, double *middle)
{
    const double least = greater(ahead.low, LEAST_AGE);
    const bool is_early = ahead.high < s->c->over.fineness * (s->span.high - s->span.low) / 64;
    *middle = is_early && ahead.high > 4 * least ? sqrt(least) * sqrt(ahead.high)
                                                 : interval_middle(ahead);
    imprecise_read_span(s->c, s->span.low, ahead);
    return s->c->ages && depth < DEEPEST_STEP && ahead.high - ahead.low > 1e-9 * ahead.high &&
           ahead.high > 4 * LEAST_AGE && !is_short_enough(s, ahead);
}

bool stretch_does(const chain_stretch *s, size_t task)
{
    return !imprecise_is_one_unit(s->c) || (calendar_of(s)->tasks[task].move_count > 0 &&
                                            calendar_does(calendar_of(s), task, s->span));
}

static fmss_status maintain_units(const chain_stretch *s, const sloped_matrix *out)
{
    imprecise_chain *c = s->c;
    const size_t living = c->space->state_count;
    for (size_t from = 0; from < c->state_count; from++) {
        double *row = NULL;
        arena_reset(c->scratch);
        ALLOCATE(row, living + 1, c->scratch, c->error);
        row[from] = 1;
        if (from < living)
            TRY(space_maintain(c->space, s->span, NULL, c->watch, c->scratch, row, &row[living],
                               c->error));
        for (size_t to = 0; to < c->state_count; to++)
            sloped_set(out, from, to, row[to]);
    }
    return FMSS_OK;
}

fmss_status stretch_task(const chain_stretch *s, size_t task, const sloped_matrix *out)
{
    s->c->work += 4 * (double)sloped_size(out);
    if (!imprecise_is_one_unit(s->c))
        return maintain_units(s, out);
    imprecise_read_task(s->c, &calendar_of(s)->tasks[task], out);
    return FMSS_OK;
}
