/* Importance against published values, closed forms and plain solves. */
#include <string.h>

#include "tests/support/solve.h"

static void assert_value(const fmss_row *row, double expected, double share)
{
    assert_relative_bounds(row, expected, expected, share);
}

TEST(the_smart_grid_has_its_birnbaum_values_in_order)
{
    static const char *const names[] = {"wind", "solar", "diesel"};
    static const double values[] = {0.900901, 0.874404, 0.802139};
    fmss_model *model = load_model(EXAMPLES "smart-grid.yaml");
    fmss_results *results = importance_of(model, (question){0});
    assert_int_equal(fmss_results_row_count(results), 3 * 11 + 13 + 13 * 10);
    for (size_t i = 0; i < 3; i++) {
        const fmss_row *row = fmss_results_row(results, 11 * i + 10);
        assert_ptr_equal(row, steady_row(results, "birnbaum", names[i], 1));
        assert_bounds(row, values[i], values[i], 5e-7);
        assert_int_equal(row->status, FMSS_EXACT);
    }

    /* The diesel matters where both others are up, or the wind is and can meet the demand. */
    assert_bounds(steady_row(results, "birnbaum", "diesel", 0), 0.4 / 0.46 * 0.25 / 0.3,
                  0.35 / 0.38, 1e-12);
    assert_value(steady_row(results, "derivative", "demand", 1), 0, 0);
    assert_int_equal(fmss_results_warning_count(results), 0);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(a_reliable_system_keeps_its_digits)
{
    fmss_results *results = importance_of_text(
        "format: 1\n"
        "components: {a: {capacity: 1, count: 3, unavailability: [1e-9, 2e-9, 3e-9]}}\n"
        "system: parallel(a)\ndemand: 1\n",
        (question){.alphas = NUMBERS(0)});
    assert_relative_bounds(steady_row(results, "birnbaum", "a", 0), 1e-18, 9e-18, 1e-9);
    assert_value(steady_row(results, "derivative", "a.unavailability", 1), -12e-18, 1e-9);
    assert_value(steady_row(results, "width_reduction", "a.unavailability", 0), 1, 1e-9);
    fmss_results_free(results);
}

static const char PUMPS[] =
    "format: 1\n"
    "parameters: {n: 2, crew: 1.5, pace: 2 * crew, size: 4, need: 8, spare: 0}\n"
    "components:\n"
    "  pump: {capacity: size + spare, count: n, failure_rate: 1, repair_rate: pace}\n"
    "system: parallel(pump)\ndemand: need\n";

/* Each pump is up with the probability p = 3 / 4. */
TEST(crisp_values_have_derivatives_but_counts_do_not)
{
    fmss_results *results = importance_of_text(PUMPS, (question){.alphas = NUMBERS(1)});
    assert_value(steady_row(results, "derivative", "pump.failure_rate", 1), 1.5 * -3 / 16, 1e-12);
    assert_value(steady_row(results, "derivative", "crew", 1), 1.5 * 2 / 16, 1e-12);
    assert_int_equal(steady_row(results, "derivative", "crew", 1)->status, FMSS_EXACT);
    assert_value(steady_row(results, "derivative", "pace", 1), 1.5 / 16, 1e-9);
    assert_value(steady_row(results, "derivative", "size", 1), 0, 0);
    assert_true(has_warning(results, "by size, need, spare: the measure jumps"));
    assert_true(has_warning(results, "by n: the value cannot move"));
    assert_int_equal(fmss_results_row_count(results), 1 + 6);
    fmss_results_free(results);

    results = importance_of_text(PUMPS, (question){.measures = "deficiency"});
    assert_bounds(steady_row(results, "derivative", "size", 1), -1.5, -0.375, 1e-7);
    assert_bounds(steady_row(results, "derivative", "need", 1), 7.0 / 16, 1, 1e-7);
    assert_true(has_warning(results, "the measure bends"));
    fmss_results_free(results);
}

TEST(measures_over_time_have_their_closed_forms)
{
    const char *series = "format: 1\ncomponents:\n"
                         "  a: {capacity: 1, failure_rate: [1, 2, 3], repair_rate: 5}\n"
                         "  b: {capacity: 1, failure_rate: [0.5, 1, 2], repair_rate: 4}\n"
                         "system: series(a, b)\ndemand: 0.5\n";
    fmss_results *results =
        importance_of_text(series, (question){.measures = "mttf", .alphas = NUMBERS(0)});
    assert_bounds(steady_row(results, "birnbaum", "a", 0), 0.5, 2, 1e-9);
    assert_value(steady_row(results, "derivative", "a.failure_rate", 1), -1.0 / 9, 1e-7);
    assert_value(steady_row(results, "width_reduction", "a.failure_rate", 0),
                 1 - (1 / 2.5 - 1 / 4.0) / (1 / 1.5 - 1 / 5.0), 1e-8);
    fmss_results_free(results);

    question asked = {.measures = "reliability", .times = NUMBERS(2), .alphas = NUMBERS(1)};
    results = importance_of_text(series, asked);
    assert_value(find_row(results, "birnbaum", "a", NULL, 2, 1), exp(-2), 1e-8);
    assert_value(find_row(results, "derivative", "b.failure_rate", NULL, 2, 1), -2 * exp(-6), 1e-6);
    fmss_results_free(results);

    asked.measures = "mean_availability";
    results = importance_of_text(series, asked);
    assert_value(find_row(results, "birnbaum", "a", NULL, 2, 1), 0.8 - 0.02 * expm1(-10), 1e-8);
    fmss_results_free(results);

    results = importance_of_text(series, (question){.measures = "frequency", .alphas = NUMBERS(1)});
    assert_value(steady_row(results, "birnbaum", "a", 1), 0.8, 1e-9);
    fmss_results_free(results);
}

/* In series, a unit matters as much as all the others are reliable. */
TEST(a_rate_counts_for_a_held_unit_through_the_others_that_share_it)
{
    const char *text = "format: 1\nparameters: {rate: [1, 2]}\ncomponents:\n"
                       "  a: {capacity: 1, failure_rate: rate, repair_rate: 1}\n"
                       "  b: {capacity: 1, failure_rate: rate, repair_rate: 2}\n"
                       "  c: {capacity: 1, failure_rate: [1, 3], repair_rate: 3}\n"
                       "  d: {capacity: 1, failure_rate: [0, 1], repair_rate: 4, count: 2}\n"
                       "system: series(a, b, c, d)\ndemand: 1\n";
    fmss_results *results = importance_of_text(
        text, (question){.measures = "reliability", .times = NUMBERS(1), .alphas = NUMBERS(0)});
    assert_relative_bounds(find_row(results, "birnbaum", "a", NULL, 1, 0), exp(-7), exp(-2), 1e-9);
    assert_relative_bounds(find_row(results, "birnbaum", "c", NULL, 1, 0), exp(-6), exp(-2), 1e-9);
    assert_relative_bounds(find_row(results, "birnbaum", "d", NULL, 1, 0), exp(-8), exp(-3), 1e-9);
    fmss_results_free(results);
}

/* With the spare up, a pair lasts (3 f + 1) / (2 f^2), and with it down 1 / (2 f). */
TEST(a_mean_time_gains_most_beside_a_rate_of_zero)
{
    const char *text = "format: 1\ncomponents:\n"
                       "  pair: {capacity: 1, failure_rate: [0, 1], repair_rate: 1, count: 2}\n"
                       "  spare: {capacity: 1, failure_rate: 1, repair_rate: 1}\n"
                       "system: parallel(pair, spare)\ndemand: 2\n";
    fmss_results *results =
        importance_of_text(text, (question){.measures = "mttf", .alphas = NUMBERS(0)});
    assert_relative_bounds(steady_row(results, "birnbaum", "spare", 0), 1.5, 5e11 + 1e6, 1e-9);
    fmss_results_free(results);
}

/* The pair fails 2 f / (1 + f)^2 times in a unit of time, which is greatest at f = 1. */
TEST(the_birnbaum_measure_of_a_frequency_can_be_greatest_inside_the_rates)
{
    const char *text = "format: 1\ncomponents:\n"
                       "  pair: {capacity: 1, failure_rate: [0.25, 3], repair_rate: 1, count: 2}\n"
                       "  valve: {capacity: 1, failure_rate: 1, repair_rate: 1}\n"
                       "system: series(pair, valve)\ndemand: 1\n";
    fmss_results *results =
        importance_of_text(text, (question){.measures = "frequency", .alphas = NUMBERS(0)});
    assert_bounds(steady_row(results, "birnbaum", "valve", 0), 0.32, 0.5, 1e-5);
    fmss_results_free(results);
}

TEST(a_jump_at_a_maintenance_is_not_put_down_to_the_demand)
{
    fmss_model *model = load_model(EXAMPLES "ageing-compressor.yaml");
    fmss_results *results =
        importance_of(model, (question){.times = NUMBERS(3), .alphas = NUMBERS(1)});
    assert_true(has_warning(results, "by interval: a maintenance falls"));
    assert_int_equal(fmss_results_warning_count(results), 1);
    fmss_results_free(results);
    fmss_model_free(model);
}

static double lole_with_peak(fmss_model *model, double peak)
{
    fmss_error error;
    assert_ok(fmss_model_set(model, "peak", fmss_number(peak), &error), error);
    fmss_results *results = solve_model(
        model, (question){.measures = "lole", .methods = "extension", .alphas = NUMBERS(1)});
    const double lole = fmss_results_row(results, 0)->lower;
    fmss_results_free(results);
    return lole;
}

TEST(the_steps_of_a_demand_table_give_their_mean_slope)
{
    fmss_model *model = load_model(EXAMPLES "rts79.yaml");
    fmss_results *results =
        importance_of(model, (question){.measures = "lole", .alphas = NUMBERS(1)});
    const double rise = lole_with_peak(model, 2878.5) - lole_with_peak(model, 2821.5);
    assert_value(steady_row(results, "derivative", "peak", 1), rise / 57, 1e-9);
    assert_true(has_warning(results, "by peak: the measure moves in steps"));
    fmss_results_free(results);
    fmss_model_free(model);
}

enum {
    FLEET = 40
};

static const char *name_of(char *name, size_t unit, const char *value)
{
    assert_in_range(snprintf(name, 32, "fleet.g%zu%s", unit, value), 1, 31);
    return name;
}

static void set_value(fmss_model *model, size_t unit, const char *value, fmss_value given)
{
    char name[32];
    fmss_error error;
    assert_ok(fmss_model_set(model, name_of(name, unit, value), given, &error), error);
}

static double capacity_of(size_t unit)
{
    return (double)(3 + unit * 7 % 23);
}

/* The likeliest loss is about the margin, so that no corner of the box gives the greatest value. */
static fmss_model *make_fleet(void)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(fmss_model_new(NULL, &model, &error), error);
    for (size_t unit = 0; unit < FLEET; unit++) {
        char name[32];
        assert_ok(fmss_model_add_row(model, "fleet", name_of(name, unit, "") + strlen("fleet."),
                                     fmss_number(capacity_of(unit)), &error),
                  error);
        set_value(model, unit, ".unavailability", fmss_triangle(0.1, 0.2, 0.3));
    }
    assert_ok(fmss_model_set(model, "system", fmss_expression("parallel(fleet)"), &error), error);
    assert_ok(fmss_model_set(model, "demand", fmss_number(440.5), &error), error);
    return model;
}

