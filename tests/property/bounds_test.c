/* What the library promises of any model, tried on random ones. */
#include <string.h>

#include "tests/property/hold.h"

#define SYSTEM_MEASURES "availability,unavailability,performance,deficiency"

static void bounds_are_safe_and_attained(const trial *tried)
{
    fmss_results *results = solve_trial(
        tried, (question){.measures = SYSTEM_MEASURES ",state_probability,state_performance",
                          .methods = "extension",
                          .alphas = NUMBERS(0, 0.35, 1),
                          .explain = true});
    hold_bounds(tried, NULL, results, 1e-7);
    fmss_results_free(results);
}

TEST(no_point_lies_outside_the_bounds_and_witnesses_attain_them)
{
    try_models(ANY_MODEL, 40, bounds_are_safe_and_attained);
}

static void assert_inside(const fmss_row *inner, const fmss_row *outer, double tolerance)
{
    if (outer->lower - tolerance <= inner->lower && inner->lower <= inner->upper &&
        inner->upper <= outer->upper + tolerance)
        return;
    print_row(inner);
    print_row(outer);
    fail_msg("%s", "the first row does not lie inside the second");
}

static void cuts_are_nested(const trial *tried)
{
    fmss_results *results =
        solve_trial(tried, (question){.measures = SYSTEM_MEASURES, .methods = "extension"});
    assert_int_equal(fmss_results_row_count(results), 4 * COUNT_OF(tried->times) * 11);
    for (size_t i = 1; i < fmss_results_row_count(results); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        if (row->alpha > 0)
            assert_inside(row, fmss_results_row(results, i - 1), 1e-7);
    }
    fmss_results_free(results);
}

TEST(extension_is_nested)
{
    try_models(ANY_MODEL, 30, cuts_are_nested);
}

static void every_method_gives_the_crisp_value(const trial *tried)
{
    fmss_results *results = solve_trial(tried, (question){.measures = "availability,unavailability",
                                                          .methods = ALL_METHODS,
                                                          .alphas = NUMBERS(0, 0.5, 1)});
    const toy_point point = corner_of(&tried->model, 1, LOWER);
    assert_int_equal(fmss_results_row_count(results), COUNT_OF(tried->times) * 2 * 6 * 3);
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        const outcome found = outcome_at(&tried->model, &point, row->time);
        const double value =
            strcmp(row->quantity, "availability") == 0 ? found.availability : found.unavailability;
        assert_bounds(row, value, value, 1e-10);
        assert_int_equal(row->status, FMSS_EXACT);
    }
    fmss_results_free(results);
}

TEST(a_crisp_model_gives_its_crisp_value_by_every_method)
{
    try_models(CRISP_MODEL, 60, every_method_gives_the_crisp_value);
}

static void hold_route(const trial *tried, question asked)
{
    asked.methods = "extension";
    asked.explain = true;
    fmss_results *by_papers = solve_trial(tried, asked);
    asked.cvode = asked.nlopt = false;
    fmss_results *by_default = solve_trial(tried, asked);

    hold_bounds(tried, NULL, by_papers, 2e-6);
    assert_int_equal(fmss_results_row_count(by_papers), fmss_results_row_count(by_default));
    for (size_t i = 0; i < fmss_results_row_count(by_default); i++) {
        /* Two enclosures of one range may both be right, and differ. */
        const fmss_row *expected = fmss_results_row(by_default, i);
        const fmss_row *row = fmss_results_row(by_papers, i);
        if (expected->status != FMSS_ENCLOSED && row->status != FMSS_ENCLOSED)
            assert_bounds(row, expected->lower, expected->upper, 2e-6);
    }
    fmss_results_free(by_default);
    fmss_results_free(by_papers);
}

static void search_agrees(const trial *tried)
{
    hold_route(tried,
               (question){.measures = SYSTEM_MEASURES, .alphas = NUMBERS(0, 0.6), .nlopt = true});
}

/* Each step of these searches integrates the chains, so they are few. */
static void search_by_cvode_agrees(const trial *tried)
{
    hold_route(tried, (question){.measures = "availability",
                                 .alphas = NUMBERS(0.6),
                                 .cvode = true,
                                 .nlopt = true});
}

TEST(the_papers_route_agrees_with_the_default)
{
    try_models(ANY_MODEL, 20, search_agrees);
    try_models(ANY_MODEL, 3, search_by_cvode_agrees);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        property_test(no_point_lies_outside_the_bounds_and_witnesses_attain_them),
        property_test(extension_is_nested),
        property_test(a_crisp_model_gives_its_crisp_value_by_every_method),
        property_test(the_papers_route_agrees_with_the_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
