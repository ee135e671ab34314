/* `simulation` of calendars, windows, production and differences, against closed forms and the
 * exact routes. */
#include <math.h>

#include "base/hash.h"
#include "tests/support/seeds.h"
#include "tests/support/simulated.h"

#define MODEL "format: 1\n"
#define PEAK .alphas = NUMBERS(1)

static void check_rows(const char *text, question asked, number_list expected, double most_error)
{
    fmss_results *results = solve_text(text, asked);
    assert_int_equal(fmss_results_row_count(results), expected.count);
    for (size_t i = 0; i < expected.count; i++)
        check_covers(fmss_results_row(results, i), expected.values[i], expected.values[i],
                     most_error);
    fmss_results_free(results);
}

/* ---- Calendars ------------------------------------------------------------------------------- */

static const char STAGGERED[] =
    MODEL "components:\n"
          "  a:\n"
          "    count: 2\n"
          "    states: {down: 0, worn: 1, up: 2}\n"
          "    rates: {up -> worn: 0.4 * age, worn -> down: 0.5}\n"
          "    maintenance:\n"
          "      - {every: 2, first: 1, renews: false, duration: 0.5, moves: {down: worn}}\n"
          "      - {every: 4, first: 3, duration: 0.25, moves: {worn: {up: [0.3, 0.9]}}}\n"
          "  b: {capacity: 1, maintenance: {every: 3, first: 0, duration: 1}}\n"
          "system: parallel(a, b)\ndemand: 3\n";

TEST(tasks_stops_and_fuzzy_shares_are_those_of_the_chain)
{
    check_like_extension(STAGGERED,
                         (question){"performance", .times = NUMBERS(0.5, 1, 1.5, 2.9, 3.5, 8),
                                    .alphas = NUMBERS(0), .samples = 1500});
    check_like_extension(STAGGERED,
                         (question){"mean_unavailability,mean_performance,production_availability",
                                    .times = NUMBERS(2.5, 7, FMSS_STEADY), .alphas = NUMBERS(0),
                                    .samples = 200, .window = 2.5});
}

static double drawn(uint64_t seed, uint64_t *count, double step, double most)
{
    return step * floor(hash_fraction(seed, ++*count) * (most / step + 1));
}

static const char *draw_tasks(uint64_t seed, uint64_t *count, char out[static 256])
{
    double x[6];
    for (size_t i = 0; i < COUNT_OF(x); i++)
        x[i] = drawn(seed, count, 0.5, i < 2 ? 3 : 1);
    (void)snprintf(out, 256,
                   "[{every: 2, first: %g, duration: %g, moves: {down: {up: %g}}},"
                   " {every: 3, first: %g, duration: %g, moves: {up: {down: %g}}}]",
                   x[0], x[2], x[3], x[1], x[4], x[5] / 2);
    return out;
}

TEST(maintained_groups_are_their_joint_chains)
{
    const seed_range seeds = seeds_for(3);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        char text[1280];
        char tasks[2][256];
        uint64_t count = 0;
        const char *pump = draw_tasks(seed, &count, tasks[0]);
        (void)snprintf(
            text, sizeof text,
            MODEL "crews: {fitter: {count: 1, order: %s}}\n"
                  "stores: {seals: {stock: 1, lead_time: 2}}\n"
                  "components:\n"
                  "  pump: {count: 2, mttf: 2, mttr: 1, crew: fitter, spare: seals, beta: 0.3,\n"
                  "         standby: {running: 2 - motor, start_failure: 0.3, dormant: 0.5},\n"
                  "         maintenance: %s}\n"
                  "  motor: {mttf: 3, mttr: 1, crew: fitter, maintenance: %s}\n"
                  "common_causes: {flood: {members: [pump, motor], rate: 0.3}}\n"
                  "system: parallel(pump) + 3 * motor\ndemand: 2\n",
            seed % 2 == 0 ? "shared" : "priority", pump, draw_tasks(seed, &count, tasks[1]));
        check_like_extension(text, (question){"performance", .times = NUMBERS(0, 1.25, 3, 5.75),
                                              PEAK, .samples = 2000, .seed = seed});
        check_like_extension(text,
                             (question){"mean_performance", PEAK, .samples = 100, .seed = seed});
    }
}

