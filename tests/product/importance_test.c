/* Importance in trains and groups, against brute force and against models with the unit written
 * out as a constant. */
#include <stdio.h>
#include <string.h>

#include "tests/product/crewed.h"
#include "tests/support/seeds.h"

static const fmss_row *row_of(const fmss_results *results, const char *quantity,
                              const char *subject, double time, double alpha)
{
    return find_row(results, quantity, subject, "extension", time, alpha);
}

/* ---- Random plants --------------------------------------------------------------------------- */

static double brute_birnbaum(const crewed_plant *plant, const char *measure, const double *point,
                             size_t kind)
{
    return crewed_measure(plant, measure, point, (crewed_hold){kind, true}) -
           crewed_measure(plant, measure, point, (crewed_hold){kind, false});
}

static void check_peaks(const crewed_plant *plant, const char *measure, const fmss_results *results)
{
    for (size_t k = 0; k < KINDS && plant->kinds[k].count > 0; k++) {
        const double expected = brute_birnbaum(plant, measure, plant->peak, k);
        assert_bounds(row_of(results, "birnbaum", (char[]){(char)('a' + k), 0}, FMSS_STEADY, 1),
                      expected, expected, 1e-9);
    }
    for (size_t v = 0; v < VALUES; v++) {
        double point[VALUES];
        double slope = 0;
        memcpy(point, plant->peak, sizeof point);
        for (int way = -1; plant->peak[v] > 0 && way <= 1; way += 2) {
            point[v] = plant->peak[v] * (1 + way * 1e-5);
            slope += way * crewed_measure(plant, measure, point, NO_HOLD) / (2e-5 * plant->peak[v]);
        }
        if (plant->peak[v] > 0)
            assert_bounds(row_of(results, "derivative", plant->names[v], FMSS_STEADY, 1), slope,
                          slope, 1e-6);
    }
}

static void check_box(const crewed_plant *plant, const char *measure, const fmss_results *results,
                      uint64_t *seed)
{
    for (size_t i = 0; i < 12; i++) {
        const size_t k = i % (KINDS - 1);
        const fmss_row *row =
            row_of(results, "birnbaum", (char[]){(char)('a' + k), 0}, FMSS_STEADY, 0);
        double point[VALUES];
        draw_crewed_point(plant, seed, i > 2, point);
        const double value = brute_birnbaum(plant, measure, point, k);
        assert_true(value >= row->safe_lower - 1e-5 && value <= row->safe_upper + 1e-5);
    }
}

static int show_plant(void **state)
{
    if (*state != NULL)
        (void)fprintf(stderr, "%s", ((const crewed_plant *)*state)->text);
    return 0;
}

/* A time that is not steady makes all rows come from the chain. */
static void random_plants_agree_with_brute_force(void **state)
{
    static crewed_plant plant;
    const seed_range seeds = seeds_for(16);
    *state = &plant;
    for (uint64_t first = seeds.first; first < seeds.end; first++) {
        const char *measure = first % 2 == 0 ? "unavailability" : "performance";
        uint64_t seed = first;
        draw_crewed_plant(&seed, &plant);
        fmss_model *model = parse_model(plant.text);
        fmss_results *form = importance_of(model, (question){measure, .alphas = NUMBERS(0, 1)});
        fmss_results *chain = importance_of(
            model, (question){measure, .times = NUMBERS(0, FMSS_STEADY), .alphas = NUMBERS(1)});
        check_peaks(&plant, measure, form);
        check_peaks(&plant, measure, chain);
        check_box(&plant, measure, form, &seed);
        fmss_results_free(form);
        fmss_results_free(chain);
        fmss_model_free(model);
    }
    *state = NULL;
}

/* ---- A held unit, written out ---------------------------------------------------------------- */

typedef struct written_out {
    const char *subject;
    const char *usual, *best, *worst; /* Models, but for their first line. */
} written_out;

static fmss_model *model_of(const char *body)
{
    char text[2000];
    (void)snprintf(text, sizeof text, "format: 1\n%s", body);
    return parse_model(text);
}

static double value_of(fmss_model *model, const char *measure, double time)
{
    fmss_results *results =
        solve_model(model, (question){measure, "extension", NUMBERS(time), .alphas = NUMBERS(1)});
    const double value = fmss_results_row(results, 0)->lower;
    fmss_results_free(results);
    return value;
}

