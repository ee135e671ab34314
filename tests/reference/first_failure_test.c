/* Reliability and mttf, against closed forms. */
#include <math.h>
#include <string.h>

#include "tests/reference/route.h"

#define HEAD "format: 1\ncomponents:\n"
#define SHARP .alphas = NUMBERS(1)

typedef struct model_text {
    char text[8192];
} model_text;

#define WRITE(m, ...)                                                                              \
    (void)snprintf((m).text + strlen((m).text), sizeof(m).text - strlen((m).text), __VA_ARGS__)

/* The one row of a question. It has no names and no witnesses. */
static fmss_row only_row(const char *text, question asked)
{
    fmss_results *results = solve_text(text, asked);
    assert_int_equal(fmss_results_row_count(results), 1);
    const fmss_row *row = fmss_results_row(results, 0);
    fmss_row kept = *row;
    kept.scenario = kept.quantity = kept.subject = kept.method = "";
    fmss_results_free(results);
    return kept;
}

static fmss_row mttf_at(const char *text, double alpha)
{
    return only_row(text, (question){.measures = "mttf", .alphas = NUMBERS(alpha)});
}

static double mttf(const char *text)
{
    return mttf_at(text, 1).lower;
}

static double reliability(const char *text, double time)
{
    return only_row(text, (question){.measures = "reliability", .times = NUMBERS(time), SHARP})
        .lower;
}

static void assert_refused(const char *text, const char *measure, const char *cause)
{
    fmss_model *model = parse_model(text);
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(
        try_solve(model, (question){measure, "extension", .times = NUMBERS(1)}, &results, &error),
        FMSS_BAD_INPUT);
    assert_contains(error.message, cause);
    fmss_model_free(model);
}

static void the_smart_grid_has_its_reference_values(void **state)
{
    fmss_results *results = solve_file(EXAMPLES "smart-grid.yaml",
                                       routed(state, (question){.measures = "reliability,mttf",
                                                                .times = NUMBERS(0, 10),
                                                                .alphas = NUMBERS(0, 1)}));
    assert_int_equal(fmss_results_row_count(results), 6);
    assert_bounds(find_row(results, "mttf", "system", "extension", FMSS_STEADY, 1), 10.945274,
                  10.945274, REFERENCE_TOLERANCE);
    assert_bounds(find_row(results, "reliability", NULL, NULL, 10, 1), 0.401550, 0.401550,
                  REFERENCE_TOLERANCE);
    assert_bounds(find_row(results, "reliability", NULL, NULL, 0, 0), 1, 1, 0);

    /* At its worst, any fault is a failure. */
    assert_near(find_row(results, "reliability", NULL, NULL, 10, 0)->lower, exp(-1.5), 1e-9);
    assert_near(find_row(results, "mttf", NULL, NULL, FMSS_STEADY, 0)->lower, 1 / 0.15, 1e-8);
    fmss_results_free(results);
}

TEST(a_two_state_unit_lives_exponentially)
{
    const char *text = HEAD "  u: {capacity: 1, failure_rate: [1, 2, 4], repair_rate: 9}\n"
                            "system: u\ndemand: 1\n";
    const fmss_row bounds = mttf_at(text, 0);
    const fmss_row mean = mttf_at(text, FMSS_MEAN);
    assert_relative_bounds(&bounds, 0.25, 1, 1e-14);
    assert_int_equal(bounds.status, FMSS_EXACT);
    assert_relative_bounds(&mean, log(2) / 2, log(2), 1e-8);
    assert_relative(reliability(text, 100), exp(-200), 1e-10);
    assert_near(reliability(text, 1e300), 0, 0);
    assert_near(reliability(text, FMSS_STEADY), 0, 0);
}

/* The sum of the mean times to lose one more unit. */
static double group_mttf(size_t n, size_t k, double failure, double repair)
{
    double sum = 0;
    double passage = 0;
    for (size_t down = 0; down <= n - k; down++)
        sum += passage = (1 + (double)down * repair * passage) / ((double)(n - down) * failure);
    return sum;
}

TEST(a_repairable_group_has_its_closed_form)
{
    const struct {
        size_t n, k;
        double failure;
    } groups[] = {{3, 2, 0.1}, {2, 1, 1e-6}, {10, 3, 1e-6}, {2000, 1800, 0.08}};
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        model_text m = {HEAD};
        WRITE(m,
              "  u: {capacity: 1, failure_rate: %g, repair_rate: 1, count: %zu}\n"
              "system: k_of_n(%zu, u)\ndemand: 1\n",
              groups[i].failure, groups[i].n, groups[i].k);
        assert_relative(mttf(m.text), group_mttf(groups[i].n, groups[i].k, groups[i].failure, 1),
                        1e-12);
    }
}

/* Unit i performs 1 + i * apart. */
static model_text listed_units(size_t count, double apart, double failure, double demand)
{
    model_text m = {HEAD};
    for (size_t i = 0; i < count; i++)
        WRITE(m, "  u%zu: {capacity: %.17g, failure_rate: %g, repair_rate: 1}\n", i,
              1 + (double)i * apart, failure);
    for (size_t i = 0; i < count; i++)
        WRITE(m, "%su%zu", i == 0 ? "system: parallel(" : ", ", i);
    WRITE(m, ")\ndemand: %g\n", demand);
    return m;
}

