/* Plans with known answers, and plans that are refused. */
#include <string.h>

#include "tests/support/solve.h"

#define PUMPS                                                                                      \
    "format: 1\n"                                                                                  \
    "parameters: {n: 3, k: 2, crew: 1, size: 50, price: [90, 100, 120]}\n"                         \
    "components:\n"                                                                                \
    "  pumps: {count: n, capacity: size, failure_rate: [1, 2], repair_rate: 18 * crew}\n"          \
    "demand: 100\n"
#define PARALLEL PUMPS "system: parallel(pumps)\nplan:\n"

static fmss_results *plan_model(fmss_model *model, const fmss_query *query)
{
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_plan(model, query, &results, &error), error);
    fmss_model_free(model);
    return results;
}

static fmss_results *plan_text(const char *text)
{
    return plan_model(parse_model(text), NULL);
}

static const fmss_row *row_of(const fmss_results *results, const char *quantity,
                              const char *subject)
{
    const fmss_row *first = fmss_results_row(results, 0);
    return find_row(results, quantity, subject, NULL, first->time, first->alpha);
}

static double figure(const fmss_results *results, const char *quantity, const char *subject)
{
    return row_of(results, quantity, subject)->lower;
}

/* That at least two of `n` pumps are up, at the unfavourable failure rate. */
static double two_of(double n, double crew)
{
    const double down = 2 / (2 + 18 * crew);
    return 1 - pow(down, n) - n * (1 - down) * pow(down, n - 1);
}

static void check_pump_station(fmss_results *results, fmss_row_status status)
{
    assert_true(fmss_results_met(results));
    assert_int_equal(fmss_results_row_count(results), 8);
    assert_near(figure(results, "decision", "installed"), 6, 0);
    assert_near(figure(results, "decision", "crew"), 1.35245, 5e-6);
    assert_near(figure(results, "cost", "system"), 843.44, 5e-3);
    assert_near(figure(results, "runner_up_decision", "installed"), 7, 0);
    assert_near(figure(results, "runner_up_cost", "system"), 864.63, 5e-3);
    assert_near(figure(results, "margin", "availability"), 5e-10, 5e-10);
    assert_near(figure(results, "availability", "system"), 0.998, 1e-9);
    assert_int_equal(row_of(results, "cost", "system")->status, status);
    fmss_results_free(results);
}

TEST(the_pump_station_by_file)
{
    fmss_query *query = NULL;
    fmss_error error;
    check_pump_station(plan_model(load_model(PLAIN_STATION), NULL), FMSS_EXACT);
    assert_ok(fmss_query_new(&query, &error), error);
    assert_ok(fmss_query_set_optimizer(query, FMSS_OPTIMIZER_NLOPT, &error), error);
    check_pump_station(plan_model(load_model(PLAIN_STATION), query), FMSS_SEARCHED);
    fmss_query_free(query);
}

TEST(the_pump_station_by_program)
{
    static const char *const VALUES[][2] = {{"pumps.count", "installed"},
                                            {"pumps.failure_rate", "[1.5, 2, 3]"},
                                            {"pumps.repair_rate", "crew * [20, 26, 30]"},
                                            {"intake.failure_rate", "[0.02, 0.05, 0.1]"},
                                            {"intake.repair_rate", "crew * 100"},
                                            {"system", "series(intake, parallel(pumps))"},
                                            {"demand", "[120, 135, 150]"},
                                            {"plan.cost", "100 * installed + 180 * crew"}};
    fmss_model *model = NULL;
    fmss_error e;
    assert_ok(fmss_model_new(NULL, &model, &e), e);
    assert_ok(fmss_model_add_parameter(model, "installed", fmss_number(3), &e), e);
    assert_ok(fmss_model_add_parameter(model, "crew", fmss_number(1), &e), e);
    assert_ok(fmss_model_add_unit(model, "pumps", fmss_number(50), &e), e);
    assert_ok(fmss_model_add_unit(model, "intake", fmss_number(400), &e), e);
    for (size_t i = 0; i < COUNT_OF(VALUES); i++)
        assert_ok(fmss_model_set(model, VALUES[i][0], fmss_expression(VALUES[i][1]), &e), e);
    assert_ok(fmss_model_add_choice(model, "installed", 6, (double[]){8, 3, 4, 7, 6, 5}, &e), e);
    assert_ok(fmss_model_add_range(model, "crew", 0.5, 4, &e), e);
    assert_ok(
        fmss_model_add_aim(model, "availability", FMSS_AT_LEAST, 0.998, 0, FMSS_STEADY, NULL, &e),
        e);
    assert_int_equal(fmss_model_add_range(model, "crew", 1, 2, &e), FMSS_BAD_INPUT);
    assert_int_equal(fmss_model_add_range(model, "demand", 1, NAN, &e), FMSS_BAD_INPUT);
    check_pump_station(plan_model(model, NULL), FMSS_EXACT);
}

