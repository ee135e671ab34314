/* Scenarios, against published values and against the same changes written into a model. */
#include <string.h>

#include "tests/reference/route.h"

#define SMART_GRID EXAMPLES "smart-grid.yaml"

/* A model with one component, whose scenario `s` stands on line 6. */
#define MODEL(parameters, body, changes)                                                           \
    "format: 1\nparameters: {" parameters "}\ncomponents: {a: {" body "}}\nsystem: parallel(a)\n"  \
    "demand: 1\nscenarios: {s: {" changes "}}\n"
#define UNIT(failure, repair) "capacity: 1, failure_rate: " failure ", repair_rate: " repair

static const double LEVELS[] = {0, 0.5, 1};

/* `names` ends with NULL. */
static fmss_status try_scenarios(const fmss_model *model, const char *const *names, double time,
                                 fmss_results **results, fmss_error *error)
{
    fmss_query *query = NULL;
    assert_ok(fmss_query_new(&query, error), *error);
    assert_ok(fmss_query_set_alphas(query, COUNT_OF(LEVELS), LEVELS, error), *error);
    assert_ok(fmss_query_set_times(query, 1, &time, error), *error);
    for (; *names != NULL; names++)
        assert_ok(fmss_query_add_scenario(query, *names, error), *error);
    const fmss_status status = fmss_solve(model, query, results, error);
    fmss_query_free(query);
    return status;
}

#define NAMES(...) ((const char *[]){__VA_ARGS__, NULL})

static fmss_results *solve_scenarios(const fmss_model *model, const char *const *names, double time)
{
    fmss_error error;
    fmss_results *results = NULL;
    assert_ok(try_scenarios(model, names, time, &results, &error), error);
    return results;
}

static const fmss_row *row_of(const fmss_results *results, const char *scenario, const char *method,
                              double alpha)
{
    size_t i = 0;
    const fmss_row *row = fmss_results_row(results, i);
    while (row != NULL && (strcmp(row->scenario, scenario) != 0 ||
                           strcmp(row->method, method) != 0 || row->alpha != alpha))
        row = fmss_results_row(results, ++i);
    assert_non_null(row);
    return row;
}

/* The last rows of scenario `s`, which follow the base case's, are those of `written`. */
static void assert_same_as(const fmss_model *changed, const fmss_model *written, double time)
{
    fmss_results *actual = solve_scenarios(changed, NAMES("base", "s"), time);
    fmss_results *expected = solve_scenarios(written, NAMES("base"), time);
    const size_t count = fmss_results_row_count(expected);
    assert_true(count > 0 && fmss_results_row_count(actual) > count);
    for (size_t i = 0; i < count; i++) {
        const fmss_row *row = fmss_results_row(actual, fmss_results_row_count(actual) - count + i);
        const fmss_row *twin = fmss_results_row(expected, i);
        assert_string_equal(row->scenario, "s");
        assert_string_equal(row->method, twin->method);
        assert_bounds(row, twin->lower, twin->upper, 1e-9);
    }
    fmss_results_free(actual);
    fmss_results_free(expected);
}

