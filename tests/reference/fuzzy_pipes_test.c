/* The three pipes of Gao, Zhang, Yang, Zheng and Ma (2021), whose probabilities are fuzzy. */
#include "tests/reference/route.h"

#define FUZZY_PIPES EXAMPLES "fuzzy-pipes.yaml"

static const double tolerance = REFERENCE_TOLERANCE;

/* The paper's own figures for arithmetic leave out the state of performance 1.4. */
TEST(availability_by_three_methods)
{
    static const struct {
        const char *method;
        double alpha, lower, upper;
    } rows[] = {
        {"arithmetic", 0, 0.547638, 0.916839},  {"arithmetic", 0.5, 0.641419, 0.826019},
        {"arithmetic", 1, 0.735200, 0.735200},  {"extension", 0, 0.649584, 0.791208},
        {"extension", 0.5, 0.668893, 0.783627}, {"extension", 1, 0.776000, 0.776000},
        {"unit-sum", 0, 0.693273, 0.766974},    {"unit-sum", 0.5, 0.721390, 0.756294},
        {"unit-sum", 1, 0.776000, 0.776000},
    };
    fmss_results *results =
        solve_file(FUZZY_PIPES, routed(state, (question){.methods = "arithmetic,extension,unit-sum",
                                                         .alphas = NUMBERS(0, 0.5, 1)}));
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_bounds(find_availability(results, rows[i].method, FMSS_STEADY, rows[i].alpha),
                      rows[i].lower, rows[i].upper, tolerance);
    fmss_results_free(results);
}

TEST(the_best_state_by_arithmetic)
{
    fmss_results *results =
        solve_file(FUZZY_PIPES, routed(state, (question){.measures = "state_probability",
                                                         .methods = "arithmetic",
                                                         .alphas = NUMBERS(0, 1)}));
    assert_bounds(find_row(results, "state_probability", "system/9", "arithmetic", FMSS_STEADY, 0),
                  0.317538, 0.405445, tolerance);
    assert_bounds(find_row(results, "state_probability", "system/9", "arithmetic", FMSS_STEADY, 1),
                  0.392, 0.392, tolerance);
    fmss_results_free(results);
}

TEST(nine_states_of_which_two_straddle_the_demand)
{
    static const double peaks[] = {0, 1, 1.4, 1.5, 2, 2.5, 2.9, 3, 3.4};
    static const double shares[] = {0, 0, 0.5, 0.6, 1, 1, 1, 1, 1};
    fmss_results *results = solve_file(
        FUZZY_PIPES, routed(state, (question){.measures = "state_performance,state_share",
                                              .alphas = NUMBERS(0, 1)}));
    for (size_t i = 0; i < COUNT_OF(peaks); i++) {
        char subject[32];
        (void)snprintf(subject, sizeof subject, "system/%zu", i + 1);
        assert_bounds(find_row(results, "state_performance", subject, "extension", FMSS_STEADY, 1),
                      peaks[i], peaks[i], 1e-9);
        assert_bounds(find_row(results, "state_share", subject, "extension", FMSS_STEADY, 0),
                      shares[i], shares[i], 1e-9);
    }
    fmss_results_free(results);
}

/* One state has its peak on the demand's: its share jumps from a half to one at the core. */
TEST(a_triangle_that_does_not_exist_gets_a_flat_side_and_a_warning)
{
    fmss_results *results = solve_file(
        FUZZY_PIPES, routed(state, (question){.methods = "triangular", .alphas = NUMBERS(0)}));
    const fmss_row *row = find_availability(results, "triangular", FMSS_STEADY, 0);
    assert_near(row->upper, 0.776, tolerance);
    assert_true(row->lower < 0.776);
    assert_true(has_warning(results, "triang"));
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        by_both_routes(availability_by_three_methods),
        by_both_routes(the_best_state_by_arithmetic),
        by_both_routes(nine_states_of_which_two_straddle_the_demand),
        by_both_routes(a_triangle_that_does_not_exist_gets_a_flat_side_and_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