TEST(like_components_are_lumped_and_others_are_solved_by_iteration)
{
    assert_relative(mttf(listed_units(60, 0, 0.1, 30).text), group_mttf(60, 30, 0.1, 1), 1e-12);
    assert_relative(mttf(listed_units(11, 1e-3, 1e-6, 2).text), group_mttf(11, 2, 1e-6, 1), 1e-10);
}

/* Of two units in parallel, by the two roots of its chain. */
static double pair_reliability(double failure, double repair, double time)
{
    const double sum = 3 * failure + repair;
    const double fast = (sum + sqrt(sum * sum - 8 * failure * failure)) / 2;
    const double slow = 2 * failure * failure / fast;
    return (fast * exp(-slow * time) - slow * exp(-fast * time)) / (fast - slow);
}

TEST(a_stiff_pair_keeps_its_digits_at_any_time)
{
    const model_text m = listed_units(2, 0, 1e-6, 1);
    const double times[] = {100, 1e5, 5e11, 1e13};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        const double expected = pair_reliability(1e-6, 1, times[i]);
        assert_near(reliability(m.text, times[i]), expected,
                    1e-15 + 1e-7 * fmin(expected, 1 - expected));
    }
}

TEST(pairs_of_very_different_speeds_multiply_in_series)
{
    enum {
        PAIRS = 6
    };
    model_text m = {HEAD};
    double expected = 1;
    for (size_t i = 0; i < PAIRS; i++) {
        const double repair = pow(30, (double)i);
        WRITE(m, "  u%zu: {capacity: 1, failure_rate: %.17g, repair_rate: %.17g, count: 2}\n", i,
              0.1 * sqrt(repair), repair);
        expected *= pair_reliability(0.1 * sqrt(repair), repair, 5);
    }
    for (size_t i = 0; i < PAIRS; i++)
        WRITE(m, "%smax(u%zu)", i == 0 ? "system: series(" : ", ", i);
    WRITE(m, ")\ndemand: 1\n");
    assert_relative(reliability(m.text, 5), expected, 1e-9);
}

TEST(a_start_in_a_failed_state_counts)
{
    const char *text = HEAD "  u:\n    states: {down: 0, up: 1}\n"
                            "    rates: {up -> down: 2, down -> up: 5}\n"
                            "    initial: {up: [0.6, 0.9], down: [0.2, 0.3]}\n"
                            "system: u\ndemand: 1\n";
    for (size_t nlopt = 0; nlopt < 2; nlopt++) {
        const fmss_row row = only_row(text, (question){.measures = "mttf", .nlopt = nlopt, SHARP});
        assert_bounds(&row, 0.35, 0.4, 1e-9);
    }
    assert_near(reliability(text, 1), 0.7 * exp(-2), 1e-14);
    assert_near(mttf(listed_units(2, 0, 1, 3).text), 0, 0);
    assert_near(reliability(listed_units(2, 0, 1, 3).text, 0), 0, 0);
}

TEST(a_system_that_may_never_fail_has_an_infinite_mttf)
{
    const char *trapped = HEAD "  u:\n    states: {down: 0, safe: 1, new: 2}\n"
                               "    rates: {new -> down: 3, new -> safe: 1}\n"
                               "system: u\ndemand: 1\n";
    const char *touching = HEAD "  u: {capacity: 1, failure_rate: [0, 1, 2], repair_rate: 9}\n"
                                "system: u\ndemand: 1\n";
    assert_true(mttf(trapped) == (double)INFINITY);
    assert_near(reliability(trapped, FMSS_STEADY), 0.25, 1e-15);
    assert_true(mttf(listed_units(2, 0, 1, 0).text) == (double)INFINITY);
    assert_true(mttf_at(trapped, FMSS_MEAN).lower == (double)INFINITY);

    const fmss_row widest = mttf_at(touching, 0);
    const fmss_row mean = mttf_at(touching, FMSS_MEAN);
    assert_true(widest.lower == 0.5 && widest.upper == (double)INFINITY);
    assert_near(mean.lower, log(2), 1e-8);
    assert_true(mean.upper == (double)INFINITY && mean.status == FMSS_ENCLOSED);
}

TEST(states_that_pull_an_unknown_both_ways_are_enclosed)
{
    const char *text = "format: 1\nparameters: {x: [0, 1]}\ncomponents:\n  u:\n"
                       "    states: {down: 0, b: 1.5 - x, a: 0.5 + x}\n    initial: a\n"
                       "    rates: {a -> b: 1, b -> down: 2}\nsystem: u\ndemand: 1.2\n";
    const fmss_row row = mttf_at(text, 0);
    assert_bounds(&row, 0, 1.5, 1e-14);
    assert_int_equal(row.status, FMSS_ENCLOSED);
}

