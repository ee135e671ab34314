/* The plants among the examples, against values that were computed apart from fmss. */
#include "tests/support/solve.h"

/* The bounds at alpha 0 and the value at 1. NaN for what is not asked. */
typedef struct reference {
    const char *measure;
    double time, lower, upper, core;
} reference;

static void check_model(fmss_model *model, size_t count, const reference *table, double share)
{
    for (const reference *known = table; known < table + count; known++) {
        const bool wide = !isnan(known->lower);
        fmss_results *results = solve_model(
            model, (question){known->measure, "extension", .times = NUMBERS(known->time),
                              .alphas = wide ? NUMBERS(0, 1) : NUMBERS(1)});
        if (wide)
            assert_relative_bounds(fmss_results_row(results, 0), known->lower, known->upper, share);
        if (!isnan(known->core))
            assert_relative_bounds(fmss_results_row(results, wide), known->core, known->core,
                                   share);
        fmss_results_free(results);
    }
    fmss_model_free(model);
}

#define CHECK(model, share, ...)                                                                   \
    check_model(model, sizeof((reference[]){__VA_ARGS__}) / sizeof(reference),                     \
                (reference[]){__VA_ARGS__}, share)

static fmss_model *with(fmss_model *model, const char *name, const char *value)
{
    fmss_error error;
    assert_ok(fmss_model_set(model, name, fmss_expression(value), &error), error);
    return model;
}

TEST(standby_pumps)
{
    CHECK(load_model(EXAMPLES "standby-pumps.yaml"), 1e-7,
          {"unavailability", FMSS_STEADY, 0.0033535539, 0.068835672, 0.0086392305},
          {"unavailability", 2000, 0.0033318328, 0.049244705, 0.0080677084},
          {"mttf", FMSS_STEADY, 1834.6985, 2180.2033, 2105.5906},
          {"reliability", 2000, 0.34026126, 0.39969025, 0.38760565});
}

TEST(data_centre)
{
    CHECK(load_model(EXAMPLES "data-centre.yaml"), 1e-7,
          {"unavailability", FMSS_STEADY, 3.2445766e-5, 1.0185252e-4, 4.2884199e-5},
          {"mttf", FMSS_STEADY, 106091.87, 367162.77, 267738.97});
}

TEST(load_sharing)
{
    CHECK(load_model(EXAMPLES "load-sharing.yaml"), 1e-7,
          {"unavailability", FMSS_STEADY, 2.4290413e-5, 0.0066755674, 2.5837115e-4},
          {"mttf", FMSS_STEADY, 10.125, 952.96875, 121.62944});
}

TEST(cluster)
{
    CHECK(with(with(load_model(EXAMPLES "cluster.yaml"), "size", "2"), "needed", "2"), 1e-11,
          {"availability", FMSS_STEADY, NAN, NAN, 0.999961533562});
    CHECK(load_model(EXAMPLES "cluster.yaml"), 1e-7,
          {"unavailability", FMSS_STEADY, NAN, NAN, 3.5491114e-4},
          {"reliability", 1000, NAN, NAN, 0.92204181});
}

TEST(gas_plant)
{
    CHECK(load_model(EXAMPLES "gas-plant.yaml"), 1e-7,
          {"availability", FMSS_STEADY, 0.87254844, 0.99349875, 0.97015106});
}

TEST(seal)
{
    CHECK(load_model(EXAMPLES "seal.yaml"), 1e-7,
          {"unavailability", FMSS_STEADY, 0.0060629928, 0.0090670027, NAN});
    CHECK(load_model(EXAMPLES "seal.yaml"), 1e-3,
          {"unavailability", 10000, 0.0068685, 0.0093859, 0.0085939},
          {"unavailability", 20000, 0.0057598, 0.0090119, 0.0074369});
}

static void check_plan(fmss_model *model, const char *name, double chosen)
{
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_plan(model, NULL, &results, &error), error);
    const fmss_row *row = find_row(results, "decision", name, NULL, FMSS_STEADY, 0);
    assert_true(fmss_results_met(results));
    assert_near(row->lower, chosen, 0);
    assert_int_equal(row->status, FMSS_EXACT);
    fmss_results_free(results);
    fmss_model_free(model);
}

/* The machine-repair queue, for the pump station at the worst ends of its rates. */
static double station_at_worst(int pumps, int fitters)
{
    double good = 0;
    double all = 0;
    for (int intake = 0; intake <= 1; intake++) {
        double weight = intake == 0 ? 1 : 0.1 / 100;
        for (int down = 0; down <= pumps; down++) {
            all += weight;
            good += intake == 0 && pumps - down >= 3 ? weight : 0;
            weight *=
                (pumps - down) * 3.0 / 20 / (down + 1) * fmax(1, (down + intake + 1.0) / fitters);
        }
    }
    return good / all;
}

TEST(the_pump_station_hires_for_its_queue)
{
    double least = (double)INFINITY;
    int best[2] = {0};
    for (int pumps = 3; pumps <= 10; pumps++)
        for (int fitters = 1; fitters <= 4; fitters++)
            if (station_at_worst(pumps, fitters) >= 0.998 && 100 * pumps + 180 * fitters < least) {
                least = 100 * pumps + 180 * fitters;
                best[0] = pumps;
                best[1] = fitters;
            }
    check_plan(load_model(EXAMPLES "pump-station.yaml"), "installed", best[0]);
    check_plan(load_model(EXAMPLES "pump-station.yaml"), "hired", best[1]);
}

TEST(a_range_of_a_stock_is_its_whole_numbers)
{
    check_plan(parse_model("format: 1\nstores: {s: {stock: 1, lead_time: 2}}\n"
                           "components: {a: {count: 2, mttf: 9, mttr: 1, spare: s}}\n"
                           "system: parallel(a)\ndemand: 2\n"
                           "plan: {choose: {s.stock: {range: [0, 2.5]}}, maximize: availability}"),
               "s.stock", 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(standby_pumps),
        cmocka_unit_test(data_centre),
        cmocka_unit_test(load_sharing),
        cmocka_unit_test(cluster),
        cmocka_unit_test(gas_plant),
        cmocka_unit_test(seal),
        cmocka_unit_test(the_pump_station_hires_for_its_queue),
        cmocka_unit_test(a_range_of_a_stock_is_its_whole_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
