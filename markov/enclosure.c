#include "markov/enclosure.h"

static const interval ZERO = {0, 0};
static const interval ONE = {1, 1};

typedef enum enclosure_form {
    UNMOVED,
    TWO_STATES,
    BIRTH_DEATH_IN_THE_LIMIT,
    ANY_OTHER
} enclosure_form;

static interval rate(process_box at, size_t from, size_t to)
{
    for (size_t k = 0; k < at.source->transition_count; k++)
        if (at.source->transitions[k].from == from && at.source->transitions[k].to == to)
            return interval_not_negative(at.outputs[k]);
    return ZERO;
}

static interval initial(process_box at, size_t state)
{
    return interval_not_negative(at.outputs[at.source->transition_count + state]);
}

static interval total(process_box at)
{
    interval sum = ZERO;
    for (size_t s = 0; s < at.source->state_count; s++)
        sum = interval_add(sum, initial(at, s));
    return sum;
}

/* Whether it moves both ways between all neighbours, and in no other way. */
static bool is_birth_death(process_box at)
{
    for (size_t k = 0; k < at.source->transition_count; k++) {
        const transition move = at.source->transitions[k];
        if ((move.to != move.from + 1 && move.from != move.to + 1) || !(at.outputs[k].low > 0))
            return false;
    }
    return at.source->transition_count == 2 * (at.source->state_count - 1);
}

static enclosure_form form_of(process_box at)
{
    const calendar *tasks = &at.source->calendar;
    if (process_is_timed(at.source))
        return at.time == 0 && !tasks->settled && !calendar_is_stopped(tasks, 0) ? UNMOVED
                                                                                 : ANY_OTHER;
    if (at.source->transition_count == 0 || at.time == 0)
        return UNMOVED;
    for (size_t k = 0; k < at.source->transition_count; k++)
        if (!isfinite(at.outputs[k].high))
            return ANY_OTHER;
    if (at.source->state_count == 2)
        return TWO_STATES;
    return isinf(at.time) && is_birth_death(at) ? BIRTH_DEATH_IN_THE_LIMIT : ANY_OTHER;
}

/* ---- Two states, whose rates sum to r -------------------------------------------------------- */

static double elapsed(double r, double time)
{
    return r > 0 ? r * time : 0;
}

/* The part of the way to its limit that the chain has gone. It rises with r. */
static double progress(double r, double time)
{
    return -expm1(-elapsed(r, time));
}

/* The integral of exp(-r * (time - t)) up to `time`. It falls as r rises. */
static double memory_span(double r, double time)
{
    return r > 0 ? progress(r, time) / r : time;
}

/* The mean of the progress, weighed as in that integral. It rises with r. */
static double mean_progress(double r, double time)
{
    const double x = elapsed(r, time);
    return isinf(x) ? 1 : x < 1e-5 ? x / 2 * (1 - x / 6) : 1 - x / expm1(x);
}

static interval both_rates(process_box at)
{
    return interval_add(rate(at, 0, 1), rate(at, 1, 0));
}

static double blend(double start, double limit, double part)
{
    return (1 - part) * start + part * limit;
}

/* A state's probability, `part` of the way from its start to its limit. */
static interval on_the_way(process_box at, size_t state, double (*part)(double r, double time))
{
    const interval in = rate(at, 1 - state, state);
    const interval out = rate(at, state, 1 - state);
    const interval share = {in.low > 0 ? in.low / (in.low + out.high) : 0,
                            in.high > 0 ? in.high / (in.high + out.low) : 0};
    const interval limit = interval_multiply(total(at), share);
    const interval start = initial(at, state);
    const double least = part(both_rates(at).low, at.time);
    const double most = part(both_rates(at).high, at.time);
    return (interval){
        lesser(blend(start.low, limit.low, least), blend(start.low, limit.low, most)),
        greater(blend(start.high, limit.high, least), blend(start.high, limit.high, most))};
}

