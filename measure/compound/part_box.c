#include "measure/compound/part_box.h"

#include <string.h>

#include "base/sort.h"

fmss_status part_box_open(const system_part *part, const double *ranks, const double *centre,
                          scope over, part_box *out)
{
    const size_t n = part->process.state_count;
    keyed *sorted = NULL;
    *out = (part_box){part, ranks, n, .centre = centre, .time = NAN, .memory = over.memory};
    out->chain = (imprecise_chain){.watch = over.w->watch, .error = over.w->error};
    ALLOCATE(out->order, n, over.memory, over.w->error);
    ALLOCATE(out->worths, n, over.memory, over.w->error);
    TRY(sort_numbers(n, ranks != NULL ? ranks : out->worths, over.memory, &sorted, over.w->error));
    for (size_t rung = 0; rung < n; rung++)
        out->order[rung] = sorted[rung].position;
    return FMSS_OK;
}

/* Most parts of a large system are pinned, and never need it. */
static fmss_status open_chain(part_box *p)
{
    fmss_error *error = p->chain.error;
    const size_t width = FIRST_SLOPE + p->part->process.law.input_count;
    ALLOCATE(p->states, p->count + (p->count + 1) * width, p->memory, error);
    p->sum = p->states + p->count;
    p->tails = p->sum + width;
    TRY(space_of_one_unit(&p->part->process, p->memory, &p->space, error));
    return imprecise_open(&p->space, false, p->memory, &p->chain);
}

static void charge(part_box *p, enclosure *of)
{
    of->work += p->chain.work;
    p->chain.work = 0;
}

fmss_status part_box_move(part_box *p, double time, enclosure *of)
{
    const tape *law = &p->part->process.law;
    bool changed = false;
    p->free = false;
    for (size_t i = 0; i < law->input_count; i++)
        p->free |= of->over.box[law->unknowns[i]].low < of->over.box[law->unknowns[i]].high;
    if (!p->free)
        return FMSS_OK;
    if (p->states == NULL)
        TRY(open_chain(p));
    TRY(imprecise_set_box(&p->chain, of->over, &changed));
    p->enclosed = p->enclosed && !changed && time == p->time && of->horizon == p->horizon;
    p->time = time;
    p->horizon = of->horizon;
    for (size_t rung = 0; !p->enclosed && rung < p->count; rung++)
        if (rung == 0 || p->centre[p->order[rung]] > p->centre[p->order[p->likeliest]])
            p->likeliest = rung;
    charge(p, of);
    return FMSS_OK;
}

static fmss_status expect(part_box *p, bool with_slopes, enclosure *of, interval *out)
{
    const expected_worth wanted = {p->worths, p->time, p->horizon, with_slopes,
                                   .gives_up = enclosure_is_spent(of)};
    TRY(imprecise_expect(&p->chain, wanted, out));
    charge(p, of);
    return FMSS_OK;
}

static interval *tail_at(const part_box *p, size_t rung)
{
    return p->tails + rung * imprecise_width(&p->chain);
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
        TRY(expect(p, false, of, p->sum));
        range = interval_meet(range, p->sum[OVER_BOX]);
    }
    range = interval_meet(interval_add(range, interval_point(whole)), (interval){0, 1});
    p->states[p->order[rung]] = interval_hull(range, interval_point(p->centre[p->order[rung]]));
    return FMSS_OK;
}

fmss_status part_box_enclose(part_box *p, enclosure *of)
{
    if (p->enclosed)
        return FMSS_OK;
    for (size_t tail = 1; tail < p->count; tail++) {
        for (size_t rung = 0; rung < p->count; rung++)
            p->worths[p->order[rung]] = (rung >= tail) - (p->likeliest >= tail);
        TRY(expect(p, true, of, tail_at(p, tail)));
    }
    for (size_t rung = 0; rung < p->count; rung++)
        TRY(enclose_state(p, rung, of));
    p->enclosed = true;
    return FMSS_OK;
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
static interval allow_for_gaps(const part_box *p, const interval *gaps, size_t part)
{
    interval about_middle = p->sum[part];
    interval by_tails = {0, 0};
    for (size_t tail = 1; tail < p->count; tail++) {
        const interval change = tail_change(p, tail, part);
        const interval doubt =
            interval_subtract(gaps[tail], interval_point(interval_middle(gaps[tail])));
        about_middle = interval_add(about_middle, interval_multiply(doubt, change));
        by_tails = interval_add(by_tails, interval_multiply(gaps[tail], change));
    }
    return interval_meet(about_middle, by_tails);
}

fmss_status part_box_add(part_box *p, const interval *gaps, double times, enclosure *out)
{
    double *worths = p->worths;
    double centre = 0;
    bool vague = false;
    worths[p->order[p->likeliest]] = 0;
    for (size_t rung = p->likeliest + 1; rung < p->count; rung++)
        worths[p->order[rung]] = worths[p->order[rung - 1]] + interval_middle(gaps[rung]);
    for (size_t rung = p->likeliest; rung > 0; rung--)
        worths[p->order[rung - 1]] = worths[p->order[rung]] - interval_middle(gaps[rung]);
    for (size_t s = 0; s < p->count; s++) {
        centre += worths[s] * p->centre[s];
        vague = vague || (s > 0 && gaps[s].low < gaps[s].high);
    }
    TRY(expect(p, true, out, p->sum));
    p->sum[OVER_BOX] = interval_subtract(p->sum[OVER_BOX], interval_point(centre));
    for (size_t part = 0; vague && part < imprecise_width(&p->chain); part++)
        if (part != AT_CENTRE)
            p->sum[part] = allow_for_gaps(p, gaps, part);
    out->range =
        interval_add(out->range, interval_multiply(p->sum[OVER_BOX], interval_point(times)));
    enclosure_add_slopes(out, &p->chain, p->sum, interval_point(times));
    return FMSS_OK;
}

/* No tail is above one that starts lower. Where their enclosures say so, the nearer end holds. */
void part_box_lean(const part_box *p, side end, double *law)
{
    double before = 0;
    for (size_t i = 0; i < p->count; i++) {
        const size_t rung = end == LOWER ? p->count - 1 - i : i;
        const double whole = rung == p->likeliest;
        const double tail = end == LOWER ? tail_range(p, rung).low : -tail_range(p, rung + 1).high;
        law[p->order[rung]] = greater(0, tail - before + whole);
        before = greater(tail, before - whole);
    }
}
