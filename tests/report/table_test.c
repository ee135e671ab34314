#include <string.h>

#include "tests/report/sample.h"

static const char *with_bounds(double lower, double upper)
{
    fmss_row rows[] = {sample_row(0, lower, upper)};
    return TABLE(rows);
}

TEST(methods_stand_side_by_side)
{
    fmss_row rows[] = {sample_row(0, 0.6968514, 0.9), sample_row(0.5, 0.75, 0.8),
                       sample_row(0, 0.5, 0.95), sample_row(0.5, 0.7, 0.85)};
    rows[0].method = rows[1].method = "triangular";
    rows[3].status = FMSS_SEARCHED;
    assert_contains(TABLE(rows), "Plant\n"
                                 "\n"
                                 "Availability, steady state\n"
                                 "\n"
                                 "           extension                       triangular (exact)\n"
                                 "  alpha    lower     upper     status      lower     upper\n"
                                 "  0        0.500000  0.950000  exact       0.696851  0.900000\n"
                                 "  0.5      0.700000  0.850000  searched    0.750000  0.800000\n");
}

static const char *with_safe_ends(double lower, double upper)
{
    fmss_row rows[] = {sample_row(0, 0.5123454, 0.7123454)};
    rows[0].status = FMSS_SEARCHED;
    rows[0].safe_lower = lower;
    rows[0].safe_upper = upper;
    return TABLE(rows);
}

TEST(safe_ends_are_rounded_outward_and_shown_where_they_differ)
{
    assert_null(strstr(with_safe_ends(0.5123451, 0.71234549), "safe lower"));
    assert_contains(with_safe_ends(0.4999999, 0.8000001),
                    "  lower     upper     safe lower  safe upper\n"
                    "  0.512345  0.712345  0.499999    0.800001\n");
    assert_contains(with_safe_ends(0.25, 1), "0.250000    1.000000\n");
    assert_contains(with_safe_ends(-0.1234561, INFINITY), "-0.123457   inf\n");
}

TEST(the_legend_explains_only_what_is_shown)
{
    fmss_row rows[] = {sample_row(0, 0.5, 0.6)};
    assert_contains(TABLE(rows), "\n  extension ");
    assert_contains(TABLE(rows), "\n  exact ");
    assert_null(strstr(TABLE(rows), "enclosed"));
    assert_null(strstr(TABLE(rows), "not a guarantee"));
    rows[0].method = "unit-sum";
    rows[0].status = FMSS_ENCLOSED;
    assert_contains(TABLE(rows), "\n  enclosed ");
    assert_contains(TABLE(rows), "not a guarantee");
}

TEST(digits_tell_bounds_from_zero_one_and_each_other)
{
    assert_contains(with_bounds(1e-18, 1.234567e-9), "1e-18  1.23457e-09\n");
    assert_contains(with_bounds(0.50000001, 0.50000002), "0.50000001  0.50000002\n");
    assert_contains(with_bounds(0.00012341, 2850.123456), "0.0001234  2850.123\n");
    assert_contains(with_bounds(0.25, nextafter(0.25, 1)), "  value\n  0.25\n");
}

TEST(a_probability_near_one_has_its_complement)
{
    assert_contains(with_bounds(0.9999999, 0.99999999987),
                    "  lower      upper          1 - lower  1 - upper\n"
                    "  0.9999999  0.99999999987  1e-07      1.3e-10\n");
    assert_contains(with_bounds(1 - 3.004e-9, 1 - 3.004e-9), "  0.999999997  3e-09\n");

    /* Outward, in both forms. */
    assert_contains(with_bounds(1 - 1.231e-6, 1 - 4.569e-7),
                    "0.99999876  0.999999544  1.24e-06   4.56e-07\n");
    assert_contains(with_bounds(0.5, 1 - 2e-5), "0.50000  0.99998             2e-05\n");
    assert_null(strstr(with_bounds(0.9998, 1), "1 - "));

    /* A double near 1 holds no more. */
    assert_contains(with_bounds(1 - 1.2345e-13, 1 - 3e-15), "  1.3e-13    <1e-14\n");

    fmss_row rows[] = {sample_row(0, 1 - 3e-9, 1 - 1e-9)};
    rows[0].status = FMSS_SEARCHED;
    rows[0].safe_lower = 1 - 4.001e-9;
    rows[0].safe_upper = 1;
    assert_contains(TABLE(rows), "1 - 4.01e-09  1.000000\n");
    rows[0].quantity = "performance";
    assert_null(strstr(TABLE(rows), "1 - "));
}

TEST(a_mean_says_what_it_is_over)
{
    fmss_row rows[] = {sample_row(0, 0.5, 0.6), sample_row(0, 0.5, 0.6)};
    fmss_results results = sample_results(1, rows);
    rows[0].quantity = rows[1].quantity = "production_availability";
    results.window = 2;
    assert_contains(written(&results, FMSS_FORMAT_TABLE),
                    "Production availability, long-run average, alpha 0\n");
    rows[0].time = 5;
    assert_contains(written(&results, FMSS_FORMAT_TABLE),
                    "Production availability over the 2 years up to the time, time 5 (year)");
    results.rows.count = 2;
    assert_contains(written(&results, FMSS_FORMAT_TABLE), "over the 2 years up to each time");
    assert_contains(TABLE(rows), "Production availability from time 0");
}

TEST(differences_have_a_section_for_each_measure)
{
    fmss_row rows[4];
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        rows[i] = sample_row(0, -0.5, (double)i);
        rows[i].quantity = "difference";
        rows[i].scenario = i < 2 ? "spare" : "crew";
        rows[i].subject = i % 2 == 0 ? "availability" : "mttf";
    }
    assert_contains(TABLE(rows),
                    "Difference from the base case in mean time to the first failure (year), "
                    "alpha 0\n\n"
                    "              extension (exact)\n"
                    "  scenario    lower  upper\n"
                    "  spare       -0.5   1.0\n"
                    "  crew        -0.5   3.0\n");
    assert_null(strstr(TABLE(rows), "centre"));
}

