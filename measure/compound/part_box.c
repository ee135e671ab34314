#include "measure/compound/part_box.h"

#include <string.h>

#include "base/sort.h"
#include "markov/renewal/boxed.h"
#include "markov/renewal/process.h"

void part_box_open(const process *source, size_t unit_count, const double *ranks,
                   const double *centre, scope over, part_box *out)
{
    *out = (part_box){source, unit_count, ranks, centre, source->state_count, .time = NAN};
    out->boxed = (boxed_process){.source = source,
                                 .memory = over.memory,
                                 .solver = over.w->processes,
                                 .watch = over.w->watch,
                                 .error = over.w->error};
    out->chain = (imprecise_chain){.watch = over.w->watch, .error = over.w->error};
}

fmss_status part_box_add_law(part_box *p, const process *source, scope over)
{
    double *centre = NULL;
    ALLOCATE(centre, p->count, over.memory, over.w->error);
    ALLOCATE(p->other, 1, over.memory, over.w->error);
    part_box_open(source, p->unit_count, p->ranks, centre, over, p->other);
    p->other->own_centre = centre;
    return FMSS_OK;
}

static bool has_rates(const part_box *p)
{
    return process_is_chain(p->source) || p->source->transition_count > 0;
}

/* Most parts of a large system are pinned, and never need it. */
static fmss_status make_room(part_box *p)
{
    fmss_error *error = p->boxed.error;
    arena *memory = p->boxed.memory;
    const size_t n = p->count;
    const size_t width = FIRST_SLOPE + p->source->law.input_count;
    const size_t held_size = n + p->source->transition_count;
    keyed *sorted = NULL;
    ALLOCATE(p->order, n, memory, error);
    ALLOCATE(p->worths, 2 * n + LAW_CHOICES * held_size, memory, error);
    ALLOCATE(p->states, 2 * n + (2 * n + 2) * width + p->source->transition_count, memory, error);
    p->law = p->worths + n;
    for (law_choice laws = CENTRE_LAWS; laws < LAW_CHOICES; laws++) {
        p->held[laws].gains = p->law + n + laws * held_size;
        p->held[laws].shares = p->held[laws].gains + n;
    }
    p->gaps = p->states + n;
    p->sum = p->gaps + n;
    p->by_rates = p->sum + width;
    p->tails = p->by_rates + width;
    p->worth_slopes = p->tails + n * width;
    p->shares = p->worth_slopes + n * width;
    TRY(sort_numbers(n, p->ranks != NULL ? p->ranks : p->worths, memory, &sorted, error));
    for (size_t rung = 0; rung < n; rung++)
        p->order[rung] = sorted[rung].position;
    TRY(boxed_open(&p->boxed));
    if (!has_rates(p))
        return FMSS_OK;
    TRY(space_of_one_unit(p->source, memory, &p->space, error));
    return imprecise_open(&p->space, false, memory, &p->chain);
}

static void charge(part_box *p, enclosure *of)
{
    enclosure_charge(of, &p->chain);
    of->work += p->boxed.work;
    p->boxed.work = 0;
}

static size_t entry_width(const part_box *p)
{
    return FIRST_SLOPE + p->boxed.axes.count;
}

fmss_status part_box_move(part_box *p, double time, enclosure *of)
{
    const tape *law = &p->source->law;
    p->free = p->other != NULL || p->own_centre != NULL;
    for (size_t i = 0; i < law->input_count; i++)
        p->free |= of->over.box[law->unknowns[i]].low < of->over.box[law->unknowns[i]].high;
    if (!p->free)
        return FMSS_OK;
    if (p->states == NULL)
        TRY(make_room(p));
    bool changed = boxed_move(&p->boxed, of->over);
    bool rates_changed = false;
    if (has_rates(p))
        TRY(imprecise_set_box(&p->chain, of->over, &rates_changed));
    changed = process_is_chain(p->source) ? rates_changed : changed;
    const double horizon = process_is_at_limit(p->source) ? FMSS_STEADY : of->horizon;
    time = process_is_at_limit(p->source) ? FMSS_STEADY : time;
    p->enclosed = p->enclosed && !changed && time == p->time && horizon == p->horizon;
    p->time = time;
    p->horizon = horizon;
    for (size_t rung = 0; !p->enclosed && rung < p->count; rung++)
        if (rung == 0 || p->centre[p->order[rung]] > p->centre[p->order[p->likeliest]])
            p->likeliest = rung;
    charge(p, of);
    return FMSS_OK;
}

static fmss_status expect(part_box *p, bool with_slopes, const interval *worth_slopes,
                          enclosure *of, interval *out)
{
    const expected_worth wanted = {
        p->worths, p->time, p->horizon, with_slopes, enclosure_is_spent(of), worth_slopes};
    TRY(process_is_chain(p->source) ? imprecise_expect(&p->chain, wanted, out)
                                    : boxed_expect(&p->boxed, wanted, out));
    charge(p, of);
    return FMSS_OK;
}

