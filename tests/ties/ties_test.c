/* Each kind of tie against a closed form, and what is refused. */
#include "tests/support/solve.h"

#include <string.h>

#define MODEL(top, components, system, demand)                                                     \
    "format: 1\n" top "\ncomponents:\n" components "\nsystem: " system "\ndemand: " demand "\n"
#define PUMPS(keys) "  p: {failure_rate: 0.5, repair_rate: 2, " keys "}\n"
#define VALVE(keys) "  v: {failure_rate: 1, repair_rate: 4, " keys "}\n"

static double value_of(const char *text, const char *measure, double time)
{
    fmss_results *results =
        solve_text(text, (question){measure, "extension", NUMBERS(time), .alphas = NUMBERS(1)});
    const fmss_row row = *find_row(results, measure, "system", "extension", time, 1);
    fmss_results_free(results);
    assert_int_equal(row.status, FMSS_EXACT);
    return row.lower;
}

static void assert_steady(const char *text, const char *measure, double expected)
{
    assert_relative(value_of(text, measure, FMSS_STEADY), expected, 1e-9);
}

/* Of a birth-death chain whose state n + 1 weighs ratios[n] times state n. */
static double chance_from(size_t first, number_list ratios)
{
    double weight = 1;
    double sums[2] = {0, 0};
    for (size_t n = 0; n <= ratios.count; weight *= n < ratios.count ? ratios.values[n] : 0, n++)
        sums[n >= first] += weight;
    return sums[1] / (sums[0] + sums[1]);
}

TEST(cold_standby)
{
    const char *pair =
        MODEL("crews: {f: 1}", PUMPS("count: 2, standby: {running: 1}, crew: f"), "max(p)", "1");
    assert_steady(pair, "unavailability", chance_from(2, NUMBERS(0.25, 0.25)));
    assert_steady(pair, "mttf", (2 * 0.5 + 2) / (0.5 * 0.5));

    const char *unrepaired =
        MODEL("crews: {f: 0}",
              PUMPS("count: 2, standby: {running: 1, start_failure: 0.1}, crew: f"), "max(p)", "1");
    assert_relative(value_of(unrepaired, "reliability", 3), exp(-1.5) * (1 + 0.9 * 1.5), 1e-9);
    assert_relative(value_of(unrepaired, "availability", 3), exp(-1.5) * (1 + 0.9 * 1.5), 1e-9);
}

TEST(the_machine_repair_queue)
{
    const char *shop = MODEL("crews: {f: 2}", PUMPS("count: 4, crew: f"), "parallel(p)", "2");
    const double expected = chance_from(3, NUMBERS(1, 0.375, 0.25, 0.125));
    assert_steady(shop, "unavailability", expected);
    assert_relative(value_of(shop, "unavailability", 100), expected, 1e-9);
}

TEST(the_frequency_of_a_small_queue_is_proved)
{
    fmss_results *results = solve_text(
        MODEL("crews: {f: 1}", "  p: {count: 2, failure_rate: [0.5, 1], repair_rate: 2, crew: f}",
              "parallel(p)", "1"),
        (question){"frequency", "extension", NUMBERS(FMSS_STEADY), .alphas = NUMBERS(0)});
    const fmss_row row = *find_row(results, "frequency", "system", "extension", FMSS_STEADY, 0);
    fmss_results_free(results);
    assert_int_equal(row.status, FMSS_EXACT);
    assert_relative(row.lower, 2 * chance_from(2, NUMBERS(0.5, 0.25)), 1e-9);
    assert_relative(row.upper, 2 * chance_from(2, NUMBERS(1, 0.5)), 1e-9);
}

/* The units are as good as independent, and yet have a joint chain. */
TEST(a_mean_over_time_of_a_middling_chain)
{
    const char *many =
        MODEL("", "  p: {count: 40, failure_rate: '0.5 + 1e-30 * units_in(p, up)', repair_rate: 2}",
              "parallel(p)", "1");
    assert_relative(value_of(many, "mean_performance", 3), 40 * (0.8 + 0.2 * -expm1(-7.5) / 7.5),
                    1e-8);
}

