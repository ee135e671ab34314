/* Costs that name measures, and where plans are judged, against closed forms. */
#include "measure/catalog.h"
#include "model/keys.h"
#include "tests/support/solve.h"

/* Its unavailability is rate / (rate + speed). */
#define PUMP                                                                                       \
    "format: 1\nparameters: {rate: [0.1, 0.2, 0.4], speed: 1}\n"                                   \
    "components: {pump: {capacity: 10, failure_rate: rate, repair_rate: speed}}\n"                 \
    "system: pump\ndemand: 10\n"

#define TESTED                                                                                     \
    "format: 1\nparameters: {every: 1}\ncomponents:\n"                                             \
    "  valve: {states: {ok: 1, stuck: 0}, rates: {ok -> stuck: [0.01, 0.02]},\n"                   \
    "          maintenance: {every: every, moves: {stuck: ok}}}\n"                                 \
    "  sensor: {states: {ok: 1, blind: 0}, rates: {ok -> blind: 0.01},\n"                          \
    "           maintenance: {every: 1, moves: {blind: ok}}}\n"                                    \
    "demand: 1\n"

static fmss_results *plan_of(fmss_model *model)
{
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_plan(model, NULL, &results, &error), error);
    fmss_model_free(model);
    return results;
}

static void check_cost(const char *text, double alpha, double expected, fmss_row_status status)
{
    fmss_results *results = plan_of(parse_model(text));
    const fmss_row *cost = find_row(results, "cost", "system", NULL, FMSS_STEADY, alpha);
    assert_relative_bounds(cost, expected, expected, 2e-6);
    assert_int_equal(cost->status, status);
    fmss_results_free(results);
}

/* Of a unit that is renewed so often. */
static double mean_unavailability(double rate, double every)
{
    return 1 + expm1(-rate * every) / (rate * every);
}

