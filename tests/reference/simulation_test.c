/* `simulation` against closed forms, the examples' known values and the exact routes. */
#include <math.h>
#include <string.h>

#include "fuzzy/duration.h"
#include "tests/support/simulated.h"

#define MODEL "format: 1\n"

static void check_value(const char *text, const char *measure, double time, double expected,
                        double most_error)
{
    fmss_results *results = solve_text(
        text, SIMULATED(.measures = measure, .times = NUMBERS(time), .alphas = NUMBERS(1),
                        .samples = time == FMSS_STEADY ? 1000 : 8000));
    check_covers(fmss_results_row(results, 0), expected, expected, most_error);
    fmss_results_free(results);
}

/* ---- Known values ---------------------------------------------------------------------------- */

TEST(the_examples_have_their_known_bounds)
{
    static const struct {
        const char *path, *measure;
        double time, lower, upper;
        uint64_t samples;
    } KNOWN[] = {
        {EXAMPLES "standby-pumps.yaml", "unavailability", FMSS_STEADY, 0.0033535539, 0.068835672,
         200},
        {EXAMPLES "standby-pumps.yaml", "reliability", 2000, 0.34026126, 0.39969025, 8000},
        {EXAMPLES "load-sharing.yaml", "unavailability", FMSS_STEADY, 2.4290413e-5, 0.0066755674,
         400},
        {EXAMPLES "gas-plant.yaml", "availability", FMSS_STEADY, 0.87254844, 0.99349875, 60},
        {EXAMPLES "seal.yaml", "unavailability", FMSS_STEADY, 0.0060629928, 0.0090670027, 200},
    };
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++) {
        fmss_results *results = solve_file(
            KNOWN[i].path, SIMULATED(.measures = KNOWN[i].measure, .times = NUMBERS(KNOWN[i].time),
                                     .alphas = NUMBERS(0), .samples = KNOWN[i].samples));
        check_covers(fmss_results_row(results, 0), KNOWN[i].lower, KNOWN[i].upper,
                     0.05 * KNOWN[i].upper);
        fmss_results_free(results);
    }
}

/* Each unit's clock stands still while it waits, so the system lasts for the sum of the lives. */
TEST(a_cold_standby_lasts_as_long_as_its_units_together)
{
    static const char COLD[] =
        MODEL "components:\n"
              "  a: {count: 3, states: {down: 0, up: 1}, standby: {running: 1},\n"
              "      rates: {up -> down: 'after(gamma(2, 5))'}}\n"
              "system: parallel(a)\ndemand: 1\n";
    double survival = 0;
    for (int k = 0; k < 6; k++)
        survival += exp(-5) * pow(5, k) / tgamma(k + 1);
    check_value(COLD, "mttf", FMSS_STEADY, 30, 0.5);
    check_value(COLD, "reliability", 25, survival, 0.01);
    check_value(COLD, "frequency", 25, exp(-5) * pow(5, 5) / tgamma(6) / 5, 0.002);
}

/* The waiting unit has used half of 10 when it starts, and so runs for 5 more. */
TEST(a_dormant_clock_runs_at_its_pace)
{
    check_value(MODEL
                "components:\n"
                "  a: {count: 2, states: {down: 0, up: 1}, standby: {running: 1, dormant: 0.5},\n"
                "      rates: {up -> down: 'after(uniform(9, 11))'}}\n"
                "system: parallel(a)\ndemand: 1\n",
                "mttf", FMSS_STEADY, 15, 0.03);
}

/* Under a shared crew the steady state depends on the mean times alone: n units are in repair with
 * a weight of 4! / (4 - n)! 0.2^n. */