TEST(a_few_levels_stand_side_by_side_over_many_times)
{
    fmss_row rows[6];
    for (size_t i = 0; i < 3; i++) {
        rows[2 * i] = sample_row(0, 0.5, 0.7);
        rows[2 * i + 1] = sample_row(1, 0.6, 0.6);
        rows[2 * i].time = rows[2 * i + 1].time = (double[]){2.5, 10, FMSS_STEADY}[i];
    }
    assert_contains(TABLE(rows), "                 extension (exact)\n"
                                 "                 alpha 0              alpha 1\n"
                                 "  time (year)    lower  upper         value\n"
                                 "   2.5           0.5    0.7           0.6\n"
                                 "  10             0.5    0.7           0.6\n"
                                 "  steady         0.5    0.7           0.6\n");
}

TEST(what_time_does_not_change_is_shown_once)
{
    fmss_row rows[4];
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        rows[i] = sample_row(0, 1.5, 1.7);
        rows[i].quantity = "state_performance";
        rows[i].subject = i < 2 ? "風車/up" : "cafe\u0301/up";
        rows[i].time = (double)(i % 2);
    }
    assert_contains(TABLE(rows), "Performance of each state (MW), alpha 0\n");
    assert_contains(TABLE(rows), "  state      lower  upper\n"
                                 "  風車/up    1.5    1.7\n"
                                 "  cafe\u0301/up    1.5    1.7\n\n");
}

TEST(no_line_is_wider_than_the_page)
{
    const char *const methods[] = {"triangular", "normalized",    "unit-sum",
                                   "cut-ratio",  "arithmetic",    "extension",
                                   "hybrid",     "probabilistic", "uncertain"};
    fmss_row rows[COUNT_OF(methods)];
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        rows[i] = sample_row(i == 0 ? FMSS_MEAN : 0, 1.0 / 3, 1);
        rows[i].method = methods[i];
        rows[i].status = (fmss_row_status)(i % 4);
        rows[i].error = rows[i].status == FMSS_SAMPLED ? 0.01 : (double)NAN;
    }
    const char *text = TABLE(rows);
    assert_contains(text, "extension (searched)");
    for (; *text != '\0'; text += strcspn(text, "\n") + 1)
        assert_in_range(strcspn(text, "\n"), 0, 100);
}

TEST(rows_without_a_level_get_their_own_grid)
{
    fmss_row rows[] = {sample_row(0, 0.5, 0.7), sample_row(1, 0.6, 0.6), sample_row(NAN, 0.6, 0.6)};
    rows[2].method = "probabilistic";
    rows[2].status = FMSS_SAMPLED;
    rows[2].error = 0.00123;
    assert_contains(TABLE(rows), "  probabilistic (sampled)\n"
                                 "  value  error\n"
                                 "  0.600  0.0012\n");
}

TEST(witnesses_have_a_line_for_each_unknown)
{
    const fmss_witness witnesses[] = {{"pump.up->down", 0.06, 0.04}, {"crew", 1, 12}};
    fmss_row rows[] = {sample_row(0, 0.5, 0.7), sample_row(0.5, 0.55, 0.65)};
    rows[0].witnesses = rows[1].witnesses = witnesses;
    rows[0].witness_count = rows[1].witness_count = 2;
    fmss_results results = sample_results(2, rows);
    results.explained = true;
    assert_contains(written(&results, FMSS_FORMAT_TABLE),
                    "                   alpha 0               alpha 0.5\n"
                    "  unknown          at lower  at upper    at lower  at upper\n"
                    "  pump.up->down    0.06       0.04       0.06       0.04\n"
                    "  crew             1         12          1         12\n");
}

TEST(no_control_character_gets_through)
{
    const char *hostile = "a\x1b[2J\r\xc2\x9b\x9b\x7f";
    const fmss_witness witness = {hostile, 0, 1};
    fmss_row row = sample_row(0, 0, 1);
    row.scenario = row.subject = hostile;
    row.quantity = "performance";
    row.time = 1;
    row.witnesses = &witness;
    row.witness_count = 1;
    fmss_results results = sample_results(1, &row);
    results.name = results.time_unit = results.performance_unit = hostile;
    results.explained = true;
    const char *text = written(&results, FMSS_FORMAT_TABLE);
    assert_contains(text, "a?[2J????\n");
    for (; *text != '\0'; text++)
        assert_true(*text == '\n' || (*text >= ' ' && *text <= '~'));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(methods_stand_side_by_side),
        cmocka_unit_test(safe_ends_are_rounded_outward_and_shown_where_they_differ),
        cmocka_unit_test(the_legend_explains_only_what_is_shown),
        cmocka_unit_test(digits_tell_bounds_from_zero_one_and_each_other),
        cmocka_unit_test(a_probability_near_one_has_its_complement),
        cmocka_unit_test(a_mean_says_what_it_is_over),
        cmocka_unit_test(differences_have_a_section_for_each_measure),
        cmocka_unit_test(a_few_levels_stand_side_by_side_over_many_times),
        cmocka_unit_test(what_time_does_not_change_is_shown_once),
        cmocka_unit_test(no_line_is_wider_than_the_page),
        cmocka_unit_test(rows_without_a_level_get_their_own_grid),
        cmocka_unit_test(witnesses_have_a_line_for_each_unknown),
        cmocka_unit_test(no_control_character_gets_through),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