/* The starts give thousands of different rates. Each once took memory in proportion to them all. */
TEST(many_units_may_start_at_once)
{
#define GENERATORS(no_start)                                                                       \
    MODEL("",                                                                                      \
          VALVE("") "  p: {count: 60, mttf: 100, mttr: 1, standby: {running: '45 - 45 * v', "      \
                    "start_failure: " no_start "}}",                                               \
          "45 * v + parallel(p)", "45")
    fmss_results *results = solve_text(
        GENERATORS("[0.01, 0.02]"),
        (question){"unavailability", "extension", NUMBERS(FMSS_STEADY), .alphas = NUMBERS(0)});
    const fmss_row row =
        *find_row(results, "unavailability", "system", "extension", FMSS_STEADY, 0);
    fmss_results_free(results);
    assert_relative(row.upper, value_of(GENERATORS("0.02"), "unavailability", FMSS_STEADY), 1e-9);
}

/* With repairs that take no time, a unit is out while its orders are all of the stock and one more.
 */
TEST(erlangs_loss_formula_for_a_store)
{
    assert_relative(value_of(MODEL("stores: {s: {stock: 2, lead_time: 3}}",
                                   "  p: {failure_rate: 0.5, mttr: 1e-9, spare: s}", "p", "1"),
                             "unavailability", FMSS_STEADY),
                    chance_from(3, NUMBERS(1.5, 1.5 / 2, 1.5 / 3)), 1e-7);
}

TEST(a_unit_that_the_structure_does_not_read_takes_a_crew)
{
    assert_steady(MODEL("crews: {f: 1}", PUMPS("crew: f") VALVE("crew: f"), "p", "1"),
                  "unavailability", (0.25 + 0.125) / (1 + 0.5 + 0.125));
    assert_steady(MODEL("crews: {f: {count: 1, order: priority}}",
                        PUMPS("crew: f") VALVE("crew: f"), "p", "1"),
                  "unavailability", 0.2);
}

TEST(trains_hold_trains)
{
    const double pair = 1 - pow(1 - 0.8 * 0.8, 2);
    assert_steady(MODEL("trains:\n  line: {count: 2, of: 'series(p, v)'}\n"
                        "  hall: {count: 3, of: 'series(max(line), w)'}",
                        PUMPS("") VALVE("") "  w: {unavailability: 0.1}", "max(hall)", "1"),
                  "unavailability", pow(1 - 0.9 * pair, 3));
}

TEST(a_rate_in_a_train_reads_its_own_copy)
{
#define FOLLOWER "  v: {failure_rate: 2 * p, repair_rate: 4}"
    const double one =
        value_of(MODEL("", PUMPS("") FOLLOWER, "series(p, v)", "1"), "availability", 1);
    assert_relative(value_of(MODEL("trains: {line: {count: 3, of: 'series(p, v)'}}",
                                   PUMPS("") FOLLOWER, "parallel(line)", "3"),
                             "availability", 1),
                    pow(one, 3), 1e-9);
}

/* Their joint chain would be far past its limit. */
TEST(copies_of_a_group_stay_independent)
{
#define SKIDS(count, system, demand)                                                               \
    MODEL("trains: {skid: {count: " count ", of: 'series(max(p), v)'}}",                           \
          PUMPS("count: 3, beta: 0.1, standby: {running: 1, start_failure: 0.1}") VALVE(""),       \
          system, demand)
    const char *one = SKIDS("1", "skid", "1");
    const double down = value_of(one, "unavailability", 2);
    assert_relative(value_of(SKIDS("200", "parallel(skid)", "1"), "unavailability", 2),
                    pow(down, 200), 1e-8);
    assert_relative(value_of(SKIDS("200", "series(skid)", "1"), "frequency", 2),
                    200 * value_of(one, "frequency", 2) * pow(1 - down, 199), 1e-8);
}