static interval *tail_at(const part_box *p, size_t rung)
{
    return p->tails + rung * entry_width(p);
}

static interval tail_range(const part_box *p, size_t rung)
{
    return rung == 0 || rung == p->count ? interval_point(0) : tail_at(p, rung)[OVER_BOX];
}

/* The first and the last are each a tail. */
static fmss_status enclose_state(part_box *p, size_t rung, enclosure *of)
{
    const double whole = rung == p->likeliest;
    interval range = interval_subtract(tail_range(p, rung), tail_range(p, rung + 1));
    if (rung > 0 && rung + 1 < p->count) {
        for (size_t s = 0; s < p->count; s++)
            p->worths[s] = (s == p->order[rung]) - whole;
        TRY(expect(p, false, NULL, of, p->sum));
        range = interval_meet(range, p->sum[OVER_BOX]);
    }
    range = interval_meet(interval_add(range, interval_point(whole)), (interval){0, 1});
    p->states[p->order[rung]] = interval_hull(range, interval_point(p->centre[p->order[rung]]));
    return FMSS_OK;
}

static fmss_status take_in_other(const part_box *p, enclosure *of)
{
    part_box *other = p->other;
    TRY(part_box_move(other, of->horizon, of));
    TRY(part_box_enclose(other, of));
    for (size_t s = 0; s < p->count; s++)
        p->states[s] = interval_hull(p->states[s], other->states[s]);
    for (size_t tail = 1; tail < p->count; tail++) {
        const interval shift = interval_point((other->likeliest >= tail) - (p->likeliest >= tail));
        tail_at(p, tail)[OVER_BOX] =
            interval_hull(tail_range(p, tail), interval_add(tail_range(other, tail), shift));
    }
    return FMSS_OK;
}

fmss_status part_box_enclose(part_box *p, enclosure *of)
{
    if (p->enclosed && p->other == NULL)
        return FMSS_OK;
    for (size_t tail = 1; tail < p->count; tail++) {
        for (size_t rung = 0; rung < p->count; rung++)
            p->worths[p->order[rung]] = (rung >= tail) - (p->likeliest >= tail);
        TRY(expect(p, true, NULL, of, tail_at(p, tail)));
    }
    for (size_t rung = 0; rung < p->count; rung++)
        TRY(enclose_state(p, rung, of));
    p->enclosed = true;
    return p->other == NULL ? FMSS_OK : take_in_other(p, of);
}

interval part_box_gain(const part_box *p, size_t from, size_t to)
{
    interval gain = {0, 0};
    double way = 0; /* 1 between the two if `from` is the lower, and else -1. */
    for (size_t rung = 1; rung < p->count; rung++) {
        way += (p->order[rung - 1] == from) - (p->order[rung - 1] == to);
        gain = interval_add(gain, interval_multiply(interval_point(way), p->gaps[rung]));
    }
    return gain;
}

/* Of a tail: its change from the centre, or a slope. */
static interval tail_change(const part_box *p, size_t tail, size_t part)
{
    double centre = 0;
    for (size_t rung = 0; part == OVER_BOX && rung < p->count; rung++)
        centre += p->centre[p->order[rung]] * ((rung >= tail) - (p->likeliest >= tail));
    return interval_subtract(tail_at(p, tail)[part], interval_point(centre));
}

/* The middle worths keep what cancels between the tails. The tails alone keep each gap's sign. */
static interval allow_for_gaps(const part_box *p, size_t part)
{
    const interval *gaps = p->gaps;
    interval about_middle = p->sum[part];
    interval by_tails = p->by_rates[part];
    for (size_t tail = 1; tail < p->count; tail++) {
        const interval change = tail_change(p, tail, part);
        const interval doubt =
            interval_subtract(gaps[tail], interval_point(interval_middle(gaps[tail])));
        about_middle = interval_add(about_middle, interval_multiply(doubt, change));
        by_tails = interval_add(by_tails, interval_multiply(gaps[tail], change));
    }
    return interval_meet(about_middle, by_tails);
}

fmss_status part_box_knows_rates(part_box *p, enclosure *of, bool *known)
{
    *known = true;
    if (is_semi_markov(p->source))
        TRY(renewal_box_rates(&p->boxed, p->time, p->chain.rates, known));
    charge(p, of);
    return FMSS_OK;
}

void part_box_read_rates(part_box *p)
{
    if (has_rates(p))
        imprecise_read_span(&p->chain, p->time + p->chain.shift, interval_point(0));
}

/* The worth of a state moves with the rates that leave it. Within the chain's own sums, that
 * cancels with what they take from its probability. `by_rates` has it apart from those. */