static fmss_row solve_fleet(const fmss_model *model, const char *measure, double alpha)
{
    fmss_results *results = solve_model(
        model, (question){.measures = measure, .methods = "extension", .alphas = NUMBERS(alpha)});
    const fmss_row row = {.lower = fmss_results_row(results, 0)->lower,
                          .upper = fmss_results_row(results, 0)->upper};
    fmss_results_free(results);
    return row;
}

/* At level 1, with a value at `high` less with it at `low`. It is left at `low`. */
static double rise(fmss_model *model, const char *measure, size_t unit, const char *value,
                   double low, double high)
{
    set_value(model, unit, value, fmss_number(high));
    const double above = solve_fleet(model, measure, 1).lower;
    set_value(model, unit, value, fmss_number(low));
    return above - solve_fleet(model, measure, 1).lower;
}

TEST(a_fleet_agrees_with_a_solve_for_each_unit)
{
    fmss_model *model = make_fleet();
    fmss_results *results = importance_of(model, (question){.alphas = NUMBERS(0, 1)});
    const fmss_row whole = solve_fleet(model, "availability", 0);
    char name[32];
    for (size_t unit = 0; unit < FLEET; unit += 9) {
        const double value = rise(model, "availability", unit, ".unavailability", 1, 0);
        assert_value(steady_row(results, "birnbaum", name_of(name, unit, ""), 1), value, 1e-9);
        assert_int_equal(steady_row(results, "birnbaum", name, 1)->status, FMSS_EXACT);
        assert_int_equal(steady_row(results, "birnbaum", name, 0)->status, FMSS_SEARCHED);
        name_of(name, unit, ".unavailability");
        assert_value(steady_row(results, "derivative", name, 1), -value, 1e-9);
        set_value(model, unit, ".unavailability", fmss_number(0.2));
        const fmss_row left = solve_fleet(model, "availability", 0);
        assert_value(steady_row(results, "width_reduction", name, 0),
                     1 - (left.upper - left.lower) / (whole.upper - whole.lower), 1e-8);
        set_value(model, unit, ".unavailability", fmss_triangle(0.1, 0.2, 0.3));
    }

    uint64_t seed = 1;
    for (size_t unit = 0; unit < FLEET; unit++) {
        for (size_t other = 0; other < FLEET; other++)
            set_value(model, other, ".unavailability",
                      fmss_number(random_below(&seed, FLEET) < unit ? 0.1 : 0.3));
        const fmss_row *row = steady_row(results, "birnbaum", name_of(name, unit, ""), 0);
        const double value = rise(model, "availability", unit, ".unavailability", 1, 0);
        assert_near(fmin(fmax(value, row->lower), row->upper), value, 1e-12);
    }
    fmss_results_free(results);
    fmss_model_free(model);
}