TEST(a_budget_buys_the_best_measure_at_the_unfavourable_price)
{
    fmss_results *results =
        plan_text(PARALLEL "  choose: {n: {range: [2, 9]}, crew: {range: [0.1, 9]}}\n"
                           "  cost: price * n + 200 * crew\n"
                           "  budget: 800\n"
                           "  maximize: availability\n");
    assert_true(fmss_results_met(results));
    assert_near(figure(results, "decision", "n"), 5, 0);
    assert_near(figure(results, "decision", "crew"), 1, 1e-7);
    assert_near(figure(results, "availability", "system"), two_of(5, 1), 1e-9);
    assert_near(figure(results, "runner_up_decision", "n"), 4, 0);
    assert_near(figure(results, "runner_up_measure", "availability"), two_of(4, 1.6), 1e-9);
    assert_true(figure(results, "cost", "system") <= 800);
    assert_false(has_warning(results, "\"price\" is not used"));
    fmss_results_free(results);
}

TEST(a_capacity_stops_at_its_step_and_a_tiny_limit_keeps_its_digits)
{
    fmss_results *results = plan_text(PARALLEL "  choose: {size: {range: [10, 200]}}\n"
                                               "  cost: size\n"
                                               "  require: {at_least: 0.95}\n");
    assert_near(figure(results, "decision", "size"), 50, 0);
    assert_int_equal(row_of(results, "cost", "system")->status, FMSS_EXACT);
    fmss_results_free(results);

    results = plan_text(PARALLEL "  choose: {crew: {range: [1, 1e9]}}\n"
                                 "  cost: crew\n"
                                 "  require: {measure: unavailability, at_most: 3e-16}\n");
    assert_relative(figure(results, "decision", "crew"), 1e8 / 9, 2e-7);
    fmss_results_free(results);
}

