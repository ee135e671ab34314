#include "markov/imprecise/expect.h"

#include "markov/imprecise/course.h"
#include "markov/imprecise/jumps.h"
#include "markov/imprecise/policy.h"

enum {
    MOST_STATES_OF_A_MATRIX = 64
};

/* Counted jumps are the tighter route, and are taken up to so many even where matrices are quicker.
 */
static const double FEW_JUMPS = 300;
static const double MOST_JUMP_WORK = 2e10;

static bool counts_jumps(const imprecise_chain *c, double pace, double time)
{
    const double n = (double)c->state_count;
    const double work = jumps_work(c, pace, time);
    const double squarings = 12 * n * n * n * (double)imprecise_width(c) * log2(pace * time + 1);
    return !c->timed && work <= MOST_JUMP_WORK &&
           (pace * time <= FEW_JUMPS || n > MOST_STATES_OF_A_MATRIX || work < squarings);
}

static void weigh_by_start(imprecise_chain *c, const sloped_matrix *values, interval *out)
{
    sloped_multiply(&c->start, values, &(sloped_matrix){1, 1, values->width, out});
    c->work += sloped_work(&c->start, values);
}

static fmss_status take_a_route(imprecise_chain *c, expected_worth wanted,
                                const sloped_matrix *values, interval *out, bool *bounded)
{
    const bool stays = wanted.time == 0 || (c->links.count == 0 && !c->timed);
    const double pace = imprecise_pace(c);
    *bounded = true;
    if (!stays && wanted.time == FMSS_STEADY)
        TRY(policy_limit(c, values, bounded));
    else if (!stays && counts_jumps(c, pace, wanted.time))
        TRY(jumps_pull_back(c, pace, wanted.time, values));
    else if (!stays && c->state_count <= MOST_STATES_OF_A_MATRIX)
        return course_expect(c, wanted.time, wanted.horizon, values, out, bounded);
    else
        *bounded = stays;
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

fmss_status imprecise_expect(imprecise_chain *c, expected_worth wanted, interval *out)
{
    bool bounded = false;
    interval limits = interval_point(wanted.worths[0]);
    sloped_matrix values;
    TRY(new_column(c, wanted.with_slopes, &values));
    for (size_t s = 0; s < c->state_count; s++) {
        sloped_set(&values, s, 0, wanted.worths[s]);
        limits = interval_hull(limits, interval_point(wanted.worths[s]));
        for (size_t axis = 0; wanted.slopes != NULL && axis < c->axes.count; axis++)
            sloped_at(&values, s, 0)[FIRST_SLOPE + axis] = wanted.slopes[s * c->axes.count + axis];
    }
    if (!wanted.gives_up)
        TRY(take_a_route(c, wanted, &values, out, &bounded));
    conclude(c, bounded, values.width, limits, out);
    return FMSS_OK;
}

fmss_status imprecise_life(imprecise_chain *c, interval *out)
{
    bool bounded = false;
    sloped_matrix values;
    TRY(new_column(c, true, &values));
    TRY(policy_life(c, &values, &bounded));
    if (bounded)
        weigh_by_start(c, &values, out);
    conclude(c, bounded, values.width, (interval){0, WHOLE_LINE.high}, out);
    return FMSS_OK;
}