TEST(a_shared_crew_is_insensitive_to_the_distributions)
{
    static const char QUEUE[] =
        MODEL "crews: {fitter: 1}\n"
              "components:\n"
              "  a: {count: 4, life: 'gamma(2, 5)', repair_time: 'uniform(1, 3)', crew: fitter}\n"
              "system: parallel(a)\ndemand: 3\n";
    const double sum = 1 + 0.8 + 0.48 + 0.192 + 0.0384;
    check_value(QUEUE, "availability", FMSS_STEADY, 1.8 / sum, 0.003);
    check_value(QUEUE, "frequency", FMSS_STEADY, 0.8 / sum * 0.3, 0.001);
}

TEST(the_first_clock_to_ring_wins)
{
    check_value(
        MODEL
        "components:\n"
        "  a:\n"
        "    states: {down: 0, up: 1, worn: 0.5}\n"
        "    rates: {up -> worn: 'after(uniform(0, 2))', up -> down: 'after(uniform(0, 4))'}\n"
        "system: a\ndemand: 0.5\n",
        "availability", FMSS_STEADY, 0.75, 0.02);
}

TEST(times_that_hardly_vary_leave_no_bias)
{
    fmss_results *results =
        solve_text(MODEL "components:\n"
                         "  seal:\n"
                         "    life: normal(8760, 1)\n"
                         "    repair_time: normal(24, 0.01)\n"
                         "system: seal\ndemand: 1\n",
                   SIMULATED(.measures = "unavailability", .alphas = NUMBERS(1), .samples = 60));
    check_covers(fmss_results_row(results, 0), 24.0 / 8784, 24.0 / 8784, 1e-6);
    fmss_results_free(results);
}

/* They set the warm-up. A few hundred draws would show next to nothing of a long tail. */
TEST(the_moments_of_a_time_are_those_of_its_tail)
{
    static const random_time TIMES[] = {
        {DISTRIBUTION_UNIFORM, 1, 4},     {DISTRIBUTION_NORMAL, 1, 2},
        {DISTRIBUTION_LOGNORMAL, 1, 3},   {DISTRIBUTION_BETA, 0.5, 2},
        {DISTRIBUTION_WEIBULL, 100, 0.2}, {DISTRIBUTION_GAMMA, 0.3, 5}};
    const double step = 0.005;
    for (size_t i = 0; i < sizeof TIMES / sizeof *TIMES; i++) {
        const time_moments found = duration_moments(TIMES[i]);
        double mean = 0;
        double square = 0;
        for (int k = -4000; k < 9000; k++) {
            const double x = exp(k * step);
            const double part = duration_tail(TIMES[i], UPPER, x) * x * step;
            mean += part;
            square += 2 * x * part;
        }
        assert_near(found.mean / mean, 1, 1e-3);
        assert_near(found.spread / (square / (mean * mean) - 1), 1, 1e-3);
    }
}

TEST(a_slow_way_out_is_waited_for)
{
    check_value(MODEL
                "components:\n"
                "  a:\n"
                "    states: {lost: 0, down: 0, up: 1, spare: 0.5}\n"
                "    rates: {up -> down: 1, down -> up: 9, up -> lost: 0.3, up -> spare: 0.1}\n"
                "system: a\ndemand: 0.5\n",
                "availability", FMSS_STEADY, 0.25, 0.02);
}

/* ---- The exact routes ------------------------------------------------------------------------ */

static const char PLANT[] = MODEL
    "crews: {fitter: {count: 1, order: priority}}\n"
    "stores: {seals: {stock: 1, lead_time: [1, 2]}}\n"
    "components:\n"
    "  pump: {count: 2, capacity: [2, 3], mttf: [4, 6], mttr: 0.5, crew: fitter, spare: seals,\n"
    "         standby: {running: 1, start_failure: [0.1, 0.4]}}\n"
    "  motor: {capacity: 3, mttf: 9, mttr: [0.5, 1], crew: fitter}\n"
    "common_causes: {flood: {members: [pump, motor], rate: [0.01, 0.1]}}\n"
    "system: series(parallel(pump), motor)\n"
    "demand: 2\n";

