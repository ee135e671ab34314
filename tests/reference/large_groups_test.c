/* Groups with large chains. A crew of ten ties eleven units, and is all but never short. So their
 * group must give the rows of the same units on their own. */
#include <math.h>
#include <stdio.h>

#include "tests/support/solve.h"

enum {
    UNITS = 11
};

/* `wear` harms the first unit and helps the second. */
static fmss_model *fleet(bool tied, double scale, const char *wear)
{
    char text[4096];
    int at = snprintf(text, sizeof text,
                      "format: 1\nparameters: {wear: %s}\n%s"
                      "system: parallel(u0, u1, u2, u3, u4, u5, u6, u7, u8, u9, u10)\n"
                      "demand: 7\ncomponents:\n",
                      wear, tied ? "crews: {all: {count: 10, order: priority}}\n" : "");
    for (int u = 0; u < UNITS; u++)
        at += snprintf(text + at, sizeof text - (size_t)at,
                       "  u%d: {capacity: 1, mttf: %.0f%s, mttr: %d%s}\n", u, scale * (100 + 7 * u),
                       u == 0   ? " / wear"
                       : u == 1 ? " * wear"
                                : "",
                       2 + u % 3, tied ? ", crew: all" : "");
    return parse_model(text);
}

static void compare(double scale, const char *wear, question asked, double share)
{
    fmss_results *found[2];
    for (size_t tied = 0; tied < 2; tied++) {
        fmss_model *model = fleet(tied, scale, wear);
        found[tied] = solve_model(model, asked);
        fmss_model_free(model);
    }
    assert_true(fmss_results_row_count(found[0]) > 0);
    for (size_t i = 0; i < fmss_results_row_count(found[0]); i++) {
        const fmss_row *alone = fmss_results_row(found[0], i);
        const fmss_row *row = find_row(found[1], alone->quantity, alone->subject, alone->method,
                                       alone->time, alone->alpha);
        assert_relative_bounds(row, alone->lower, alone->upper, share);
        assert_true(row->status == FMSS_EXACT);
    }
    fmss_results_free(found[0]);
    fmss_results_free(found[1]);
}

TEST(a_tiny_unavailability_has_its_digits)
{
    compare(1e3, "1",
            (question){"unavailability", .times = NUMBERS(0, 0.01, 10, 1e9, FMSS_STEADY),
                       .alphas = NUMBERS(1)},
            1e-8);
}

TEST(bounds_are_proved_where_an_end_lies_inside_the_cut)
{
    compare(
        1, "[0.7, 1.2, 1.5]",
        (question){"unavailability", "extension", NUMBERS(3, FMSS_STEADY), .alphas = NUMBERS(0.8)},
        2e-6);
}

TEST(a_large_chain_warns_that_it_is_not_integrated)
{
    fmss_model *model = fleet(true, 1, "1");
    fmss_results *results = solve_model(model, (question){.times = NUMBERS(1), .cvode = true});
    assert_true(has_warning(results, "cvode has no effect"));
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(the_cluster_has_the_same_bits_on_any_threads)
{
    fmss_model *model = load_model(EXAMPLES "cluster.yaml");
    fmss_error error;
    double values[2];
    assert_ok(fmss_model_set(model, "size", fmss_number(32), &error), error);
    assert_ok(fmss_model_set(model, "needed", fmss_number(32), &error), error);
    for (size_t i = 0; i < 2; i++) {
        fmss_results *results = solve_model(
            model, (question){.times = NUMBERS(2), .alphas = NUMBERS(1), .threads = 1 + 2 * i});
        values[i] = find_availability(results, "extension", 2, 1)->lower;
        assert_near(find_availability(results, "triangular", 2, 1)->lower, values[i], 1e-12);
        fmss_results_free(results);
    }
    assert_near(values[0], values[1], 0);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tiny_unavailability_has_its_digits),
        cmocka_unit_test(bounds_are_proved_where_an_end_lies_inside_the_cut),
        cmocka_unit_test(a_large_chain_warns_that_it_is_not_integrated),
        cmocka_unit_test(the_cluster_has_the_same_bits_on_any_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