/* Units that never come back unless `more` says so. */
static model_text wearing(const char *hazard, const char *more, const char *system)
{
    model_text m = {HEAD};
    WRITE(m, "  u:\n    states: {down: 0, up: 1}\n    rates:\n      up -> down: %s\n", hazard);
    WRITE(m, "%ssystem: %s\ndemand: 1\n", more, system);
    return m;
}

TEST(a_weibull_unit_has_its_closed_forms)
{
    const double shapes[] = {0.3, 0.5, 1, 1.5, 4};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        model_text hazard = {""};
        WRITE(hazard, "%g / 5 * (age / 5)^(%g - 1)", shapes[i], shapes[i]);
        const model_text m = wearing(hazard.text, "", "u");
        assert_relative(reliability(m.text, 7), exp(-pow(1.4, shapes[i])), 1e-8);
        assert_relative(mttf(m.text), 5 * tgamma(1 + 1 / shapes[i]), 1e-8);
    }
    assert_refused(wearing("0.1 * age^-0.5", "    maintenance: {every: 1}\n", "u").text,
                   "frequency",
                   "not finite at age 0, as with a Weibull shape below 1; ask for times between");
}

TEST(a_brief_hazard_is_not_stepped_over)
{
    const model_text burst = wearing("if(t < 400, 0, if(t < 400.5, 2, 0))", "", "u");
    const model_text bell = wearing("exp(-(t - 400)^2)", "", "u");
    assert_relative(reliability(burst.text, 1000), exp(-1), 1e-8);
    assert_relative(reliability(bell.text, 1000), exp(-tgamma(0.5)), 1e-8);
    assert_true(mttf(burst.text) == (double)INFINITY);
    assert_refused(wearing("1 / (1 + t)^2", "", "u").text, "mttf", "out of reach");
}

TEST(maintenance_renews_a_pair)
{
    const char *renewed = "    count: 2\n    maintenance: {every: 2, moves: {down: up}}\n";
    const double rates[] = {0.3, 1e-7};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        model_text hazard = {""};
        WRITE(hazard, "%g", rates[i]);
        const model_text m = wearing(hazard.text, renewed, "max(u)");
        const double lost = -expm1(-2 * rates[i]);
        const double lived = (2 * lost + expm1(-4 * rates[i]) / 2) / rates[i];
        assert_relative(mttf(m.text), lived / (lost * lost), 1e-9);
        assert_relative(reliability(m.text, 6), pow(1 - lost * lost, 3), 1e-12);
    }

    const model_text ageing = wearing("age / 2", renewed, "min(u)");
    const model_text by_the_clock = wearing("t / 2", renewed, "min(u)");
    assert_relative(reliability(ageing.text, 5), exp(-4.5), 1e-8);
    assert_relative(mttf(ageing.text), sqrt(M_PI / 2) * erf(sqrt(2)) / -expm1(-2), 1e-8);
    assert_relative(mttf(by_the_clock.text), sqrt(M_PI / 2), 1e-8);
}

TEST(maintenance_moves_each_unit_by_chance_and_all_at_once)
{
    const model_text risky = wearing(
        "0", "    count: 3\n    maintenance: {every: 1, moves: {up: {down: 0.2}, down: up}}\n",
        "max(u)");
    const double all = 0.2 * 0.2 * 0.2;
    assert_relative(reliability(risky.text, 0.99), 1.0, 1e-15);
    assert_relative(reliability(risky.text, 1), 1 - all, 1e-14);
    assert_relative(reliability(risky.text, 2), 1 - all - 0.8 * 0.8 * 0.8 * all, 1e-14);
}

TEST(what_cannot_be_followed_is_refused)
{
    assert_refused(HEAD "  u: {capacity: 1, unavailability: 0.1}\nsystem: u\ndemand: 1\n", "mttf",
                   "\"u\" has only probabilities");
    assert_refused(listed_units(18, 1e-3, 0.1, 1).text, "reliability",
                   "has 262143 working states, past the limit of 200000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        by_both_routes(the_smart_grid_has_its_reference_values),
        cmocka_unit_test(a_two_state_unit_lives_exponentially),
        cmocka_unit_test(a_repairable_group_has_its_closed_form),
        cmocka_unit_test(like_components_are_lumped_and_others_are_solved_by_iteration),
        cmocka_unit_test(a_stiff_pair_keeps_its_digits_at_any_time),
        cmocka_unit_test(pairs_of_very_different_speeds_multiply_in_series),
        cmocka_unit_test(a_start_in_a_failed_state_counts),
        cmocka_unit_test(a_system_that_may_never_fail_has_an_infinite_mttf),
        cmocka_unit_test(states_that_pull_an_unknown_both_ways_are_enclosed),
        cmocka_unit_test(a_weibull_unit_has_its_closed_forms),
        cmocka_unit_test(a_brief_hazard_is_not_stepped_over),
        cmocka_unit_test(maintenance_renews_a_pair),
        cmocka_unit_test(maintenance_moves_each_unit_by_chance_and_all_at_once),
        cmocka_unit_test(what_cannot_be_followed_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