/* The life runs for 2, stands for 3, and so ends between 12 and 14. */
TEST(a_drawn_time_stands_still_in_a_stop)
{
    static const char STOPPED[] =
        MODEL "components:\n"
              "  a:\n"
              "    states: {down: 0, up: 1}\n"
              "    rates: {up -> down: 'after(uniform(9, 11))'}\n"
              "    maintenance: {every: 100, first: 2, duration: 3, renews: no}\n"
              "system: a\ndemand: 1\n";
    check_rows(STOPPED, SIMULATED(.times = NUMBERS(4, 12.5), PEAK, .samples = 2000),
               NUMBERS(0, 0.75), 0.011);
    check_rows(
        STOPPED,
        SIMULATED(.measures = "mean_availability", .times = NUMBERS(20), PEAK, .samples = 500),
        NUMBERS(0.5), 0.002);
}

/* Its own time passes for 3 in each 4, and in that it is up for 5 in each 6. */
TEST(the_long_run_of_drawn_times_is_over_whole_periods)
{
    check_rows(MODEL "components:\n"
                     "  a: {life: 'uniform(4, 6)', repair_time: 'uniform(0.5, 1.5)',\n"
                     "      maintenance: {every: 4, first: 50, duration: 1, renews: no}}\n"
                     "system: a\ndemand: 1\n",
               SIMULATED(.measures = "mean_availability", PEAK, .samples = 200), NUMBERS(0.625),
               0.0005);
}

/* ---- Production ------------------------------------------------------------------------------ */

/* Of a mean demand of 2, a mean of 0.8 (1 + 2) / 2 is delivered. */
static const char SWINGING[] =
    MODEL "components:\n"
          "  a: {capacity: 2, mttf: 4, mttr: 1}\n"
          "  load: {states: {low: 1, high: 3}, rates: {low -> high: 0.1, high -> low: 0.1}}\n"
          "system: a\ndemand: load\n";

TEST(production_against_a_random_demand_is_a_ratio_of_means)
{
    const off_by off = errors_over_seeds(
        SWINGING, (question){"production_availability", PEAK, .samples = 40}, 0.6);
    assert_near(off.mean, 0, 0.45);
    assert_near(off.size, 1, 0.3);

    /* The mean of each history's own ratio would be (1 + log(2)) / 2. */
    check_rows(MODEL "variables: {load: 'uniform(0, 4)'}\nsystem: 2\ndemand: load\n",
               (question){"production_availability", .times = NUMBERS(1), PEAK, .samples = 4000},
               NUMBERS(0.75), 0.004);
}

/* The share is 3 / (1 + high), whose mean over the levels has a logarithm. */
TEST(a_fuzzy_demand_is_one_value_above_and_below)
{
    fmss_results *results =
        solve_text(MODEL "components: {load: {states: [1, [2, 2, 8]], probabilities: [0.5, 0.5]}}\n"
                         "system: 2\ndemand: load\n",
                   SIMULATED(.measures = "production_availability", .times = NUMBERS(1),
                             .alphas = NUMBERS(0, FMSS_MEAN), .samples = 2000));
    check_covers(fmss_results_row(results, 0), 3.0 / 9, 1, 0.01);
    check_covers(fmss_results_row(results, 1), log(3) / 2, 1, 0.01);
    fmss_results_free(results);
}

TEST(a_state_delivers_its_mean_over_a_demand_table)
{
    fmss_results *exact =
        solve_file(EXAMPLES "rts79.yaml", (question){"production_availability", "extension", PEAK});
    fmss_results *found =
        solve_file(EXAMPLES "rts79.yaml",
                   SIMULATED(.measures = "production_availability", PEAK, .samples = 100));
    const double share = fmss_results_row(exact, 0)->lower;
    check_covers(fmss_results_row(found, 0), share, share, 0.2 * (1 - share));
    fmss_results_free(exact);
    fmss_results_free(found);
}

/* ---- Quantiles ------------------------------------------------------------------------------- */

static const char UNREPAIRED[] =
    MODEL "components: {a: {states: {down: 0, up: 1}, rates: {up -> down: [0.05, 0.1, 0.2]}}}\n"
          "system: a\ndemand: 1\n";

static double quantile_of_share(double rate, double chance, double start, double end)
{
    return fmin(fmax((-log1p(-chance) / rate - start) / (end - start), 0), 1);
}

