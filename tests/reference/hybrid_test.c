/* The examples of Li, Ding and Zio (2014) and of Li and Zio (2012), and the level `mean`. */
#include "tests/support/solve.h"

#define LEVELS NUMBERS(0, FMSS_MEAN, 1)

static const fmss_row *steady(const fmss_results *results, const char *method, double alpha)
{
    return find_row(results, NULL, "system", method, FMSS_STEADY, alpha);
}

static void assert_exact(const fmss_row *row, double lower, double upper, double tolerance)
{
    assert_bounds(row, lower, upper, tolerance);
    assert_int_equal(row->status, FMSS_EXACT);
}

/* `doubt` is that of the expected values. */
static void assert_sampled(const fmss_row *row, double lower, double upper, double doubt)
{
    assert_int_equal(row->status, FMSS_SAMPLED);
    assert_bounds(row, lower, upper, doubt + 4 * row->error);
}

TEST(the_flow_line_gives_its_published_bounds)
{
    fmss_results *results = solve_file(EXAMPLES "hybrid-flow.yaml",
                                       (question){.methods = "extension,hybrid", .alphas = LEVELS});
    assert_exact(steady(results, "extension", 0), 0.83, 0.99, 1e-12);
    assert_exact(steady(results, "extension", 1), 0.90, 0.94, 1e-12);
    assert_exact(steady(results, "extension", FMSS_MEAN), 0.8825, 0.9775, 1e-9);
    assert_sampled(steady(results, "hybrid", FMSS_MEAN), 0.8825, 0.9775, 0);
    fmss_results_free(results);
}

TEST(the_discrete_feeder_gives_its_reference_values)
{
    fmss_results *results = solve_file(EXAMPLES "feeder-discrete.yaml",
                                       (question){.methods = "extension", .alphas = LEVELS});
    assert_exact(steady(results, "extension", 0), 0.967844, 0.969838, 2e-6);
    assert_exact(steady(results, "extension", 1), 0.968552, 0.969674, 2e-6);
    assert_exact(steady(results, "extension", FMSS_MEAN), 0.96827, 0.96979, 5e-6);
    fmss_results_free(results);
}

static fmss_model *loaded_feeder(double size)
{
    fmss_error error;
    fmss_model *model = load_model(EXAMPLES "feeder-continuous.yaml");
    assert_ok(fmss_model_set(model, "size", fmss_number(size), &error), error);
    assert_ok(fmss_model_set(model, "demand", fmss_expression("load + 1500"), &error), error);
    return model;
}

TEST(the_continuous_feeder_gives_belief_and_plausibility)
{
    static const struct {
        double size, belief, plausibility, probability;
    } sizes[] = {
        {3, 0.1643, 0.2202, 0.1916}, {5, 0.0750, 0.1363, 0.1028}, {7, 0.0379, 0.0797, 0.0540}};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        fmss_model *model = loaded_feeder(sizes[i].size);
        fmss_results *results = solve_model(model, (question){.measures = "unavailability",
                                                              .methods = "hybrid,probabilistic",
                                                              .alphas = NUMBERS(FMSS_MEAN),
                                                              .samples = 60000});
        assert_sampled(steady(results, "hybrid", FMSS_MEAN), sizes[i].belief, sizes[i].plausibility,
                       5e-4);
        assert_sampled(steady(results, "probabilistic", NAN), sizes[i].probability,
                       sizes[i].probability, 5e-4);
        fmss_results_free(results);
        fmss_model_free(model);
    }
}

TEST(the_continuous_feeder_as_published_fails_with_its_transformer)
{
    fmss_results *results =
        solve_file(EXAMPLES "feeder-continuous.yaml",
                   (question){.measures = "unavailability", .alphas = NUMBERS(FMSS_MEAN)});
    assert_sampled(steady(results, "hybrid", FMSS_MEAN), 0.0298, 0.0298, 1e-4);
    fmss_results_free(results);
}

static void assert_within(const fmss_row *inner, const fmss_row *outer, double slack)
{
    assert_true(outer->lower - slack <= inner->lower && inner->upper <= outer->upper + slack);
}

