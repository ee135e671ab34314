/* The product form against closed forms, brute force and the explored chain. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "tests/product/crewed.h"
#include "tests/support/seeds.h"

static void assert_steady(const char *text, const char *measure, double low, double high)
{
    fmss_results *results =
        solve_text(text, (question){measure, "extension", .alphas = NUMBERS(0)});
    assert_relative_bounds(steady_row(results, measure, "system", 0), low, high, 1e-9);
    assert_int_equal(steady_row(results, measure, "system", 0)->status, FMSS_EXACT);
    fmss_results_free(results);
}

/* A time that is not steady makes all rows come from the chain. */
static void assert_as_the_chain(const char *text, const char *measure)
{
    fmss_results *chain = solve_text(
        text, (question){measure, "extension", NUMBERS(0, FMSS_STEADY), .alphas = NUMBERS(1)});
    fmss_results *form = solve_text(text, (question){measure, "extension", .alphas = NUMBERS(1)});
    const fmss_row *expected = steady_row(chain, measure, "system", 1);
    assert_bounds(steady_row(form, measure, "system", 1), expected->lower, expected->upper,
                  1e-8 * expected->upper);
    fmss_results_free(chain);
    fmss_results_free(form);
}

/* ---- Closed forms ---------------------------------------------------------------------------- */

/* The chance that more than `spare` machines are down. It is summed from the far end, where the
 * weights are kept in range. */
static double queue_tail(size_t machines, size_t crews, double load, size_t spare)
{
    double tail = 0;
    double total = 0;
    double weight = 1;
    for (size_t down = machines;; down--) {
        tail += down > spare ? weight : 0;
        total += weight;
        if (down == 0)
            return tail / total;
        weight *= (double)(down < crews ? down : crews) / ((double)(machines - down + 1) * load);
        tail /= total;
        weight /= total;
        total = 1;
    }
}

static void check_queue(const char *function, size_t machines, size_t crews, double load,
                        size_t spare)
{
    char text[400];
    char structure[100];
    if (strcmp(function, "k_of_n") == 0)
        (void)snprintf(structure, sizeof structure, "k_of_n(%zu, m)\ndemand: 1", machines - spare);
    else
        (void)snprintf(structure, sizeof structure, "parallel(m)\ndemand: %zu", machines - spare);
    (void)snprintf(
        text, sizeof text,
        "format: 1\ncrews: {fitters: %zu}\ncomponents:\n"
        "  m: {count: %zu, crew: fitters, failure_rate: [%.17g, %.17g], mttr: [2, 2.5]}\n"
        "system: %s\n",
        crews, machines, load / 2, load / 2 * 1.1, structure);
    assert_steady(text, "unavailability", queue_tail(machines, crews, load, spare),
                  queue_tail(machines, crews, load * 1.375, spare));
}

TEST(the_machine_repair_queue)
{
    check_queue("parallel", 2, 1, 0.1, 1);
    check_queue("parallel", 10, 3, 0.2, 4);
    check_queue("k_of_n", 9, 2, 0.05, 2);
    check_queue("k_of_n", 60, 2, 0.03, 45);
}

/* The weights pass 1e500 in the first, and the tail is below 1e-150 in the second. */
TEST(hundreds_of_units_keep_their_digits)
{
    check_queue("parallel", 600, 1, 0.02, 555);
    check_queue("parallel", 500, 2, 1e-3, 220);
}

TEST(small_probabilities_keep_their_digits)
{
    check_queue("parallel", 4, 1, 1e-30, 3);
}

TEST(only_the_means_of_drawn_times_count)
{
    assert_steady("format: 1\ncrews: {fitters: 1}\ncomponents:\n"
                  "  m: {count: 3, crew: fitters, life: 'uniform(5, 15)', "
                  "repair_time: 'uniform(1, [3, 5])'}\nsystem: parallel(m)\ndemand: 2\n",
                  "unavailability", queue_tail(3, 1, 0.2, 1), queue_tail(3, 1, 0.3, 1));
}

/* With no repair at all, both are down in the end. */
TEST(a_repair_rate_may_reach_zero)
{
    fmss_results *results =
        solve_text("format: 1\ncrews: {fitters: 1}\ncomponents:\n"
                   "  m: {count: 2, crew: fitters, failure_rate: 1, repair_rate: [0, 10]}\n"
                   "system: parallel(m)\ndemand: 1\n",
                   (question){"unavailability", "extension", .alphas = NUMBERS(0)});
    assert_relative_bounds(steady_row(results, "unavailability", "system", 0),
                           queue_tail(2, 1, 0.1, 1), 1, 1e-6);
    fmss_results_free(results);
}

/* ---- The chain ------------------------------------------------------------------------------- */

#define CREWED(name, keys)                                                                         \
    "  " name ": {crew: fitters, failure_rate: [0.1, 0.2, 0.3], mttr: 1.5, " keys "}\n"
#define PLANT(components, structure)                                                               \
    "format: 1\ncrews: {fitters: 1}\ncomponents:\n" components structure