TEST(the_six_scenarios_of_the_smart_grid)
{
    static const struct {
        const char *name;
        double triangular[2], peak, extension[2];
    } studies[] = {
        {"base", {0.696851, 0.888797}, 0.794913, {0.584385, 0.919302}},
        {"worse", {0.635853, 0.871114}, 0.756158, {0.520684, 0.902631}},
        {"better", {0.749340, 0.904690}, 0.828323, {0.643000, 0.933266}},
        {"vaguer_repairs", {0.682461, 0.893264}, 0.794913, {0.562853, 0.921466}},
        {"sharper_repairs", {0.710415, 0.884144}, 0.794913, {0.603557, 0.917008}},
        {"worse_diesel", {0.682175, 0.888977}, 0.791602, {0.555620, 0.918467}},
        {"better_diesel", {0.707879, 0.888616}, 0.797206, {0.608728, 0.919869}},
    };
    fmss_model *grid = load_model(SMART_GRID);
    fmss_results *results = solve_scenarios(grid, NAMES("all", "worse"), FMSS_STEADY);
    fmss_model_free(grid);
    const size_t each = 2 * COUNT_OF(LEVELS);
    assert_int_equal(fmss_results_row_count(results), each * COUNT_OF(studies));
    for (size_t i = 0; i < COUNT_OF(studies); i++) {
        const char *name = studies[i].name;
        assert_string_equal(fmss_results_row(results, each * i)->scenario, name);
        assert_bounds(row_of(results, name, "triangular", 0), studies[i].triangular[0],
                      studies[i].triangular[1], REFERENCE_TOLERANCE);
        assert_bounds(row_of(results, name, "triangular", 1), studies[i].peak, studies[i].peak,
                      REFERENCE_TOLERANCE);
        assert_bounds(row_of(results, name, "extension", 0), studies[i].extension[0],
                      studies[i].extension[1], REFERENCE_TOLERANCE);
    }
    fmss_results_free(results);
}

TEST(a_change_is_the_same_as_writing_it)
{
    static const char *const pairs[][2] = {
        {MODEL("", "capacity: 1, mttf: [8, 10, 12], mttr: [1, 2, 4]",
               "scale: {failure: 2, a.repair_rate: 4}, widen: {failure: 1.5}"),
         MODEL("", "capacity: 1, mttf: [3.5, 5, 6.5], mttr: [0.25, 0.5, 1]", "")},
        {MODEL("", UNIT("[1, 2, 4, 5]", "9"), "scale: {a.mttf: 2}, widen: {a.mttf: 0.5}"),
         MODEL("", UNIT("[1, 1.25, 1.75, 2]", "9"), "")},
        {MODEL("", "capacity: 1, mttf: [8, 12], mttr: 1", "scale: {failure: 0}"),
         MODEL("", UNIT("0", "1"), "")},
        {MODEL("", UNIT("[0.1, 0.3, 0.4]", "1"), "widen: {failure: 1.5}"),
         MODEL("", UNIT("[0, 0.3, 0.45]", "1"), "")},
        {MODEL("", UNIT("[1, 2, 3]", "9"), "widen: {failure: 0}"), MODEL("", UNIT("2", "9"), "")},
        /* The values are set first, and factors that meet in one value multiply. */
        {MODEL("", UNIT("1", "9"), "scale: {failure: 2, a.failure: 3}, set: {a.mttf: [1, 2, 3]}"),
         MODEL("", "capacity: 1, mttf: [1 / 6, 2 / 6, 3 / 6], mttr: 1 / 9", "")},
        /* A parameter is changed for the group's values alone, and stays one unknown. */
        {MODEL("k: [2, 3, 5], crew: 2", UNIT("k", "crew * k"), "widen: {repair: 1.5}"),
         MODEL("k: [2, 3, 5]", UNIT("k", "3 * k - 3"), "")},
        {MODEL("k: [2, 3, 5]", UNIT("k", "k + 1"), "scale: {failure: 2}"),
         MODEL("k: [2, 3, 5]", UNIT("2 * k", "k + 1"), "")},
        {MODEL("k: [2, 3, 5]", UNIT("k", "k + 1"), "scale: {k: -1}, set: {k: [-5, -4, -1]}"),
         MODEL("k: [1, 4, 5]", UNIT("k", "k + 1"), "")},
        {MODEL("", UNIT("'observed(4, 10)'", "1"), "scale: {failure: 2}"),
         MODEL("", UNIT("'observed(4, 5)'", "1"), "")},
        {MODEL("", UNIT("'observed(4, 10)'", "1"), "widen: {failure: 0.5}"),
         MODEL("", UNIT("'0.2 + observed(4, 20)'", "1"), "")},
        {MODEL("", UNIT("'zigzag(2, 3, 5)'", "'linear(4, 8)'"),
               "widen: {failure: 2, repair: 0.5}, scale: {repair: 2}"),
         MODEL("", UNIT("'zigzag(1, 3, 7)'", "'linear(10, 14)'"), "")},
        {MODEL("", "capacity: 1, unavailability: [0.1, 0.2, 0.3]", "scale: {a.unavailability: 2}"),
         MODEL("", "capacity: 1, unavailability: [0.2, 0.4, 0.6]", "")},
        {MODEL("k: [2, 3, 5]", UNIT("k * age", "1"), "widen: {failure: 1.5}, scale: {failure: 2}"),
         MODEL("k: [3, 6, 12]", UNIT("k * age", "1"), "")},
        {MODEL("k: [2, 3, 4]", UNIT("age / k", "1"), "widen: {failure: 0.5}"),
         MODEL("k: [2, 3, 4]", UNIT("age * (0.5 / k + 0.5 / 3)", "1"), "")},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        fmss_model *changed = parse_model(pairs[i][0]);
        fmss_model *written = parse_model(pairs[i][1]);
        assert_same_as(changed, written, 0.5);
        fmss_model_free(changed);
        fmss_model_free(written);
    }
}