TEST(a_unit_that_is_never_repaired_has_the_quantiles_of_its_life)
{
    fmss_results *results =
        solve_text(UNREPAIRED, (question){"production_quantile", .times = NUMBERS(10, 15),
                                          .alphas = NUMBERS(0), .samples = 4000, .window = 10});
    assert_int_equal(fmss_results_row_count(results), 6);
    for (size_t i = 0; i < 6; i++) {
        const fmss_row *row = fmss_results_row(results, i);
        assert_string_equal(row->method, "simulation");
        check_covers(row, quantile_of_share(0.2, row->at, row->time - 10, row->time),
                     quantile_of_share(0.05, row->at, row->time - 10, row->time), 0.05);
    }
    assert_bounds(find_row_at(results, "production_quantile", "system", NULL, 10, 0, 0.9), 1, 1, 0);
    fmss_results_free(results);
}

/* The atom at 1 begins at the chance 0.632. An error is rather too large than too small. */
TEST(the_error_of_a_quantile_covers_also_beside_an_atom)
{
    static const double CHANCES[] = {0.1, 0.5, 0.62, 0.645};
    for (size_t i = 0; i < COUNT_OF(CHANCES); i++) {
        const off_by off =
            errors_over_seeds(UNREPAIRED,
                              (question){"production_quantile", .times = NUMBERS(10), PEAK,
                                         .at = NUMBERS(CHANCES[i]), .samples = 1000},
                              quantile_of_share(0.1, CHANCES[i], 0, 10));
        assert_near(off.mean, 0, 0.45);
        assert_near(off.size, 0.6, i < 2 ? 0.45 : 0.5);
    }
}

/* Only the first few hundred histories are kept. */
TEST(many_windows_count_the_histories_that_they_cannot_keep)
{
    enum {
        WINDOWS = 4000
    };
    static double times[WINDOWS];
    for (size_t i = 0; i < WINDOWS; i++)
        times[i] = 10 + 0.001 * (double)i;
    question asked = {"production_quantile", .times = {WINDOWS, times}, PEAK, .samples = 600};
    fmss_results *many = solve_text(UNREPAIRED, asked);
    asked.times.count = 1;
    fmss_results *one = solve_text(UNREPAIRED, asked);
    for (size_t i = 0; i < 3; i++) {
        const fmss_row *kept = fmss_results_row(one, i);
        const fmss_row *counted = fmss_results_row(many, i);
        assert_bounds(counted, kept->lower, kept->upper, kept->error / 2);
        assert_near(counted->error, 1.3 * kept->error, 0.31 * kept->error);
    }
    fmss_results_free(many);
    fmss_results_free(one);
}

/* One window in three has the stop. */
TEST(a_steady_window_is_any_of_those_that_follow_on)
{
    fmss_results *results = solve_text(
        MODEL "components: {a: {capacity: 1, maintenance: {every: 0.3, duration: 0.02}}}\n"
              "system: a\ndemand: 1\n",
        (question){"production_quantile", PEAK, .at = NUMBERS(0.01, 0.28, 0.39), .samples = 3000,
                   .window = 0.1});
    for (size_t i = 0; i < 3; i++)
        assert_bounds(fmss_results_row(results, i), i < 2 ? 0.8 : 1, i < 2 ? 0.8 : 1, 0);
    fmss_results_free(results);
}

TEST(a_quantile_with_no_meaning_is_refused)
{
    question asked = {.measures = "production_quantile"};
    check_solve_refused(UNREPAIRED, asked, "needs a --time, a --window", 0);
    asked.times = NUMBERS(1);
    asked.at = NUMBERS(90);
    check_solve_refused(UNREPAIRED, asked, "between 0 and 1", 0);
    asked.methods = "extension";
    check_solve_refused(UNREPAIRED, asked, "only simulation does", 3);
}

/* ---- Differences ----------------------------------------------------------------------------- */

static const char CHANGED[] =
    MODEL "parameters: {fitters: 1, life: [4, 5, 8]}\n"
          "crews: {fitter: fitters}\n"
          "components:\n"
          "  a: {count: 3, mttf: life, mttr: 1, crew: fitter}\n"
          "  b: {capacity: 2, mttf: 10, mttr: [4, 5, 7]}\n"
          "  c: {capacity: 2, mttf: 50, mttr: 0.5}\n"
          "system: series(parallel(a), b, c)\ndemand: 2\n"
          "scenarios: {crews: {set: {fitters: 2}}, quick: {set: {c.mttr: 0.25}}}\n";

