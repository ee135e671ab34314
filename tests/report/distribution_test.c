/* The table, for distribution functions and their inverses. */
#include <string.h>

#include "tests/report/sample.h"

static fmss_row adequacy_row(double alpha, double at, double lower, double upper)
{
    fmss_row row = sample_row(alpha, lower, upper);
    row.quantity = "adequacy_cdf";
    row.method = isnan(alpha) ? "probabilistic" : "extension";
    row.at = at;
    return row;
}

static fmss_row state_row(const char *quantity, const char *subject, double alpha, double at,
                          double value)
{
    fmss_row row = sample_row(alpha, value, value);
    row.quantity = quantity;
    row.subject = subject;
    row.method = "uncertain";
    row.at = at;
    return row;
}

TEST(arguments_run_down_the_page_under_each_level_and_method)
{
    fmss_row rows[] = {adequacy_row(0, -50, 0.1, 0.4),         adequacy_row(0, 5, 0.5, 0.9),
                       adequacy_row(FMSS_MEAN, -50, 0.2, 0.3), adequacy_row(FMSS_MEAN, 5, 0.6, 0.8),
                       adequacy_row(NAN, -50, 0.2, 0.2),       adequacy_row(NAN, 5, 0.7, 0.7)};
    assert_contains(TABLE(rows),
                    "Probability that system - demand < at, steady state\n"
                    "\n"
                    "             extension (exact)                       probabilistic (exact)\n"
                    "             alpha 0              mean over alpha\n"
                    "  at (MW)    lower  upper         lower  upper       value\n"
                    "  -50        0.1    0.4           0.2    0.3         0.2\n"
                    "    5        0.5    0.9           0.6    0.8         0.7\n");
}

TEST(one_argument_moves_to_the_heading)
{
    fmss_row rows[] = {adequacy_row(0, -3, 0.1, 0.4), adequacy_row(FMSS_MEAN, -3, 0.2, 0.3)};
    assert_contains(TABLE(rows), ", steady state, at -3 (MW)\n");
    assert_contains(TABLE(rows), "  0        0.1    0.4\n  mean     0.2    0.3\n");
}

TEST(many_levels_go_over_pages_and_keep_every_row)
{
    static fmss_row rows[11 * 101];
    for (size_t level = 0; level < 11; level++)
        for (size_t at = 0; at < 101; at++)
            rows[level * 101 + at] = adequacy_row((double)level / 10, (double)at, 0.123456, 0.75);
    const char *text = TABLE(rows);
    size_t shown = 0;
    for (const char *next = strstr(text, "0.123456"); next != NULL;
         next = strstr(next + 1, "0.123456"))
        shown++;
    assert_int_equal(shown, COUNT_OF(rows));
    size_t lines = 0;
    for (; *text != '\0'; text += strcspn(text, "\n") + 1, lines++)
        assert_in_range(strcspn(text, "\n"), 0, 100);
    assert_in_range(lines, 3 * 101, 4 * 101);
}

TEST(arguments_get_the_digits_that_tell_them_apart)
{
    fmss_row wide[] = {adequacy_row(0, 1000.0 / 3, 0, 1), adequacy_row(0, 1234.56789, 0, 1)};
    assert_contains(TABLE(wide), "\n   333.333  ");
    assert_contains(TABLE(wide), "\n  1234.56789  ");
    fmss_row narrow[] = {adequacy_row(0, 1.0 / 3, 0, 1), adequacy_row(0, 1.0 / 3 + 2e-8, 0, 1)};
    assert_contains(TABLE(narrow), "\n  0.333333333  ");
    assert_contains(TABLE(narrow), "\n  0.333333353  ");
}

TEST(uncertain_states_run_down_the_page_with_one_number_a_level)
{
    const char *name = "state_performance_quantile";
    fmss_row rows[] = {
        state_row(name, "system/1", 0, NAN, 1), state_row(name, "system/1", 1, NAN, 2),
        state_row(name, "system/2", 0, NAN, 3), state_row(name, "system/2", 1, NAN, 4)};
    assert_contains(TABLE(rows), "Inverse distribution of each state's performance (MW)\n"
                                 "\n"
                                 "              uncertain (exact)\n"
                                 "              alpha 0              alpha 1\n"
                                 "  state       value                value\n"
                                 "  system/1    1                    2\n"
                                 "  system/2    3                    4\n");
    assert_contains(TABLE(rows), "degree of belief");
    assert_null(strstr(TABLE(rows), "most plausible"));
}

TEST(states_share_columns_only_where_they_share_arguments)
{
    const char *name = "state_probability_cdf";
    fmss_row rows[] = {
        state_row(name, "system/1", NAN, 0.1, 0), state_row(name, "system/1", NAN, 0.2, 1),
        state_row(name, "system/2", NAN, 0.1, 0), state_row(name, "system/2", NAN, 0.2, 0)};
    assert_contains(TABLE(rows), "at 0.1               at 0.2\n");
    rows[3].at = 0.3;
    assert_contains(TABLE(rows), "  state     at     value\n"
                                 "  system/1  0.1    0\n"
                                 "            0.2    1\n"
                                 "\n"
                                 "  system/2  0.1    0\n"
                                 "            0.3    0\n");
}

TEST(a_variance_has_its_unit_squared)
{
    fmss_row row = state_row("state_performance_variance", "system/1", NAN, NAN, 0.03);
    fmss_results results = sample_results(1, &row);
    assert_contains(written(&results, FMSS_FORMAT_TABLE), "performance (MW^2), system/1\n");
    results.performance_unit = "t/h";
    assert_contains(written(&results, FMSS_FORMAT_TABLE), "performance ((t/h)^2), system/1\n");
    row.quantity = "state_probability_variance";
    assert_null(strstr(written(&results, FMSS_FORMAT_TABLE), "t/h"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arguments_run_down_the_page_under_each_level_and_method),
        cmocka_unit_test(one_argument_moves_to_the_heading),
        cmocka_unit_test(many_levels_go_over_pages_and_keep_every_row),
        cmocka_unit_test(arguments_get_the_digits_that_tell_them_apart),
        cmocka_unit_test(uncertain_states_run_down_the_page_with_one_number_a_level),
        cmocka_unit_test(states_share_columns_only_where_they_share_arguments),
        cmocka_unit_test(a_variance_has_its_unit_squared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
