/* The failures of systems with groups, against closed forms and known values. */
#include <stdio.h>

#include "tests/support/solve.h"

static const fmss_row *row_of(const fmss_results *results, const char *measure, double time,
                              double alpha)
{
    return find_row(results, measure, "system", "extension", time, alpha);
}

static void check_exact(const fmss_row *row, double lower, double upper)
{
    assert_relative_bounds(row, lower, upper, 1e-7);
    assert_int_equal(row->status, FMSS_EXACT);
}

static double value_of(const char *text, const char *measure, double time)
{
    fmss_results *results =
        solve_text(text, (question){measure, "extension", NUMBERS(time), .alphas = NUMBERS(1)});
    const double value = row_of(results, measure, time, 1)->lower;
    fmss_results_free(results);
    return value;
}

/* The values come from a brute force in SciPy. */
TEST(the_examples_have_their_known_lives)
{
    static const struct {
        const char *file, *measure;
        double time, lower, upper, peak;
    } CASES[] = {
        {EXAMPLES "standby-pumps.yaml", "mttf", FMSS_STEADY, 1834.6985, 2180.2033, 2105.5906},
        {EXAMPLES "standby-pumps.yaml", "reliability", 2000, 0.34026126, 0.39969025, 0.38760565},
        {EXAMPLES "data-centre.yaml", "mttf", FMSS_STEADY, 106091.87, 367162.77, 267738.97},
        {EXAMPLES "load-sharing.yaml", "mttf", FMSS_STEADY, 10.125, 952.96875, 121.62944},
        {EXAMPLES "cluster.yaml", "reliability", 1000, 0.92204181, 0.92204181, 0.92204181},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const double time = CASES[i].time;
        fmss_results *results =
            solve_file(CASES[i].file, (question){CASES[i].measure, "extension", NUMBERS(time),
                                                 .alphas = NUMBERS(0, 1)});
        check_exact(row_of(results, CASES[i].measure, time, 0), CASES[i].lower, CASES[i].upper);
        check_exact(row_of(results, CASES[i].measure, time, 1), CASES[i].peak, CASES[i].peak);
        fmss_results_free(results);
    }
}

#define COLD_PAIR                                                                                  \
    "format: 1\ncomponents:\n"                                                                     \
    "  pair: {count: 2, failure_rate: [1, 2, 3], repair_rate: 10, standby: {running: 1}}\n"

/* Its states weigh 1, r and r^2 / 2, where r is the failure rate over the repair rate. */
static double cold_frequency(double rate)
{
    const double r = rate / 10;
    return r * rate / (1 + r + r * r / 2);
}

TEST(a_cold_standby_has_its_closed_forms)
{
    fmss_results *results = solve_text(COLD_PAIR "system: parallel(pair)\ndemand: 1\n",
                                       (question){"mttf,frequency", .alphas = NUMBERS(0)});
    check_exact(row_of(results, "mttf", FMSS_STEADY, 0), (6.0 + 10) / 9, 2 + 10);
    check_exact(row_of(results, "frequency", FMSS_STEADY, 0), cold_frequency(1), cold_frequency(3));
    fmss_results_free(results);
}

/* With no repair, each of the two lives is a Weibull's, on the mission's clock. */
TEST(a_rate_in_a_group_may_change_with_time)
{
    const char *text =
        "format: 1\ncomponents:\n"
        "  pair: {count: 2, failure_rate: 2 * t, repair_rate: 0, standby: {running: 1}}\n"
        "system: parallel(pair)\ndemand: 1\n";
    assert_relative(value_of(text, "reliability", 1.5), exp(-2.25) * (1 + 2.25), 1e-6);
    assert_relative(value_of(text, "frequency", 1.5), exp(-2.25) * 2.25 * 3, 1e-6);
}

TEST(each_joint_state_counts_at_its_own_end_of_a_fuzzy_demand)
{
    fmss_results *results =
        solve_text("format: 1\ncrews: {c: 1}\ncomponents:\n"
                   "  a: {count: 2, crew: c, failure_rate: 1, repair_rate: 10}\n"
                   "system: parallel(a)\ndemand: [0.5, 1.5]\n",
                   (question){"mttf,frequency", .alphas = NUMBERS(0)});
    check_exact(row_of(results, "mttf", FMSS_STEADY, 0), 0.5, (3.0 + 10) / 2);
    check_exact(row_of(results, "frequency", FMSS_STEADY, 0), 0.2 / 1.22, 2 / 1.22);
    fmss_results_free(results);
}

TEST(a_fuzzy_start_is_bounded)
{
    fmss_results *results =
        solve_text("format: 1\ncomponents:\n"
                   "  a: {count: 2, beta: 0.5, failure_rate: 1, repair_rate: 0,\n"
                   "      initial: {up: p, down: 1 - p}}\nparameters: {p: [0.6, 0.8]}\n"
                   "system: series(a)\ndemand: 1\n",
                   (question){"mttf", .alphas = NUMBERS(0)});
    assert_relative_bounds(row_of(results, "mttf", FMSS_STEADY, 0), 0.36 / 1.5, 0.64 / 1.5, 1e-6);
    fmss_results_free(results);
}