TEST(a_group_may_have_several_outputs)
{
    /* The weights of none down, of either alone, and of both. */
    const double meets = 1 + 0.25 * 0.9 + 0.25 * 0.7 + 0.125 * 0.9 * 0.7;
    const char *text = MODEL("crews: {f: 1}",
                             PUMPS("crew: f") VALVE("crew: f") "  a: {unavailability: 0.1}\n"
                                                               "  b: {unavailability: 0.3}",
                             "series(max(p, a), max(v, b))", "1");
    assert_steady(text, "availability", meets / 1.625);
    assert_relative(value_of(text, "availability", 100), meets / 1.625, 1e-9);
}

TEST(the_demand_may_count_units)
{
    assert_steady(MODEL("", PUMPS("count: 2") VALVE(""), "v", "units_in(p, down)"), "availability",
                  0.64 + 0.32 * 0.8);
    assert_steady(MODEL("", PUMPS("count: 2") VALVE(""), "v", "1 + units_in(p, down)"), "mttf",
                  0.5);
}

TEST(a_standby_may_watch_a_fuzzy_capacity)
{
#define BACKED(capacity)                                                                           \
    MODEL("", VALVE("capacity: " capacity) PUMPS("count: 1, standby: {running: v == 0}"),          \
          "max(v, p)", "1")
    assert_steady(BACKED("[2, 3, 4]"), "unavailability",
                  value_of(BACKED("3"), "unavailability", FMSS_STEADY));
}

/* ---- Refusals -------------------------------------------------------------------------------- */

static const struct {
    const char *text, *message;
} REFUSED[] = {
    {MODEL("trains: {line: {count: 2, of: 'series(p, v)'}}",
           PUMPS("") VALVE("capacity: 'units_in(p, up)'"), "max(line)", "1"),
     "cannot use units_in within its own train"},
    {MODEL("crews: {fitters: 1}", PUMPS("crew: fiters"), "p", "1"),
     "4:48: unknown crew \"fiters\"; did you mean \"fitters\"?"},
    {MODEL("", PUMPS("spare: seals"), "p", "1"),
     "unknown store \"seals\"; list it under \"stores\""},
    {MODEL("common_causes: {c: {members: [p, q], rate: 1}}", PUMPS(""), "p", "1"),
     "2:34: unknown name \"q\""},
    {MODEL("common_causes: {c: {members: [p], rate: 1, moves: {upp: down}}}", PUMPS(""), "p", "1"),
     "has no state \"upp\""},
    {MODEL("common_causes: {c: {members: [p], rate: [-1, 1]}}", PUMPS(""), "p", "1"), "reaches -1"},
    {MODEL("", PUMPS("standby: {running: 1}"), "p", "1"), "\"p\" has no count"},
    {MODEL("", PUMPS("beta: 0.1"), "p", "1"), "\"p\" has no count"},
    {MODEL("", PUMPS("count: 2, beta: 1.5"), "max(p)", "1"), "between 0 and 1"},
    {MODEL("", PUMPS("count: 2, standby: {running: [1, 2]}"), "max(p)", "1"), "must be crisp"},
    {MODEL("", VALVE("capacity: [1, 3]") PUMPS("count: 2, standby: {running: v > 2}"), "max(p)",
           "1"),
     "must be crisp in every state"},
    {MODEL("crews: {f: 1.5}", PUMPS("crew: f"), "p", "1"), "must be a whole number"},
    {MODEL("stores: {s: {stock: 1, lead_time: 0}}", PUMPS("spare: s"), "p", "1"), "above 0"},
    {MODEL("trains: {a: {count: 2, of: p}, b: {count: 2, of: p}}", PUMPS(""), "max(a, b)", "1"),
     "\"p\" is in two trains, \"a\" and \"b\""},
    {MODEL("trains: {a: {count: 2, of: p}}", PUMPS(""), "max(a, p)", "1"),
     "of which each \"a\" train has its own"},
    {MODEL("trains: {a: {count: 2, of: 'max(a, p)'}}", PUMPS(""), "max(a)", "1"), "a cycle"},
    {MODEL("", PUMPS("count: 2, standby: {running: max(p) == 0}"), "max(p)", "1"), "never settle"},
    {MODEL("", "  p: {count: 3, repair_rate: 1, failure_rate: '1.5 - units_in(p, down)'}", "max(p)",
           "1"),
     "negative"},
    {MODEL("", "  p: {count: 3, repair_rate: 1, failure_rate: '1 + sqrt(1 - units_in(p, down))'}",
           "max(p)", "1"),
     "finite"},
    {MODEL("variables: {w: 'uniform(0, 1)'}", "  p: {repair_rate: 1, failure_rate: w * p}", "p",
           "1"),
     "cannot depend on the variable \"w\""},
};

