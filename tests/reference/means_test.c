/* Means over a window and over the long run, against closed forms and reference values. */
#include <math.h>
#include <stdio.h>

#include "tests/support/solve.h"

#define PFD "mean_unavailability"
#define PRODUCTION "production_availability"

/* Its failures stay hidden until a test. */
#define TESTED(count, rate, task)                                                                  \
    "{count: " count ", states: {ok: 1, hidden: 0}, rates: {ok -> hidden: " rate                   \
    "}, maintenance: {" task ", moves: {hidden: ok}}}"
#define MODEL(components, system) "format: 1\ncomponents: {" components "}\nsystem: " system "\n"

/* The mean of (1 - exp(-x s))^power for s from 0 to 1, as a series with no cancellation. */
static double mean_of_power(double x, unsigned power)
{
    const double q = -expm1(-x);
    double sum = 0;
    for (unsigned j = power + 400; j > power; j--)
        sum += pow(q, j) / j;
    return sum / x;
}

static double exact_pfd(unsigned needed, unsigned count, double x)
{
    return needed == 1 ? mean_of_power(x, count)
                       : 3 * mean_of_power(x, 2) - 2 * mean_of_power(x, 3);
}

static void check_loop(unsigned needed, unsigned count, double rate, double textbook)
{
    char text[400];
    (void)snprintf(
        text, sizeof text,
        MODEL("c: " TESTED("%u", "[%.17g, %.17g]", "every: 8760"), "parallel(c)") "demand: %u\n",
        count, rate, 2 * rate, needed);
    fmss_results *results =
        solve_text(text, (question){PFD, .times = NUMBERS(8760, 30000, FMSS_STEADY),
                                    .alphas = NUMBERS(0), .window = 8760});
    const double least = exact_pfd(needed, count, rate * 8760);
    assert_int_equal(fmss_results_row_count(results), 3);
    for (size_t i = 0; i < 3; i++) {
        const fmss_row *row = fmss_results_row(results, i);
        assert_relative_bounds(row, least, exact_pfd(needed, count, 2 * rate * 8760), 1e-8);
        assert_int_equal(row->status, FMSS_EXACT);
    }
    assert_true(least < textbook && least > textbook * (1 - 2 * rate * 8760));
    fmss_results_free(results);
}

TEST(tested_loops_have_exact_means_that_tend_to_the_textbook_ones)
{
    const double rates[] = {2e-5, 1e-7, 1e-13};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        const double x = rates[i] * 8760;
        check_loop(1, 1, rates[i], x / 2);
        check_loop(1, 2, rates[i], x * x / 3);
        check_loop(2, 3, rates[i], x * x);
    }
}

static double crisp_mean(const char *text, const char *measure, double time, double window)
{
    fmss_results *results = solve_text(
        text, (question){measure, .times = NUMBERS(time), .alphas = NUMBERS(1), .window = window});
    const double value = fmss_results_row(results, 0)->lower;
    fmss_results_free(results);
    return value;
}

TEST(staggered_tests_give_five_eighths_of_the_loss)
{
    const char *text = MODEL(
        "a: " TESTED("1", "1e-9", "every: 1") ", b: " TESTED("1", "1e-9", "every: 1, first: 0.5"),
        "max(a, b)") "demand: 1\n";
    assert_relative(crisp_mean(text, PFD, FMSS_STEADY, 0), 5e-18 / 24, 1e-8);
}

/* The unit that is repaired has forgotten its start, though a period is far too short for that. */
TEST(the_long_run_has_every_unit_settled)
{
    const char *text = MODEL("a: " TESTED("1", "0.1", "every: 2") ", b: " TESTED(
                                 "1", "0.3", "every: 3") ", slow: {mttf: 3e9, mttr: 1e9}",
                             "series(a, b, slow)") "demand: 1\n";
    double sum = 0;
    for (unsigned k = 0; k < 6; k++)
        sum += exp(-0.1 * (k % 2) - 0.3 * (k % 3)) * -expm1(-0.4) / 0.4;
    assert_relative(crisp_mean(text, "mean_availability", FMSS_STEADY, 0), 0.75 * sum / 6, 1e-9);
}

