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

/* Leaves `*law` NULL where it finds no bounds. */
static fmss_status take_a_route(imprecise_chain *c, expected_worth wanted,
                                const sloped_matrix *values, const sloped_matrix **law)
{
    bool bounded = false;
    *law = &c->start;
    if (wanted.time == 0 || (c->links.count == 0 && !c->timed))
        return FMSS_OK;
    if (wanted.time == FMSS_STEADY) {
        TRY(policy_limit(c, values, &bounded));
    } else {
        const double pace = imprecise_pace(c);
        if (counts_jumps(c, pace, wanted.time))
            return jumps_pull_back(c, pace, wanted.time, values);
        if (c->state_count <= MOST_STATES_OF_A_MATRIX)
            return course_pull_back(c, wanted.time, wanted.horizon, values, law);
    }
    *law = bounded ? *law : NULL;
    return FMSS_OK;
}

static void conclude(imprecise_chain *c, const sloped_matrix *law, const sloped_matrix *values,
                     interval limits, interval *out)
{
    if (law != NULL) {
        sloped_multiply(law, values, &(sloped_matrix){1, 1, values->width, out});
        c->work += sloped_work(law, values);
    }
    for (size_t part = 0; part < values->width; part++) {
        const bool known = law != NULL && isfinite(out[part].low) && isfinite(out[part].high);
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
    const sloped_matrix *law = NULL;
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
        TRY(take_a_route(c, wanted, &values, &law));
    conclude(c, law, &values, limits, out);
    return FMSS_OK;
}

fmss_status imprecise_life(imprecise_chain *c, interval *out)
{
    bool bounded = false;
    sloped_matrix values;
    TRY(new_column(c, true, &values));
    TRY(policy_life(c, &values, &bounded));
    conclude(c, bounded ? &c->start : NULL, &values, (interval){0, WHOLE_LINE.high}, out);
    return FMSS_OK;
}