TEST(every_measure_of_a_group_is_that_of_its_chain)
{
    check_like_extension(PLANT,
                         (question){"unavailability,deficiency,mean_performance,reliability,mttf",
                                    .times = NUMBERS(6, 1), .alphas = NUMBERS(0), .samples = 1500});
    check_like_extension(PLANT,
                         (question){"adequacy_cdf", .times = NUMBERS(FMSS_STEADY),
                                    .alphas = NUMBERS(0), .at = NUMBERS(0.5, -1), .samples = 100});
}

TEST(hazards_and_maintenance_are_those_of_the_chain)
{
    static const char WEARING[] =
        MODEL "components:\n"
              "  a: {count: 2, capacity: 1, failure_rate: 0.3 * age^-0.7, repair_rate: 'if(t > 2, "
              "3, 0.5)',\n"
              "      maintenance: {every: 1.5, moves: {down: up}}}\n"
              "  b: {capacity: 1, failure_rate: t * t / 4, repair_rate: 1}\n"
              "system: parallel(a, b)\ndemand: 2\n";
    check_like_extension(WEARING, (question){"availability,frequency,reliability",
                                             .times = NUMBERS(0.1, 1.6, 3.1), .alphas = NUMBERS(1),
                                             .samples = 1000});
    check_solve_refused(WEARING,
                        SIMULATED(.measures = "frequency", .times = NUMBERS(1.5), .samples = 100),
                        "not finite at age 0", 6);
}

TEST(a_ranking_of_many_units_is_that_of_the_circuit)
{
    check_like_extension(
        MODEL "components:\n"
              "  a: {count: 40, capacity: 2, mttf: 9, mttr: 1}\n"
              "  b: {count: 10, states: [0, 1, 3], probabilities: [0.2, 0.3, 0.5]}\n"
              "system: k_of_n(42, a, b)\ndemand: 1\n",
        (question){"performance", .times = NUMBERS(2), .alphas = NUMBERS(1), .samples = 2000});
}

TEST(a_demand_table_and_variables_are_drawn)
{
    fmss_results *results = solve_file(
        EXAMPLES "rts79.yaml", SIMULATED(.measures = "lole", .alphas = NUMBERS(1), .samples = 500));
    check_covers(fmss_results_row(results, 0), 9.394175, 9.394175, 3);
    fmss_results_free(results);

    /* The greatest of x (4 - x) lies inside the cut, and is 4. */
    results = solve_text(MODEL "parameters: {x: [1, 3]}\n"
                               "variables: {load: 'uniform(0, 5)'}\n"
                               "components: {a: {capacity: x * (4 - x), mttf: 4, mttr: 1}}\n"
                               "system: a\ndemand: load\n",
                         SIMULATED(.alphas = NUMBERS(0), .samples = 2000));
    check_covers(fmss_results_row(results, 0), 0.48, 0.64, 0.015);
    fmss_results_free(results);
}

TEST(the_arguments_of_a_variable_are_one_point_for_all_histories)
{
    fmss_results *results = solve_text(MODEL "variables: {x: 'normal([1, 3], [2, 3])'}\n"
                                             "system: x\ndemand: 0\n",
                                       SIMULATED(.alphas = NUMBERS(0), .samples = 8000));
    check_covers(fmss_results_row(results, 0), 0.63056, 0.93319, 0.007);
    fmss_results_free(results);

    results = solve_text(MODEL "parameters: {m: [1, 3]}\nvariables: {x: 'normal(m, 1)'}\n"
                               "system: x\ndemand: m\n",
                         SIMULATED(.alphas = NUMBERS(0), .samples = 8000));
    check_covers(fmss_results_row(results, 0), 0.5, 0.5, 0.007);
    fmss_results_free(results);
}

/* ---- Witnesses ------------------------------------------------------------------------------- */

