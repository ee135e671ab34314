/* The method uncertain against the table of Hu, Yue and Zhao, and against closed forms. */
#include "tests/support/solve.h"

#define MOMENTS                                                                                    \
    "state_performance,state_performance_variance,state_probability,state_probability_variance"

static double value_of(const fmss_row *row)
{
    assert_near(row->upper, row->lower, 0);
    assert_int_equal(row->status, FMSS_EXACT);
    return row->lower;
}

static double steady(const fmss_results *results, const char *quantity, const char *subject)
{
    return value_of(find_row(results, quantity, subject, "uncertain", FMSS_STEADY, NAN));
}

static double quantile(const fmss_results *results, const char *subject, double time, double alpha)
{
    return value_of(find_row(results, NULL, subject, "uncertain", time, alpha));
}

static double belief(const fmss_results *results, const char *subject, double at)
{
    return value_of(find_row_at(results, NULL, subject, "uncertain", FMSS_STEADY, NAN, at));
}

/* A model whose one system state has this performance. */
static fmss_model *one_state(const char *parameters, const char *system, const char *demand)
{
    char text[512];
    assert_in_range(snprintf(text, sizeof text,
                             "format: 1\nparameters: {%s}\n"
                             "components: {spare: {capacity: 1, unavailability: 0.1}}\n"
                             "system: %s\ndemand: %s\n",
                             parameters, system, demand),
                    1, sizeof text - 1);
    return parse_model(text);
}

static fmss_results *solve_and_free(fmss_model *model, question asked)
{
    fmss_results *results = solve_model(model, asked);
    fmss_model_free(model);
    return results;
}

static double solve_for(fmss_model *model, const char *quantity, const char *subject)
{
    fmss_results *results = solve_and_free(model, (question){.measures = quantity});
    const double value = steady(results, quantity, subject);
    fmss_results_free(results);
    return value;
}

static void assert_refused(fmss_model *model, question asked, const char *place, const char *cause)
{
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model, asked, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, place);
    assert_contains(error.message, cause);
    fmss_model_free(model);
}

TEST(the_flow_line_gives_the_published_table)
{
    static const struct {
        const char *subject;
        double performance, its_variance, probability, variance;
    } table[] = {
        {"system/2", 1.5, 0.030000, 0.007129, 1.592e-7},
        {"system/3", 2, 0.053333, 0.035623, 2.092e-6},
        {"system/4", 2, 0.013333, 0.009508, 3.886e-7},
        {"system/5", 3, 0.083333, 0.080741, 7.405e-6},
        {"system/6", 3.5, 0.083333, 0.014257, 6.367e-7},
        {"system/7", 4, 0.120000, 0.071247, 8.369e-6},
        {"system/8", 4.5, 0.213333, 0.121105, 8.508e-6},
        {"system/9", 4.991667, 0.283819, 0.605480, 2.771e-5},
    };
    fmss_results *results =
        solve_file(EXAMPLES "uncertain-flow.yaml", (question){.measures = MOMENTS});
    double total = steady(results, "state_probability", "system/1");
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        const char *name = table[i].subject;
        assert_near(steady(results, "state_performance", name), table[i].performance, 5e-7);
        assert_near(steady(results, "state_performance_variance", name), table[i].its_variance,
                    5e-7);
        assert_near(steady(results, "state_probability", name), table[i].probability, 5e-7);
        assert_near(steady(results, "state_probability_variance", name), table[i].variance,
                    5e-4 * pow(10, floor(log10(table[i].variance))));
        total += steady(results, "state_probability", name);
    }
    assert_near(total, 1.00013, 5e-6);
    assert_near(steady(results, "state_performance", "system/9"), 599.0 / 120, 1e-13);
    assert_int_equal(fmss_results_row_count(results), 4 * (9 + 8));
    fmss_results_free(results);
}