TEST(a_difference_is_that_of_the_exact_route)
{
    check_like_extension(CHANGED,
                         (question){"production_availability", .times = NUMBERS(20, FMSS_STEADY),
                                    .alphas = NUMBERS(0), .samples = 300, .differences = "crews"});
    check_coverage(CHANGED, (question){"mean_availability", .times = NUMBERS(50), PEAK,
                                       .samples = 200, .differences = "quick"});
}

TEST(the_two_cases_stay_in_step_where_the_change_does_not_reach)
{
    question asked = SIMULATED(.measures = "production_availability", PEAK, .samples = 100);
    fmss_results *alone = solve_text(CHANGED, asked);
    asked.differences = "quick";
    fmss_results *paired = solve_text(CHANGED, asked);
    assert_true(fmss_results_row(paired, 0)->error < fmss_results_row(alone, 0)->error / 10);
    fmss_results_free(alone);
    fmss_results_free(paired);
}

/* The unit is up for 9 in each 9 + mttr. */
TEST(a_difference_that_needs_simulation_turns_to_it)
{
    fmss_results *results =
        solve_text(MODEL "crews: {fitter: 1}\n"
                         "components:\n"
                         "  a: {life: 'gamma(3, 3)', mttr: 1, crew: fitter}\n"
                         "  b: {mttf: 1e9, mttr: 1, crew: fitter}\n"
                         "system: series(a, b)\ndemand: 1\n"
                         "scenarios: {slow: {set: {a.mttr: 3}}}\n",
                   (question){.times = NUMBERS(200), PEAK, .samples = 1500, .differences = "slow"});
    assert_true(has_warning(results, "estimated by simulation"));
    check_covers(fmss_results_row(results, 0), -0.15, -0.15, 0.02);
    fmss_results_free(results);
}

#define WORN(renews)                                                                               \
    "format: 1\ncomponents: {c: {count: 3, life: 'weibull(2, 2)', mttr: 1, maintenance: {every: "  \
    "1" renews "}}}\nsystem: series(c)\ndemand: 1\n"

TEST(a_task_renews_a_drawn_life_unless_it_says_not)
{
    static const struct {
        const char *text;
        double hazard; /* Of each unit, summed up to 2.5. */
    } CASES[] = {
        {WORN(", renews: yes"), 0.5625}, {WORN(", renews: no"), 1.5625}, {WORN(""), 0.5625}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        fmss_results *results =
            solve_text(CASES[i].text, SIMULATED(.measures = "reliability", .times = NUMBERS(2.5),
                                                .alphas = NUMBERS(1), .samples = 10000));
        const double truth = exp(-3 * CASES[i].hazard);
        check_covers(fmss_results_row(results, 0), truth, truth, 0.01);
        fmss_results_free(results);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tasks_stops_and_fuzzy_shares_are_those_of_the_chain),
        cmocka_unit_test(maintained_groups_are_their_joint_chains),
        cmocka_unit_test(a_drawn_time_stands_still_in_a_stop),
        cmocka_unit_test(a_task_renews_a_drawn_life_unless_it_says_not),
        cmocka_unit_test(the_long_run_of_drawn_times_is_over_whole_periods),
        cmocka_unit_test(production_against_a_random_demand_is_a_ratio_of_means),
        cmocka_unit_test(a_fuzzy_demand_is_one_value_above_and_below),
        cmocka_unit_test(a_state_delivers_its_mean_over_a_demand_table),
        cmocka_unit_test(a_unit_that_is_never_repaired_has_the_quantiles_of_its_life),
        cmocka_unit_test(the_error_of_a_quantile_covers_also_beside_an_atom),
        cmocka_unit_test(many_windows_count_the_histories_that_they_cannot_keep),
        cmocka_unit_test(a_steady_window_is_any_of_those_that_follow_on),
        cmocka_unit_test(a_quantile_with_no_meaning_is_refused),
        cmocka_unit_test(a_difference_is_that_of_the_exact_route),
        cmocka_unit_test(the_two_cases_stay_in_step_where_the_change_does_not_reach),
        cmocka_unit_test(a_difference_that_needs_simulation_turns_to_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