static void check_witness(const fmss_results *results, const char *name, double lower, double upper)
{
    const fmss_witness *found = find_witness(fmss_results_row(results, 0), name);
    assert_non_null(found);
    assert_near(found->at_lower, lower, 0);
    assert_near(found->at_upper, upper, 0);
}

/* Failing together is bad for a redundant pair, and good for a pair that needs both. */
TEST(a_common_share_goes_to_the_end_that_the_structure_asks_for)
{
    for (int needed = 1; needed <= 2; needed++) {
        char text[256];
        (void)snprintf(text, sizeof text,
                       MODEL "parameters: {share: [0.1, 0.6]}\n"
                             "components: {a: {count: 2, mttf: 5, mttr: 1, beta: share}}\n"
                             "system: parallel(a)\ndemand: %d\n",
                       needed);
        fmss_results *results =
            solve_text(text, SIMULATED(.alphas = NUMBERS(0), .samples = 300, .explain = true));
        check_witness(results, "share", needed == 1 ? 0.6 : 0.1, needed == 1 ? 0.1 : 0.6);
        fmss_results_free(results);
    }
}

/* No histories are needed to place these, however rare their events. */
TEST(what_only_a_tie_has_goes_to_its_end)
{
    fmss_results *results = solve_file(
        EXAMPLES "data-centre.yaml",
        SIMULATED(.times = NUMBERS(100), .alphas = NUMBERS(0), .samples = 50, .explain = true));
    check_witness(results, "no_start", 0.03, 0.005);
    check_witness(results, "floods", 0.000004, 0.0000002);
    fmss_results_free(results);
}

TEST(a_search_finds_a_bound_inside_a_cut_and_overturns_a_presumption)
{
    const question asked = {.times = NUMBERS(FMSS_STEADY), .alphas = NUMBERS(0), .samples = 400};
    check_like_extension(
        MODEL
        "parameters: {x: [1, 3]}\n"
        "crews: {fitter: 1}\n"
        "components: {a: {count: 2, failure_rate: x * (4 - x), repair_rate: 9, crew: fitter}}\n"
        "system: parallel(a)\ndemand: 1\n",
        asked);

    /* The more often the heater is out, the less the pump wears. */
    check_like_extension(MODEL "components:\n"
                               "  heater: {capacity: 0.1, failure_rate: [0.2, 3], repair_rate: 1}\n"
                               "  pump: {failure_rate: 0.1 + 20 * heater, repair_rate: 2}\n"
                               "system: heater + pump\ndemand: 1\n",
                         asked);
}

/* ---- Errors ---------------------------------------------------------------------------------- */

/* A worn unit is safe from the common share of the other mode, which no cheaper model shows. */
TEST(a_small_gain_overturns_a_presumption_at_a_second_look)
{
    for (uint64_t seed = 1; seed <= 3; seed++)
        check_like_extension(
            MODEL "components:\n"
                  "  b:\n"
                  "    count: 3\n"
                  "    capacity: 2\n"
                  "    beta: 0.5\n"
                  "    modes:\n"
                  "      dead: {mttf: 30, mttr: 2}\n"
                  "      worn: {mttf: [3, 16], mttr: 2, capacity: 1}\n"
                  "system: parallel(b)\ndemand: 2\n",
            (question){
                .measures = "unavailability", .alphas = NUMBERS(0), .samples = 1000, .seed = seed});
}

TEST(the_errors_cover_as_often_as_they_should)
{
    static const char QUEUE[] =
        MODEL "crews: {fitter: 1}\n"
              "components: {a: {count: 4, mttf: 5, mttr: 1, crew: fitter}}\n"
              "system: parallel(a)\ndemand: 3\n";
    check_coverage(QUEUE, (question){.alphas = NUMBERS(1), .samples = 50});
    check_coverage(QUEUE, (question){"mttf", .alphas = NUMBERS(1), .samples = 200});
    check_coverage(QUEUE, (question){"mean_availability", .times = NUMBERS(10),
                                     .alphas = NUMBERS(1), .samples = 300});
    check_coverage(MODEL "components: {a: {capacity: [1, 3, 4], mttf: [2, 5, 6], mttr: 1}}\n"
                         "system: a\ndemand: 1.7\n",
                   (question){.times = NUMBERS(3), .alphas = NUMBERS(FMSS_MEAN), .samples = 2000});
}