static double flow_line(const char *demand, const char *quantity)
{
    fmss_model *model = load_model(EXAMPLES "uncertain-flow.yaml");
    fmss_error error;
    assert_ok(fmss_model_set(model, "demand", fmss_expression(demand), &error), error);
    return solve_for(model, quantity, "system");
}

TEST(an_expected_performance_that_ties_meets_the_demand)
{
    assert_near(flow_line("3", "availability"), 0.892830, 5e-7);
    assert_near(flow_line("3.5", "availability"), 0.812089, 5e-7);
    assert_near(flow_line("4", "availability"), 0.797832, 5e-7);
    assert_near(flow_line("4.5", "availability"), 0.726586, 5e-7);
    assert_near(flow_line("4.500000001", "availability"), 0.605480, 5e-7);
    assert_near(flow_line("599 / 120", "availability"), 0.605480, 5e-7);
    assert_near(flow_line("zigzag(3, 4.2, 4.6)", "availability"), 0.797832, 5e-7);
    assert_near(flow_line("3.5", "unavailability"), 1.00013 - 0.812089, 5e-6);

    const char *const both = "a: 'zigzag(0.1, 0.2, 0.7)', b: 'linear(0.2, 0.4)'";
    assert_near(solve_for(one_state(both, "a - b", "0"), "availability", "system"), 1, 0);
}

TEST(linear_and_zigzag_values_have_their_known_moments)
{
    fmss_results *line =
        solve_and_free(one_state("", "linear(2, 5)", "0"), (question){.measures = MOMENTS});
    assert_near(steady(line, "state_performance", "system/1"), 3.5, 1e-13);
    assert_near(steady(line, "state_performance_variance", "system/1"), 0.75, 1e-12);
    fmss_results_free(line);

    /* With sides l and r: b + (r - l) / 4, and (5 l^2 + 6 l r + 5 r^2) / 48. */
    fmss_results *bent =
        solve_and_free(one_state("", "zigzag(1, 2, 5)", "0"), (question){.measures = MOMENTS});
    assert_near(steady(bent, "state_performance", "system/1"), 2.5, 1e-13);
    assert_near(steady(bent, "state_performance_variance", "system/1"), 68.0 / 48, 1e-12);
    assert_near(steady(bent, "state_probability_variance", "system/1"), 0, 0);
    fmss_results_free(bent);
}

TEST(a_zigzag_has_its_distribution_and_its_inverse)
{
    fmss_results *inverse =
        solve_and_free(one_state("", "zigzag(1, 2, 5)", "0"),
                       (question){.measures = "state_performance_quantile",
                                  .alphas = NUMBERS(0, 0.2, 0.5, 0.9, 1, FMSS_MEAN)});
    const double pairs[][2] = {{0, 1}, {0.2, 1.4}, {0.5, 2}, {0.9, 4.4}, {1, 5}};
    fmss_results *direct = solve_and_free(
        one_state("", "zigzag(1, 2, 5)", "0"),
        (question){.measures = "state_performance_cdf", .at = NUMBERS(0, 1, 1.4, 2, 4.4, 5, 6)});
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_near(quantile(inverse, "system/1", FMSS_STEADY, pairs[i][0]), pairs[i][1], 1e-14);
        assert_near(belief(direct, "system/1", pairs[i][1]), pairs[i][0], 1e-12);
    }
    assert_near(quantile(inverse, "system/1", FMSS_STEADY, FMSS_MEAN), 2.5, 1e-13);
    assert_near(belief(direct, "system/1", 0), 0, 0);
    assert_near(belief(direct, "system/1", 6), 1, 0);
    assert_near(belief(direct, "spare/up", 0), 0, 0);
    assert_near(belief(direct, "spare/up", 1), 1, 0);
    fmss_results_free(inverse);
    fmss_results_free(direct);
}

