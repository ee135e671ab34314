/* The enclosures of a chain that is large enough to be pruned hold at random points.
 */
#include <string.h>

#include "markov/imprecise/expect.h"
#include "tests/markov/specimen.h"

enum {
    STATES = 300,
    AXES = 3,
    POINTS = 4
};

/* Each state is a rare fall from an earlier one, and goes back to some other. */
static specimen *draw_chain(uint64_t *seed)
{
    specimen *s = specimen_new(STATES);
    for (size_t state = 1; state < STATES; state++) {
        specimen_add_rate(s, state / 2, state, random_between(seed, 0.002, 0.02));
        specimen_add_rate(s, state, random_below(seed, state), random_between(seed, 0.5, 1));
    }
    specimen_finish(s, 0);
    return s;
}

static double mean_of(const specimen *s, double time, const double *worths)
{
    const numbers chances = specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, time);
    double mean = 0;
    for (size_t state = 0; state < STATES; state++)
        mean += chances.at[state] * worths[state];
    return mean;
}

static numbers point_of(const specimen *s)
{
    numbers point;
    memcpy(point.at, s->point, sizeof point.at);
    return point;
}

static void assert_within(double value, interval range, double size)
{
    assert_near(value, interval_middle(range), (range.high - range.low) / 2 + 1e-9 * size);
}

static void check_points(specimen *s, uint64_t *seed, expected_worth wanted, const interval *box,
                         const imprecise_chain *c, const interval *entry)
{
    const numbers centre = point_of(s);
    const double at_centre = mean_of(s, wanted.time, wanted.worths);
    for (size_t point = 0; point < POINTS; point++) {
        interval reach = interval_point(at_centre);
        for (size_t axis = 0; axis < AXES; axis++) {
            const size_t u = c->axes.items[axis];
            s->point[u] = interval_end(box[u], (side)random_below(seed, 2));
            reach =
                interval_add(reach, interval_multiply(entry[FIRST_SLOPE + axis],
                                                      interval_point(s->point[u] - centre.at[u])));
        }
        const double value = mean_of(s, wanted.time, wanted.worths);
        assert_within(value, entry[OVER_BOX], at_centre);
        assert_within(value, reach, at_centre);
        assert_near(reach.high - reach.low, 0, 0.1 * at_centre);
    }
    memcpy(s->point, centre.at, sizeof centre);
}

TEST(the_range_and_the_slopes_hold)
{
    static const double TIMES[] = {20, 1e6, FMSS_STEADY};
    uint64_t seed = 11;
    for (size_t trial = 0; trial < 3; trial++) {
        specimen *s = draw_chain(&seed);
        const numbers centre = point_of(s);
        interval box[SPECIMEN_INPUTS];
        double worths[STATES];
        joint_space space;
        fmss_error error;
        imprecise_chain c = {.error = &error};
        bool changed = false;
        for (size_t u = 0; u < SPECIMEN_INPUTS; u++)
            box[u] = interval_point(centre.at[u]);
        for (size_t u = trial; u < trial + AXES; u++)
            box[u] = (interval){0.9 * centre.at[u], 1.1 * centre.at[u]};
        for (size_t i = 0; i < STATES; i++)
            worths[i] = i > trial ? random_between(&seed, 0, 1) : 0;
        assert_ok(space_of_one_unit(&s->process, &s->memory, &space, &error), error);
        assert_ok(imprecise_open(&space, false, &s->memory, &c), error);
        assert_ok(imprecise_set_box(&c, (centred_box){box, centre.at, 0.1, 1e10}, &changed), error);
        for (size_t i = 0; i < COUNT_OF(TIMES); i++) {
            const expected_worth wanted = {worths, TIMES[i], TIMES[i], true, false, NULL};
            interval entry[FIRST_SLOPE + AXES];
            assert_ok(imprecise_expect(&c, wanted, entry), error);
            check_points(s, &seed, wanted, box, &c, entry);
        }
        assert_near(c.work, 0, 1e9);
        specimen_free(s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_range_and_the_slopes_hold)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