/* `units` are named g0, g1 and so on; with `spread`, each has its own rate. */
static void write_fleet(size_t units, double spread, const char *pair, size_t size, char *text)
{
    size_t at = (size_t)snprintf(text, size, "format: 1\ncomponents:\n  pair: %s\n", pair);
    for (size_t i = 0; i < units; i++)
        at += (size_t)snprintf(text + at, size - at, "  g%zu: {failure_rate: %g, repair_rate: 9}\n",
                               i, 1 + spread * (double)i);
    at +=
        (size_t)snprintf(text + at, size - at, "demand: %zu\nsystem: parallel(pair", units * 7 / 8);
    for (size_t i = 0; i < units; i++)
        at += (size_t)snprintf(text + at, size - at, ", g%zu", i);
    assert_true((size_t)snprintf(text + at, size - at, ")\n") < size - at);
}

/* A standby on which all run is a group, and changes nothing. */
TEST(a_small_group_beside_a_fleet_needs_no_chain_of_the_fleet)
{
    static char text[2][30000];
    static const char *const PAIRS[] = {
        "{count: 2, failure_rate: 3, repair_rate: 4}",
        "{count: 2, failure_rate: 3, repair_rate: 4, standby: {running: 2}}"};
    for (size_t i = 0; i < 2; i++)
        write_fleet(300, 0.001, PAIRS[i], sizeof *text, text[i]);
    assert_relative(value_of(text[1], "frequency", 0.1), value_of(text[0], "frequency", 0.1), 1e-9);
    for (size_t i = 0; i < 2; i++)
        write_fleet(80, 0, PAIRS[i], sizeof *text, text[i]);
    assert_relative(value_of(text[1], "mttf", FMSS_STEADY), value_of(text[0], "mttf", FMSS_STEADY),
                    1e-9);
}

#define TRAINS(count, maintenance, system)                                                         \
    "format: 1\ncomponents:\n"                                                                     \
    "  a: {failure_rate: 1, repair_rate: 0" maintenance "}\n"                                      \
    "  b: {count: 2, failure_rate: 2, repair_rate: 0}\n"                                           \
    "trains: {line: {count: " count ", of: \"series(a, max(b))\"}}\ndemand: 1\nsystem: " system    \
    "\n"

static double train_survives(double time)
{
    return exp(-time) * (1 - pow(1 - exp(-2 * time), 2));
}

TEST(trains_in_series_are_copies_of_one_module)
{
    assert_relative(value_of(TRAINS("40", "", "series(line)"), "reliability", 0.1),
                    pow(train_survives(0.1), 40), 1e-9);
}

TEST(maintained_trains_are_counted)
{
    const char *text = TRAINS("3", ", maintenance: {every: 5, moves: {down: up}}", "max(line)");
    assert_relative(value_of(text, "reliability", 1), 1 - pow(1 - train_survives(1), 3), 1e-7);
}

/* A plant that has just been repaired is a little worse than a new one. */
TEST(the_steady_frequency_of_a_product_form_needs_only_its_working_states)
{
    fmss_results *results =
        solve_file(EXAMPLES "gas-plant.yaml",
                   (question){"frequency,availability,mttf", "extension", .alphas = NUMBERS(1)});
    const double mean_up_time = row_of(results, "availability", FMSS_STEADY, 1)->lower /
                                row_of(results, "frequency", FMSS_STEADY, 1)->lower;
    const double mttf = row_of(results, "mttf", FMSS_STEADY, 1)->lower;
    assert_true(mean_up_time < mttf && mean_up_time > 0.9 * mttf);
    fmss_results_free(results);
}

TEST(a_steady_frequency_needs_only_the_means_of_drawn_times)
{
    const char *text = "format: 1\ncomponents:\n"
                       "  a: {life: \"uniform(2, 6)\", repair_time: \"gamma(2, 0.5)\"}\n"
                       "system: a\ndemand: 1\n";
    assert_relative(value_of(text, "frequency", FMSS_STEADY), 1.0 / 5, 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_examples_have_their_known_lives),
        cmocka_unit_test(a_cold_standby_has_its_closed_forms),
        cmocka_unit_test(a_rate_in_a_group_may_change_with_time),
        cmocka_unit_test(each_joint_state_counts_at_its_own_end_of_a_fuzzy_demand),
        cmocka_unit_test(a_fuzzy_start_is_bounded),
        cmocka_unit_test(a_small_group_beside_a_fleet_needs_no_chain_of_the_fleet),
        cmocka_unit_test(trains_in_series_are_copies_of_one_module),
        cmocka_unit_test(maintained_trains_are_counted),
        cmocka_unit_test(the_steady_frequency_of_a_product_form_needs_only_its_working_states),
        cmocka_unit_test(a_steady_frequency_needs_only_the_means_of_drawn_times),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