static void check_written_out(const written_out *models, const char *measure, double time)
{
    fmss_model *all[] = {model_of(models->usual), model_of(models->best), model_of(models->worst)};
    const double expected = value_of(all[1], measure, time) - value_of(all[2], measure, time);
    fmss_results *results =
        importance_of(all[0], (question){measure, NULL, NUMBERS(time), .alphas = NUMBERS(1)});
    assert_relative_bounds(row_of(results, "birnbaum", models->subject, time, 1), expected,
                           expected, 1e-6);
    fmss_results_free(results);
    for (size_t i = 0; i < COUNT_OF(all); i++)
        fmss_model_free(all[i]);
}

#define RATES "failure_rate: 0.2, mttr: 1.5"
#define PUMPS(count, running, rest)                                                                \
    "stores: {seals: {stock: 1, lead_time: 4}}\ncrews: {fitter: 1}\ncomponents:\n"                 \
    "  pumps: {count: " count ", " RATES ", crew: fitter, spare: seals, beta: 0.1,\n"              \
    "    standby: {running: " running ", start_failure: 0.05, dormant: 0.2}}\n"                    \
    "system: parallel(pumps) + " rest "\ndemand: 2\n"
#define BACKUP(count, running, rest)                                                               \
    "components:\n  grid: {capacity: 2, " RATES "}\n"                                              \
    "  sets: {count: " count ", " RATES ", standby: {running: 'if(grid > 0, 0, " running ")'}}\n"  \
    "common_causes: {flood: {members: [sets], rate: 0.03}}\n"                                      \
    "system: parallel(grid, sets) + " rest "\ndemand: 2\n"
#define FANS(count, down, rest)                                                                    \
    "components:\n  fans:\n    count: " count "\n    states: {down: 0, up: 1}\n"                   \
    "    rates: {up -> down: '0.1 * (1 + units_in(fans, down) + " down ")', down -> up: 1}\n"      \
    "system: parallel(fans) + " rest "\ndemand: 2\n"
#define LINES(crew, count, single, rest)                                                           \
    "crews: {fitter: 1}\ncomponents:\n  pump: {" RATES crew "}\n  valve: {" RATES "}\n" single     \
    "trains: {line: {count: " count ", of: 'series(pump, valve)'}}\n"                              \
    "system: parallel(line) + " rest "\ndemand: 2\n"
#define BANKS(count, pair, rest)                                                                   \
    "components:\n  cell: {count: 2, " RATES "}\n  fuse: {capacity: 2, " RATES "}\n"               \
    "  own_cell: {" RATES "}\n  own_fuse: {capacity: 2, " RATES "}\n"                              \
    "trains: {bank: {count: " count ", of: 'series(parallel(cell), fuse)'}}\n"                     \
    "system: parallel(bank) + " pair " * series(own_cell + " rest ", own_fuse)\ndemand: 3\n"
#define BANK(count, rest)                                                                          \
    "components: {cell: {count: " count ", " RATES "}}\n"                                          \
    "trains: {bank: {count: 1, of: 'parallel(cell)'}}\nsystem: parallel(bank) + " rest             \
    "\ndemand: 2\n"
#define STRING(count, pair, rest)                                                                  \
    "components: {cell: {count: 3, " RATES "}, own: {count: 2, " RATES "}}\n"                      \
    "trains: {bank: {count: " count ", of: 'parallel(cell)'}}\n"                                   \
    "system: series(bank, if(" pair ", parallel(own) + " rest ", 3))\ndemand: 2\n"
#define CREW ", crew: fitter"
#define ONE(crew) "  one: {" RATES crew "}\n"

static const written_out CASES[] = {
    {"pumps", PUMPS("4", "2", "0"), PUMPS("3", "1", "1"), PUMPS("3", "2", "0")},
    {"sets", BACKUP("3", "2", "0"), BACKUP("2", "1", "if(grid > 0, 0, 1)"), BACKUP("2", "2", "0")},
    {"fans", FANS("4", "0", "0"), FANS("3", "0", "1"), FANS("3", "1", "0")},
    {"pump", LINES("", "3", "", "0"), LINES("", "2", ONE(""), "one"), LINES("", "2", "", "0")},
    {"pump", LINES(CREW, "3", "", "0"), LINES(CREW, "2", ONE(""), "one"),
     LINES(CREW, "2", "", "0")},
    {"cell", BANKS("3", "0", "0"), BANKS("2", "1", "1"), BANKS("2", "1", "0")},
    {"cell", BANK("4", "0"), BANK("3", "1"), BANK("3", "0")},
    {"cell", STRING("3", "0", "1"), STRING("2", "1", "1"), STRING("2", "1", "0")},
    {"valve", LINES(CREW, "3", "", "0"), LINES(CREW, "2", ONE(CREW), "one"),
     LINES(CREW, "2", ONE(CREW), "0")},
};