static void weigh_rates(part_box *p)
{
    const size_t axis_count = p->chain.axes.count;
    part_box_read_rates(p);
    for (size_t i = 0; i < axis_count; i++)
        if (p->chain.steep[i])
            p->by_rates[FIRST_SLOPE + i] = WHOLE_LINE;
    memset(p->worth_slopes, 0, p->count * axis_count * sizeof *p->worth_slopes);
    for (size_t k = 0; k < p->source->transition_count; k++) {
        const boxed_rate *rate = &p->chain.rates[k];
        const size_t from = p->source->transitions[k].from;
        const interval change =
            interval_multiply(p->shares[k], interval_subtract(rate->range, rate->centre));
        p->by_rates[OVER_BOX] =
            interval_add(p->by_rates[OVER_BOX], interval_multiply(p->states[from], change));
        for (const rate_slope *by = rate->slopes; by < rate->slopes + rate->slope_count; by++) {
            const interval slope = interval_multiply(p->shares[k], by->slope);
            interval *own = &p->worth_slopes[from * axis_count + by->axis];
            interval *apart = &p->by_rates[FIRST_SLOPE + by->axis];
            *own = interval_add(*own, slope);
            *apart = interval_add(*apart, interval_multiply(p->states[from], slope));
        }
    }
}

/* Sets the worths by the middles of the gaps, and gives their mean at the centre. */
static double weigh_states(const part_box *p)
{
    double *worths = p->worths;
    double mean = 0;
    worths[p->order[p->likeliest]] = 0;
    for (size_t rung = p->likeliest + 1; rung < p->count; rung++)
        worths[p->order[rung]] = worths[p->order[rung - 1]] + interval_middle(p->gaps[rung]);
    for (size_t rung = p->likeliest; rung > 0; rung--)
        worths[p->order[rung - 1]] = worths[p->order[rung]] - interval_middle(p->gaps[rung]);
    for (size_t s = 0; s < p->count; s++)
        mean += worths[s] * p->centre[s];
    return mean;
}

fmss_status part_box_add(part_box *p, bool with_rates, enclosure *out)
{
    const interval units = interval_point((double)p->unit_count);
    const double centre = weigh_states(p);
    bool vague = false;
    for (size_t rung = 1; rung < p->count; rung++)
        vague = vague || p->gaps[rung].low < p->gaps[rung].high;
    memset(p->by_rates, 0, entry_width(p) * sizeof *p->by_rates);
    if (with_rates)
        weigh_rates(p);
    const bool in_chain = with_rates && process_is_chain(p->source);
    TRY(expect(p, true, in_chain ? p->worth_slopes : NULL, out, p->sum));
    for (size_t part = FIRST_SLOPE; with_rates && !in_chain && part < entry_width(p); part++)
        p->sum[part] = interval_add(p->sum[part], p->by_rates[part]);
    p->sum[OVER_BOX] = interval_add(interval_subtract(p->sum[OVER_BOX], interval_point(centre)),
                                    p->by_rates[OVER_BOX]);
    for (size_t part = 0; vague && part < entry_width(p); part++)
        if (part != AT_CENTRE)
            p->sum[part] = allow_for_gaps(p, part);
    out->range = interval_add(out->range, interval_multiply(p->sum[OVER_BOX], units));
    enclosure_add_entry(out, p->boxed.axes.count, p->boxed.axes.items, p->sum, units);
    return FMSS_OK;
}

/* No tail is above one that starts lower. Where their enclosures say so, the nearer end holds. */
static void lean(const part_box *p, side end)
{
    double before = 0;
    for (size_t i = 0; i < p->count; i++) {
        const size_t rung = end == LOWER ? p->count - 1 - i : i;
        const double whole = rung == p->likeliest;
        const double tail = end == LOWER ? tail_range(p, rung).low : -tail_range(p, rung + 1).high;
        p->law[p->order[rung]] = greater(0, tail - before + whole);
        before = greater(tail, before - whole);
    }
}

void part_box_choose(part_box *p, law_choice laws)
{
    double mass = 0;
    for (size_t s = 0; s < p->count; s++)
        mass += p->law[s] = laws == LEAST_LAWS      ? p->states[s].low + DBL_MIN
                            : laws == GREATEST_LAWS ? p->states[s].high
                                                    : p->centre[s];
    p->held[laws].mass = mass;
    for (size_t s = 0; s < p->count; s++)
        p->law[s] /= mass;
    if (laws >= WORST_LAWS)
        lean(p, laws == WORST_LAWS ? LOWER : UPPER);
}

void part_box_level_gains(const part_box *p, law_choice laws)
{
    double *gains = p->held[laws].gains;
    double mean = 0;
    for (size_t s = 0; s < p->count; s++)
        mean += gains[s] * p->law[s];
    for (size_t s = 0; s < p->count; s++)
        gains[s] -= mean;
}
