/* Improvements and the ratios of a loss, against reference values and closed forms. */
#include <stdio.h>
#include <string.h>

#include "tests/support/solve.h"

#define RATIOS "fussell_vesely,raw,rrw"

static const char COOLING[] = "format: 1\n"
                              "components:\n"
                              "  grid: {failure_rate: [1e-4, 2e-4, 4e-4], mttr: 5}\n"
                              "  diesel: {unavailability: [0.01, 0.03, 0.08]}\n"
                              "  a: &pump {failure_rate: [2e-5, 5e-5, 1e-4], mttr: 40}\n"
                              "  b: *pump\n"
                              "  sensors: {count: 3, unavailability: [0.001, 0.002, 0.004]}\n"
                              "system: min(max(a, b), max(grid, diesel), parallel(sensors) >= 2)\n"
                              "demand: 1\n";

static void assert_exact(const fmss_row *row, double lower, double upper)
{
    assert_relative_bounds(row, lower, upper, 1e-7);
    assert_int_equal(row->status, FMSS_EXACT);
}

static void assert_value(const fmss_results *results, const char *quantity, const char *subject,
                         double value)
{
    assert_exact(
        find_row(results, quantity, subject, "extension", fmss_results_row(results, 0)->time, 1),
        value, value);
}

static void assert_refusal(const char *text, question asked, const char *cause)
{
    fmss_model *model = parse_model(text);
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_importance(model, asked, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, cause);
    fmss_model_free(model);
}

