/* The cuts of fuzzy numbers, and the gamma function behind those of an observed rate. */
#include "base/arena.h"
#include "fuzzy/gamma.h"
#include "fuzzy/number.h"
#include "tests/support/check.h"

static void assert_interval(interval found, interval expected, double share)
{
    assert_relative(found.low, expected.low, share);
    assert_relative(found.high, expected.high, share);
}

TEST(a_trapezoid_has_straight_sides)
{
    const fuzzy_number number = {.support = {0, 7}, .core = {2, 3}};
    assert_interval(fuzzy_cut(&number, 0), number.support, 0);
    assert_interval(fuzzy_cut(&number, 0.25), (interval){0.5, 6}, 0);
    assert_interval(fuzzy_cut(&number, 1), number.core, 0);
    assert_near(fuzzy_membership(&number, 0.5), 0.25, 0);
    assert_near(fuzzy_membership(&number, 6), 0.25, 0);
    assert_near(fuzzy_peak(&number), 2.5, 0);
}

TEST(three_failures_in_a_log_give_the_reference_cuts)
{
    const fuzzy_number rate = fuzzy_observed(3, 52000);
    assert_interval(fuzzy_cut(&rate, 0), (interval){6.49737e-6, 2.11105e-4}, 3e-6);
    assert_interval(fuzzy_cut(&rate, 0.5), (interval){3.32173e-5, 9.82582e-5}, 3e-6);
    assert_interval(fuzzy_cut(&rate, 0.01), rate.support, 0);
    assert_near(fuzzy_peak(&rate), 3.0 / 52000, 0);
}

TEST(observed_cuts_are_the_poisson_intervals)
{
    /* SciPy's inverse gamma functions, polished by Newton's method in 60 digits. */
    static const struct {
        double events, alpha;
        interval cut;
    } KNOWN[] = {
        {0, 0.01, {0, 5.298317366548036}},
        {0, 1, {0, 0.6931471805599453}},
        {1, 0.01, {0.005012541823544282, 7.430129500280122}},
        {1, 0.3, {0.1625189294977749, 3.372441543606211}},
        {1, 1, {0.6931471805599453, 1.678346990016661}},
        {3, 0.05, {0.6186721228956013, 8.767273069742325}},
        {19, 0.1, {12.44195219166781, 27.87923963944352}},
        {20, 0.9, {19.11642100549376, 21.24339900591387}},
        {1000, 0.01, {920.4240461633591, 1084.372868064389}},
        {1000, 1, {999.6666864269652, 1000.666686407217}},
        {99999, 0.01, {99186.33370591914, 100816.4269605566}},
        {99999, 0.6, {99832.92946843877, 100165.5880249886}},
        {1e+06, 0.2, {998718.6627499802, 1001282.766140397}},
        {1e+09, 0.01, {999918547.0036695, 1000081457.752969}},
        {1e+09, 1, {999999999.6666666, 1000000000.666667}},
    };
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++) {
        const fuzzy_number rate = fuzzy_observed(KNOWN[i].events, 1);
        assert_interval(fuzzy_cut(&rate, KNOWN[i].alpha), KNOWN[i].cut, 1e-13);
    }
}

TEST(observed_cuts_nest_around_the_peak_and_have_their_membership)
{
    static const double EVENTS[] = {0, 1, 2, 19, 20, 500, 99999, 1e5, 1e9};
    for (size_t i = 0; i < COUNT_OF(EVENTS); i++) {
        const fuzzy_number rate = fuzzy_observed(EVENTS[i], 7);
        interval outer = rate.support;
        for (int level = 3; level <= 200; level++) {
            const interval cut = fuzzy_cut(&rate, level / 200.0);
            assert_true(outer.low <= cut.low && cut.high < outer.high);
            assert_true(interval_holds(cut, fuzzy_peak(&rate)));
            assert_near(fuzzy_membership(&rate, cut.high), level / 200.0, 1e-10);
            assert_near(fuzzy_membership(&rate, cut.low), i == 0 ? 1 : level / 200.0, 1e-10);
            outer = cut;
        }
    }
}

TEST(gamma_tails_agree_with_closed_forms)
{
    for (int power = -30; power <= 8; power++) {
        const double x = pow(2, power);
        assert_relative(gamma_tail(0.5, LOWER, x), erf(sqrt(x)), 1e-12);
        assert_relative(gamma_tail(0.5, UPPER, x), erfc(sqrt(x)), 1e-12);
        assert_relative(gamma_tail(1, LOWER, x), -expm1(-x), 1e-12);

        /* For a whole shape the upper tail is the chance of fewer Poisson events. */
        double term = exp(-x);
        double fewer = 0;
        for (int shape = 1; shape <= 300; shape++) {
            fewer += term;
            term *= x / shape;
            assert_relative(gamma_tail(shape, UPPER, x), fewer, 1e-12);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_trapezoid_has_straight_sides),
        cmocka_unit_test(three_failures_in_a_log_give_the_reference_cuts),
        cmocka_unit_test(observed_cuts_are_the_poisson_intervals),
        cmocka_unit_test(observed_cuts_nest_around_the_peak_and_have_their_membership),
        cmocka_unit_test(gamma_tails_agree_with_closed_forms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
