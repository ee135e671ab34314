/* Fleets and load from tables: the IEEE Reliability Test System, and enumeration. */
#include <stdlib.h>
#include <string.h>

#include "tests/support/solve.h"

static fmss_results *solve_indices(const fmss_model *model)
{
    return solve_model(model, (question){.measures = "lole,eens", .alphas = NUMBERS(0, 1)});
}

static const fmss_row *exact_row(const fmss_results *results, const char *quantity, double alpha)
{
    const fmss_row *row = find_row(results, quantity, "system", "extension", FMSS_STEADY, alpha);
    assert_int_equal(row->status, FMSS_EXACT);
    return row;
}

/* ---- RTS-79 ---------------------------------------------------------------------------------- */

enum {
    RTS_HOURS = 8736
};

/* Level 1 is published: 9.39418 hours and 1176 MWh. Level 0 is by convolution in NumPy. */
static void assert_rts79(fmss_model *model)
{
    fmss_results *results = solve_indices(model);
    assert_bounds(exact_row(results, "lole", 1), 9.394175, 9.394175, 1e-6);
    assert_bounds(exact_row(results, "eens", 1), 1176.298, 1176.298, 1e-3);
    assert_relative_bounds(exact_row(results, "lole", 0), 2.223296, 34.77570, 3e-7);
    assert_relative_bounds(exact_row(results, "eens", 0), 242.1476, 5069.586, 3e-7);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(rts79_gives_its_published_indices)
{
    assert_rts79(load_model(EXAMPLES "rts79.yaml"));
}

TEST(the_risk_at_another_load_is_exact_and_is_that_of_a_smaller_fleet)
{
    const number_list added = NUMBERS(800, -2000, 0, 555);
    fmss_error error;
    fmss_model *model = load_model(EXAMPLES "rts79.yaml");
    fmss_results *risks = solve_model(
        model, (question){.measures = "adequacy_cdf", .alphas = NUMBERS(0), .at = added});
    for (size_t i = 0; i < added.count; i++) {
        char system[60];
        (void)snprintf(system, sizeof system, "parallel(generators) - (%g)", added.values[i]);
        assert_ok(fmss_model_set(model, "system", fmss_expression(system), &error), error);
        fmss_results *smaller = solve_model(
            model,
            (question){.measures = "unavailability", .methods = "extension", .alphas = NUMBERS(0)});
        const fmss_row *expected = exact_row(smaller, "unavailability", 0);
        const fmss_row *risk =
            find_row_at(risks, NULL, NULL, NULL, FMSS_STEADY, 0, added.values[i]);
        assert_int_equal(risk->status, FMSS_EXACT);
        assert_relative_bounds(risk, expected->lower, expected->upper, 1e-11);
        fmss_results_free(smaller);
    }
    fmss_results_free(risks);
    fmss_model_free(model);
}

static void set_in_row(fmss_model *model, const char *row, const char *key, fmss_value value)
{
    char name[40];
    fmss_error error;
    (void)snprintf(name, sizeof name, "fleet.%s.%s", row, key);
    assert_ok(fmss_model_set(model, name, value, &error), error);
}

static fmss_value spread(double value, double share)
{
    return fmss_triangle(value * (1 - share), value, value * (1 + share));
}

static void read_rts_load(double *loads)
{
    char line[80];
    FILE *file = fopen(EXAMPLES "rts79/load.csv", "r");
    assert_non_null(file);
    assert_non_null(fgets(line, sizeof line, file));
    for (size_t hour = 0; hour < RTS_HOURS; hour++) {
        assert_non_null(fgets(line, sizeof line, file));
        loads[hour] = strtod(strchr(line, ',') + 1, NULL);
    }
    assert_int_equal(fclose(file), 0);
}

TEST(a_program_builds_rts79_from_arrays)
{
    static const struct {
        const char *name;
        double capacity, count, mttf, mttr;
    } kinds[] = {
        {"U12", 12, 5, 2940, 60},  {"U20", 20, 4, 450, 50},     {"U50", 50, 6, 1980, 20},
        {"U76", 76, 4, 1960, 40},  {"U100", 100, 3, 1200, 50},  {"U155", 155, 4, 960, 40},
        {"U197", 197, 3, 950, 50}, {"U350", 350, 1, 1150, 100}, {"U400", 400, 2, 1100, 150}};
    static double loads[RTS_HOURS];
    fmss_model *model = NULL;
    fmss_error error;
    read_rts_load(loads);
    assert_ok(fmss_model_new(NULL, &model, &error), error);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const char *row = kinds[i].name;
        assert_ok(fmss_model_add_row(model, "fleet", row, fmss_number(kinds[i].capacity), &error),
                  error);
        set_in_row(model, row, "count", fmss_number(kinds[i].count));
        set_in_row(model, row, "mttf", spread(kinds[i].mttf, 0.2));
        set_in_row(model, row, "mttr", spread(kinds[i].mttr, 0.3));
    }
    assert_ok(fmss_model_set(model, "system", fmss_expression("parallel(fleet)"), &error), error);
    assert_ok(fmss_model_set_demand_table(model, RTS_HOURS, loads, &error), error);
    assert_ok(fmss_model_set(model, "demand.scale", fmss_number(2850), &error), error);

    /* Calls that fail leave the model as it was. */
    const double gap[] = {1, (double)NAN};
    assert_int_equal(fmss_model_add_row(model, "fleet", "U12", fmss_number(1), NULL),
                     FMSS_BAD_INPUT);
    assert_int_equal(fmss_model_add_row(model, "more", "U1", fmss_expression("+"), NULL),
                     FMSS_BAD_INPUT);
    assert_int_equal(fmss_model_set_demand_table(model, 2, gap, NULL), FMSS_BAD_INPUT);
    assert_int_equal(fmss_model_set_demand_table(model, 0, gap, NULL), FMSS_BAD_INPUT);
    assert_rts79(model);
}