/* Both methods draw the same weather, so their curves nest draw by draw. */
static void hold_p_boxes(const fmss_model *model, const char *methods, const char *bounding)
{
    fmss_results *results = solve_model(model, (question){.measures = "adequacy_cdf",
                                                          .methods = methods,
                                                          .alphas = LEVELS,
                                                          .samples = 20000});
    const size_t count = 101;
    assert_int_equal(fmss_results_row_count(results), 4 * count);
    for (size_t k = 0; k < count; k++) {
        const fmss_row *curve = fmss_results_row(results, 3 * count + k);
        const fmss_row *box[3];
        for (size_t i = 0; i < 3; i++)
            box[i] = find_row_at(results, NULL, "system", bounding, FMSS_STEADY, LEVELS.values[i],
                                 curve->at);
        assert_within(box[1], box[0], 1e-12);
        assert_within(box[2], box[1], 1e-12);
        assert_within(curve, box[0], box[0]->status == FMSS_SAMPLED ? 0 : 4 * curve->error);
        if (k > 0)
            assert_true(fmss_results_row(results, 3 * count + k - 1)->lower <= curve->lower);
    }
    assert_near(fmss_results_row(results, 0)->upper, 0, 1e-12);
    assert_near(fmss_results_row(results, count - 1)->lower, 1, 1e-12);
    fmss_results_free(results);
}

TEST(p_boxes_nest_and_hold_the_probabilistic_curve)
{
    fmss_model *feeder = loaded_feeder(5);
    fmss_model *line = load_model(EXAMPLES "hybrid-flow.yaml");
    hold_p_boxes(feeder, "hybrid,probabilistic", "hybrid");
    hold_p_boxes(line, "extension,probabilistic", "extension");
    fmss_model_free(feeder);
    fmss_model_free(line);
}

/* Four equal steps at even levels, under a factor that is linear in the level. */
TEST(the_mean_of_a_staircase_with_fuzzy_probabilities_has_its_closed_form)
{
    fmss_results *results =
        solve_text("format: 1\n"
                   "components:\n"
                   "  a: {states: [0.1, 0.3, 0.6, 0.8], probabilities: [0.25, 0.25, 0.25, 0.25]}\n"
                   "  b: {capacity: 1, unavailability: [0, 0.1, 0.2]}\n"
                   "system: series(a, b)\n"
                   "demand: [0, 1, 2]\n",
                   (question){.methods = "extension", .alphas = NUMBERS(FMSS_MEAN)});
    /* Each state counts up to the level of its performance, with the weight 1 - level / 10. */
    const double upper = 0.25 * ((0.1 + 0.3 + 0.6 + 0.8) - 0.05 * (0.01 + 0.09 + 0.36 + 0.64));
    assert_exact(steady(results, "extension", FMSS_MEAN), 0, upper, 1e-8);
    fmss_results_free(results);
}

TEST(the_mean_of_a_chain_has_its_closed_form)
{
    fmss_results *results =
        solve_text("format: 1\n"
                   "components: {a: {capacity: 1, failure_rate: [1, 2, 4], repair_rate: 10}}\n"
                   "system: a\n"
                   "demand: 1\n",
                   (question){.methods = "extension,unit-sum", .alphas = NUMBERS(FMSS_MEAN)});
    assert_exact(steady(results, "extension", FMSS_MEAN), 5 * log(14.0 / 12), 10 * log(12.0 / 11),
                 1e-10);
    assert_exact(steady(results, "unit-sum", FMSS_MEAN), 5 * log(14.0 / 12), 10 * log(12.0 / 11),
                 1e-10);
    fmss_results_free(results);
}

/* x * (4 - x) lies in [3, 4] over [1, 3], and the variable is uniform. */
TEST(a_maximum_inside_the_box_is_found_for_each_draw)
{
    fmss_results *results = solve_text("format: 1\n"
                                       "parameters: {x: [1, 3]}\n"
                                       "variables: {v: 'uniform(0, 5)'}\n"
                                       "system: x * (4 - x)\n"
                                       "demand: v\n",
                                       (question){.alphas = NUMBERS(0), .samples = 20000});
    assert_sampled(steady(results, "hybrid", 0), 0.6, 0.8, 0);
    fmss_results_free(results);
}

