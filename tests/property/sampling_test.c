/* Sampling, the mean and the distribution function, held against `extension` on random models. */
#include "tests/property/trial.h"

static void check_agrees(const trial *tried, const char *methods, uint64_t samples)
{
    fmss_results *results = solve_trial(tried, (question){.measures = "availability,deficiency",
                                                          .methods = methods,
                                                          .alphas = NUMBERS(0, 0.6),
                                                          .samples = samples,
                                                          .seed = tried->seed});
    assert_int_equal(fmss_results_row_count(results), 16);
    for (size_t i = 0; i < 16; i++) {
        const fmss_row *row = fmss_results_row(results, i);
        const fmss_row *exact =
            find_row(results, row->quantity, "system", "extension", row->time, row->alpha);

        /* The error of a count of one or two is itself too uncertain to take five of. */
        const double slack = 1e-9 + 5 * row->error + 6.0 / (double)samples * fmax(1, exact->upper);
        if (row->status != FMSS_SAMPLED)
            continue;

        /* An enclosure may be too wide, so the draws need only lie within it. */
        if (exact->status == FMSS_ENCLOSED)
            assert_bounds(row, fmax(row->lower, exact->lower), fmin(row->upper, exact->upper),
                          slack);
        else
            assert_bounds(row, exact->lower, exact->upper, slack);
    }
    fmss_results_free(results);
}

static void hybrid_agrees(const trial *tried)
{
    check_agrees(tried, "extension,hybrid", 2000);
}

static void simulation_agrees(const trial *tried)
{
    check_agrees(tried, "extension,simulation", 300);
}

TEST(simulation_agrees_with_extension)
{
    try_models(ANY_MODEL, 20, simulation_agrees);
}

TEST(hybrid_agrees_with_extension)
{
    try_models(ANY_MODEL, 30, hybrid_agrees);
}

/* The bounds are monotone in the level, so the sums at the left and right ends enclose the mean. */
static void mean_lies_between_the_sums(const trial *tried)
{
    enum {
        STEPS = 40
    };
    double levels[STEPS + 2] = {FMSS_MEAN};
    for (size_t i = 0; i <= STEPS; i++)
        levels[i + 1] = (double)i / STEPS;
    fmss_results *results =
        solve_trial(tried, (question){.methods = "extension", .alphas = {STEPS + 2, levels}});
    for (size_t first = 0; first < fmss_results_row_count(results); first += STEPS + 2) {
        const fmss_row *base = fmss_results_row(results, first + 1);
        const fmss_row *top = fmss_results_row(results, first + 1 + STEPS);
        double lower = -(base->lower + top->lower) / 2;
        double upper = -(base->upper + top->upper) / 2;
        for (size_t i = 1; i <= STEPS + 1; i++) {
            lower += fmss_results_row(results, first + i)->lower;
            upper += fmss_results_row(results, first + i)->upper;
        }
        assert_near(fmss_results_row(results, first)->lower, lower / STEPS,
                    1e-7 + (top->lower - base->lower) / (2 * STEPS));
        assert_near(fmss_results_row(results, first)->upper, upper / STEPS,
                    1e-7 + (base->upper - top->upper) / (2 * STEPS));
    }
    fmss_results_free(results);
}

TEST(the_mean_is_the_integral_over_the_levels)
{
    try_models(SIMPLE_MODEL, 10, mean_lies_between_the_sums);
}

static void zero_gives_the_unavailability(const trial *tried)
{
    fmss_results *results = solve_trial(tried, (question){.measures = "unavailability,adequacy_cdf",
                                                          .methods = "extension",
                                                          .alphas = NUMBERS(0.3),
                                                          .at = NUMBERS(1, 0, -0.5)});
    for (size_t time = 0; time < COUNT_OF(tried->times); time++) {
        const fmss_row *expected = fmss_results_row(results, time);
        assert_bounds(find_row_at(results, "adequacy_cdf", "system", NULL, expected->time, 0.3, 0),
                      expected->lower, expected->upper, 1e-7);
    }
    fmss_results_free(results);
}

TEST(the_distribution_function_at_zero_is_the_unavailability)
{
    try_models(ANY_MODEL, 30, zero_gives_the_unavailability);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        property_test(hybrid_agrees_with_extension),
        property_test(simulation_agrees_with_extension),
        property_test(the_mean_is_the_integral_over_the_levels),
        property_test(the_distribution_function_at_zero_is_the_unavailability),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
