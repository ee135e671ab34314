#include "markov/imprecise/expect.h"

#include <string.h>

#include "markov/imprecise/course.h"
#include "markov/imprecise/jump_record.h"
#include "markov/imprecise/jumps.h"
#include "markov/imprecise/policy.h"
#include "markov/imprecise/pruned.h"
#include "markov/imprecise/stepwise.h"

enum {
    FEW_STATES = 12,
    MOST_STATES_OF_A_MATRIX = 64,
    MANY_STATES = 200,
    MANY_JUMPS = 15000
};

/* Counted jumps are the tighter route, and are taken up to so many even where matrices are quicker.
 */
static const double FEW_JUMPS = 300;

/* A limit is taken to be reached after so many times the longest that a state can take to reach
 * another. */
static const double SETTLING = 1e3;

/* An ageing chain's pace is guessed from the end of its way. */
static bool counts_jumps(imprecise_chain *c, double time)
{
    const double n = (double)c->state_count;
    if (c->ages)
        imprecise_read_span(c, time / 2, (interval){time / 4, time / 2});
    const double pace = imprecise_pace(c);
    double stretches = 1;
    for (size_t g = 0; g < c->space->groups.count; g++)
        stretches = greater(
            stretches, 1 + calendar_instants_by(&c->space->groups.items[g].chain->calendar, time));
    const double work = jumps_work(c, pace, time) +
                        (c->timed ? stretches * jumps_work(c, 0, 0) / c->over.fineness : 0);
    const double squarings = 12 * n * n * n * (double)imprecise_width(c) *
                             (log2(pace * time + 1) + (c->timed ? 1 / c->over.fineness : 0));
    if (c->state_count > MOST_STATES_OF_A_MATRIX)
        return true;
    return c->timed ? c->state_count > FEW_STATES && work < squarings
                    : pace * time <= FEW_JUMPS || work < squarings;
}

/* For a limit that policies cannot value. Where a rate may be as slow as it likes, no time is long
 * enough for the slopes. The range holds, as its ends are taken where each rate is 0 or at its
 * most. */
static fmss_status wait_for_limit(imprecise_chain *c, const sloped_matrix *values, interval *out,
                                  bool *bounded)
{
    const double pace = imprecise_pace(c);
    double slowest = pace;
    bool may_stall = false;
    for (const boxed_rate *rate = c->rates; rate < c->rates + c->space->move_count; rate++) {
        may_stall = may_stall || (rate->range.low == 0 && rate->range.high > 0);
        slowest = rate->range.high > 0
                      ? lesser(slowest, rate->range.low > 0 ? rate->range.low : rate->range.high)
                      : slowest;
    }
    const double n = (double)c->state_count;
    const double time = pace > 0 ? SETTLING * n * pow(pace / slowest, n - 1) / slowest : 1;
    TRY(course_expect(c, time, time, values, out, bounded));
    out[AT_CENTRE] = may_stall ? out[OVER_BOX] : out[AT_CENTRE];
    for (size_t part = FIRST_SLOPE; may_stall && part < values->width; part++)
        out[part] = WHOLE_LINE;
    return FMSS_OK;
}

static void weigh_by_start(imprecise_chain *c, const sloped_matrix *values, interval *out)
{
    c->work += sloped_multiply(&c->start, values, &(sloped_matrix){1, 1, values->width, out});
}

static fmss_status count_jumps(imprecise_chain *c, double time, const sloped_matrix *values,
                               bool *bounded)
{
    if (c->timed)
        return stepwise_pull_back(c, time, values, bounded);
    if (c->state_count > MANY_STATES)
        return pruned_pull_back(c, time, values, bounded);
    return jumps_pull_back_if_affordable(c, time, values, bounded);
}

/* Makes the time FMSS_STEADY if that is proved to change nothing. */
static fmss_status skip_to_limit(imprecise_chain *c, const sloped_matrix *values, double *time)
{
    bool settled = false;
    if (c->state_count > MANY_STATES && !c->timed && !c->can_fail && *time != FMSS_STEADY &&
        imprecise_pace(c) * *time > MANY_JUMPS)
        TRY(pruned_has_settled(c, *time, values, &settled));
    *time = settled ? FMSS_STEADY : *time;
    return FMSS_OK;
}

static void fill_column(const double *worths, const interval *slopes, const sloped_matrix *values)
{
    const size_t axis_count = values->width - FIRST_SLOPE;
    for (size_t s = 0; s < values->rows; s++) {
        sloped_set(values, s, 0, worths[s]);
        for (size_t axis = 0; slopes != NULL && axis < axis_count; axis++)
            sloped_at(values, s, 0)[FIRST_SLOPE + axis] = slopes[s * axis_count + axis];
    }
}