static void add_factor(fmss_model *model, fmss_change kind, const char *name, double factor)
{
    fmss_error error;
    assert_ok(fmss_model_add_change(model, "s", kind, name, fmss_number(factor), &error), error);
}

static void set(fmss_model *model, const char *name, fmss_value value)
{
    fmss_error error;
    assert_ok(fmss_model_set(model, name, value, &error), error);
}

static fmss_model *fleet(double mttf, double load_scale)
{
    static const double loads[] = {0.4, 0.7, 1.2};
    fmss_error error;
    fmss_model *model = NULL;
    assert_ok(fmss_model_new(NULL, &model, &error), error);
    assert_ok(fmss_model_add_row(model, "g", "A", fmss_number(1), &error), error);
    assert_ok(fmss_model_add_row(model, "g", "B", fmss_number(1), &error), error);
    assert_ok(fmss_model_set_demand_table(model, COUNT_OF(loads), loads, &error), error);
    set(model, "demand.scale", fmss_number(load_scale));
    set(model, "g.mttf", fmss_interval(mttf, 2 * mttf));
    set(model, "g.mttr", fmss_number(1));
    set(model, "system", fmss_expression("parallel(g)"));
    return model;
}

TEST(a_scenario_reaches_tables_and_starts_from_the_values_set_last)
{
    fmss_model *changed = fleet(100, 1);
    fmss_model *written = fleet(4, 1.5);
    add_factor(changed, FMSS_CHANGE_SCALE, "g.failure", 2);
    add_factor(changed, FMSS_CHANGE_SCALE, "demand", 1.5);
    set(changed, "g.mttf", fmss_interval(8, 16));
    assert_same_as(changed, written, FMSS_STEADY);
    fmss_model_free(changed);
    fmss_model_free(written);
}

TEST(a_group_says_that_it_leaves_a_subsystem_alone)
{
    fmss_error error;
    fmss_model *inner = load_model(SMART_GRID);
    fmss_model *models[] = {fleet(8, 1), fleet(4, 1)};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        assert_ok(fmss_model_add_subsystem(models[i], "grid", fmss_number(1), inner, NULL, &error),
                  error);
        set(models[i], "system", fmss_expression("parallel(g, grid)"));
    }
    add_factor(models[0], FMSS_CHANGE_SCALE, "failure", 2);
    assert_same_as(models[0], models[1], FMSS_STEADY);
    fmss_results *results = solve_scenarios(models[0], NAMES("s"), FMSS_STEADY);
    assert_true(has_warning(results, "have no rates, such as \"grid\""));
    assert_string_equal(fmss_model_file(models[0], 0), SMART_GRID);
    assert_null(fmss_model_file(models[0], 1));
    fmss_results_free(results);
    fmss_model_free(inner);
    fmss_model_free(models[0]);
    fmss_model_free(models[1]);
}

