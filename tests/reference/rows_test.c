/* Which rows a solve gives, and what they must not depend on. */
#include "tests/reference/route.h"

#define ALL_MEASURES                                                                               \
    "availability,unavailability,performance,deficiency,state_probability,state_performance,"      \
    "state_share"

/* It has a chain that is not monotone and a shared parameter, so its bounds need a search. */
static const char searched_model[] =
    "format: 1\n"
    "parameters: {crew: [0.5, 1, 2]}\n"
    "components:\n"
    "  turbine:\n"
    "    states: {full: [1.8, 2, 2.3], throttled: 1, broken: 0}\n"
    "    rates: {full -> throttled: [0.2, 1, 3], throttled -> full: crew,\n"
    "            full -> broken: 0.3, broken -> full: 0.5 * crew}\n"
    "  pump: {capacity: 1, failure_rate: 0.2 * crew, repair_rate: 1}\n"
    "system: parallel(turbine, pump)\n"
    "demand: [1.5, 1.9, 2.2]\n";

/* Every row of `part` is in `whole`, to the last bit. */
static void assert_rows_within(const fmss_results *part, const fmss_results *whole)
{
    assert_true(fmss_results_row_count(part) > 0);
    for (size_t i = 0; i < fmss_results_row_count(part); i++) {
        const fmss_row *row = fmss_results_row(part, i);
        const fmss_row *twin =
            find_row(whole, row->quantity, row->subject, row->method, row->time, row->alpha);
        assert_bounds(row, twin->lower, twin->upper, 0);
        assert_int_equal(row->status, twin->status);
    }
}

static void on_both_models(void **state, void (*check)(const fmss_model *model, question asked))
{
    fmss_model *proved = load_model(EXAMPLES "smart-grid.yaml");
    fmss_model *searched = parse_model(searched_model);
    const question asked = {.measures = ALL_MEASURES,
                            .methods = ALL_METHODS,
                            .times = NUMBERS(0.5, 3, FMSS_STEADY),
                            .alphas = NUMBERS(0.25, 0.6, 1)};
    check(proved, routed(state, asked));

    /* CVODE has shown its part, and would take seconds over these searches. */
    question quicker = routed(state, asked);
    quicker.cvode = false;
    check(searched, quicker);
    fmss_model_free(proved);
    fmss_model_free(searched);
}

static void compare_threads(const fmss_model *model, question asked)
{
    asked.threads = 1;
    fmss_results *alone = solve_model(model, asked);
    for (asked.threads = 2; asked.threads <= 5; asked.threads += 3) {
        fmss_results *together = solve_model(model, asked);
        assert_int_equal(fmss_results_row_count(together), fmss_results_row_count(alone));
        assert_rows_within(together, alone);
        fmss_results_free(together);
    }
    fmss_results_free(alone);
}

TEST(rows_do_not_depend_on_the_number_of_threads)
{
    on_both_models(state, compare_threads);
}

static void compare_parts(const fmss_model *model, question asked)
{
    fmss_results *whole = solve_model(model, asked);
    question parts[] = {asked, asked, asked};
    parts[0].times = NUMBERS(3);
    parts[0].alphas = NUMBERS(0.6);
    parts[1].times = NUMBERS(FMSS_STEADY, 0.5);
    parts[1].alphas = NUMBERS(1, 0.25);
    parts[2].measures = "unavailability";
    parts[2].methods = "unit-sum,extension";
    parts[2].explain = true;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        fmss_results *part = solve_model(model, parts[i]);
        assert_rows_within(part, whole);
        fmss_results_free(part);
    }
    fmss_results_free(whole);
}

TEST(rows_do_not_depend_on_what_else_is_asked)
{
    on_both_models(state, compare_parts);
}

static void assert_one_row_each(const char *text)
{
    const question asked = {.measures = ALL_MEASURES,
                            .methods = ALL_METHODS,
                            .times = NUMBERS(2, 0, 2, FMSS_STEADY),
                            .alphas = NUMBERS(1, 0, 0.5, 0)};
    fmss_results *results = solve_text(text, asked);
    /* The unit and the system have two states each. Probabilities come by arithmetic too. */
    const size_t availabilities = 6 + 6;
    const size_t expectations = 2;
    const size_t probabilities = 4 + 4;
    const size_t performances = 4;
    const size_t shares = 2;
    assert_int_equal(fmss_results_row_count(results),
                     (availabilities + expectations + probabilities + performances + shares) * 3 *
                         3);
    /* Finding a row fails if it has a double. */
    assert_rows_within(results, results);
    fmss_results_free(results);
}