static fmss_status take_a_route(imprecise_chain *c, expected_worth wanted,
                                const sloped_matrix *values, interval *out, bool *bounded)
{
    wanted.time += c->shift;
    const bool moves = wanted.time > 0 && (c->links.count > 0 || c->timed);
    *bounded = true;
    fill_column(wanted.worths, wanted.slopes, values);
    if (imprecise_is_stopped(c, wanted.time)) {
        const size_t stop = c->space->groups.items->chain->calendar.stopped_state;
        memcpy(out, sloped_at(values, stop, 0), values->width * sizeof *out);
        return FMSS_OK;
    }
    if (moves && !c->timed && wanted.time < wanted.horizon && wanted.slopes == NULL &&
        c->state_count > FEW_STATES) {
        bool served = false;
        TRY(record_expect(c, wanted.time, wanted.horizon, values, out, &served));
        if (served)
            return FMSS_OK;
    }
    TRY(skip_to_limit(c, values, &wanted.time));
    if (moves && wanted.time == FMSS_STEADY) {
        TRY(policy_limit(c, values, bounded));
        if (!*bounded && c->state_count <= MOST_STATES_OF_A_MATRIX) {
            fill_column(wanted.worths, wanted.slopes, values);
            return wait_for_limit(c, values, out, bounded);
        }
    } else if (moves && c->shift == 0 && counts_jumps(c, wanted.time)) {
        TRY(count_jumps(c, wanted.time, values, bounded));
    } else if (moves) {
        return course_expect(c, wanted.time, wanted.horizon, values, out, bounded);
    }
    if (*bounded)
        weigh_by_start(c, values, out);
    return FMSS_OK;
}

static void conclude(const imprecise_chain *c, bool bounded, size_t width, interval limits,
                     interval *out)
{
    for (size_t part = 0; part < width; part++) {
        const bool known = bounded && isfinite(out[part].low) && isfinite(out[part].high);
        if (part < FIRST_SLOPE)
            out[part] = known ? interval_meet(out[part], limits) : limits;
        else if (!known || c->steep[part - FIRST_SLOPE])
            out[part] = WHOLE_LINE;
    }
}

static fmss_status new_column(imprecise_chain *c, bool with_slopes, sloped_matrix *out)
{
    if (c->column == NULL)
        ALLOCATE(c->column, c->state_count * imprecise_width(c), c->of_box, c->error);
    *out = (sloped_matrix){c->state_count, 1, with_slopes ? imprecise_width(c) : FIRST_SLOPE,
                           c->column};
    return FMSS_OK;
}

/* Where the slopes are too much work, the range alone may not be. Routes reckon with all slopes. */
static fmss_status enclose_range(imprecise_chain *c, expected_worth wanted, interval *out,
                                 bool *bounded)
{
    const double most_work = c->over.most_work;
    sloped_matrix values;
    wanted.slopes = NULL;
    TRY(new_column(c, false, &values));
    c->too_costly = false;
    c->over.most_work *= (double)imprecise_width(c) / FIRST_SLOPE;
    const fmss_status status = take_a_route(c, wanted, &values, out, bounded);
    c->over.most_work = most_work;
    c->too_costly = true;
    for (size_t part = FIRST_SLOPE; part < imprecise_width(c); part++)
        out[part] = WHOLE_LINE;
    return status;
}

fmss_status imprecise_expect(imprecise_chain *c, expected_worth wanted, interval *out)
{
    bool bounded = false;
    interval limits = interval_point(wanted.worths[0]);
    sloped_matrix values;
    TRY(new_column(c, wanted.with_slopes, &values));
    for (size_t s = 0; s < c->state_count; s++)
        limits = interval_hull(limits, interval_point(wanted.worths[s]));
    if (!wanted.gives_up)
        TRY(take_a_route(c, wanted, &values, out, &bounded));
    if (!bounded && !wanted.gives_up && c->too_costly && values.width > FIRST_SLOPE &&
        c->state_count > MOST_STATES_OF_A_MATRIX)
        TRY(enclose_range(c, wanted, out, &bounded));
    conclude(c, bounded, values.width, limits, out);
    return FMSS_OK;
}

fmss_status imprecise_life(imprecise_chain *c, interval *out)
{
    const interval limits = {0, WHOLE_LINE.high};
    life_finding found = LIFE_UNKNOWN;
    sloped_matrix values;
    TRY(new_column(c, true, &values));
    TRY(policy_life(c, &values, &found));
    if (found != LIFE_UNKNOWN)
        weigh_by_start(c, &values, out);
    const double least = out[OVER_BOX].low;
    conclude(c, found == LIFE_BOUNDED, values.width, limits, out);
    if (found == LIFE_AT_LEAST && isfinite(least))
        out[OVER_BOX].low = greater(0, least);
    return FMSS_OK;
}