TEST(no_failure_seen_is_no_certainty)
{
    fmss_results *results =
        solve_text(MODEL "components: {a: {mttf: 1e12, mttr: 1}}\nsystem: a\ndemand: 1\n",
                   SIMULATED(.measures = "unavailability,reliability,frequency",
                             .times = NUMBERS(10), .alphas = NUMBERS(1), .samples = 100));
    assert_near(fmss_results_row(results, 0)->error, 0.01, 1e-15);
    assert_near(fmss_results_row(results, 1)->error, 0.01, 1e-15);
    assert_true(fmss_results_row(results, 2)->error > 0);
    assert_true(has_warning(results, "all 100 histories gave the same"));
    fmss_results_free(results);
}

TEST(a_system_that_may_never_fail_has_no_finite_life)
{
    static const char *const TEXTS[] = {
        MODEL "components: {a: {mttf: 1, mttr: 1}}\nsystem: a\ndemand: 0\n",
        MODEL "components: {a: {states: {down: 0, safe: 1, up: 2}, rates: {up -> down: 1, up -> "
              "safe: 1}}}\n"
              "system: a\ndemand: 1\n"};
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        fmss_results *results = solve_text(
            TEXTS[i], SIMULATED(.measures = "mttf", .alphas = NUMBERS(1), .samples = 50));
        assert_true(isinf(fmss_results_row(results, 0)->lower));
        fmss_results_free(results);
    }
}

/* ---- What changes no row --------------------------------------------------------------------- */

static void check_same(const fmss_row *a, const fmss_row *b)
{
    assert_bounds(a, b->lower, b->upper, 0);
    assert_near(a->error, b->error, 0);
}

TEST(a_row_depends_on_the_seed_but_not_on_threads_or_other_levels)
{
    question asked = SIMULATED(.times = NUMBERS(2, 4), .alphas = NUMBERS(0.5, FMSS_MEAN),
                               .samples = 300, .threads = 1);
    fmss_results *alone = solve_text(PLANT, asked);
    asked.threads = 3;
    fmss_results *shared = solve_text(PLANT, asked);
    for (size_t i = 0; i < 4; i++)
        check_same(fmss_results_row(alone, i), fmss_results_row(shared, i));
    asked.alphas.count = 1;
    fmss_results *fewer = solve_text(PLANT, asked);
    check_same(fmss_results_row(alone, 2), fmss_results_row(fewer, 1));
    asked.seed = 7;
    fmss_results *other = solve_text(PLANT, asked);
    assert_true(fmss_results_row(other, 1)->lower != fmss_results_row(fewer, 1)->lower);
    fmss_results_free(alone);
    fmss_results_free(shared);
    fmss_results_free(fewer);
    fmss_results_free(other);
}

/* ---- Refusals and plans ---------------------------------------------------------------------- */

TEST(bad_nets_are_refused_with_their_place)
{
    const question asked = SIMULATED(.times = NUMBERS(50), .alphas = NUMBERS(1), .samples = 50);
    check_solve_refused(MODEL "components:\n"
                              "  a:\n"
                              "    count: 3\n"
                              "    repair_rate: 1\n"
                              "    failure_rate: units_in(a, up) - 2.5\n"
                              "system: parallel(a)\ndemand: 1\n",
                        asked, "is negative", 6);
    check_solve_refused(MODEL "components:\n"
                              "  a:\n"
                              "    count: 3\n"
                              "    repair_rate: 1\n"
                              "    failure_rate: units_in(a, up) - t\n"
                              "system: parallel(a)\ndemand: 1\n",
                        asked, "is negative at time", 6);
    check_solve_refused(MODEL "components:\n"
                              "  a: {count: 2, mttf: 1, mttr: 1,\n"
                              "      standby: {running: 'if(parallel(a) > 0, 0, 1)'}}\n"
                              "system: parallel(a)\ndemand: 1\n",
                        asked, "never settles", 4);
}

