/* The smart grid as one component of a larger model, behind a feeder. */
#include <string.h>

#include "tests/reference/route.h"

static const double tolerance = REFERENCE_TOLERANCE;

/* Frees the model. */
static fmss_results *solve_nested(void **state, fmss_model *model)
{
    const question asked = {
        .methods = "extension", .times = NUMBERS(10, FMSS_STEADY), .alphas = NUMBERS(0, 1)};
    fmss_results *results = solve_model(model, routed(state, asked));
    fmss_model_free(model);
    return results;
}

static void assert_triangular_index(void **state, fmss_model *model)
{
    fmss_results *results = solve_nested(state, model);
    assert_bounds(find_availability(results, "extension", FMSS_STEADY, 0), 0.668977, 0.879909,
                  tolerance);
    assert_bounds(find_availability(results, "extension", FMSS_STEADY, 1), 0.779014, 0.779014,
                  tolerance);
    assert_bounds(find_availability(results, "extension", 10, 0), 0.689984, 0.879852, tolerance);
    fmss_results_free(results);
}

/* The smart grid's own bounds, times the feeder's. */
static void assert_extension_index(void **state, fmss_model *model)
{
    fmss_results *results = solve_nested(state, model);
    assert_bounds(find_availability(results, "extension", FMSS_STEADY, 0), 0.584385 * 0.96,
                  0.919302 * 0.99, tolerance);
    assert_bounds(find_availability(results, "extension", FMSS_STEADY, 1), 0.779014, 0.779014,
                  tolerance);
    assert_bounds(find_availability(results, "extension", 10, 0), 0.615460 * 0.96, 0.921391 * 0.99,
                  tolerance);
    fmss_results_free(results);
}

static fmss_model *build_nested(const char *index)
{
    fmss_model *grid = load_model(EXAMPLES "smart-grid.yaml");
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(fmss_model_new("Smart grid behind a feeder", &model, &error), error);
    assert_ok(fmss_model_add_subsystem(model, "grid", fmss_number(2.1), grid, index, &error),
              error);
    /* The model keeps a copy. */
    fmss_model_free(grid);
    assert_ok(fmss_model_add_unit(model, "feeder", fmss_number(5), &error), error);
    assert_ok(
        fmss_model_set(model, "feeder.unavailability", fmss_triangle(0.01, 0.02, 0.04), &error),
        error);
    assert_ok(fmss_model_set(model, "system", fmss_expression("series(grid, feeder)"), &error),
              error);
    assert_ok(fmss_model_set(model, "demand", fmss_number(2), &error), error);
    return model;
}

TEST(the_triangular_index_from_a_file)
{
    assert_triangular_index(state, load_model(EXAMPLES "nested-grid.yaml"));
}

TEST(the_triangular_index_from_c)
{
    assert_triangular_index(state, build_nested("triangular"));
}

TEST(the_extension_index_from_a_file)
{
    static const char text[] =
        "format: 1\n"
        "components:\n"
        "  grid: {capacity: 2.1, subsystem: smart-grid.yaml, index: extension}\n"
        "  feeder: {capacity: 5, unavailability: [0.01, 0.02, 0.04]}\n"
        "system: series(grid, feeder)\n"
        "demand: 2\n";
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(fmss_model_parse(text, strlen(text), EXAMPLES "guaranteed.yaml", &model, &error),
              error);
    assert_extension_index(state, model);
}

TEST(the_extension_index_from_c)
{
    assert_extension_index(state, build_nested("extension"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        by_both_routes(the_triangular_index_from_a_file),
        by_both_routes(the_triangular_index_from_c),
        by_both_routes(the_extension_index_from_a_file),
        by_both_routes(the_extension_index_from_c),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
