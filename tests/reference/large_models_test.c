/* Large models, whose work must grow no faster than the job, against closed forms. bench/ has their
 * times. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/support/solve.h"

typedef struct draft {
    char *text;
    size_t size;
    FILE *stream;
} draft;

static void begin(draft *d)
{
    d->stream = open_memstream(&d->text, &d->size);
    assert_non_null(d->stream);
    (void)fputs("format: 1\n", d->stream);
}

static fmss_model *finish(draft *d)
{
    assert_int_equal(fclose(d->stream), 0);
    fmss_model *model = parse_model(d->text);
    free(d->text);
    return model;
}

/* The chance that exactly k of n units are down. */
static double binomial(size_t n, size_t k, double down)
{
    double chance = pow(1 - down, (double)n);
    for (size_t i = 0; i < k; i++)
        chance *= (double)(n - i) / (double)(i + 1) * down / (1 - down);
    return chance;
}

TEST(a_thousand_crisp_copies_have_their_triangle)
{
    double expected = 0;
    for (size_t k = 0; k <= 70; k++)
        expected += binomial(1000, k, 50.0 / 1050);
    fmss_results *results =
        solve_text("format: 1\ncomponents: {u: {count: 1000, capacity: 10, mttf: 1000, mttr: 50}}\n"
                   "system: parallel(u)\ndemand: 9300.0\n",
                   (question){0});
    assert_int_equal(fmss_results_warning_count(results), 0);
    assert_bounds(find_availability(results, "triangular", FMSS_STEADY, 0), expected, expected,
                  1e-11);
    assert_bounds(find_availability(results, "extension", FMSS_STEADY, 0), expected, expected,
                  1e-11);
    fmss_results_free(results);
}

/* Three machines of three states in each of two stages. */
static fmss_model *small_plant(void)
{
    draft d;
    begin(&d);
    (void)fputs("components:\n", d.stream);
    for (size_t i = 0; i < 6; i++)
        (void)fprintf(d.stream,
                      "  u%zu: {states: {down: 0, worn: %zu, good: %zu}, rates: {good -> worn: [1, "
                      "2, 3], worn -> down: [2, 3, 4], down -> worn: [20, 25, 30], worn -> good: "
                      "[9, 12, 16]}}\n",
                      i, 20 + i * i, 41 + 2 * i * i);
    (void)fputs("system: series(parallel(u0, u2, u4), parallel(u1, u3, u5))\ndemand: 100\n",
                d.stream);
    return finish(&d);
}

TEST(the_default_triangle_is_left_out_by_its_work_and_not_by_its_states)
{
    double times[40];
    for (size_t i = 0; i < COUNT_OF(times); i++)
        times[i] = 0.05 * (double)(i + 1);
    fmss_model *model = small_plant();
    fmss_results *one = solve_model(model, (question){.alphas = NUMBERS(0)});
    fmss_results *many =
        solve_model(model, (question){.times = {COUNT_OF(times), times}, .alphas = NUMBERS(0)});
    assert_int_equal(fmss_results_warning_count(one), 0);
    assert_int_equal(fmss_results_row_count(one), 2);
    assert_true(has_warning(many, "triangular is left out"));
    assert_int_equal(fmss_results_row_count(many), COUNT_OF(times));
    fmss_results_free(one);
    fmss_results_free(many);
    fmss_model_free(model);
}

TEST(two_thousand_named_lives_have_their_derivatives)
{
    const size_t count = 2000;
    const double down = 50.0 / 1050;
    draft d;
    begin(&d);
    (void)fputs("parameters:\n", d.stream);
    for (size_t i = 0; i < count; i++)
        (void)fprintf(d.stream, "  life%zu: 1000\n", i);
    (void)fputs("components:\n", d.stream);
    for (size_t i = 0; i < count; i++)
        (void)fprintf(d.stream, "  u%zu: {capacity: 1, mttf: life%zu, mttr: 50}\n", i, i);
    (void)fputs("demand: 1890\nsystem: parallel(u0", d.stream);
    for (size_t i = 1; i < count; i++)
        (void)fprintf(d.stream, ", u%zu", i);
    (void)fputs(")\n", d.stream);

    fmss_model *model = finish(&d);
    fmss_results *results = importance_of(model, (question){.alphas = NUMBERS(1)});
    const double critical = binomial(count - 1, 110, down);
    const double by_life = critical * down / 1050;
    assert_relative_bounds(find_row(results, "birnbaum", "u7", NULL, FMSS_STEADY, 1), critical,
                           critical, 1e-8);
    const fmss_row *row = find_row(results, "derivative", "life1999", NULL, FMSS_STEADY, 1);
    assert_relative_bounds(row, by_life, by_life, 1e-8);
    assert_int_equal(row->status, FMSS_EXACT);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(a_chain_of_four_hundred_states_has_its_derivatives)
{
    const size_t count = 400;
    draft d;
    begin(&d);
    (void)fputs("system: c\ndemand: 370\ncomponents:\n  c:\n    states:\n", d.stream);
    for (size_t i = 0; i < count; i++)
        (void)fprintf(d.stream, "      s%zu: %zu\n", i, i);
    (void)fputs("    rates:\n", d.stream);
    for (size_t i = 0; i + 1 < count; i++)
        (void)fprintf(d.stream, "      s%zu -> s%zu: 2\n      s%zu -> s%zu: 2\n", i, i + 1, i + 1,
                      i);

    /* All states are as likely, and a rate upward scales the odds of all the states above it. */
    fmss_model *model = finish(&d);
    fmss_results *results = importance_of(model, (question){.alphas = NUMBERS(1)});
    const double expected = (30.0 / 400) * (100.0 / 400) / 2;
    assert_relative_bounds(find_row(results, "derivative", "c.s99->s100", NULL, FMSS_STEADY, 1),
                           expected, expected, 1e-9);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(the_work_of_the_default_triangle_counts_that_of_a_long_chain)
{
    draft d;
    begin(&d);
    (void)fputs("system: c\ndemand: 199\ncomponents:\n  c:\n    states: {s0: 0", d.stream);
    for (size_t i = 1; i < 200; i++)
        (void)fprintf(d.stream, ", s%zu: %zu", i, i);
    (void)fputs("}\n    rates:\n      s0 -> s1: [1, 2, 3]\n      s1 -> s0: [1, 2, 3]\n", d.stream);
    for (size_t i = 2; i < 200; i++)
        (void)fprintf(d.stream, "      s%zu -> s%zu: 1\n", i, i - 1);
    fmss_model *model = finish(&d);
    fmss_results *results = solve_model(model, (question){.times = NUMBERS(2)});
    assert_true(has_warning(results, "triangular is left out"));
    assert_bounds(find_availability(results, "extension", 2, 0), exp(-2), exp(-2), 1e-12);
    fmss_results_free(results);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thousand_crisp_copies_have_their_triangle),
        cmocka_unit_test(the_default_triangle_is_left_out_by_its_work_and_not_by_its_states),
        cmocka_unit_test(two_thousand_named_lives_have_their_derivatives),
        cmocka_unit_test(a_chain_of_four_hundred_states_has_its_derivatives),
        cmocka_unit_test(the_work_of_the_default_triangle_counts_that_of_a_long_chain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
