/* Along the straight line from the centre's laws to any others, the objective moves by each unit's
 * change of law times its gaps: what the unit gains from one rung to the next, on the way. A gap is
 * a mean over the other units' joint states. Each of those has at least the chance that the least
 * laws give it, and on average no more than halfway from the centre's to the greatest laws'. So
 * three passes enclose every gap. */
#include "measure/compound/enclosure.h"

#include "base/count.h"

static size_t input_count(const circuit_box *b)
{
    return b->pass->polynomial->inputs.count;
}

static const circuit_input *input_at(const circuit_box *b, size_t i)
{
    return &b->pass->polynomial->inputs.items[i];
}

fmss_status circuit_box_open(circuit_box *b, scope over)
{
    size_t slot_count = 0;
    ALLOCATE(b->parts, input_count(b), over.memory, over.w->error);
    ALLOCATE(b->masses, input_count(b), over.memory, over.w->error);
    for (size_t i = 0; i < input_count(b); i++) {
        const bundle states = input_at(b, i)->states;
        TRY(part_box_open(pass_part(b->pass, input_at(b, i)), b->ranks == NULL ? NULL : b->ranks[i],
                          b->pass->slots + states.first, over, &b->parts[i]));
        slot_count = greater_size(slot_count, (size_t)states.first + states.count);
    }
    ALLOCATE(b->gaps, slot_count, over.memory, over.w->error);
    for (law_choice laws = CENTRE_LAWS; laws < LAW_CHOICES; laws++)
        ALLOCATE(b->held[laws].gains, slot_count, over.memory, over.w->error);
    return FMSS_OK;
}

static fmss_status move_parts(circuit_box *b, enclosure *out)
{
    b->free_units = 0;
    for (size_t i = 0; i < input_count(b); i++) {
        TRY(part_box_move(&b->parts[i], b->pass->time, out));
        b->free_units += b->parts[i].free ? input_at(b, i)->unit_count : 0;
    }
    for (size_t i = 0; b->free_units > 1 && i < input_count(b); i++)
        if (b->parts[i].free)
            TRY(part_box_enclose(&b->parts[i], out));
    return FMSS_OK;
}

/* Leaves them in the nudged slots. */
static fmss_status choose_laws(circuit_box *b, law_choice laws)
{
    TRY(pass_nudge(b->pass));
    b->mass[laws] = 1;
    for (size_t i = 0; i < input_count(b); i++) {
        const part_box *p = &b->parts[i];
        double *law = b->pass->nudged + input_at(b, i)->states.first;
        double mass = 0;
        if (!p->free)
            continue;
        for (size_t s = 0; s < p->count; s++)
            mass += law[s] =
                laws == LEAST_LAWS ? (law[s] + p->states[s].low) / 2 : p->states[s].high;
        for (size_t s = 0; s < p->count; s++)
            law[s] /= mass;
        b->masses[i][laws] = mass;
        b->mass[laws] *= pow(mass, (double)input_at(b, i)->unit_count);
    }
    return FMSS_OK;
}

static void note_gains(const circuit_box *b, const double *slots, const double *adjoints,
                       held_worths *out)
{
    for (size_t i = 0; i < input_count(b); i++) {
        const circuit_input *input = input_at(b, i);
        const part_box *p = &b->parts[i];
        double *gains = out->gains + input->states.first;
        double mean = 0;
        for (size_t s = 0; p->free && s < p->count; s++) {
            gains[s] = pass_contrast(adjoints, input, s, p->order[p->likeliest]);
            mean += gains[s] * slots[input->states.first + s];
        }
        for (size_t s = 0; p->free && s < p->count; s++)
            gains[s] -= mean;
    }
}

static fmss_status hold_units(circuit_box *b, const objective *goal, law_choice laws)
{
    circuit_pass *pass = b->pass;
    if (laws == CENTRE_LAWS) {
        TRY(pass_differentiate(pass, goal));
    } else {
        TRY(choose_laws(b, laws));
        circuit_forward(pass->polynomial, pass->nudged, pass->w->watch);
        objective_gradient(goal, pass->nudged, pass->bend, pass->w->watch);
    }
    const double *slots = laws == CENTRE_LAWS ? pass->slots : pass->nudged;
    b->held[laws].value = objective_value(goal, slots);
    note_gains(b, slots, laws == CENTRE_LAWS ? pass->adjoints : pass->bend, &b->held[laws]);
    return FMSS_OK;
}

/* From its value under each choice of laws: the mean of something that is never negative, over the
 * units but one of input `i`. */