TEST(a_default_distribution_function_climbs_from_zero_to_one)
{
    fmss_results *results =
        solve_file(EXAMPLES "uncertain-flow.yaml", (question){.measures = "state_probability_cdf"});
    assert_int_equal(fmss_results_row_count(results), 101 * (9 + 8));
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        const double value = value_of(fmss_results_row(results, i));
        if (i % 101 == 0 || i % 101 == 100)
            assert_near(value, i % 101 == 100, 1e-10);
        else
            assert_true(value >= fmss_results_row(results, i - 1)->lower);
    }
    fmss_results_free(results);
}

TEST(an_argument_that_lowers_the_result_is_taken_from_the_other_end)
{
    /* (1 + a) / (4 - 2 a), whose integral is 1.5 log 2 - 0.5. */
    const char *const values = "x: 'linear(1, 2)', y: 'linear(2, 4)'";
    fmss_results *results = solve_and_free(
        one_state(values, "x / y", "0"),
        (question){.measures = "state_performance_quantile", .alphas = NUMBERS(0.3, FMSS_MEAN)});
    assert_near(quantile(results, "system/1", FMSS_STEADY, 0.3), 1.3 / 3.4, 1e-15);
    assert_near(quantile(results, "system/1", FMSS_STEADY, FMSS_MEAN), 1.5 * log(2) - 0.5, 1e-12);
    fmss_results_free(results);
}

static double mean_over_unit_line(const char *system)
{
    return solve_for(one_state("x: 'linear(0, 1)'", system, "0"), "state_performance", "system/1");
}

TEST(means_survive_cancellation_kinks_and_jumps)
{
    assert_near(mean_over_unit_line("x^3 - x^2 + x"), 5.0 / 12, 1e-12);
    assert_near(mean_over_unit_line("sqrt(x)"), 2.0 / 3, 1e-12);
    assert_near(mean_over_unit_line("min(x, 0.3)"), 0.255, 1e-12);

    /* A comparison turns at the far side of a tie. */
    assert_near(mean_over_unit_line("(x > 0.01) + (x > 0.22)"), 2 - 0.23 * (1 + 1e-10), 1e-12);

    fmss_results *flat =
        solve_and_free(one_state("x: 'linear(0, 1)'", "max(x, 0.1 + 0.2)", "0"),
                       (question){.measures = "state_performance_cdf", .at = NUMBERS(0.29, 0.3)});
    assert_near(belief(flat, "system/1", 0.29), 0, 0);
    assert_near(belief(flat, "system/1", 0.3), 0.3, 1e-12);
    fmss_results_free(flat);
}

static const char with_a_load[] =
    "format: 1\n"
    "components:\n"
    "  pump: {capacity: 'linear(2, 4)', unavailability: 'linear(0.1, 0.2)'}\n"
    "  load: {states: {low: 'linear(1, 2)', high: 3.5}, probabilities: {low: 0.6, high: 0.4}}\n"
    "system: pump\n"
    "demand: load\n";

TEST(a_demand_may_be_a_component)
{
    fmss_results *results = solve_text(
        with_a_load, (question){.measures = "availability,unavailability,performance,deficiency"});
    assert_near(steady(results, "availability", "system"), 0.85 * 0.6, 1e-12);
    assert_near(steady(results, "unavailability", "system"), 0.15 + 0.85 * 0.4, 1e-12);
    assert_near(steady(results, "performance", "system"), 0.85 * 3, 1e-12);
    assert_near(steady(results, "deficiency", "system"),
                0.15 * (0.6 * 1.5 + 0.4 * 3.5) + 0.85 * 0.4 * 1.5 * 1.5 / 4, 1e-10);
    fmss_results_free(results);
}

TEST(a_value_that_moves_only_a_sum_of_probabilities_has_its_direction)
{
    static const char text[] = "format: 1\nparameters: {q: 'linear(0.05, 0.15)'}\ncomponents:\n"
                               "  a: {states: [5, 6], probabilities: [q, 1.1 - 2 * q]}\n"
                               "  b: {capacity: 1, unavailability: 'linear(0.1, 0.9)'}\n"
                               "system: series(a, b)\ndemand: 1\n";
    fmss_results *results = solve_text(
        text, (question){.measures = "state_probability_quantile", .alphas = NUMBERS(0.25)});
    assert_near(quantile(results, "system/1", FMSS_STEADY, 0.25), (1.1 - 0.125) * 0.3, 1e-14);
    fmss_results_free(results);
}