TEST(the_gas_plant_loses_most_by_its_export_compressors)
{
    fmss_model *model = load_model(EXAMPLES "gas-plant.yaml");
    fmss_results *results =
        importance_of(model, (question){"production_availability", .alphas = NUMBERS(1),
                                        .quantities = "improvement"});
    assert_int_equal(fmss_results_row_count(results), 19 + 13);
    assert_string_equal(fmss_results_row(results, 0)->subject, "export_compressor");
    assert_string_equal(fmss_results_row(results, 1)->subject, "export_compressor/seal");
    assert_value(results, "improvement", "export_compressor", 0.0063572276);
    assert_value(results, "improvement", "turbine", 0.0015379291);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(the_ratios_are_of_unavailability_unless_another_loss_is_asked_for)
{
    const char *const measures[] = {NULL, "availability", "deficiency", "production_availability"};
    for (size_t i = 0; i < COUNT_OF(measures); i++) {
        fmss_results *results = importance_of_text(
            COOLING, (question){measures[i], .alphas = NUMBERS(1), .quantities = RATIOS});
        assert_value(results, "fussell_vesely", "diesel", 0.65239767);
        assert_value(results, "raw", "diesel", 22.094191);
        assert_value(results, "rrw", "diesel", 2.8768506);
        fmss_results_free(results);
    }
    assert_refusal(COOLING, (question){"performance", .quantities = "raw"}, "--measure deficiency");
    assert_refusal(COOLING, (question){"mttf", .quantities = "rrw"}, "--measure frequency");
}

static const char PAIR[] = "format: 1\n"
                           "components:\n"
                           "  a: {failure_rate: [0, 0.01, 0.02], repair_rate: 1}\n"
                           "  b: {failure_rate: [0, 0.03, 0.04], repair_rate: 1}\n"
                           "  idle: {unavailability: 0.5}\n"
                           "demand: 1\n";

static const char *pair_in(const char *system, char text[512])
{
    (void)snprintf(text, 512, "%ssystem: %s(a, b)\n", PAIR, system);
    return text;
}

TEST(a_ratio_is_infinite_where_that_is_the_truth)
{
    char text[512];
    fmss_results *results = importance_of_text(
        pair_in("max", text), (question){.alphas = NUMBERS(0.5, 1), .quantities = RATIOS});
    assert_exact(steady_row(results, "fussell_vesely", "a", 0.5), 1, 1);
    assert_exact(steady_row(results, "raw", "a", 0.5), 1.015 / 0.015, 1.005 / 0.005);
    assert_true(isinf(steady_row(results, "rrw", "a", 0.5)->lower));
    assert_int_equal(steady_row(results, "rrw", "a", 0.5)->status, FMSS_EXACT);
    assert_value(results, "raw", "idle", 1);
    assert_value(results, "fussell_vesely", "idle", 0);
    fmss_results_free(results);

    results = importance_of_text(pair_in("series", text),
                                 (question){.alphas = NUMBERS(0), .quantities = "raw"});
    assert_relative(steady_row(results, "raw", "a", 0)->lower, 1 / (1 - 1 / (1.02 * 1.04)), 1e-9);
    assert_true(isinf(steady_row(results, "raw", "a", 0)->upper));
    fmss_results_free(results);
}

/* The pair's unreliability is 1e-18. */
TEST(a_reliability_that_rounds_to_one_gives_no_exact_infinity)
{
    const char *text = "format: 1\ndemand: 1\nsystem: max(a, b)\ncomponents:\n"
                       "  a: {failure_rate: 1e-9, repair_rate: 1e-9}\n"
                       "  b: {failure_rate: 1e-9, repair_rate: 1e-9}\n";
    fmss_results *results = importance_of_text(text, (question){.measures = "reliability",
                                                                .times = NUMBERS(1),
                                                                .alphas = NUMBERS(1),
                                                                .quantities = "raw"});
    const fmss_row *row = find_row(results, "raw", "a", NULL, 1, 1);
    assert_true(row->safe_lower <= 1e9 && row->safe_upper >= 1e9);
    assert_int_equal(row->status, FMSS_ENCLOSED);
    fmss_results_free(results);
}

TEST(nothing_over_nothing_is_refused)
{
    char text[512];
    assert_refusal(pair_in("series", text), (question){.quantities = "fussell_vesely"},
                   "can be 0 at alpha 0");
    assert_refusal(pair_in("max", text), (question){.quantities = "raw"}, "can be 0 at alpha 0");
    assert_refusal(text, (question){.times = NUMBERS(0, 1), NUMBERS(1), .quantities = "rrw"},
                   "ask for later times");
}

TEST(the_measures_of_failures_have_their_losses)
{
    char text[512];
    question asked = {"reliability", .times = NUMBERS(10), NUMBERS(1),
                      .quantities = "improvement,fussell_vesely"};
    fmss_results *results = importance_of_text(pair_in("series", text), asked);
    assert_value(results, "improvement", "a", exp(-0.3) - exp(-0.4));
    assert_value(results, "fussell_vesely", "a", 1 - expm1(-0.3) / expm1(-0.4));
    fmss_results_free(results);

    asked = (question){"mttf", .alphas = NUMBERS(0.5), .quantities = "improvement"};
    results = importance_of_text(text, asked);
    assert_exact(steady_row(results, "improvement", "a", 0.5), 1 / 0.035 - 1 / 0.04,
                 1 / 0.015 - 1 / 0.03);
    fmss_results_free(results);
    results = importance_of_text(pair_in("max", text), asked);
    assert_true(isinf(steady_row(results, "improvement", "a", 0.5)->lower));
    fmss_results_free(results);
}

TEST(a_stop_is_a_loss_of_the_component_that_is_nothing_else)
{
    static const char text[] =
        "format: 1\n"
        "components:\n"
        "  shutdown: {capacity: 1, maintenance: {every: 100, duration: 10}}\n"
        "  pump: {failure_rate: 0.1, repair_rate: 0.9,\n"
        "         maintenance: {every: 100, first: 50, duration: 5}}\n"
        "system: series(shutdown, pump)\n"
        "demand: 1\n";
    fmss_results *results = importance_of_text(
        text, (question){"mean_availability", .alphas = NUMBERS(1), .quantities = "improvement"});
    assert_value(results, "improvement", "shutdown", 0.1 * 0.9);
    assert_value(results, "improvement", "pump", 0.85 * 0.1);
    fmss_results_free(results);
}

/* Only the means of the times count in the limit. */
TEST(a_mode_may_have_drawn_times)
{
    static const char text[] = "format: 1\n"
                               "components:\n"
                               "  pump:\n"
                               "    modes:\n"
                               "      worn: {life: 'uniform(50, 150)', mttr: 5}\n"
                               "      trip: {failure_rate: 0.01, repair_time: 'uniform(1, 3)'}\n"
                               "system: pump\n"
                               "demand: 1\n";
    fmss_results *results = importance_of_text(
        text, (question){"unavailability", .alphas = NUMBERS(1), .quantities = "improvement"});
    const double whole = steady_row(results, "improvement", "pump", 1)->lower;
    assert_value(results, "improvement", "pump/worn", whole + 0.02 / 1.02);
    assert_value(results, "improvement", "pump/trip", whole + 0.05 / 1.05);
    fmss_results_free(results);
}

/* From a demand of 1 on, both must be up. */
TEST(a_fuzzy_demand_is_the_same_with_and_without_the_failures)
{
    static const char text[] = "format: 1\n"
                               "components:\n"
                               "  a: {unavailability: [0.1, 0.2, 0.3]}\n"
                               "  b: {unavailability: 0.25}\n"
                               "system: a + b\n"
                               "demand: [0.5, 1.2, 1.5]\n";
    fmss_results *results = importance_of_text(
        text, (question){.alphas = NUMBERS(0), .quantities = "improvement,fussell_vesely"});
    assert_exact(steady_row(results, "improvement", "a", 0), 0.1 * 0.25, 0.3 * 0.75);
    assert_exact(steady_row(results, "fussell_vesely", "a", 0), 1 - 0.25 / (1 - 0.9 * 0.75), 1);
    fmss_results_free(results);
}

enum {
    PAIRS = 60
};

static double chance_of(size_t pair)
{
    return 1e-4 * (double)(pair + 1);
}

/* Of a unit of one pair, whose chances and those of all the others are multiplied so. */
static double share_of_pair(size_t pair, double own, double others)
{
    double rest = 1;
    for (size_t i = 0; i < PAIRS; i++)
        rest *= i == pair ? 1 : 1 - pow(others * chance_of(i), 2);
    const double both = pow(own * chance_of(pair), 2);
    return rest * both / (1 - rest * (1 - both));
}

/* So many take the backward pass. */
TEST(pairs_in_series_share_one_search)
{
    static char text[16384] = "format: 1\ndemand: 1\ncomponents:\n";
    char system[2048] = "system: min(1";
    for (size_t i = 0; i < 2 * (size_t)PAIRS; i++)
        (void)snprintf(text + strlen(text), 99, "  e%zu: {unavailability: [%g, %g, %g]}\n", i,
                       chance_of(i / 2) / 2, chance_of(i / 2), 2 * chance_of(i / 2));
    for (size_t i = 0; i < PAIRS; i++)
        (void)snprintf(system + strlen(system), 32, ", max(e%zu, e%zu)", 2 * i, 2 * i + 1);
    (void)snprintf(text + strlen(text), sizeof system + 2, "%s)\n", system);
    fmss_results *results = importance_of_text(
        text,
        (question){.alphas = NUMBERS(0, 1), .explain = true, .quantities = "fussell_vesely,rrw"});
    for (size_t i = 0; i < PAIRS; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "e%zu", 2 * i);
        const fmss_row *row = steady_row(results, "fussell_vesely", name, 0);
        const double least = share_of_pair(i, 0.5, 2);
        const double most = share_of_pair(i, 2, 0.5);
        assert_value(results, "fussell_vesely", name, share_of_pair(i, 1, 1));
        assert_value(results, "rrw", name, 1 / (1 - share_of_pair(i, 1, 1)));
        assert_relative_bounds(row, least, most, 1e-6);
        assert_true(row->safe_lower <= least && row->safe_upper >= most);
        (void)snprintf(name, sizeof name, "e%zu.unavailability", 2 * i);
        assert_relative(find_witness(row, name)->at_upper, 2 * chance_of(i), 1e-9);
    }
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gas_plant_loses_most_by_its_export_compressors),
        cmocka_unit_test(the_ratios_are_of_unavailability_unless_another_loss_is_asked_for),
        cmocka_unit_test(a_ratio_is_infinite_where_that_is_the_truth),
        cmocka_unit_test(a_reliability_that_rounds_to_one_gives_no_exact_infinity),
        cmocka_unit_test(nothing_over_nothing_is_refused),
        cmocka_unit_test(the_measures_of_failures_have_their_losses),
        cmocka_unit_test(a_stop_is_a_loss_of_the_component_that_is_nothing_else),
        cmocka_unit_test(a_mode_may_have_drawn_times),
        cmocka_unit_test(a_fuzzy_demand_is_the_same_with_and_without_the_failures),
        cmocka_unit_test(pairs_in_series_share_one_search),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