static interval enclose_mean(const circuit_box *b, size_t i, const double values[LAW_CHOICES])
{
    double ends[LAW_CHOICES];
    for (law_choice laws = LEAST_LAWS; laws < LAW_CHOICES; laws++)
        ends[laws] = values[laws] > 0 ? b->mass[laws] / b->masses[i][laws] * values[laws] : 0;
    return interval_hull(interval_point(ends[LEAST_LAWS]),
                         interval_point((values[CENTRE_LAWS] + ends[GREATEST_LAWS]) / 2));
}

/* The objective with a unit held in a slot's state, by its distance from one end of the worths. */
static interval enclose_held(const circuit_box *b, size_t i, size_t slot, side from)
{
    double distances[LAW_CHOICES];
    for (law_choice laws = CENTRE_LAWS; laws < LAW_CHOICES; laws++)
        distances[laws] =
            fabs(b->held[laws].value - interval_end(b->worth, from) + b->held[laws].gains[slot]);
    const interval distance = enclose_mean(b, i, distances);
    return from == LOWER ? distance : interval_negate(distance);
}

static interval enclose_gap(const circuit_box *b, size_t i, size_t rung)
{
    const part_box *p = &b->parts[i];
    const size_t above = input_at(b, i)->states.first + p->order[rung];
    const size_t below = input_at(b, i)->states.first + p->order[rung - 1];
    double gaps[LAW_CHOICES];
    for (law_choice laws = CENTRE_LAWS; laws < LAW_CHOICES; laws++)
        gaps[laws] = b->held[laws].gains[above] - b->held[laws].gains[below];
    if (p->ranks != NULL && p->ranks[p->order[rung]] == p->ranks[p->order[rung - 1]])
        return interval_point(0);
    if (b->free_units == p->free)
        return interval_point(gaps[CENTRE_LAWS]);

    const double known = lesser(1, b->mass[LEAST_LAWS] / b->masses[i][LEAST_LAWS]);
    const double span = b->worth.high - b->worth.low;
    const interval rest = {p->ranks != NULL ? 0 : -span, span};
    interval gap = interval_add(interval_point(known * gaps[LEAST_LAWS]),
                                interval_multiply(rest, interval_point(1 - known)));
    for (side from = LOWER; from <= UPPER; from++)
        if (isfinite(interval_end(b->worth, from)))
            gap = interval_meet(gap, interval_subtract(enclose_held(b, i, above, from),
                                                       enclose_held(b, i, below, from)));
    return p->ranks != NULL ? interval_meet(gap, enclose_mean(b, i, gaps)) : gap;
}

static fmss_status add_parts(circuit_box *b, enclosure *out)
{
    out->range = interval_point(b->held[CENTRE_LAWS].value);
    for (size_t i = 0; i < input_count(b); i++) {
        bool finite = true;
        if (!b->parts[i].free)
            continue;
        for (size_t rung = 1; rung < b->parts[i].count; rung++) {
            b->gaps[rung] = enclose_gap(b, i, rung);
            finite = finite && isfinite(b->gaps[rung].high - b->gaps[rung].low);
        }
        if (!finite) {
            enclosure_give_up(out);
            break;
        }
        TRY(part_box_add(&b->parts[i], b->gaps, (double)input_at(b, i)->unit_count, out));
    }
    return FMSS_OK;
}

/* Where all have ranks, no laws do worse than those that lean furthest. */
static fmss_status lean(circuit_box *b, const objective *goal, side end, enclosure *out)
{
    circuit_pass *pass = b->pass;
    interval beyond = WHOLE_LINE;
    TRY(pass_nudge(pass));
    for (size_t i = 0; i < input_count(b); i++) {
        if (b->parts[i].free && b->parts[i].ranks == NULL)
            return FMSS_OK;
        if (b->parts[i].free)
            part_box_lean(&b->parts[i], end, pass->nudged + input_at(b, i)->states.first);
    }
    circuit_forward(pass->polynomial, pass->nudged, pass->w->watch);
    *(end == LOWER ? &beyond.low : &beyond.high) = objective_value(goal, pass->nudged);
    out->range = interval_meet(out->range, beyond);
    return FMSS_OK;
}

fmss_status objective_enclose(circuit_box *b, const objective *goal, side end, enclosure *out)
{
    TRY(move_parts(b, out));
    const law_choice last = b->free_units > 1 ? GREATEST_LAWS : CENTRE_LAWS;
    for (law_choice laws = CENTRE_LAWS; laws <= last; laws++)
        TRY(hold_units(b, goal, laws));
    out->work += 3 * (1 + (double)last) * (double)b->pass->polynomial->cost;
    TRY(add_parts(b, out));
    if (b->free_units > 1)
        TRY(lean(b, goal, end, out));
    out->range = interval_meet(out->range, b->worth);
    return FMSS_OK;
}