TEST(a_tiny_unavailability_keeps_its_digits)
{
    fmss_model *model =
        parse_model("format: 1\ncomponents:\n"
                    "  pump: {count: 6, capacity: 1, unavailability: 'linear(0.001, 0.002)'}\n"
                    "system: parallel(pump)\ndemand: 1\n");
    assert_relative(solve_for(model, "unavailability", "system"), 127e-18 / 7, 1e-10);
}

TEST(uncertain_rates_give_quantiles_over_time_by_both_integrators)
{
    static const char text[] = "format: 1\ncomponents:\n"
                               "  pump: {capacity: 1, mttf: 'linear(1, 2)',\n"
                               "         mttr: 'zigzag(0.1, 0.2, 0.5)'}\n"
                               "system: pump\ndemand: 1\n";
    const double times[] = {0, 0.3, FMSS_STEADY};
    for (size_t route = 0; route < 2; route++) {
        fmss_results *results =
            solve_text(text, (question){.measures = "state_probability_quantile",
                                        .times = {COUNT_OF(times), times},
                                        .alphas = NUMBERS(0.25),
                                        .cvode = route == 1});
        for (size_t i = 0; i < COUNT_OF(times); i++) {
            const double sum = 1 / 1.75 + 1 / 0.15;
            const double down = 1 / 1.75 / sum * (1 - exp(-sum * times[i]));
            assert_near(quantile(results, "system/1", times[i], 0.25), down, 1e-8);
            assert_near(quantile(results, "pump/down", times[i], 0.25), down, 1e-8);
        }
        fmss_results_free(results);
    }
}

TEST(a_crisp_model_gives_what_extension_gives)
{
    static const char text[] = "format: 1\ncomponents:\n"
                               "  a: {count: 3, capacity: 0.1, failure_rate: 1, repair_rate: 4}\n"
                               "  b: {capacity: 0.7, unavailability: 0.3}\n"
                               "system: parallel(a, b)\ndemand: 0.8\n";
    fmss_results *results = solve_text(
        text, (question){.measures = "availability,performance,deficiency,state_probability",
                         .methods = "uncertain,extension",
                         .times = NUMBERS(0.5, FMSS_STEADY),
                         .alphas = NUMBERS(1)});
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        const fmss_row *twin =
            find_row(results, row->quantity, row->subject, "uncertain", row->time, NAN);
        assert_near(value_of(twin), row->lower, 1e-14);
    }
    assert_near(steady(results, "availability", "system"), 0.7 * (1 - 0.008), 1e-14);
    fmss_results_free(results);
}

TEST(what_is_left_out_or_passes_one_is_remarked_on)
{
    static const char text[] =
        "format: 1\ncomponents:\n"
        "  wind: {states: [1, 2], probabilities: ['zigzag(0.4, 0.5, 1)', 0.5]}\n"
        "  mill: {capacity: 2 * wind, unavailability: 0}\n"
        "system: mill\ndemand: 1\n";
    fmss_results *results =
        solve_text(text, (question){.measures = "availability,state_performance"});
    assert_near(steady(results, "availability", "system"), 1.1, 1e-12);
    assert_true(has_warning(results, "passes 1"));
    assert_true(has_warning(results, "mill/up is left out"));
    fmss_results_free(results);
}

static const char two_pumps[] =
    "format: 1\n"
    "components:\n"
    "  pump: {count: 2, capacity: 1, unavailability: 'linear(0.4, 0.6)'}\n"
    "system: parallel(pump)\n"
    "demand: 2\n";