TEST(a_window_is_the_difference_of_two_means_from_the_start)
{
    const char *text =
        MODEL("a: " TESTED("2", "0.1 * age", "every: 2.5") ", b: {mttf: 3, mttr: 0.01}",
              "parallel(a, b)") "demand: 2.5\n";
    const double spans[][2] = {{0.001, 0.002}, {1, 2.5}, {2.5, 2.6}, {2.4999, 2.5001}, {3, 41}};
    const char *const measures[] = {PFD, PRODUCTION, "mean_performance"};
    for (size_t m = 0; m < COUNT_OF(measures); m++)
        for (size_t i = 0; i < COUNT_OF(spans); i++) {
            const double from = spans[i][0];
            const double to = spans[i][1];
            const double total = to * crisp_mean(text, measures[m], to, 0);
            assert_relative(crisp_mean(text, measures[m], to, to - from) * (to - from) +
                                from * crisp_mean(text, measures[m], from, 0),
                            total, 1e-7);
        }
}

TEST(a_window_does_not_depend_on_the_other_times)
{
    fmss_model *model = load_model(EXAMPLES "turnaround.yaml");
    question asked = {PRODUCTION, .times = NUMBERS(8760, 9000, 30000, FMSS_STEADY),
                      .alphas = NUMBERS(0), .window = 8760};
    fmss_results *all = solve_model(model, asked);
    for (size_t i = 0; i < 4; i++) {
        const fmss_row *row = fmss_results_row(all, i);
        asked.times = (number_list){1, &row->time};
        fmss_results *one = solve_model(model, asked);
        assert_bounds(fmss_results_row(one, 0), row->lower, row->upper, 0);
        fmss_results_free(one);
    }
    fmss_results_free(all);
    fmss_model_free(model);
}

/* The faster the first stage, the more time is spent in the second, until its end is reached. */
static double middle_share(double rate, double from, double to)
{
    return rate / (1 - rate) *
           ((exp(-rate * from) - exp(-rate * to)) / rate - (exp(-from) - exp(-to))) / (to - from);
}

TEST(a_peak_within_the_cut_is_proved_for_each_window)
{
    const char *text = MODEL(
        "c: {states: {a: 0, b: 1, c: 0}, initial: {a: 1}, rates: {a -> b: [0.05, 0.9], b -> c: 1}}",
        "c") "demand: 1\n";
    fmss_results *results = solve_text(text, (question){"mean_availability", .times = NUMBERS(4, 8),
                                                        .alphas = NUMBERS(0), .window = 1});
    for (size_t i = 0; i < 2; i++) {
        const fmss_row *row = fmss_results_row(results, i);
        double least = 1;
        double most = 0;
        for (unsigned k = 0; k <= 8500; k++) {
            const double share = middle_share(0.05 + 1e-4 * k, row->time - 1, row->time);
            least = fmin(least, share);
            most = fmax(most, share);
        }
        assert_relative_bounds(row, least, most, 2e-6);
        assert_int_equal(row->status, FMSS_EXACT);
    }
    fmss_results_free(results);
}

#define PAIR                                                                                       \
    MODEL("u: {count: 2, capacity: 50, unavailability: [0.1, 0.2]}, "                              \
          "load: {states: {low: 40, high: 120}, probabilities: {low: 0.75, high: 0.25}}",          \
          "parallel(u)")

/* E[min(the pair, demand)]. */
static double delivered(double out, double demand)
{
    return 2 * out * (1 - out) * fmin(50, demand) + (1 - out) * (1 - out) * fmin(100, demand);
}

static void check_production(fmss_model *model, double lower, double upper)
{
    fmss_results *results = solve_model(model, (question){PRODUCTION, .alphas = NUMBERS(0)});
    assert_relative_bounds(fmss_results_row(results, 0), lower, upper, 1e-12);
    assert_int_equal(fmss_results_row(results, 0)->status, FMSS_EXACT);
    fmss_results_free(results);
    fmss_model_free(model);
}

static double share_of_loads(double out, double scale)
{
    return (0.75 * delivered(out, 40 * scale) + 0.25 * delivered(out, 120 * scale)) / (60 * scale);
}

TEST(production_is_a_share_of_any_demand)
{
    fmss_error error;
    check_production(parse_model(PAIR "demand: 80\n"), delivered(0.2, 80) / 80,
                     delivered(0.1, 80) / 80);
    check_production(parse_model(PAIR "demand: [60, 110]\n"), delivered(0.2, 110) / 110,
                     delivered(0.1, 60) / 60);
    check_production(parse_model(PAIR "demand: load\n"), share_of_loads(0.2, 1),
                     share_of_loads(0.1, 1));

    fmss_model *model = parse_model(PAIR "demand: 1\n");
    assert_ok(fmss_model_set_demand_table(model, 4, (double[]){40, 120, 40, 40}, &error), error);
    assert_ok(fmss_model_set(model, "demand.scale", fmss_interval(0.9, 1.4), &error), error);
    check_production(model, share_of_loads(0.2, 1.4), share_of_loads(0.1, 0.9));
}