TEST(what_has_no_meaning_or_no_end_is_refused)
{
    check_solve_refused(MODEL "variables: {load: 'uniform(0, 1)'}\n"
                              "components: {a: {mttf: 1, mttr: 1}}\nsystem: a\ndemand: load\n",
                        SIMULATED(.measures = "mttf"), "continuous variable", 4);
    check_solve_refused(MODEL "components: {a: {mttf: 1, mttr: 1}}\nsystem: a\ndemand: 1\n",
                        SIMULATED(.times = NUMBERS(1e6), .samples = 1000000), "fewer --samples", 3);
}

TEST(a_plan_may_be_judged_by_simulation)
{
    fmss_model *model = parse_model(
        MODEL
        "parameters: {n: 1}\n"
        "crews: {fitter: 1}\n"
        "components: {a: {count: n, mttf: 4, repair_time: 'uniform(0.5, 1.5)', crew: fitter}}\n"
        "system: parallel(a)\ndemand: 1\n"
        "plan:\n"
        "  choose: {n: {values: [1, 2, 3, 4]}}\n"
        "  cost: n\n"
        "  require: {measure: availability, at_least: 0.94, method: simulation}\n");
    fmss_query *query = make_query((question){.samples = 100});
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_plan(model, query, &results, &error), error);
    size_t i = 0;
    while (strcmp(fmss_results_row(results, i)->quantity, "decision") != 0)
        i++;
    assert_bounds(fmss_results_row(results, i), 3, 3, 0);
    fmss_results_free(results);
    fmss_query_free(query);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_examples_have_their_known_bounds),
        cmocka_unit_test(a_cold_standby_lasts_as_long_as_its_units_together),
        cmocka_unit_test(a_dormant_clock_runs_at_its_pace),
        cmocka_unit_test(a_shared_crew_is_insensitive_to_the_distributions),
        cmocka_unit_test(the_first_clock_to_ring_wins),
        cmocka_unit_test(times_that_hardly_vary_leave_no_bias),
        cmocka_unit_test(the_moments_of_a_time_are_those_of_its_tail),
        cmocka_unit_test(a_slow_way_out_is_waited_for),
        cmocka_unit_test(every_measure_of_a_group_is_that_of_its_chain),
        cmocka_unit_test(hazards_and_maintenance_are_those_of_the_chain),
        cmocka_unit_test(a_ranking_of_many_units_is_that_of_the_circuit),
        cmocka_unit_test(a_demand_table_and_variables_are_drawn),
        cmocka_unit_test(the_arguments_of_a_variable_are_one_point_for_all_histories),
        cmocka_unit_test(a_common_share_goes_to_the_end_that_the_structure_asks_for),
        cmocka_unit_test(what_only_a_tie_has_goes_to_its_end),
        cmocka_unit_test(a_search_finds_a_bound_inside_a_cut_and_overturns_a_presumption),
        cmocka_unit_test(a_small_gain_overturns_a_presumption_at_a_second_look),
        cmocka_unit_test(the_errors_cover_as_often_as_they_should),
        cmocka_unit_test(no_failure_seen_is_no_certainty),
        cmocka_unit_test(a_system_that_may_never_fail_has_no_finite_life),
        cmocka_unit_test(a_row_depends_on_the_seed_but_not_on_threads_or_other_levels),
        cmocka_unit_test(bad_nets_are_refused_with_their_place),
        cmocka_unit_test(what_has_no_meaning_or_no_end_is_refused),
        cmocka_unit_test(a_plan_may_be_judged_by_simulation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
