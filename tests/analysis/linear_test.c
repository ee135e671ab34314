/* Linear forms, against the worst that their slopes allow at each point. */
#include "analysis/bound/linear.h"

#include <string.h>

#include "tests/support/check.h"

enum {
    AXES = 3,
    CORNERS = 1 << AXES,
    FORMS = 400,
    POINTS = 40
};

typedef struct specimen {
    interval box[AXES], slopes[AXES];
    double centre[AXES];
    linear_form form;
} specimen;

static interval draw_interval(uint64_t *seed)
{
    const double low = (double)random_below(seed, 9) / 2 - 2;
    return (interval){low, low + (double)random_below(seed, 5) / 2};
}

/* Its numbers are round, so that zeros and ties are common. */
static void draw_form(uint64_t *seed, specimen *s)
{
    for (size_t i = 0; i < AXES; i++) {
        s->box[i] = draw_interval(seed);
        s->slopes[i] = draw_interval(seed);
        s->centre[i] = draw_interval(seed).low;
    }
    s->form = (linear_form){AXES, s->box, s->centre, random_between(seed, -1, 1), s->slopes};
}

static double least_at(const linear_form *f, const double *point)
{
    double sum = f->value;
    for (size_t i = 0; i < AXES; i++) {
        const double way = point[i] - f->centre[i];
        sum += lesser(f->slopes[i].low * way, f->slopes[i].high * way);
    }
    return sum;
}

/* The first are the corners. */
static void draw_point(uint64_t *seed, const interval *box, size_t number, double *point)
{
    for (size_t i = 0; i < AXES; i++)
        point[i] = number < CORNERS ? interval_end(box[i], number >> i & 1U ? UPPER : LOWER)
                                    : random_between(seed, box[i].low, box[i].high);
}

TEST(the_least_value_is_that_of_the_worst_corner)
{
    for (uint64_t form = 0, seed = 1; form < FORMS; form++) {
        specimen s;
        double least = WHOLE_LINE.high;
        draw_form(&seed, &s);
        for (size_t k = 0; k < POINTS; k++) {
            double point[AXES];
            draw_point(&seed, s.box, k, point);
            least = lesser(least, least_at(&s.form, point));
        }
        assert_near(linear_least(&s.form), least, 1e-12);
    }
}

TEST(narrowing_keeps_every_point_that_may_reach_the_bar)
{
    for (uint64_t form = 0, seed = 2; form < FORMS; form++) {
        specimen s;
        interval whole[AXES];
        draw_form(&seed, &s);
        memcpy(whole, s.box, sizeof whole);
        const double spare = random_between(&seed, -0.5, 3);
        const double bar = linear_least(&s.form) + spare;
        assert_int_equal(linear_narrow(&s.form, bar), spare >= 0);
        for (size_t k = 0; k < POINTS; k++) {
            double point[AXES];
            draw_point(&seed, whole, k, point);
            for (size_t i = 0; least_at(&s.form, point) <= bar && i < AXES; i++)
                assert_near(interval_clamp(s.box[i], point[i]), point[i], 1e-12);
        }
    }
}

TEST(a_clear_direction_pins_an_axis_and_an_unbounded_slope_pins_none)
{
    interval box[] = {{0, 1}, {0, 1}};
    interval slopes[] = {{2, 3}, WHOLE_LINE};
    const linear_form f = {2, box, (double[]){0, 1}, 5, slopes};
    assert_true(linear_least(&f) == WHOLE_LINE.low && linear_narrow(&f, 0));
    assert_true(box[0].high == 1 && box[1].low == 0);
    slopes[1] = (interval){-8, -4};
    assert_true(linear_narrow(&f, 5.5));
    assert_true(box[0].low == 0 && box[0].high == 0.25 && box[1].low == 0.875 && box[1].high == 1);
}

/* Where x + y + z is 1, the form is least at (0.4, 0.4, 0.2). */
TEST(a_constraint_raises_the_least_value_to_that_of_its_plane)
{
    interval box[] = {{0.2, 0.4}, {0.2, 0.5}, {0.2, 0.6}};
    const double centre[] = {0.3, 0.3, 0.4};
    const linear_form f = {AXES, box, centre, 0, (interval[]){{1, 1}, {2, 2}, {4, 4}}};
    const linear_form sum = {AXES, box, centre, 0, (interval[]){{1, 1}, {1, 1}, {1, 1}}};
    assert_near(linear_least(&f), -1.1, 1e-12);
    linear_add_constraint(&f, &sum);
    assert_near(linear_least(&f), -0.5, 1e-12);
    assert_near(least_at(&f, (double[]){0.2, 0.2, 0.6}), 0.5, 1e-12);
}

TEST(no_centre_leaves_less_doubt_than_the_best)
{
    for (uint64_t form = 0, seed = 3; form < FORMS; form++) {
        specimen s;
        draw_form(&seed, &s);
        s.centre[0] = linear_best_centre(&s.form, 0);
        assert_true(interval_holds(s.box[0], s.centre[0]));
        const double best = linear_fall(&s.form, 0);
        s.centre[0] = random_between(&seed, s.box[0].low, s.box[0].high);
        assert_true(best <= linear_fall(&s.form, 0) + 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_value_is_that_of_the_worst_corner),
        cmocka_unit_test(narrowing_keeps_every_point_that_may_reach_the_bar),
        cmocka_unit_test(a_clear_direction_pins_an_axis_and_an_unbounded_slope_pins_none),
        cmocka_unit_test(a_constraint_raises_the_least_value_to_that_of_its_plane),
        cmocka_unit_test(no_centre_leaves_less_doubt_than_the_best),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