/* A faster rate moves what its state held at each earlier time, and the chain then forgets. */
static interval two_state_slope(process_box at, const interval *weights, transition move)
{
    const interval span = {memory_span(both_rates(at).high, at.time),
                           memory_span(both_rates(at).low, at.time)};
    const interval moved = interval_multiply(span, on_the_way(at, move.from, mean_progress));
    return interval_multiply(moved, interval_subtract(weights[move.to], weights[move.from]));
}

/* ---- Birth and death, where neighbours' limits are in the ratio of their rates --------------- */

/* From the odds of the states beyond `far`, over its own, to those beyond its neighbour `near`. */
static interval odds_beyond(process_box at, size_t near, size_t far, interval odds)
{
    const interval step = interval_divide(rate(at, near, far), rate(at, far, near));
    return interval_multiply(step, interval_add(ONE, odds));
}

static void birth_death_limits(process_box at, interval *probabilities)
{
    const interval sum = total(at);
    const size_t last = at.source->state_count - 1;
    interval above = ZERO;
    probabilities[0] = ZERO;
    for (size_t s = 1; s <= last; s++)
        probabilities[s] = odds_beyond(at, s, s - 1, probabilities[s - 1]);
    for (size_t s = last + 1; s-- > 0;) {
        above = s == last ? ZERO : odds_beyond(at, s, s + 1, above);
        probabilities[s] =
            interval_divide(sum, interval_add(ONE, interval_add(probabilities[s], above)));
    }
}

/* A rate scales the odds of all the states on the side that it leads to. */
static interval birth_death_slope(process_box at, const interval *probabilities,
                                  const interval *weights, transition move)
{
    const bool upward = move.to > move.from;
    const size_t gap = upward ? move.to : move.from;
    interval sum = ZERO;
    for (size_t above = gap; above < at.source->state_count; above++)
        for (size_t below = 0; below < gap; below++) {
            const interval pair = interval_multiply(probabilities[above], probabilities[below]);
            const interval gain = interval_subtract(weights[above], weights[below]);
            sum = interval_add(sum, interval_multiply(pair, gain));
        }
    return interval_divide(upward ? sum : interval_negate(sum),
                           interval_multiply(total(at), rate(at, move.from, move.to)));
}

/* ---- Any chain ------------------------------------------------------------------------------- */

void chain_enclose(process_box at, interval *probabilities)
{
    const enclosure_form form = form_of(at);
    if (form == BIRTH_DEATH_IN_THE_LIMIT) {
        birth_death_limits(at, probabilities);
        return;
    }
    const interval any = {0, total(at).high};
    for (size_t s = 0; s < at.source->state_count; s++)
        probabilities[s] = form == UNMOVED      ? initial(at, s)
                           : form == TWO_STATES ? on_the_way(at, s, progress)
                                                : any;
}

/* What starts in a state ends in some mixture of all. */
static interval mixed_weight(process_box at, const interval *weights)
{
    interval mixture = weights[0];
    for (size_t s = 1; s < at.source->state_count; s++)
        mixture = interval_hull(mixture, weights[s]);
    return mixture;
}

interval chain_enclose_slope(process_box at, const interval *probabilities, const interval *weights,
                             size_t output)
{
    const enclosure_form form = form_of(at);
    if (output >= at.source->transition_count + at.source->state_count)
        return form == UNMOVED ? ZERO : WHOLE_LINE;
    if (output >= at.source->transition_count)
        return form == UNMOVED ? weights[output - at.source->transition_count]
                               : mixed_weight(at, weights);
    const transition move = at.source->transitions[output];
    return form == UNMOVED                    ? ZERO
           : form == TWO_STATES               ? two_state_slope(at, weights, move)
           : form == BIRTH_DEATH_IN_THE_LIMIT ? birth_death_slope(at, probabilities, weights, move)
                                              : WHOLE_LINE;
}
