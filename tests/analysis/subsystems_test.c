/* A subsystem enters by its bounds under `extension`, and by its triangle under the indices. */
#include "tests/support/solve.h"

static const double TOLERANCE = 2e-6;

/* Of the smart grid. */
static const double BOUNDS[] = {0.584385, 0.919302};
static const double TRIANGLE[] = {0.696851, 0.888797};

/* A model that is just `inner`, which is freed. */
static fmss_model *around(fmss_model *inner, const char *index)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(fmss_model_new(NULL, &model, &error), error);
    assert_ok(fmss_model_add_subsystem(model, "part", fmss_number(1), inner, index, &error), error);
    assert_ok(fmss_model_set(model, "system", fmss_expression("part"), &error), error);
    assert_ok(fmss_model_set(model, "demand", fmss_number(1), &error), error);
    fmss_model_free(inner);
    return model;
}

static fmss_model *grid_by(const char *index)
{
    return around(load_model(EXAMPLES "smart-grid.yaml"), index);
}

/* Frees the model. */
static fmss_results *solved(fmss_model *model, question asked)
{
    asked.alphas = NUMBERS(0);
    fmss_results *results = solve_model(model, asked);
    fmss_model_free(model);
    return results;
}

static void assert_steady(const fmss_results *results, const char *quantity, const char *subject,
                          const char *way, const double *ends)
{
    assert_bounds(find_row(results, quantity, subject, way, FMSS_STEADY, 0), ends[0], ends[1],
                  TOLERANCE);
}

static void assert_both(fmss_model *model, const double *extension, const double *unit_sum,
                        bool warns)
{
    const question asked = {"availability,state_probability,unavailability",
                            .methods = "unit-sum,extension"};
    fmss_results *results = solved(model, asked);
    assert_steady(results, "availability", "system", "extension", extension);
    assert_steady(results, "availability", "system", "unit-sum", unit_sum);
    assert_steady(results, "state_probability", "system/2", "extension", extension);
    assert_steady(results, "state_probability", "part/up", "extension", extension);
    assert_steady(results, "unavailability", "system", "unit-sum",
                  (double[]){1 - unit_sum[1], 1 - unit_sum[0]});
    assert_int_equal(has_warning(results, "no guarantee"), warns);
    fmss_results_free(results);
}

TEST(one_solve_gives_each_method_its_own)
{
    assert_both(grid_by(NULL), BOUNDS, TRIANGLE, false);
    assert_both(around(grid_by(NULL), NULL), BOUNDS, TRIANGLE, false);
}

TEST(an_index_fixes_the_choice_at_any_depth)
{
    assert_both(grid_by("extension"), BOUNDS, BOUNDS, false);
    assert_both(grid_by("triangular"), TRIANGLE, TRIANGLE, true);
    assert_both(around(grid_by(NULL), "extension"), BOUNDS, BOUNDS, false);
    assert_both(around(grid_by("triangular"), NULL), TRIANGLE, TRIANGLE, true);
}

TEST(an_index_alone_needs_no_warning)
{
    fmss_results *results = solved(grid_by("triangular"), (question){.methods = "triangular"});
    assert_int_equal(fmss_results_warning_count(results), 0);
    fmss_results_free(results);
}

TEST(hybrid_takes_the_bounds_and_probabilistic_the_triangle)
{
    fmss_results *results = solved(grid_by(NULL), (question){.methods = "hybrid,probabilistic"});
    assert_bounds(find_availability(results, "hybrid", FMSS_STEADY, 0), BOUNDS[0], BOUNDS[1], 0.01);
    const double mean = (TRIANGLE[0] + 0.794913 + TRIANGLE[1]) / 3;
    assert_bounds(find_availability(results, "probabilistic", FMSS_STEADY, NAN), mean, mean, 0.01);
    fmss_results_free(results);
}

TEST(a_plan_is_judged_on_the_bounds)
{
    fmss_model *model = grid_by(NULL);
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_model_add_aim(model, "availability", FMSS_AT_LEAST, 0.68, 0, FMSS_STEADY, NULL,
                                 &error),
              error);
    assert_ok(fmss_plan(model, NULL, &results, &error), error);
    assert_false(fmss_results_met(results));
    assert_steady(results, "availability", "system", "extension", BOUNDS);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(importance_is_over_the_bounds)
{
    fmss_model *model = grid_by(NULL);
    fmss_error error;
    assert_ok(fmss_model_add_unit(model, "line", fmss_number(1), &error), error);
    assert_ok(fmss_model_set(model, "line.unavailability", fmss_number(0.1), &error), error);
    assert_ok(fmss_model_set(model, "system", fmss_expression("series(part, line)"), &error),
              error);
    fmss_results *results = importance_of(model, (question){.alphas = NUMBERS(0)});
    assert_steady(results, "birnbaum", "line", "extension", BOUNDS);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(a_searched_subsystem_enters_by_its_safe_ends)
{
    fmss_model *inner =
        parse_model("format: 1\nparameters: {x: [1, 2, 3]}\n"
                    "components:\n"
                    "  unit: {capacity: 1, repair_rate: 2,\n"
                    "         failure_rate: '0.1 * x + 5 * exp(-((x - 1.37) / 0.00001)^2)'}\n"
                    "system: unit\ndemand: 1\n");
    fmss_results *results =
        solved(around(inner, NULL), (question){.methods = "extension", .nlopt = true});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_int_equal(row->status, FMSS_ENCLOSED);
    assert_true(row->lower <= 2 / 7.137 + 1e-9 && row->upper >= 2 / 2.1 - 1e-9);
    assert_true(has_warning(results, "--effort"));
    fmss_results_free(results);
}

TEST(a_default_index_that_a_subsystem_cannot_give_is_left_out)
{
    fmss_results *results =
        solved(around(load_model(EXAMPLES "rts79.yaml"), NULL), (question){.measures = NULL});
    assert_int_equal(fmss_results_row_count(results), 1);
    assert_string_equal(fmss_results_row(results, 0)->method, "extension");
    assert_true(has_warning(results, "triangular is left out"));
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_solve_gives_each_method_its_own),
        cmocka_unit_test(an_index_fixes_the_choice_at_any_depth),
        cmocka_unit_test(an_index_alone_needs_no_warning),
        cmocka_unit_test(hybrid_takes_the_bounds_and_probabilistic_the_triangle),
        cmocka_unit_test(a_plan_is_judged_on_the_bounds),
        cmocka_unit_test(importance_is_over_the_bounds),
        cmocka_unit_test(a_searched_subsystem_enters_by_its_safe_ends),
        cmocka_unit_test(a_default_index_that_a_subsystem_cannot_give_is_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