TEST(bad_ties_are_refused_with_their_place)
{
    for (size_t i = 0; i < COUNT_OF(REFUSED); i++) {
        fmss_model *model = NULL;
        fmss_results *results = NULL;
        fmss_error error;
        fmss_status status =
            fmss_model_parse(REFUSED[i].text, strlen(REFUSED[i].text), "m.yaml", &model, &error);
        status = status == FMSS_OK ? fmss_check(model, &results, &error) : status;
        fmss_model_free(model);
        fmss_results_free(results);
        assert_contains(status == FMSS_BAD_INPUT ? error.message : REFUSED[i].text,
                        REFUSED[i].message);
        assert_true(error.line > 0);
    }
}

TEST(a_rate_may_be_negative_where_no_state_leads)
{
    assert_steady(MODEL("",
                        "  p: {count: 4, repair_rate: 1, failure_rate: '1 - units_in(p, down)'}",
                        "parallel(p)", "4"),
                  "unavailability", 0.8);
}

TEST(check_names_the_groups_and_an_idle_store)
{
    fmss_model *model = parse_model(MODEL("crews: {f: 1}\nstores: {s: {stock: 1, lead_time: 1}}",
                                          PUMPS("count: 3, crew: f") VALVE("count: 2, beta: 0.1"),
                                          "parallel(p, v)", "1"));
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_check(model, &results, &error), error);
    assert_contains(fmss_results_summary(results),
                    "group of p: 3 units, by the product form in the steady state, and else by a "
                    "joint chain of 4 states\ngroup of v: 2 units, by a joint chain of 3 states\n");
    assert_true(has_warning(results, "store \"s\" is not used"));
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(simulation_stands_in_with_a_note_unless_a_method_is_asked)
{
    fmss_model *model = parse_model(
        MODEL("crews: {f: 1}", "  p: {count: 2, life: 'weibull(2, 3)', repair_rate: 2, crew: f}",
              "max(p)", "1"));
    question asked = {.times = NUMBERS(2), .alphas = NUMBERS(1), .samples = 1000};
    fmss_results *results = solve_model(model, asked);
    fmss_error error;
    assert_int_equal(fmss_results_row_count(results), 1);
    assert_int_equal(find_availability(results, "simulation", 2, 1)->status, FMSS_SAMPLED);
    assert_true(has_warning(results, "estimated by simulation"));
    fmss_results_free(results);
    asked.methods = "extension";
    assert_int_equal(try_solve(model, asked, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, "simulation");
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cold_standby),
        cmocka_unit_test(the_machine_repair_queue),
        cmocka_unit_test(the_frequency_of_a_small_queue_is_proved),
        cmocka_unit_test(a_mean_over_time_of_a_middling_chain),
        cmocka_unit_test(many_units_may_start_at_once),
        cmocka_unit_test(erlangs_loss_formula_for_a_store),
        cmocka_unit_test(a_unit_that_the_structure_does_not_read_takes_a_crew),
        cmocka_unit_test(trains_hold_trains),
        cmocka_unit_test(a_rate_in_a_train_reads_its_own_copy),
        cmocka_unit_test(copies_of_a_group_stay_independent),
        cmocka_unit_test(a_group_may_have_several_outputs),
        cmocka_unit_test(the_demand_may_count_units),
        cmocka_unit_test(a_standby_may_watch_a_fuzzy_capacity),
        cmocka_unit_test(bad_ties_are_refused_with_their_place),
        cmocka_unit_test(a_rate_may_be_negative_where_no_state_leads),
        cmocka_unit_test(check_names_the_groups_and_an_idle_store),
        cmocka_unit_test(simulation_stands_in_with_a_note_unless_a_method_is_asked)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