/* The search at level 0.1 alone falls short of that at 0.2. */
TEST(the_levels_of_a_fleet_nest_though_they_are_asked_for_apart)
{
    fmss_model *model = make_fleet();
    fmss_error error;
    assert_ok(fmss_model_set(model, "fleet.unavailability", fmss_triangle(0.01, 0.2, 0.6), &error),
              error);
    assert_ok(fmss_model_set(model, "demand", fmss_number(510.5), &error), error);
    fmss_results *outer = importance_of(model, (question){.alphas = NUMBERS(0.1)});
    fmss_results *inner = importance_of(model, (question){.alphas = NUMBERS(0.2)});
    char name[32];
    for (size_t unit = 0; unit < FLEET; unit++) {
        const fmss_row *wide = steady_row(outer, "birnbaum", name_of(name, unit, ""), 0.1);
        const fmss_row *narrow = steady_row(inner, "birnbaum", name, 0.2);
        assert_true(wide->lower <= narrow->lower && narrow->upper <= wide->upper);
    }
    fmss_results_free(inner);
    fmss_results_free(outer);
    fmss_model_free(model);
}

/* Within half a step of the lattice, the deficiency is linear in a capacity. */
TEST(the_capacities_of_a_fleet_have_their_slopes)
{
    fmss_model *model = make_fleet();
    char name[32];
    for (size_t unit = 0; unit < FLEET; unit++)
        set_value(model, unit, ".capacity",
                  fmss_triangle(capacity_of(unit) - 1, capacity_of(unit), capacity_of(unit) + 1));
    fmss_results *results =
        importance_of(model, (question){.measures = "deficiency", .alphas = NUMBERS(1)});
    for (size_t unit = 0; unit < FLEET; unit += 9) {
        const double size = capacity_of(unit);
        assert_value(steady_row(results, "derivative", name_of(name, unit, ".capacity"), 1),
                     4 * rise(model, "deficiency", unit, ".capacity", size, size + 0.25), 1e-6);
    }
    assert_int_equal(fmss_results_warning_count(results), 0);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(what_has_no_importance_is_refused)
{
    const struct {
        const char *path;
        question asked;
        const char *cause;
    } cases[] = {
        {EXAMPLES "bridge.yaml", {.measures = "availability,deficiency"}, "one measure at a time"},
        {EXAMPLES "bridge.yaml", {.measures = "state_probability"}, "one number for the system"},
        {EXAMPLES "bridge.yaml", {.methods = "triangular"}, "by extension alone"},
        {EXAMPLES "bridge.yaml", {.alphas = NUMBERS(FMSS_MEAN)}, "no mean over the levels"},
        {EXAMPLES "bridge.yaml", {.measures = "lole"}, "demand table"},
        {EXAMPLES "uncertain-flow.yaml", {0}, "uncertain values"},
        {EXAMPLES "ageing-compressor.yaml", {0}, "no steady state"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        fmss_model *model = load_model(cases[i].path);
        fmss_results *results = NULL;
        fmss_error error;
        assert_int_equal(try_importance(model, cases[i].asked, &results, &error), FMSS_BAD_INPUT);
        assert_contains(error.message, cases[i].cause);
        assert_null(results);
        fmss_model_free(model);
    }
}

TEST(what_the_measure_does_not_read_costs_no_proof)
{
    fmss_model *model =
        parse_model("format: 1\nparameters: {line: 50}\ncomponents:\n"
                    "  a: {count: 11, capacity: 1, unavailability: [0.01, 0.02, 0.04]}\n"
                    "  b: {capacity: 20, unavailability: 0.1}\n"
                    "system: series(parallel(a), b, line)\ndemand: [8, 9, 10]\n");
    fmss_results *results =
        importance_of(model, (question){.measures = "performance", .alphas = NUMBERS(0)});
    const fmss_row *held = find_row(results, "birnbaum", "b", NULL, FMSS_STEADY, 0);
    const fmss_row *slope = find_row(results, "derivative", "line", NULL, FMSS_STEADY, 1);
    assert_bounds(held, 11 * 0.96, 11 * 0.99, 1e-12);
    assert_bounds(slope, 0, 0, 0);
    assert_int_equal(held->status, FMSS_EXACT);
    assert_int_equal(slope->status, FMSS_EXACT);
    fmss_results_free(results);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_smart_grid_has_its_birnbaum_values_in_order),
        cmocka_unit_test(a_reliable_system_keeps_its_digits),
        cmocka_unit_test(crisp_values_have_derivatives_but_counts_do_not),
        cmocka_unit_test(measures_over_time_have_their_closed_forms),
        cmocka_unit_test(a_rate_counts_for_a_held_unit_through_the_others_that_share_it),
        cmocka_unit_test(a_mean_time_gains_most_beside_a_rate_of_zero),
        cmocka_unit_test(the_birnbaum_measure_of_a_frequency_can_be_greatest_inside_the_rates),
        cmocka_unit_test(a_jump_at_a_maintenance_is_not_put_down_to_the_demand),
        cmocka_unit_test(the_steps_of_a_demand_table_give_their_mean_slope),
        cmocka_unit_test(a_fleet_agrees_with_a_solve_for_each_unit),
        cmocka_unit_test(the_levels_of_a_fleet_nest_though_they_are_asked_for_apart),
        cmocka_unit_test(the_capacities_of_a_fleet_have_their_slopes),
        cmocka_unit_test(what_has_no_importance_is_refused),
        cmocka_unit_test(what_the_measure_does_not_read_costs_no_proof),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