TEST(a_refusal_has_the_line_of_its_change)
{
    static const struct {
        const char *text;
        size_t line;
        const char *cause;
    } cases[] = {
        {MODEL("", UNIT("[1, 2, 3]", "1"), "scale: {failure: -1}"), 6, "cannot be negative"},
        {MODEL("k: [1, 2, 3]", UNIT("k", "1"),
               "scale: {repair: 2},\n widen: {k: 3},\n set: {demand: 0.5}"),
         7, "a.failure_rate reaches -1"},
        {MODEL("k: [1, 2, 3]", UNIT("k * age", "1"), "widen: {failure: 3}"), 6, "falls below 0"},
        {MODEL("", UNIT("1", "1"), "scale: {a.mttf: 0}"), 6, "a mean time must be above 0"},
        {MODEL("", UNIT("1", "1"), "widen: {system: 2}"), 6, "depends on a component"},
        {MODEL("", UNIT("1", "1"), "set: {repair: -1}"), 6, "cannot be negative"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        fmss_error error;
        fmss_results *results = NULL;
        fmss_model *model = parse_model(cases[i].text);
        fmss_results_free(solve_scenarios(model, NAMES("base"), 1));
        assert_int_equal(fmss_check(model, &results, NULL), FMSS_BAD_INPUT);
        assert_int_equal(fmss_check(model, &results, &error), FMSS_BAD_INPUT);
        assert_contains(error.message, cases[i].cause);
        assert_contains(error.message, "in scenario \"s\"");
        assert_int_equal(error.line, cases[i].line);
        fmss_model_free(model);
    }
}

static void assert_change_refused(fmss_model *model, const char *scenario, const char *name,
                                  const char *cause)
{
    fmss_error error;
    assert_int_equal(
        fmss_model_add_change(model, scenario, FMSS_CHANGE_SCALE, name, fmss_number(2), &error),
        FMSS_BAD_INPUT);
    assert_contains(error.message, cause);
}

TEST(unknown_names_get_the_nearest_match)
{
    fmss_error error;
    fmss_results *results = NULL;
    fmss_model *grid = load_model(SMART_GRID);
    assert_change_refused(grid, "fresh", "deisel.repair", "did you mean \"diesel\"?");
    assert_change_refused(grid, "worse", "repair", "duplicate");
    assert_change_refused(grid, "all", "repair", "cannot be named");
    assert_int_equal(try_scenarios(grid, NAMES("wores"), 1, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, "did you mean \"worse\"?");
    assert_int_equal(try_scenarios(grid, NAMES("fresh"), 1, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, "choose from all, base, worse, better");
    fmss_model_free(grid);
}

TEST(state_rows_leave_out_the_loads_and_what_has_no_steady_state)
{
    fmss_error error;
    fmss_model *model = fleet(4, 1);
    assert_ok(fmss_model_add_unit(model, "idle", fmss_number(1), &error), error);
    set(model, "idle.failure_rate", fmss_expression("age"));
    set(model, "idle.repair_rate", fmss_number(1));
    const char *const methods[] = {"extension", "arithmetic", "uncertain"};
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        if (i == 2)
            set(model, "g.mttf", fmss_linear(4, 8));
        fmss_results *results = solve_model(model, (question){.measures = "state_probability",
                                                              .methods = methods[i],
                                                              .alphas = NUMBERS(0)});
        assert_int_equal(fmss_results_row_count(results), 3 + 2 + 2);
        const fmss_row *last = fmss_results_row(results, 6);
        assert_string_equal(last->subject, "g.B/up");
        if (i < 2)
            assert_bounds(last, 4.0 / 5, 8.0 / 9, 1e-12);
        fmss_results_free(results);
    }
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_six_scenarios_of_the_smart_grid),
        cmocka_unit_test(a_change_is_the_same_as_writing_it),
        cmocka_unit_test(a_scenario_reaches_tables_and_starts_from_the_values_set_last),
        cmocka_unit_test(a_group_says_that_it_leaves_a_subsystem_alone),
        cmocka_unit_test(a_refusal_has_the_line_of_its_change),
        cmocka_unit_test(unknown_names_get_the_nearest_match),
        cmocka_unit_test(state_rows_leave_out_the_loads_and_what_has_no_steady_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