static const char ring[] = "format: 1\n"
                           "components:\n"
                           "  unit:\n"
                           "    states: {full: 2, half: 1, down: 0}\n"
                           "    rates: {full -> half: 'linear(1, 9)', half -> down: 3, "
                           "down -> full: 0.1}\n"
                           "system: unit\n"
                           "demand: 1\n";

/* The middle state has the probability 3 a / (3 a + 3 b + a b), where b leads out of it. */
TEST(a_monotone_probability_that_is_not_proved_so_is_searched)
{
    static const char text[] =
        "format: 1\ncomponents:\n"
        "  unit:\n"
        "    states: {full: 2, half: 1, down: 0}\n"
        "    rates: {full -> half: 'linear(1, 9)', half -> down: 'linear(2, 4)', down -> full: 3}\n"
        "system: unit\ndemand: 1\n";
    fmss_results *results = solve_text(
        text, (question){.measures = "state_probability_quantile", .alphas = NUMBERS(0.25)});
    const fmss_row *row = find_row(results, NULL, "unit/half", "uncertain", FMSS_STEADY, 0.25);
    assert_bounds(row, 0.3, 0.3, 1e-14);
    assert_int_equal(row->status, FMSS_SEARCHED);
    assert_true(has_warning(results, "it is not proved"));
    fmss_results_free(results);
}

TEST(what_both_rises_and_falls_is_refused)
{
    const question states = {.measures = "state_probability", .times = NUMBERS(0.5)};
    assert_refused(
        one_state("x: 'linear(1, 3)'", "x * (4 - x)", "0"), (question){0},
        "model.yaml:4:", "performance of system/1 is not proved to only rise or only fall with x");
    assert_refused(one_state("x: 'linear(1, 3)'", "5", "abs(x - 1.001)"), (question){0},
                   "model.yaml:", "the demand of system/1");
    assert_refused(parse_model(two_pumps), states, "model.yaml:3:", "probability of system/2");
    assert_refused(parse_model(ring), states, "model.yaml:3:", "unit.full->half");

    /* A state that does not count need not be monotone. */
    assert_near(solve_for(parse_model(two_pumps), "availability", "system"), 0.25 + 0.04 / 12,
                1e-12);
}

TEST(other_methods_and_their_measures_are_refused)
{
    assert_refused(parse_model(two_pumps), (question){.methods = "extension"},
                   "model.yaml:4:", "--method uncertain");
    assert_refused(parse_model(two_pumps), (question){.measures = "state_share"},
                   "model.yaml:4:", "does not give state_share");
    assert_refused(load_model(EXAMPLES "smart-grid.yaml"), (question){.methods = "uncertain"},
                   "smart-grid.yaml:", "its values are fuzzy");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_flow_line_gives_the_published_table),
        cmocka_unit_test(an_expected_performance_that_ties_meets_the_demand),
        cmocka_unit_test(linear_and_zigzag_values_have_their_known_moments),
        cmocka_unit_test(a_zigzag_has_its_distribution_and_its_inverse),
        cmocka_unit_test(a_default_distribution_function_climbs_from_zero_to_one),
        cmocka_unit_test(an_argument_that_lowers_the_result_is_taken_from_the_other_end),
        cmocka_unit_test(means_survive_cancellation_kinks_and_jumps),
        cmocka_unit_test(a_demand_may_be_a_component),
        cmocka_unit_test(a_value_that_moves_only_a_sum_of_probabilities_has_its_direction),
        cmocka_unit_test(a_tiny_unavailability_keeps_its_digits),
        cmocka_unit_test(uncertain_rates_give_quantiles_over_time_by_both_integrators),
        cmocka_unit_test(a_crisp_model_gives_what_extension_gives),
        cmocka_unit_test(what_is_left_out_or_passes_one_is_remarked_on),
        cmocka_unit_test(a_monotone_probability_that_is_not_proved_so_is_searched),
        cmocka_unit_test(what_both_rises_and_falls_is_refused),
        cmocka_unit_test(other_methods_and_their_measures_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