TEST(there_is_one_row_for_each_combination_even_if_the_model_is_crisp)
{
    assert_one_row_each("{format: 1, system: unit, demand: 1,"
                        " components: {unit: {capacity: 1, mttf: [8, 9, 10], mttr: 1}}}");
    assert_one_row_each("{format: 1, system: unit, demand: 1,"
                        " components: {unit: {capacity: 1, unavailability: 0.1}}}");
}

TEST(the_default_is_steady_availability_by_two_methods_at_eleven_levels)
{
    fmss_results *results = solve_file(EXAMPLES "smart-grid.yaml", (question){0});
    assert_int_equal(fmss_results_row_count(results), 2 * 11);
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        assert_ptr_equal(row, find_availability(results, i < 11 ? "triangular" : "extension",
                                                FMSS_STEADY, (double)(i % 11) / 10));
        assert_string_equal(row->scenario, "base");
        assert_true(isnan(row->at) && isnan(row->error));
        assert_int_equal(row->witness_count, 0);
    }
    assert_int_equal(fmss_results_warning_count(results), 0);
    fmss_results_free(results);
}

enum {
    FLEET_SIZE = 60
};

/* Units whose capacities sum to millions of different triangles, though to few numbers at any one
 * vertex. Any one of them meets the demand. */
static fmss_model *build_fleet(void)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(fmss_model_new(NULL, &model, &error), error);
    char system[8 * FLEET_SIZE] = "0";
    size_t length = 1;
    uint64_t seed = 1;
    for (int i = 0; i < FLEET_SIZE; i++) {
        const double low = 1 + (double)random_below(&seed, 20);
        const double peak = low + (double)random_below(&seed, 20);
        const double high = peak + (double)random_below(&seed, 20);
        char name[32];
        (void)snprintf(name, sizeof name, "u%d", i);
        assert_ok(fmss_model_add_unit(model, name, fmss_triangle(low, peak, high), &error), error);
        (void)snprintf(name, sizeof name, "u%d.unavailability", i);
        assert_ok(fmss_model_set(model, name, fmss_triangle(0.97, 0.98, 0.99), &error), error);
        length += (size_t)snprintf(system + length, sizeof system - length, " + u%d", i);
    }
    assert_ok(fmss_model_set(model, "system", fmss_expression(system), &error), error);
    assert_ok(fmss_model_set(model, "demand", fmss_number(1), &error), error);
    return model;
}

TEST(too_many_system_states_are_refused_with_the_method_that_would_work)
{
    fmss_model *fleet = build_fleet();
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(fleet, (question){.methods = "triangular"}, &results, &error),
                     FMSS_BAD_INPUT);
    assert_null(results);
    assert_contains(error.message, "extension");
    fmss_model_free(fleet);
}

TEST(too_many_system_states_get_extension_and_a_warning_by_default)
{
    fmss_model *fleet = build_fleet();
    fmss_results *results = solve_model(fleet, (question){.alphas = NUMBERS(0)});
    assert_int_equal(fmss_results_row_count(results), 1);
    assert_bounds(find_availability(results, "extension", FMSS_STEADY, 0),
                  1 - pow(0.99, FLEET_SIZE), 1 - pow(0.97, FLEET_SIZE), 1e-12);
    assert_true(has_warning(results, "triangular"));
    fmss_results_free(results);
    fmss_model_free(fleet);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        by_both_routes(rows_do_not_depend_on_the_number_of_threads),
        by_both_routes(rows_do_not_depend_on_what_else_is_asked),
        cmocka_unit_test(there_is_one_row_for_each_combination_even_if_the_model_is_crisp),
        cmocka_unit_test(the_default_is_steady_availability_by_two_methods_at_eleven_levels),
        cmocka_unit_test(too_many_system_states_are_refused_with_the_method_that_would_work),
        cmocka_unit_test(too_many_system_states_get_extension_and_a_warning_by_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