/* ---- Random fleets --------------------------------------------------------------------------- */

#define UNITS_FILE BUILT "fleet_test_units.csv"
#define LOAD_FILE BUILT "fleet_test_load.csv"

enum {
    MOST_ROWS = 5,
    MOST_COPIES = 2,
    MOST_PERIODS = 12
};

/* The units one by one. Every number is a short binary fraction, so that ties are exact. */
typedef struct fleet {
    size_t unit_count, period_count;
    double capacity[MOST_ROWS * MOST_COPIES], mttf[MOST_ROWS * MOST_COPIES],
        mttr[MOST_ROWS * MOST_COPIES];
    double load[MOST_PERIODS];
} fleet;

static void draw_units(uint64_t *seed, fleet *drawn)
{
    FILE *file = fopen(UNITS_FILE, "w");
    assert_non_null(file);
    assert_true(fputs("MW,kind,count,mttf,mttr\n", file) >= 0);
    for (size_t row = 0, rows = 1 + random_below(seed, MOST_ROWS); row < rows; row++) {
        const double capacity = (double)(1 + random_below(seed, 40)) / 2;
        const double mttf = (double)(20 + random_below(seed, 200));
        const double mttr = (double)(1 + random_below(seed, 30));
        const bool picked = row == 0 || random_below(seed, 4) > 0;
        const size_t count = row == 0 ? MOST_COPIES : random_below(seed, MOST_COPIES + 1);
        assert_true(fprintf(file, "%g,%s,%zu,%g,%g\n", capacity, picked ? "firm" : "spare", count,
                            mttf, mttr) > 0);
        for (size_t copy = 0; picked && copy < count; copy++) {
            drawn->capacity[drawn->unit_count] = capacity;
            drawn->mttf[drawn->unit_count] = mttf;
            drawn->mttr[drawn->unit_count++] = mttr;
        }
    }
    assert_int_equal(fclose(file), 0);
}

static void draw_load(uint64_t *seed, fleet *drawn)
{
    FILE *file = fopen(LOAD_FILE, "w");
    assert_non_null(file);
    assert_true(fputs("east,west\n", file) >= 0);
    drawn->period_count = 1 + random_below(seed, MOST_PERIODS);
    for (size_t period = 0; period < drawn->period_count; period++) {
        const size_t east = random_below(seed, 6 * drawn->unit_count);
        const size_t west = random_below(seed, 4);
        drawn->load[period] = (double)(east + west);
        assert_true(fprintf(file, "%zu,%zu\n", east, west) > 0);
    }
    assert_int_equal(fclose(file), 0);
}

typedef struct indices {
    double lole, eens;
} indices;

/* `luck` runs from -1, where every value is at its worst, to 1. */
static indices enumerate(const fleet *drawn, double luck)
{
    const double step = 3;
    indices sum = {0, 0};
    for (size_t up = 0; up < (size_t)1 << drawn->unit_count; up++) {
        double probability = 1;
        double supply = 0;
        for (size_t u = 0; u < drawn->unit_count; u++) {
            const double mttf = drawn->mttf[u] * (1 + 0.2 * luck);
            const double mttr = drawn->mttr[u] * (1 - 0.3 * luck);
            probability *= (up >> u & 1 ? mttf : mttr) / (mttf + mttr);
            supply += up >> u & 1 ? drawn->capacity[u] * (1 + 0.25 * luck) : 0;
        }
        for (size_t period = 0; period < drawn->period_count; period++) {
            const double shortfall = drawn->load[period] * (1.5 - 0.5 * luck) - supply;
            sum.lole += shortfall > 0 ? probability * step : 0;
            sum.eens += shortfall > 0 ? probability * step * shortfall : 0;
        }
    }
    return sum;
}

TEST(random_fleets_agree_with_enumeration)
{
    static const char text[] =
        "format: 1\n"
        "components:\n"
        "  fleet: {table: \"" UNITS_FILE "\", columns: {capacity: MW}, where: {kind: firm},\n"
        "          spread: {capacity: 0.25, mttf: 0.2, mttr: 0.3}}\n"
        "system: parallel(fleet)\n"
        "demand: {table: \"" LOAD_FILE "\", column: [east, west], scale: [1, 1.5, 2], step: 3}\n";
    uint64_t seed = 79;
    for (size_t trial = 0; trial < 60; trial++) {
        fleet drawn = {0};
        draw_units(&seed, &drawn);
        draw_load(&seed, &drawn);
        fmss_model *model = parse_model(text);
        fmss_results *results = solve_indices(model);
        for (int alpha = 0; alpha <= 1; alpha++) {
            const indices best = enumerate(&drawn, 1 - alpha);
            const indices worst = enumerate(&drawn, alpha - 1);
            assert_relative_bounds(exact_row(results, "lole", alpha), best.lole, worst.lole, 1e-9);
            assert_relative_bounds(exact_row(results, "eens", alpha), best.eens, worst.eens, 1e-9);
        }
        fmss_results_free(results);
        fmss_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rts79_gives_its_published_indices),
        cmocka_unit_test(the_risk_at_another_load_is_exact_and_is_that_of_a_smaller_fleet),
        cmocka_unit_test(a_program_builds_rts79_from_arrays),
        cmocka_unit_test(random_fleets_agree_with_enumeration),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