/* Two of three pumps last (5 f + r) / (6 f^2), which is 4 at the failure rate 2 if r is 86. */
TEST(a_plan_on_the_time_to_failure_is_proved)
{
    fmss_results *results =
        plan_text(PARALLEL "  choose: {n: {values: [2, 3]}, crew: {range: [1, 9]}}\n"
                           "  cost: n + crew\n"
                           "  require: {measure: mttf, at_least: 4}\n");
    assert_near(figure(results, "decision", "n"), 3, 0);
    assert_near(figure(results, "decision", "crew"), 86.0 / 18, 2e-7);
    assert_int_equal(row_of(results, "cost", "system")->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(a_higher_performance_can_move_the_start_to_a_frail_state)
{
    fmss_results *results =
        plan_text("format: 1\n"
                  "parameters: {boost: 30}\n"
                  "components:\n"
                  "  unit:\n"
                  "    states: {down: 0, boosted: boost, normal: 40}\n"
                  "    rates: {boosted -> down: 5, normal -> down: 0.01}\n"
                  "system: unit\n"
                  "demand: 5\n"
                  "plan:\n"
                  "  choose: {boost: {values: [10, 20, 30, 50, 60, 70, 80, 90]}}\n"
                  "  cost: 100 - boost\n"
                  "  require: {at_least: 0.9, time: 1}\n");
    assert_true(fmss_results_met(results));
    assert_near(figure(results, "decision", "boost"), 30, 0);
    fmss_results_free(results);
}

/* One overhaul, at x, falls within the mission, and revives nothing. The hazard comes to
 * (x^2 + 4 (2 - x)^2) / 2 if the rate is four times as high after it, which is least at 1.6. */
TEST(an_overhaul_interval_has_its_best_inside_the_range)
{
    fmss_results *results = plan_text("format: 1\n"
                                      "components:\n"
                                      "  unit:\n"
                                      "    states: {dead: 0, worn: 1, new: 2}\n"
                                      "    rates: {new -> dead: age, worn -> dead: 4 * age}\n"
                                      "    maintenance: {every: 1, moves: {new: worn}}\n"
                                      "system: unit\n"
                                      "demand: 1\n"
                                      "plan:\n"
                                      "  choose: {unit.maintenance.every: {range: [1.05, 1.95]}}\n"
                                      "  maximize: {measure: availability, time: 2}\n");
    assert_near(figure(results, "decision", "unit.maintenance.every"), 1.6, 1e-4);
    assert_near(figure(results, "availability", "system"), exp(-1.6), 1e-8);
    assert_int_equal(row_of(results, "decision", NULL)->status, FMSS_SEARCHED);
    fmss_results_free(results);
}

/* The data stand at their unfavourable corner, which spares a search in each solve. The interval is
 * from SciPy's solve_ivp and brentq. */
TEST(the_compressor_has_its_overhaul_interval)
{
    static const char *const VALUES[][2] = {{"life", "4"},
                                            {"shape", "1.8"},
                                            {"compressor.worn->failed", "0.7"},
                                            {"compressor.failed->worn", "4"}};
    fmss_model *model = load_model(EXAMPLES "compressor-overhaul.yaml");
    fmss_error e;
    for (size_t i = 0; i < COUNT_OF(VALUES); i++)
        assert_ok(fmss_model_set(model, VALUES[i][0], fmss_expression(VALUES[i][1]), &e), e);
    fmss_results *results = plan_model(model, NULL);
    assert_true(fmss_results_met(results));
    assert_near(figure(results, "decision", "interval"), 2.8771541, 1e-6);
    assert_near(figure(results, "cost", "system"), 50 / 2.8771541, 1e-5);
    fmss_results_free(results);
}

TEST(where_nothing_is_enough_the_closest_design_is_not_met)
{
    fmss_results *results =
        plan_text(PARALLEL "  choose: {n: {values: [2, 3, 4]}, crew: {range: [1, 2]}}\n"
                           "  cost: n + crew\n"
                           "  require: {at_least: 0.99999}\n");
    assert_false(fmss_results_met(results));
    assert_near(figure(results, "cost", "system"), 6, 0);
    assert_near(figure(results, "margin", "availability"), two_of(4, 2) - 0.99999, 1e-12);
    assert_int_equal(fmss_results_row_count(results), 5);
    fmss_results_free(results);

    results = plan_text(PARALLEL "  choose: {n: {values: [2, 3]}}\n"
                                 "  cost: n\n  budget: 1.5\n  maximize: availability\n");
    assert_false(fmss_results_met(results));
    assert_near(figure(results, "margin", "budget"), -0.5, 0);
    fmss_results_free(results);
}

TEST(a_requirement_alone_is_a_gate)
{
    static const double LIMITS[] = {0.9, 0.5};
    for (size_t i = 0; i < COUNT_OF(LIMITS); i++) {
        fmss_model *model = load_model(EXAMPLES "fuzzy-pipes.yaml");
        fmss_error error;
        assert_ok(fmss_model_add_aim(model, "availability", FMSS_AT_LEAST, LIMITS[i], 0,
                                     FMSS_STEADY, "arithmetic", &error),
                  error);
        fmss_results *results = plan_model(model, NULL);
        assert_int_equal(fmss_results_met(results), i == 1);
        assert_near(figure(results, "margin", "availability"), 0.547638 - LIMITS[i], 1e-6);
        fmss_results_free(results);
    }
}

TEST(a_bound_that_equals_its_limit_on_paper_meets_it)
{
    fmss_results *results =
        plan_text("format: 1\n"
                  "components: {a: {count: 2, capacity: 1, unavailability: 0.1}}\n"
                  "system: parallel(a)\n"
                  "demand: 1\n"
                  "plan: {require: {measure: unavailability, at_most: 0.01}}\n");
    assert_true(fmss_results_met(results));
    assert_near(figure(results, "margin", "unavailability"), 0, 0);
    fmss_results_free(results);
}

TEST(a_design_that_is_not_valid_is_left_out)
{
    fmss_results *results = plan_text(PUMPS "system: 2 * k_of_n(k, pumps)\n"
                                            "plan:\n"
                                            "  choose: {n: {values: [1, 3, 4]}}\n"
                                            "  cost: n\n"
                                            "  require: {at_least: 0.95}\n");
    assert_near(figure(results, "decision", "n"), 3, 0);
    assert_near(figure(results, "availability", "system"), two_of(3, 1), 1e-12);
    assert_true(has_warning(results, "n = 1"));
    fmss_results_free(results);
}

/* More units in series are worse, so no box may be ruled out by its greatest count. */
TEST(a_count_that_does_harm_is_not_taken_to_help)
{
    fmss_results *results = plan_text(PUMPS "system: 2 * series(pumps)\n"
                                            "plan:\n"
                                            "  choose: {n: {range: [1, 20]}}\n"
                                            "  cost: -n\n"
                                            "  require: {at_least: 0.7}\n");
    assert_near(figure(results, "decision", "n"), 3, 0);
    fmss_results_free(results);
}

/* With three units or more a greater x helps, and with one it does harm. */
TEST(a_trend_at_the_greatest_count_is_not_taken_for_all_counts)
{
    fmss_results *results =
        plan_text("format: 1\n"
                  "parameters: {n: 3, x: 1}\n"
                  "components: {p: {count: n, states: [50, 60], probabilities: [0.5, 0.5]}}\n"
                  "system: 200 + (parallel(p) - 100) * x\n"
                  "demand: 140\n"
                  "plan:\n"
                  "  choose: {n: {values: [1, 3, 4]}, x: {values: [1, 2, 3, 4]}}\n"
                  "  cost: 100 * n + x\n"
                  "  require: {at_least: 0.9}\n");
    assert_near(figure(results, "cost", "system"), 101, 0);
    fmss_results_free(results);
}

/* Six stages in series. Each needs three units to reach 0.99 together, as 0.999^6 is 0.994 and one
 * stage of two would leave 0.985. */
TEST(a_million_combinations_are_pruned_and_the_optimum_proved)
{
    fmss_results *results = plan_text(
        "format: 1\n"
        "parameters: {a: 1, b: 1, c: 1, d: 1, e: 1, f: 1}\n"
        "components:\n"
        "  A: &unit {count: a, capacity: 1, unavailability: [0.05, 0.1]}\n"
        "  B: {<<: *unit, count: b}\n  C: {<<: *unit, count: c}\n  D: {<<: *unit, count: d}\n"
        "  E: {<<: *unit, count: e}\n  F: {<<: *unit, count: f}\n"
        "system: series(parallel(A), parallel(B), parallel(C), max(D), max(E), max(F))\n"
        "demand: 1\n"
        "plan:\n"
        "  choose: {a: &ten {range: [1, 10]}, b: *ten, c: *ten, d: *ten, e: *ten, f: *ten}\n"
        "  cost: a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f\n"
        "  require: {at_least: 0.99}\n");
    assert_near(figure(results, "cost", "system"), 63, 0);
    assert_near(figure(results, "runner_up_cost", "system"), 64, 0);
    assert_int_equal(row_of(results, "cost", "system")->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(each_scenario_has_its_own_plan)
{
    fmss_query *query = NULL;
    fmss_error error;
    assert_ok(fmss_query_new(&query, &error), error);
    assert_ok(fmss_query_add_scenario(query, "all", &error), error);
    fmss_results *results =
        plan_model(parse_model(PARALLEL "  choose: {n: {range: [1, 9]}}\n"
                                        "  cost: n\n  budget: 3\n  maximize: availability\n"
                                        "scenarios: {rich: {scale: {plan.budget: 2}}}\n"),
                   query);
    const fmss_row *second = fmss_results_row(results, fmss_results_row_count(results) / 2);
    assert_near(fmss_results_row(results, 0)->lower, 3, 0);
    assert_string_equal(second->scenario, "rich");
    assert_near(second->lower, 6, 0);
    fmss_results_free(results);
    fmss_query_free(query);
}

static bool stop(double done, void *context)
{
    (void)done, (void)context;
    return false;
}

TEST(a_plan_can_be_cancelled)
{
    fmss_model *model = load_model(EXAMPLES "compressor-overhaul.yaml");
    fmss_query *query = NULL;
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_query_new(&query, &error), error);
    assert_ok(fmss_query_set_progress(query, stop, NULL, &error), error);
    assert_int_equal(fmss_plan(model, query, &results, &error), FMSS_CANCELLED);
    assert_null(results);
    fmss_query_free(query);
    fmss_model_free(model);
}

#define REQUIRED "  require: {at_least: 0.9}\n"
#define CHOOSING(choices, cost) PARALLEL "  choose: {" choices "}\n  cost: " cost "\n" REQUIRED

TEST(bad_plans_are_refused_with_their_place)
{
    static const struct {
        const char *text;
        size_t line;
        const char *cause;
    } CASES[] = {
        {CHOOSING("crw: {range: [1, 2]}", "1"), 8, "did you mean \"crew\"?"},
        {CHOOSING("crew: {range: [2, 1]}", "1"), 8, "is empty"},
        {CHOOSING("crew: {values: []}", "1"), 8, "at least one value"},
        {CHOOSING("crew: {values: [0,5, 1,5]}", "1"), 8, "decimal"},
        {CHOOSING("crew: {range: [9e\u22121, \u22121]}", "1"), 8, "is empty"},
        {CHOOSING("crew: [1, 2]", "1"), 8, "either {values"},
        {CHOOSING("crew: {range: [1, .inf]}", "1"), 8, "finite number"},
        {CHOOSING("n: {range: [1.2, 1.8]}", "1"), 8, "whole number"},
        {CHOOSING("repair: {values: [1]}, pumps.mttr: {values: [1]}", "1"), 8, "the same value"},
        {CHOOSING("crew: {range: [1, 2]}", "1 / (crew - 1.3)"), 9, "zero"},
        {CHOOSING("n: {values: [1, 2, 9]}", "log(n - 1)"), 9, "log"},
        {CHOOSING("n: {values: [1, 9]}", "exp(100 * n)"), 9, "overflow"},
        {CHOOSING("n: {values: [3]}", "prize"), 9, "did you mean \"price\"?"},
        {CHOOSING("n: {values: [3]}", "parallel(pumps)"), 9, "cannot depend on the component"},
        {CHOOSING("crew: {values: [-1, -2]}", "1"), 7, "valid for no design"},
        {CHOOSING("n: {values: [3]}", "n") "  budget: n\n", 11, "cannot depend on the choice"},
        {PARALLEL "  choose: {n: {values: [3]}}\n" REQUIRED, 7, "no \"cost\""},
        {PARALLEL "  choose: {n: {values: [3]}}\n", 7, "no plan with an aim"},
        {PARALLEL "  cost: 1 - availabilty\n", 8, "did you mean \"availability\"?"},
        {PARALLEL "  cost: 1\n  budget: availability\n", 9, "only a plan's cost can"},
        {PARALLEL "  cost: unavailability\n  judge: {time: 2, window: 1}\n", 8, "has no window"},
        {PARALLEL "  cost: lole\n", 8, "the cost cannot be judged"},
        {PARALLEL "  cost: 1\n  judge: {alpha: mean}\n", 9, "from 0 to 1"},
        {PARALLEL "  cost: 1\n  judge: {when: 1}\n", 9, "when"},
        {PARALLEL "  cost: mean_availability\n  judge: {time: 1, window: 2}\n", 8, "longer than"},
        {PARALLEL "  require: {at_least: 0.9, time: 2, window: 1}\n", 8, "mean_availability"},
        {PARALLEL "  require: {measure: availabilty, at_least: 1}\n", 8, "\"availability\"?"},
        {PARALLEL "  require: {method: extention, at_least: 1}\n", 8, "\"extension\"?"},
        {PARALLEL "  require: {method: uncertain, at_least: 1}\n", 8, "does not suit"},
        {PARALLEL "  require: {measure: state_share, at_least: 1}\n", 8, "one number"},
        {PARALLEL "  require: {measure: availability}\n", 8, "\"at_least\" or \"at_most\""},
        {PARALLEL "  require: {at_least: 1, alpha: 2}\n", 8, "from 0 to 1"},
        {PARALLEL "  maximize: availability\n  minimize: deficiency\n", 9, "one measure only"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        fmss_model *model = NULL;
        fmss_results *results = NULL;
        fmss_error error = {0};
        fmss_status status =
            fmss_model_parse(CASES[i].text, strlen(CASES[i].text), NULL, &model, &error);
        if (status == FMSS_OK)
            status = fmss_plan(model, NULL, &results, &error);
        assert_contains(error.message, CASES[i].cause);
        assert_int_equal(status, FMSS_BAD_INPUT);
        assert_int_equal(error.line, CASES[i].line);
        fmss_model_free(model);
    }
}

TEST(checking_a_model_checks_its_plan)
{
    fmss_model *model = parse_model(PARALLEL "  maximize: availabilty\n");
    fmss_results *results = NULL;
    assert_int_equal(fmss_check(model, &results, NULL), FMSS_BAD_INPUT);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pump_station_by_file),
        cmocka_unit_test(the_pump_station_by_program),
        cmocka_unit_test(a_budget_buys_the_best_measure_at_the_unfavourable_price),
        cmocka_unit_test(a_capacity_stops_at_its_step_and_a_tiny_limit_keeps_its_digits),
        cmocka_unit_test(a_plan_on_the_time_to_failure_is_proved),
        cmocka_unit_test(a_higher_performance_can_move_the_start_to_a_frail_state),
        cmocka_unit_test(an_overhaul_interval_has_its_best_inside_the_range),
        cmocka_unit_test(the_compressor_has_its_overhaul_interval),
        cmocka_unit_test(where_nothing_is_enough_the_closest_design_is_not_met),
        cmocka_unit_test(a_requirement_alone_is_a_gate),
        cmocka_unit_test(a_bound_that_equals_its_limit_on_paper_meets_it),
        cmocka_unit_test(a_design_that_is_not_valid_is_left_out),
        cmocka_unit_test(a_count_that_does_harm_is_not_taken_to_help),
        cmocka_unit_test(a_trend_at_the_greatest_count_is_not_taken_for_all_counts),
        cmocka_unit_test(a_million_combinations_are_pruned_and_the_optimum_proved),
        cmocka_unit_test(each_scenario_has_its_own_plan),
        cmocka_unit_test(a_plan_can_be_cancelled),
        cmocka_unit_test(bad_plans_are_refused_with_their_place),
        cmocka_unit_test(checking_a_model_checks_its_plan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