/* A year of different loads against a fleet is too many pairs of terms for a table of them. */
TEST(a_fleet_delivers_its_load_less_its_deficiency)
{
    fmss_results *results = solve_file(
        EXAMPLES "rts79.yaml", (question){PRODUCTION ",deficiency", .alphas = NUMBERS(0, 1)});
    const fmss_row *share = find_row(results, PRODUCTION, NULL, NULL, FMSS_STEADY, 0);
    const fmss_row *lost = find_row(results, "deficiency", NULL, NULL, FMSS_STEADY, 0);
    const double mean_load = 15297074.7 / 8736;
    assert_bounds(share, 1 - lost->upper / mean_load, 1 - lost->lower / mean_load, 1e-10);
    assert_int_equal(share->status, FMSS_EXACT);
    fmss_results_free(results);
}

static void check_example(const char *path, question asked, const double (*expected)[3])
{
    asked.alphas = NUMBERS(0, 1);
    fmss_results *results = solve_file(path, asked);
    for (size_t i = 0; i < asked.times.count; i++) {
        const fmss_row *row = fmss_results_row(results, 2 * i);
        assert_relative_bounds(row, expected[i][0], expected[i][1], 1e-7);
        assert_int_equal(row->status, FMSS_EXACT);
        assert_relative_bounds(fmss_results_row(results, 2 * i + 1), expected[i][2], expected[i][2],
                               1e-7);
    }
    fmss_results_free(results);
}

TEST(the_examples_have_their_reference_values)
{
    const number_list steady = NUMBERS(FMSS_STEADY);
    check_example(
        EXAMPLES "turnaround.yaml",
        (question){PRODUCTION, .times = NUMBERS(8760, 26280, 35040, FMSS_STEADY), .window = 8760},
        (const double[][3]){{0.96430589, 0.98997444, 0.98131363},
                            {0.876009, 0.96225009, 0.92585784},
                            {0.92629391, 0.95176579, 0.94318225},
                            {0.90473032, 0.96357188, 0.94071916}});
    check_example(EXAMPLES "safety-loop.yaml", (question){PFD, .times = steady},
                  (const double[][3]){{8.7597348e-5, 9.5068478e-4, 2.6653135e-4}});
    check_example(EXAMPLES "gas-plant.yaml", (question){PRODUCTION, .times = steady},
                  (const double[][3]){{0.93299725, 0.99671497, 0.98464218}});
    check_example(EXAMPLES "standby-pumps.yaml", (question){PRODUCTION, .times = steady},
                  (const double[][3]){{0.96142245, 0.9983593, 0.99545015}});
}

static void check_refusal(const char *text, question asked, const char *cause)
{
    fmss_model *model = parse_model(text);
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model, asked, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, cause);
    fmss_model_free(model);
}

#define ALONE(component) MODEL("c: " component, "c") "demand: 1\n"

TEST(what_has_no_mean_is_refused)
{
    const char *tested = ALONE(TESTED("1", "1", "every: 1"));
    check_refusal(tested, (question){PFD, .times = NUMBERS(3, 1), .window = 2},
                  "longer than the time 1");
    check_refusal(tested, (question){PFD, .times = NUMBERS(3), .window = 1e-12}, "too short");
    check_refusal(tested, (question){.measures = "unavailability"},
                  "long-run average, --measure " PFD);
    check_refusal(ALONE(TESTED("1", "t", "every: 1")), (question){.measures = PFD},
                  "changes with t");
    check_refusal(ALONE(TESTED("1", "age", "every: 1, renews: false")), (question){.measures = PFD},
                  "renews");
    check_refusal(MODEL("a: " TESTED("1", "1", "every: 1") ", b: " TESTED(
                            "1", "1", "every: 3.14159265358979"),
                        "max(a, b)") "demand: 1\n",
                  (question){.measures = PFD}, "does not repeat");
    check_refusal(PAIR "demand: 0\n", (question){.measures = PRODUCTION}, "above 0");
    check_refusal(PAIR "demand: [0, 5]\n", (question){.measures = PRODUCTION}, "above 0");
}

