/* The table, for rows that come from random draws. */
#include <string.h>

#include "tests/report/sample.h"

static fmss_row sampled_row(double alpha, double lower, double upper, double error)
{
    fmss_row row = sample_row(alpha, lower, upper);
    row.method = isnan(alpha) ? "probabilistic" : "hybrid";
    row.status = FMSS_SAMPLED;
    row.error = error;
    return row;
}

static const char *with_error(double lower, double upper, double error)
{
    fmss_row rows[] = {sampled_row(0, lower, upper, error)};
    return TABLE(rows);
}

TEST(bounds_end_at_the_first_digit_of_their_error)
{
    assert_contains(with_error(0.075031, 0.136349, 0.00083), "  0.0750  0.1363  0.00083\n");
    assert_contains(with_error(0.075031, 0.136349, 0.000999), "  0.075  0.136  0.0010\n");
    assert_contains(with_error(-12345.678, 54321.9, 234.5), "  -12300  54300  230\n");
    assert_contains(with_error(-1.04e-3, 7.2e-5, 2.6e-5), "  -0.00104  0.00007  0.000026\n");
    assert_contains(with_error(-0.001, 4, 0.5), "  0.0    4.0    0.50\n");
    assert_contains(with_error(1.23456e-18, 2.5e-18, 3.33e-20), "  1.23e-18  2.5e-18  3.3e-20\n");
}

TEST(an_error_of_zero_leaves_the_usual_digits)
{
    assert_contains(with_error(1.0 / 3, 0.5, 0), "  0.333333  0.500000  0\n");
}

TEST(bounds_that_only_look_alike_keep_two_columns)
{
    assert_contains(with_error(0.50001, 0.50002, 0.002), "  0.500  0.500  0.0020\n");
    assert_contains(with_error(0.5, 0.5, 0.002), "  value  error\n  0.500  0.0020\n");
}

TEST(no_failure_in_any_draw_is_not_shown_as_certain)
{
    assert_contains(with_error(0, 0, 1e-5), "  0.00000  0.000010\n");
    assert_contains(with_error(0, 0, 1e-5), "0 or 1 is not certain");
    assert_contains(with_error(1, 1, 1e-5), "0 or 1 is not certain");
    assert_null(strstr(with_error(1, 1, 1e-5), "within 1e-15"));
    assert_null(strstr(with_error(0.1, 0.2, 1e-5), "is not certain"));
}

TEST(one_level_stands_beside_a_method_that_has_none)
{
    fmss_row rows[] = {sampled_row(FMSS_MEAN, 0.075, 0.1363, 0.0011),
                       sampled_row(NAN, 0.1028, 0.1028, 0.00096)};
    assert_contains(TABLE(rows), "  hybrid (sampled)        probabilistic (sampled)\n"
                                 "  mean over alpha\n"
                                 "  lower  upper  error     value   error\n"
                                 "  0.075  0.136  0.0011    0.1028  0.00096\n");
}

TEST(the_legend_says_what_each_way_of_sampling_means)
{
    fmss_row hybrid[] = {sampled_row(FMSS_MEAN, 0.1, 0.2, 0.01)};
    const char *const terms[] = {"\n  alpha ",   "\n  mean ", "\n  hybrid ",
                                 "\n  sampled ", "belief",    "plausibility"};
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        assert_contains(TABLE(hybrid), terms[i]);

    fmss_row probabilistic[] = {sampled_row(NAN, 0.1, 0.1, 0.01)};
    assert_contains(TABLE(probabilistic), "\n  probabilistic  Draws");
    assert_null(strstr(TABLE(probabilistic), "alpha"));
    assert_null(strstr(TABLE(probabilistic), "The bounds"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_end_at_the_first_digit_of_their_error),
        cmocka_unit_test(an_error_of_zero_leaves_the_usual_digits),
        cmocka_unit_test(bounds_that_only_look_alike_keep_two_columns),
        cmocka_unit_test(no_failure_in_any_draw_is_not_shown_as_certain),
        cmocka_unit_test(one_level_stands_beside_a_method_that_has_none),
        cmocka_unit_test(the_legend_says_what_each_way_of_sampling_means),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