TEST(the_standby_pumps_keep_three_seals)
{
    fmss_results *results = plan_of(load_model(EXAMPLES "standby-pumps.yaml"));
    const fmss_row *cost = find_row(results, "cost", "system", NULL, FMSS_STEADY, 0);
    assert_bounds(find_row(results, "decision", "seals_kept", NULL, FMSS_STEADY, 0), 3, 3, 0);
    assert_bounds(cost, 17198.094, 17198.094, 1e-3);
    assert_int_equal(cost->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(a_cost_is_bounded_as_a_whole)
{
    check_cost(PUMP "plan: {cost: availability + unavailability + deficiency}", 0, 1 + 4 / 1.4,
               FMSS_EXACT);
    check_cost(PUMP "plan: {cost: 1.44 * unavailability - rate}", 0, 0.04, FMSS_EXACT);
    check_cost(PUMP "plan:\n  cost: '[1, 3] * performance + deficiency'", 0, 31 / 1.1, FMSS_EXACT);
    check_cost(PUMP "plan: {cost: 1 / mttf - rate + 1}", 0, 1, FMSS_EXACT);
}

TEST(a_measure_is_reached_through_definitions_and_yields_to_a_name_of_the_model)
{
    check_cost(PUMP "definitions: {lost: 7 * unavailability}\nplan: {cost: 2 * lost}", 0, 4,
               FMSS_EXACT);
    check_cost(PUMP "definitions: {unavailability: 3}\nplan: {cost: unavailability}", 0, 3,
               FMSS_EXACT);
}

TEST(the_judge_cuts_the_prices_too)
{
    check_cost(PUMP "plan:\n  cost: '[0, 4, 8] * unavailability'\n  judge: {alpha: 0.5}", 0.5,
               6 * 0.3 / 1.3, FMSS_EXACT);
    check_cost(PUMP "plan:\n  cost: [0, 4, 8]\n  judge: {alpha: 1}", 1, 4, FMSS_EXACT);
}

/* The cost is speed + 16 / (0.4 + speed), which is least at 3.6. */
TEST(a_range_finds_the_least_cost_beside_a_requirement_or_a_budget)
{
#define SPEED                                                                                      \
    PUMP "plan:\n  choose: {speed: {range: [1, 20]}}\n  cost: speed + 40 * unavailability\n"
    check_cost(SPEED, 0, 7.6, FMSS_SEARCHED);
    check_cost(SPEED "  require: {at_least: 0.95}", 0, 9.6, FMSS_SEARCHED);
    check_cost(SPEED "  budget: 9.6\n  maximize: availability", 0, 9.6, FMSS_SEARCHED);
}

TEST(a_cost_alone_leaves_out_designs_that_are_not_valid)
{
    check_cost(PUMP "plan:\n  choose: {speed: {values: [-1, 2, 3]}}\n  cost: speed", 0, 2,
               FMSS_EXACT);
}

TEST(a_program_sets_where_the_cost_and_the_aims_are_judged)
{
    static const char *const SETTINGS[][2] = {{"plan.cost", "mean_unavailability"},
                                              {"plan.judge.time", "3.5"},
                                              {"plan.judge.window", "0.5"},
                                              {"plan.mean_availability.time", "3.25"},
                                              {"plan.mean_availability.window", "0.25"}};
    fmss_model *model = parse_model(TESTED "system: valve");
    fmss_error error;
    assert_ok(fmss_model_add_aim(model, "mean_availability", FMSS_AT_LEAST, 0.9, 0, FMSS_STEADY,
                                 NULL, &error),
              error);
    for (size_t i = 0; i < COUNT_OF(SETTINGS); i++)
        assert_ok(fmss_model_set(model, SETTINGS[i][0], fmss_expression(SETTINGS[i][1]), &error),
                  error);
    assert_int_equal(fmss_model_set(model, "plan.mttf.time", fmss_number(1), NULL), FMSS_BAD_INPUT);
    fmss_results *results = plan_of(model);
    assert_relative(find_row(results, "cost", "system", NULL, 3.5, 0)->upper,
                    mean_unavailability(0.02, 0.5), 1e-7);
    assert_near(find_row(results, "mean_availability", "system", NULL, 3.25, 0)->lower,
                1 - mean_unavailability(0.02, 0.25), 1e-9);
    fmss_results_free(results);
}

TEST(an_interval_of_tests_is_chosen_by_the_long_run_average)
{
#define INTERVALS                                                                                  \
    "plan:\n  choose: {every: {range: [0.2, 6]}}\n  cost: 1 / every\n"                             \
    "  require: {measure: mean_unavailability, at_most: 0.03}\n"
    fmss_results *results = plan_of(parse_model(TESTED "system: valve\n" INTERVALS));
    double every = find_row(results, "decision", "every", NULL, FMSS_STEADY, 0)->lower;
    assert_relative(mean_unavailability(0.02, every), 0.03, 1e-6);
    fmss_results_free(results);

    results = plan_of(parse_model(TESTED "system: series(valve, sensor)\n" INTERVALS));
    every = find_row(results, "decision", "every", NULL, FMSS_STEADY, 0)->lower;
    assert_near(every, 2.5, 1e-12);
    assert_true(has_warning(results, "come round together"));
    fmss_results_free(results);
}

TEST(an_aim_at_the_instant_of_a_maintenance_is_warned_of)
{
#define AT(time)                                                                                   \
    TESTED "system: valve\nplan:\n  require: {measure: unavailability, at_most: 0.1, time: " time  \
           "}"
    fmss_results *results = plan_of(parse_model(AT("3")));
    assert_true(has_warning(results, "ask for mean_unavailability"));
    fmss_results_free(results);
    results = plan_of(parse_model(AT("3.5")));
    assert_false(has_warning(results, "maintenance"));
    fmss_results_free(results);
}

TEST(a_cost_can_name_each_measure_of_the_system)
{
    size_t count = 0;
    for (measure_id id = 0; id < MEASURE_COUNT; id++) {
        const bool is_one_number = kind_of(id)->subject == OF_SYSTEM;
        assert_int_equal(find_measure_word(measure_name(id)) != NOT_FOUND, is_one_number);
        count += is_one_number;
    }
    assert_int_equal(count, MEASURE_WORD_COUNT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_standby_pumps_keep_three_seals),
        cmocka_unit_test(a_cost_is_bounded_as_a_whole),
        cmocka_unit_test(
            a_measure_is_reached_through_definitions_and_yields_to_a_name_of_the_model),
        cmocka_unit_test(the_judge_cuts_the_prices_too),
        cmocka_unit_test(a_range_finds_the_least_cost_beside_a_requirement_or_a_budget),
        cmocka_unit_test(a_cost_alone_leaves_out_designs_that_are_not_valid),
        cmocka_unit_test(a_program_sets_where_the_cost_and_the_aims_are_judged),
        cmocka_unit_test(an_interval_of_tests_is_chosen_by_the_long_run_average),
        cmocka_unit_test(an_aim_at_the_instant_of_a_maintenance_is_warned_of),
        cmocka_unit_test(a_cost_can_name_each_measure_of_the_system),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