TEST(a_window_that_no_measure_uses_is_told)
{
    fmss_results *results =
        solve_text(PAIR "demand: 80\n", (question){.times = NUMBERS(1), .window = 2});
    assert_true(has_warning(results, "--window has no effect"));
    fmss_results_free(results);
}

static double survival(double wear, double age)
{
    return exp(-wear * age * age - 0.1 * age);
}

/* Of a unit that a test mends by half, at the start of a period. */
static double chance_up(double wear, double periods)
{
    const double kept = survival(wear, 1) / 2;
    const double limit = 0.5 / (1 - kept);
    return limit + (1 - limit) * pow(kept, periods);
}

static double mean_up(double wear)
{
    const double root = sqrt(wear);
    const double shift = 0.05 / root;
    return chance_up(wear, INFINITY) * exp(shift * shift) * sqrt(M_PI) / (2 * root) *
           (erf(root + shift) - erf(shift));
}

/* The joint chain has 26 states, and each unit by itself has a closed form. */
TEST(an_ageing_group_is_followed_until_it_settles)
{
    static const char TEXT[] =
        MODEL("c: {count: 25, failure_rate: 2 * wear * age, maintenance: {every: 1, first: 1, "
              "moves: {down: {up: 0.5}}}}",
              "parallel(c)") "parameters: {wear: 0.7}\ncommon_causes: {all: {members: c, rate: "
                             "0.1}}\ndemand: 1\n";
    static const double PERIODS[] = {0, 1, 2, 5, 1e6};
    fmss_results *results =
        solve_text(TEXT, (question){"mean_performance", "extension", .alphas = NUMBERS(1)});
    assert_relative(fmss_results_row(results, 0)->lower, 25 * mean_up(0.7), 1e-8);
    fmss_results_free(results);
    results = solve_text(TEXT, (question){"performance", "extension",
                                          .times = NUMBERS(0.5, 1.5, 2.5, 5.5, 1e6 + 0.5),
                                          .alphas = NUMBERS(1)});
    for (size_t i = 0; i < COUNT_OF(PERIODS); i++)
        assert_relative(fmss_results_row(results, i)->lower,
                        25 * chance_up(0.7, PERIODS[i]) * survival(0.7, 0.5), 1e-8);
    fmss_results_free(results);
}

/* The share is (0.3 * 40 + 0.7 * 50) over the mean demand. */
TEST(a_fuzzy_level_of_the_demand_is_one_value_above_and_below)
{
    fmss_results *results = solve_text(
        MODEL("a: {capacity: 50, unavailability: 0.1}, "
              "load: {states: {low: 40, high: [60, 120]}, probabilities: {low: 0.3, high: 0.7}}",
              "a") "demand: load\n",
        (question){PRODUCTION, .alphas = NUMBERS(0)});
    assert_bounds(fmss_results_row(results, 0), 0.9 * 47 / 96, 0.9 * 47 / 54, 1e-9);
    fmss_results_free(results);
}

TEST(a_task_that_starts_too_late_to_count_has_no_long_run)
{
    fmss_model *model = parse_model(
        MODEL("c: " TESTED("1", "0.1", "every: 0.1, first: 1e9, renews: no"), "c") "demand: 1\n");
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model, (question){.measures = PFD}, &results, &error),
                     FMSS_BAD_INPUT);
    assert_contains(error.message, "first done after more than");
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tested_loops_have_exact_means_that_tend_to_the_textbook_ones),
        cmocka_unit_test(staggered_tests_give_five_eighths_of_the_loss),
        cmocka_unit_test(the_long_run_has_every_unit_settled),
        cmocka_unit_test(a_window_is_the_difference_of_two_means_from_the_start),
        cmocka_unit_test(a_window_does_not_depend_on_the_other_times),
        cmocka_unit_test(a_peak_within_the_cut_is_proved_for_each_window),
        cmocka_unit_test(production_is_a_share_of_any_demand),
        cmocka_unit_test(a_fleet_delivers_its_load_less_its_deficiency),
        cmocka_unit_test(the_examples_have_their_reference_values),
        cmocka_unit_test(an_ageing_group_is_followed_until_it_settles),
        cmocka_unit_test(a_fuzzy_level_of_the_demand_is_one_value_above_and_below),
        cmocka_unit_test(a_task_that_starts_too_late_to_count_has_no_long_run),
        cmocka_unit_test(what_has_no_mean_is_refused),
        cmocka_unit_test(a_window_that_no_measure_uses_is_told),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
