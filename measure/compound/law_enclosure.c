/* The mean moves by each unit's change of law times its gaps: what the unit gains from one rung to
 * the next. A gap is a mean over the other units' joint states, each of which has a chance between
 * those that the least and the greatest laws give it before they are rescaled. So two passes
 * enclose every gap, and where there are ranks, two more enclose the means that it is the
 * difference of. */
#include "measure/compound/law_enclosure.h"

#include "measure/compound/gap_table.h"

static const double WORK_A_PART = 3000;

static part_box *parts_end(const law_box *b)
{
    return b->parts + b->count;
}

static fmss_status move_parts(law_box *b, double time, enclosure *out)
{
    b->free_units = 0;
    b->ranked = true;
    for (part_box *p = b->parts; p < parts_end(b); p++) {
        TRY(part_box_move(p, time, out));
        out->work += p->free ? WORK_A_PART : 0;
        b->free_units += p->free ? p->unit_count : 0;
        b->ranked = b->ranked && (!p->free || p->ranks != NULL);
    }
    for (part_box *p = b->parts; p < parts_end(b); p++)
        if (p->free && (b->free_units > 1 || b->with_rates))
            TRY(part_box_enclose(p, out));
    return FMSS_OK;
}

static fmss_status hold_units(law_box *b, law_choice laws, enclosure *out)
{
    b->mass[laws] = 1;
    for (part_box *p = b->parts; p < parts_end(b); p++)
        if (p->free) {
            part_box_choose(p, laws);
            b->mass[laws] *=
                laws == CENTRE_LAWS ? 1 : pow(p->held[laws].mass, (double)p->unit_count);
        }
    out->work += b->cost;
    return b->hold(b, laws, &b->means[laws]);
}

/* A value under some laws, as it is before the units but one of a part are rescaled. */
static double unscaled(const law_box *b, const part_box *p, law_choice laws, double value)
{
    return value > 0 ? b->mass[laws] / p->held[laws].mass * value : 0;
}

/* From its value under the least and the greatest laws: a mean of what is never negative. */
static interval enclose_mean(const law_box *b, const part_box *p, interval least, interval greatest)
{
    return interval_hull(interval_point(unscaled(b, p, LEAST_LAWS, least.low)),
                         interval_point(unscaled(b, p, GREATEST_LAWS, greatest.high)));
}

static interval give_or_take(double value, double doubt)
{
    return (interval){value - doubt, value + doubt};
}

/* The mean with a unit held in a state, less some number. */
static interval held_under(const law_box *b, const part_box *p, law_choice laws, size_t state,
                           double less)
{
    return give_or_take(b->means[laws] - less + p->held[laws].gains[state], p->held[laws].doubt);
}

/* By its distance from one end of the worths. */
static interval enclose_held(const law_box *b, const part_box *p, size_t state, side from)
{
    const double limit = interval_end(b->worth, from);
    if (b->ranked)
        return interval_hull(held_under(b, p, WORST_LAWS, state, limit),
                             held_under(b, p, BEST_LAWS, state, limit));
    const interval distance =
        enclose_mean(b, p, interval_abs(held_under(b, p, LEAST_LAWS, state, limit)),
                     interval_abs(held_under(b, p, GREATEST_LAWS, state, limit)));
    return from == LOWER ? distance : interval_negate(distance);
}

static interval gap_under(const part_box *p, law_choice laws, size_t rung)
{
    const held_unit *held = &p->held[laws];
    return give_or_take(held->gains[p->order[rung]] - held->gains[p->order[rung - 1]],
                        2 * held->doubt);
}

static interval enclose_gap(const law_box *b, const part_box *p, size_t rung)
{
    const size_t above = p->order[rung];
    const size_t below = p->order[rung - 1];
    if (p->ranks != NULL && p->ranks[above] == p->ranks[below])
        return interval_point(0);
    if (b->free_units == 1)
        return gap_under(p, CENTRE_LAWS, rung);

    const interval least = gap_under(p, LEAST_LAWS, rung);
    const double known = lesser(1, unscaled(b, p, LEAST_LAWS, 1));
    const double span = b->worth.high - b->worth.low;
    const interval rest = {p->ranks != NULL ? 0 : -span, span};
    interval gap = interval_add(interval_multiply(least, interval_point(known)),
                                interval_multiply(rest, interval_point(1 - known)));
    for (side from = LOWER; from <= UPPER; from++)
        if (isfinite(interval_end(b->worth, from)))
            gap = interval_meet(gap, interval_subtract(enclose_held(b, p, above, from),
                                                       enclose_held(b, p, below, from)));
    return p->ranks != NULL
               ? interval_meet(gap, enclose_mean(b, p, least, gap_under(p, GREATEST_LAWS, rung)))
               : gap;
}