TEST(a_shared_parameter_is_drawn_once)
{
    fmss_results *results =
        solve_text("format: 1\n"
                   "parameters: {q: [0, 1]}\n"
                   "components: {a: {count: 2, capacity: 1, unavailability: q}}\n"
                   "system: parallel(a)\n"
                   "demand: 1\n",
                   (question){.methods = "probabilistic", .samples = 20000});
    assert_sampled(steady(results, "probabilistic", NAN), 2.0 / 3, 2.0 / 3, 0);
    fmss_results_free(results);
}

TEST(no_failure_in_all_draws_is_no_certain_zero)
{
    fmss_results *results = solve_text("format: 1\n"
                                       "components: {a: {capacity: 1, unavailability: 1e-12}}\n"
                                       "system: a\n"
                                       "demand: 1\n",
                                       (question){.measures = "unavailability",
                                                  .methods = "hybrid",
                                                  .alphas = NUMBERS(1),
                                                  .samples = 1000});
    assert_bounds(steady(results, "hybrid", 1), 0, 0, 0);
    assert_near(steady(results, "hybrid", 1)->error, 1e-3, 1e-12);
    assert_true(has_warning(results, "up to 0.003"));
    fmss_results_free(results);
}

static fmss_results *sample_feeder(size_t threads, uint64_t seed)
{
    return solve_file(EXAMPLES "feeder-continuous.yaml",
                      (question){.measures = "performance,deficiency",
                                 .methods = "hybrid,probabilistic",
                                 .alphas = LEVELS,
                                 .samples = 5001,
                                 .seed = seed,
                                 .threads = threads});
}

TEST(a_seed_gives_the_same_rows_on_any_number_of_threads)
{
    fmss_results *runs[] = {sample_feeder(1, 7), sample_feeder(3, 7), sample_feeder(1, 8)};
    assert_int_equal(fmss_results_row_count(runs[0]), 8);
    for (size_t i = 0; i < 8; i++) {
        const fmss_row *row = fmss_results_row(runs[0], i);
        assert_bounds(fmss_results_row(runs[1], i), row->lower, row->upper, 0);
        assert_near(fmss_results_row(runs[1], i)->error, row->error, 0);
        assert_true(fabs(fmss_results_row(runs[2], i)->lower - row->lower) > 0);
    }
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        fmss_results_free(runs[i]);
}

TEST(a_method_that_does_not_suit_is_refused)
{
    fmss_error error;
    fmss_results *results = NULL;
    fmss_model *model = loaded_feeder(5);
    assert_int_equal(try_solve(model, (question){.methods = "extension"}, &results, &error),
                     FMSS_BAD_INPUT);
    assert_contains(error.message, "continuous random variables");
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_flow_line_gives_its_published_bounds),
        cmocka_unit_test(the_discrete_feeder_gives_its_reference_values),
        cmocka_unit_test(the_continuous_feeder_gives_belief_and_plausibility),
        cmocka_unit_test(the_continuous_feeder_as_published_fails_with_its_transformer),
        cmocka_unit_test(p_boxes_nest_and_hold_the_probabilistic_curve),
        cmocka_unit_test(the_mean_of_a_staircase_with_fuzzy_probabilities_has_its_closed_form),
        cmocka_unit_test(the_mean_of_a_chain_has_its_closed_form),
        cmocka_unit_test(a_maximum_inside_the_box_is_found_for_each_draw),
        cmocka_unit_test(a_shared_parameter_is_drawn_once),
        cmocka_unit_test(no_failure_in_all_draws_is_no_certain_zero),
        cmocka_unit_test(a_seed_gives_the_same_rows_on_any_number_of_threads),
        cmocka_unit_test(a_method_that_does_not_suit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