TEST(a_held_unit_is_a_constant_that_the_others_see)
{
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        check_written_out(&CASES[i], "availability", FMSS_STEADY);
        check_written_out(&CASES[i], "performance", 2);
        check_written_out(&CASES[i], "mean_availability", 2);
    }
}

TEST(so_it_is_for_the_measures_of_failures)
{
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        check_written_out(&CASES[i], "reliability", 2);
        check_written_out(&CASES[i], "mttf", FMSS_STEADY);
        check_written_out(&CASES[i], "frequency", FMSS_STEADY);
    }
}

/* ---- The values of the ties ------------------------------------------------------------------ */

static double slope_by_solves(fmss_model *model, const char *name, double peak)
{
    fmss_error error;
    double slope = 0;
    for (int way = -1; way <= 1; way += 2) {
        assert_ok(fmss_model_set(model, name, fmss_number(peak * (1 + way * 1e-4)), &error), error);
        slope += way * value_of(model, "unavailability", FMSS_STEADY) / (2e-4 * peak);
    }
    assert_ok(fmss_model_set(model, name, fmss_number(peak), &error), error);
    return slope;
}

TEST(every_value_of_a_tie_has_a_derivative)
{
    static const struct {
        size_t model;
        const char *name;
        double peak;
    } values[] = {{0, "stores.seals.lead_time", 4},
                  {0, "pumps.beta", 0.1},
                  {0, "pumps.standby.start_failure", 0.05},
                  {0, "pumps.standby.dormant", 0.2},
                  {1, "common_causes.flood.rate", 0.03}};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        fmss_model *model = model_of(CASES[values[i].model].usual);
        fmss_results *results = importance_of(model, (question){.measures = "unavailability"});
        const double slope = slope_by_solves(model, values[i].name, values[i].peak);
        assert_relative_bounds(row_of(results, "derivative", values[i].name, FMSS_STEADY, 1), slope,
                               slope, 1e-5);
        fmss_results_free(results);
        fmss_model_free(model);
    }
}

static double width_of(const fmss_model *model)
{
    fmss_results *results =
        solve_model(model, (question){"unavailability", "extension", .alphas = NUMBERS(0)});
    const double width = fmss_results_row(results, 0)->upper - fmss_results_row(results, 0)->lower;
    fmss_results_free(results);
    return width;
}

TEST(fixing_a_lead_time_takes_its_share_of_the_width)
{
    fmss_model *model = model_of("parameters: {wait: [2, 4, 9], share: [0.05, 0.1, 0.3]}\n"
                                 "stores: {seals: {stock: 1, lead_time: wait}}\ncomponents:\n"
                                 "  pumps: {count: 3, " RATES ", spare: seals, beta: share}\n"
                                 "system: parallel(pumps)\ndemand: 1\n");
    fmss_error error;
    fmss_results *results = importance_of(model, (question){.alphas = NUMBERS(0)});
    const double whole = width_of(model);
    assert_ok(fmss_model_set(model, "wait", fmss_number(4), &error), error);
    const double share = 1 - width_of(model) / whole;
    assert_bounds(row_of(results, "width_reduction", "wait", FMSS_STEADY, 0), share, share, 1e-5);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(a_model_with_no_exact_route_is_refused)
{
    fmss_model *model = load_model(EXAMPLES "gas-plant.yaml");
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_importance(model, (question){.times = NUMBERS(100)}, &results, &error),
                     FMSS_BAD_INPUT);
    assert_contains(error.message, "gas-plant.yaml:");
    assert_contains(error.message, "importance needs an exact route");
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(random_plants_agree_with_brute_force, show_plant),
        cmocka_unit_test(a_held_unit_is_a_constant_that_the_others_see),
        cmocka_unit_test(so_it_is_for_the_measures_of_failures),
        cmocka_unit_test(every_value_of_a_tie_has_a_derivative),
        cmocka_unit_test(fixing_a_lead_time_takes_its_share_of_the_width),
        cmocka_unit_test(a_model_with_no_exact_route_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