static interval enclose_share(const law_box *b, const part_box *p, size_t move)
{
    if (b->free_units == 1)
        return interval_point(p->held[CENTRE_LAWS].shares[move]);
    return interval_meet(enclose_mean(b, p, interval_point(p->held[LEAST_LAWS].shares[move]),
                                      interval_point(p->held[GREATEST_LAWS].shares[move])),
                         (interval){0, 1});
}

/* Fills the gaps and the shares, and gives the range of the mean. */
static fmss_status enclose_by_passes(law_box *b, enclosure *of, interval *range)
{
    const law_choice last = b->free_units <= 1 ? CENTRE_LAWS
                            : b->ranked        ? BEST_LAWS
                                               : GREATEST_LAWS;
    for (law_choice laws = LEAST_LAWS; laws <= last; laws++)
        TRY(hold_units(b, laws, of));
    for (part_box *p = b->parts; p < parts_end(b); p++) {
        for (size_t rung = 1; p->free && rung < p->count; rung++)
            p->gaps[rung] = enclose_gap(b, p, rung);
        for (size_t k = 0; p->free && b->with_rates && k < p->source->transition_count; k++)
            p->shares[k] = enclose_share(b, p, k);
    }
    *range = last == BEST_LAWS ? interval_hull(interval_point(b->means[WORST_LAWS]),
                                               interval_point(b->means[BEST_LAWS]))
                               : WHOLE_LINE;
    return FMSS_OK;
}

static bool has_finite_gaps(const part_box *p)
{
    for (size_t rung = 1; rung < p->count; rung++)
        if (!isfinite(p->gaps[rung].high - p->gaps[rung].low))
            return false;
    return true;
}

fmss_status law_box_enclose(law_box *b, double time, enclosure *out)
{
    interval range = WHOLE_LINE;
    TRY(move_parts(b, time, out));
    for (part_box *p = b->parts; b->with_rates && p < parts_end(b); p++) {
        bool known = true;
        TRY(p->free ? part_box_knows_rates(p, out, &known) : FMSS_OK);
        if (!known) {
            enclosure_give_up(out);
            out->work = (double)INFINITY;
            return FMSS_OK;
        }
    }
    TRY(hold_units(b, CENTRE_LAWS, out));
    const bool by_table = b->free_units > 1 && !b->ranked && gap_table_suits(b);
    arena_reset(b->scratch);
    TRY(by_table ? gap_table_fill(b, b->scratch, out, &range) : enclose_by_passes(b, out, &range));
    out->range = interval_point(b->means[CENTRE_LAWS]);
    out->by_parts = by_table || !b->with_rates;
    for (part_box *p = b->parts; p < parts_end(b); p++)
        if (p->free && has_finite_gaps(p))
            TRY(part_box_add(p, b->with_rates, out));
        else if (p->free)
            enclosure_give_up(out);
    out->range = interval_meet(interval_meet(out->range, range), b->worth);
    return FMSS_OK;
}

fmss_status law_box_enclose_gaps(law_box *b, double time, enclosure *of)
{
    interval range;
    TRY(move_parts(b, time, of));
    TRY(hold_units(b, CENTRE_LAWS, of));
    return enclose_by_passes(b, of, &range);
}

interval law_box_held(const law_box *b, const part_box *p, size_t state)
{
    interval held = b->free_units == 1 ? held_under(b, p, CENTRE_LAWS, state, 0) : b->worth;
    for (side from = LOWER; b->free_units > 1 && from <= UPPER; from++) {
        const interval limit = interval_point(interval_end(b->worth, from));
        if (isfinite(limit.low))
            held = interval_meet(interval_add(enclose_held(b, p, state, from), limit), held);
    }
    return held;
}
