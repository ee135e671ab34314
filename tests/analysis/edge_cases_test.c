/* Models at the edges of the sampling methods and of the level `mean`. */
#include <math.h>
#include <stdio.h>

#include "solver/quadrature.h"
#include "tests/support/solve.h"

/* x (4 - x) ranges over [3, 4] and x (4 - x) / (x + 1) over [3 / 4, 6 - 2 sqrt(5)]. */
TEST(a_variable_factor_of_either_sign_keeps_an_inner_maximum)
{
    const struct {
        const char *system;
        double least, most;
    } cases[] = {{"w * x * (4 - x)", 3, 4}, {"x * w * (4 - x) / (x + 1)", 0.75, 6 - 2 * sqrt(5)}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[200];
        (void)snprintf(text, sizeof text,
                       "format: 1\nparameters: {x: [1, 3]}\nvariables:\n  w: uniform(-1, 3)\n"
                       "system: %s\ndemand: 0\n",
                       cases[i].system);
        fmss_results *results = solve_text(
            text, (question){.measures = "performance", .alphas = NUMBERS(0), .samples = 50000});
        const fmss_row *row = find_row(results, "performance", NULL, "hybrid", INFINITY, 0);
        assert_bounds(row, (9 * cases[i].least - cases[i].most) / 8,
                      (9 * cases[i].most - cases[i].least) / 8, 4 * row->error);
        assert_false(has_warning(results, "by a search"));
        fmss_results_free(results);
    }
}

/* The least value is on the edge of a jump, where a short search does not find it. */
TEST(hybrid_finds_the_cuts_of_a_discrete_model_as_extension_does)
{
    fmss_results *results = solve_text(
        "format: 1\n"
        "parameters: {x: [-1.836, 2.244], y: [1.268, 2.942]}\n"
        "components:\n  b: {states: [y, x * y], probabilities: [0.4, 0.6]}\n"
        "system: y ^ clamp(if(y / y >= k_of_n(2, x, b, x) + 0.0137, y ^ 1, x), -2, 2)\n"
        "demand: 0\n",
        (question){
            .measures = "performance", .methods = "hybrid", .alphas = NUMBERS(0), .samples = 1000});
    assert_bounds(find_row(results, "performance", NULL, "hybrid", INFINITY, 0), pow(1.268, 0.9863),
                  2.942 * 2.942, 1e-6);
    fmss_results_free(results);
}

TEST(a_failure_beyond_the_range_of_a_variable_is_not_impossible)
{
    fmss_results *results =
        solve_text("format: 1\nvariables:\n  w: normal(100, 1)\nsystem: w\ndemand: 50\n",
                   (question){.measures = "availability,unavailability,deficiency",
                              .methods = "hybrid,probabilistic",
                              .alphas = NUMBERS(0),
                              .samples = 1000});
    assert_int_equal(fmss_results_row_count(results), 6);
    for (size_t i = 0; i < 6; i++)
        assert_near(fmss_results_row(results, i)->error, 1e-3, 1e-15);
    assert_true(has_warning(results, "not certainty"));
    fmss_results_free(results);
}

TEST(a_distribution_function_takes_values_too_large_to_square)
{
    fmss_results *results =
        solve_text("format: 1\nvariables:\n  w: uniform(0, 500)\nsystem: exp(w)\ndemand: 0\n",
                   (question){.measures = "adequacy_cdf",
                              .alphas = NUMBERS(0),
                              .at = NUMBERS(exp(100)),
                              .samples = 10000});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_bounds(row, 0.2, 0.2, 4 * row->error);
    fmss_results_free(results);
}

typedef struct staircase {
    integrands bounds;
    size_t point_count;
} staircase;

/* A thousand steps, which turn out to be costly. */
static fmss_status climb(void *context, size_t count, const double *x, interval *values,
                         fmss_error *error)
{
    staircase *stairs = context;
    (void)error;
    for (size_t i = 0; i < count; i++)
        values[i] = (interval){floor(1000 * x[i]) / 1000, 2 - floor(1000 * x[i]) / 1000};
    stairs->point_count += count;
    stairs->bounds.most_points = 130;
    return FMSS_OK;
}

TEST(a_mean_that_runs_out_of_work_is_enclosed)
{
    staircase stairs = {{1, climb, &stairs, 0, 1e-9, 2500, 100, 0}, 0};
    fmss_error error;
    interval mean;
    bool settled = true;
    assert_ok(integrate_all(&stairs.bounds, (interval){0, 1}, &mean, &settled, &error), error);
    assert_false(settled);
    assert_in_range(stairs.point_count, 65, 130);
    assert_near(mean.low, 0.4995 - 0.005, 0.005);
    assert_near(mean.high, 1.5005 + 0.005, 0.005);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_variable_factor_of_either_sign_keeps_an_inner_maximum),
        cmocka_unit_test(hybrid_finds_the_cuts_of_a_discrete_model_as_extension_does),
        cmocka_unit_test(a_failure_beyond_the_range_of_a_variable_is_not_impossible),
        cmocka_unit_test(a_distribution_function_takes_values_too_large_to_square),
        cmocka_unit_test(a_mean_that_runs_out_of_work_is_enclosed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
