/* Derivatives by crisp values and by parameters, against differences of whole solves. */
#include <string.h>

#include "model/slopes.h"
#include "tests/support/solve.h"

static const char PLANT[] =
    "format: 1\n"
    "parameters: {base: 20, twice: 2 * base + extra, extra: 3, life: 30, blur: [1, 2, 4],\n"
    "  blurred: 3 * blur, edge: 0.1, hours: 900, events: 4, p: 0.3, q: 1 - p, whole: 1, size: 2,\n"
    "  nothing: 0}\n"
    "components:\n"
    "  a: {capacity: size, mttf: twice, mttr: 2}\n"
    "  b: {capacity: 2, mttf: [0.8 * life, life, 1.2 * life], mttr: blurred}\n"
    "  c: {capacity: 2, unavailability: [edge, 0.3]}\n"
    "  d: {capacity: 2, failure_rate: 'observed(9, hours)', repair_rate: 0.1 + nothing}\n"
    "  e: {capacity: 2, failure_rate: 'observed(events, 50)', repair_rate: 1}\n"
    "  f: {states: {off: 0, on: 2}, probabilities: {off: p, on: q}}\n"
    "  g: {capacity: 2, unavailability: whole}\n"
    "  h: {capacity: 2, unavailability: 0.25}\n"
    "system: parallel(a, b, c, d, e, f, g, h)\n"
    "demand: 9\n"
    "scenarios: {slow: {scale: {a.mttr: 3}}}\n";

static const struct {
    const char *name;
    double peak;
} SLOPED[] = {
    {"base", 20},  {"twice", 43},  {"extra", 3}, {"life", 30},  {"blurred", 6},
    {"edge", 0.1}, {"hours", 900}, {"p", 0.3},   {"a.mttr", 2}, {"h.unavailability", 0.25}};

static bool has_unknown(const compiled_system *system, const char *name)
{
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (strcmp(system->unknowns.items[u].name, name) == 0)
            return true;
    return false;
}

TEST(what_only_laws_use_is_an_unknown)
{
    static const char *const FIXED[] = {"events", "q", "whole", "size", "nothing"};
    fmss_model *model = parse_model(PLANT);
    const compiled_system *system = NULL;
    arena memory = {0};
    fmss_error error;
    assert_ok(system_compile_with_slopes(model, &memory, NULL, &system, &error), error);
    for (size_t i = 0; i < COUNT_OF(SLOPED); i++)
        assert_true(has_unknown(system, SLOPED[i].name));
    for (size_t i = 0; i < COUNT_OF(FIXED); i++)
        assert_false(has_unknown(system, FIXED[i]));
    double peak = 0;
    assert_ok(parameter_peak(model, "blurred", NULL, &peak, &error), error);
    assert_near(peak, 6, 0);
    arena_free(&memory);
    fmss_model_free(model);
}

/* With each fuzzy value at its peak. */
static double availability_with(const char *name, double value)
{
    static const char *const PEAKS[][2] = {{"c.unavailability", "(edge + 0.3) / 2"},
                                           {"d.failure_rate", "9 / hours"},
                                           {"e.failure_rate", "events / 50"}};
    fmss_model *model = parse_model(PLANT);
    fmss_error error;
    for (size_t i = 0; i < COUNT_OF(PEAKS); i++)
        assert_ok(fmss_model_set(model, PEAKS[i][0], fmss_expression(PEAKS[i][1]), &error), error);
    assert_ok(fmss_model_set(model, name, fmss_number(value), &error), error);
    fmss_results *results =
        solve_model(model, (question){.methods = "extension", .alphas = NUMBERS(1)});
    const double found = fmss_results_row(results, 0)->lower;
    fmss_results_free(results);
    fmss_model_free(model);
    return found;
}

static void assert_slope(const fmss_results *results, const char *name, double peak)
{
    const double step = 1e-4 * peak;
    const double slope =
        (availability_with(name, peak + step) - availability_with(name, peak - step)) / (2 * step);
    assert_relative_bounds(find_row(results, "derivative", name, NULL, FMSS_STEADY, 1), slope,
                           slope, 1e-6);
}

TEST(each_slope_is_that_of_setting_the_value)
{
    fmss_model *model = parse_model(PLANT);
    fmss_results *results = importance_of(model, (question){.alphas = NUMBERS(1)});
    for (size_t i = 0; i < COUNT_OF(SLOPED); i++)
        assert_slope(results, SLOPED[i].name, SLOPED[i].peak);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(a_scenario_has_its_slope_at_the_scaled_value)
{
    fmss_model *model = parse_model(PLANT);
    fmss_query *query = make_query((question){.alphas = NUMBERS(1)});
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_query_add_scenario(query, "slow", &error), error);
    assert_ok(fmss_importance(model, query, &results, &error), error);
    assert_slope(results, "a.mttr", 6);
    fmss_results_free(results);
    fmss_query_free(query);
    fmss_model_free(model);
}

TEST(a_model_of_fuzzy_values_needs_no_other_system)
{
    fmss_model *model = parse_model("format: 1\nsystem: a\ndemand: 1\n"
                                    "components: {a: {capacity: 1, unavailability: [0.1, 0.2]}}\n");
    const compiled_system *system = NULL;
    arena memory = {0};
    fmss_error error;
    assert_ok(system_compile_with_slopes(model, &memory, NULL, &system, &error), error);
    assert_null(system);
    arena_free(&memory);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_only_laws_use_is_an_unknown),
        cmocka_unit_test(each_slope_is_that_of_setting_the_value),
        cmocka_unit_test(a_scenario_has_its_slope_at_the_scaled_value),
        cmocka_unit_test(a_model_of_fuzzy_values_needs_no_other_system)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