TEST(any_outputs_agree_with_the_chain)
{
    static const char *const texts[] = {
        PLANT(CREWED("a", "count: 3, capacity: [1, 1.5, 2, 3]") CREWED("b", "capacity: [2, 3]"),
              "system: k_of_n(2, a, b) + series(parallel(a), b)\ndemand: 4\n"),
        PLANT(CREWED("a", "count: 3") CREWED("b", "count: 2"),
              "system: parallel(a) * units_in(b, up)\ndemand: 1 + units_in(a, down)\n"),
        PLANT(CREWED("a", "count: 2, capacity: 1 + b") CREWED("b", "capacity: 2"),
              "system: parallel(a, b)\ndemand: 5\n"),
        PLANT(CREWED("a", "count: 2") CREWED("b", "capacity: 3") "  c: {unavailability: 0.1}\n",
              "trains:\n  inner: {count: 2, of: 'series(parallel(a), 2 * c)'}\n"
              "  outer: {count: 2, of: 'series(parallel(inner), b)'}\n"
              "system: parallel(outer)\ndemand: 3\n"),
        PLANT("  a:\n    count: 9\n    capacity: [2, 2.5, 3, 4]\n    modes:\n"
              "      trip: {failure_rate: 0.02, mttr: 1, crew: fitters}\n"
              "      worn: {failure_rate: 0.05, mttr: 2, crew: fitters, capacity: 1}\n"
              "      idle: {failure_rate: 0.01, mttr: 3}\n",
              "system: parallel(a)\ndemand: 17\n"),
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_as_the_chain(texts[i], "unavailability");
        assert_as_the_chain(texts[i], "deficiency");
    }
}

/* ---- Random plants --------------------------------------------------------------------------- */

static void assert_attained(const crewed_plant *plant, const fmss_row *row)
{
    double ends[2][VALUES];
    for (size_t v = 0; v < VALUES; v++) {
        const fmss_witness *found = find_witness(row, plant->names[v]);
        ends[0][v] = found != NULL ? found->at_lower : plant->peak[v];
        ends[1][v] = found != NULL ? found->at_upper : plant->peak[v];
    }
    assert_bounds(row, crewed_measure(plant, row->quantity, ends[0], NO_HOLD),
                  crewed_measure(plant, row->quantity, ends[1], NO_HOLD), 1e-11);
}

/* Points near a witness are the likeliest to beat it. */
static void assert_safe(const crewed_plant *plant, const fmss_row *row, uint64_t *seed)
{
    const double slack = 2e-6 * row->upper;
    for (size_t i = 0; i < 12; i++) {
        double point[VALUES];
        draw_crewed_point(plant, seed, i % 3 > 0, point);
        for (size_t v = 0; i > 1 && v < VALUES; v++) {
            const fmss_witness *found = find_witness(row, plant->names[v]);
            if (found != NULL && random_below(seed, 6) > 0)
                point[v] = i % 2 == 0 ? found->at_lower : found->at_upper;
        }
        const double value = crewed_measure(plant, row->quantity, point, NO_HOLD);
        assert_true(value >= row->safe_lower - slack && value <= row->safe_upper + slack);
    }
}

static int show_plant(void **state)
{
    if (*state != NULL)
        (void)fprintf(stderr, "%s", ((const crewed_plant *)*state)->text);
    return 0;
}

static void random_plants_agree_with_brute_force(void **state)
{
    static const char *const measures[] = {"unavailability", "performance"};
    static crewed_plant plant;
    const seed_range seeds = seeds_for(40);
    uint64_t proved = 0;
    *state = &plant;
    for (uint64_t first = seeds.first; first < seeds.end; first++) {
        const char *measure = measures[first % 2];
        uint64_t seed = first;
        draw_crewed_plant(&seed, &plant);
        fmss_results *results = solve_text(
            plant.text, (question){measure, "extension", .alphas = NUMBERS(0, 1), .explain = true});
        const double at_peak = crewed_measure(&plant, measure, plant.peak, NO_HOLD);
        assert_relative_bounds(steady_row(results, measure, "system", 1), at_peak, at_peak, 1e-11);
        assert_attained(&plant, steady_row(results, measure, "system", 0));
        assert_safe(&plant, steady_row(results, measure, "system", 0), &seed);
        proved += steady_row(results, measure, "system", 0)->status == FMSS_EXACT;
        fmss_results_free(results);
        assert_as_the_chain(plant.text, measure);
    }
    *state = NULL;
    print_message("%" PRIu64 " of %" PRIu64 " are exact\n", proved, seeds.end - seeds.first);
    assert_true(4 * proved >= 3 * (seeds.end - seeds.first));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_machine_repair_queue),
        cmocka_unit_test(hundreds_of_units_keep_their_digits),
        cmocka_unit_test(small_probabilities_keep_their_digits),
        cmocka_unit_test(only_the_means_of_drawn_times_count),
        cmocka_unit_test(a_repair_rate_may_reach_zero),
        cmocka_unit_test(any_outputs_agree_with_the_chain),
        cmocka_unit_test_teardown(random_plants_agree_with_brute_force, show_plant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
