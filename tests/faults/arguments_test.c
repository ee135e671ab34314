/* Every public function refuses a null handle, a NaN and a number that is out of range. */
#include "tests/faults/jobs.h"

typedef struct handles {
    fmss_model *model;
    fmss_query *query;
} handles;

static int make_handles(void **state)
{
    static handles made;
    made = (handles){load_model(FORMAT_1 "works.yaml"), job_query(&JOBS[0], 1)};
    *state = &made;
    return 0;
}

static int free_handles(void **state)
{
    const handles *made = *state;
    fmss_query_free(made->query);
    fmss_model_free(made->model);
    return 0;
}

static void check_refused(fmss_status status, fmss_status unheard, fmss_error *error,
                          const char *call)
{
    if (status != FMSS_BAD_INPUT || unheard != status || error->status != status ||
        error->message[0] == '\0')
        fail_msg("%s gives %d, and %d with no error to fill", call, status, unheard);
    *error = (fmss_error){0};
}

/* With the fmss_error `error`, and with none. */
#define REFUSED(function, ...)                                                                     \
    check_refused(function(__VA_ARGS__, &error), function(__VA_ARGS__, NULL), &error,              \
                  #function "(" #__VA_ARGS__ ")")

static const double ONE[] = {1};
static const char *const SOURCES[] = {"well", NULL};

/* The calls that take a value. All else about them is right. */
static void refuse_value(fmss_model *model, const fmss_model *subsystem, fmss_value value)
{
    fmss_error error = {0};
    REFUSED(fmss_model_add_parameter, model, "new", value);
    REFUSED(fmss_model_add_definition, model, "new", value);
    REFUSED(fmss_model_add_variable, model, "new", value);
    REFUSED(fmss_model_add_state, model, "new", "up", value);
    REFUSED(fmss_model_add_rate, model, "filter", "clear", "blocked", value);
    REFUSED(fmss_model_add_probability, model, "river", "low", value);
    REFUSED(fmss_model_add_initial, model, "filter", "blocked", value);
    REFUSED(fmss_model_add_unit, model, "new", value);
    REFUSED(fmss_model_add_row, model, "wells", "new", value);
    REFUSED(fmss_model_add_subsystem, model, "new", value, subsystem, NULL);
    REFUSED(fmss_model_add_link, model, "mains", "field", "town", false, value);
    REFUSED(fmss_model_set, model, "crew", value);
    REFUSED(fmss_model_add_change, model, "new", FMSS_CHANGE_SET, "crew", value);
    REFUSED(fmss_model_add_change, model, "new", FMSS_CHANGE_SCALE, "crew", value);
}

static void bad_values(void **state)
{
    const fmss_value values[] = {
        fmss_number(NAN),
        fmss_number(INFINITY),
        fmss_interval(1, NAN),
        fmss_triangle(1, NAN, 3),
        fmss_trapezoid(NAN, 2, 3, 4),
        fmss_observed(NAN, 1),
        fmss_observed(1, NAN),
        fmss_zigzag(1, NAN, 3),
        fmss_linear(NAN, 2),
        fmss_expression(NULL),
        {.count = 5, .points = {1, 2, 3, 4}},
        {.count = SIZE_MAX},
        {.count = 2, .points = {1, 2}, .form = (fmss_value_form)99},
        {.count = 2, .points = {1, 2}, .form = (fmss_value_form)-1},
        {.count = 1, .points = {1}, .form = FMSS_VALUE_OBSERVED},
        {.count = 4, .points = {1, 2, 3, 4}, .form = FMSS_VALUE_ZIGZAG},
    };
    fmss_model *subsystem = load_model(FORMAT_1 "borehole.yaml");
    for (size_t i = 0; i < COUNT_OF(values); i++)
        refuse_value(((handles *)*state)->model, subsystem, values[i]);
    refuse_value(NULL, subsystem, fmss_number(1));
    fmss_model_free(subsystem);
}

TEST(no_model)
{
    fmss_error error = {0};
    fmss_model *made = (fmss_model *)&error;
    REFUSED(fmss_model_new, "name", NULL);
    REFUSED(fmss_model_load, FORMAT_1 "works.yaml", NULL);
    REFUSED(fmss_model_parse, "format: 1", 9, NULL, NULL);
    REFUSED(fmss_model_load, NULL, &made);
    assert_null(made);
    made = (fmss_model *)&error;
    REFUSED(fmss_model_parse, NULL, 9, NULL, &made);
    assert_null(made);
    REFUSED(fmss_model_set_units, NULL, "year", "MW");
    REFUSED(fmss_model_add_network, NULL, "new", 1, SOURCES, "town");
    REFUSED(fmss_model_set_demand_table, NULL, 1, ONE);
    REFUSED(fmss_model_add_choice, NULL, "crew", 1, ONE);
    REFUSED(fmss_model_add_range, NULL, "crew", 1, 2);
    REFUSED(fmss_model_add_aim, NULL, "availability", FMSS_AT_LEAST, 0.5, 0, 1, NULL);
    assert_null(fmss_model_file(NULL, 0));
    fmss_model_free(NULL);
}

static void no_name(void **state)
{
    fmss_model *model = ((handles *)*state)->model;
    const fmss_value one = fmss_number(1);
    fmss_error error = {0};
    REFUSED(fmss_model_add_parameter, model, NULL, one);
    REFUSED(fmss_model_add_definition, model, NULL, one);
    REFUSED(fmss_model_add_variable, model, NULL, fmss_expression("beta(1, 2)"));
    REFUSED(fmss_model_add_state, model, NULL, "up", one);
    REFUSED(fmss_model_add_state, model, "new", NULL, one);
    REFUSED(fmss_model_add_rate, model, NULL, "clear", "blocked", one);
    REFUSED(fmss_model_add_rate, model, "filter", NULL, "blocked", one);
    REFUSED(fmss_model_add_rate, model, "filter", "clear", NULL, one);
    REFUSED(fmss_model_add_probability, model, NULL, "low", one);
    REFUSED(fmss_model_add_probability, model, "river", NULL, one);
    REFUSED(fmss_model_add_initial, model, NULL, "blocked", one);
    REFUSED(fmss_model_add_initial, model, "filter", NULL, one);
    REFUSED(fmss_model_add_unit, model, NULL, one);
    REFUSED(fmss_model_add_row, model, NULL, "new", one);
    REFUSED(fmss_model_add_row, model, "wells", NULL, one);
    REFUSED(fmss_model_add_subsystem, model, NULL, one, model, NULL);
    REFUSED(fmss_model_add_subsystem, model, "new", one, NULL, NULL);
    REFUSED(fmss_model_add_network, model, NULL, 1, SOURCES, "town");
    REFUSED(fmss_model_add_network, model, "new", 1, NULL, "town");
    REFUSED(fmss_model_add_network, model, "new", 2, SOURCES, "town");
    REFUSED(fmss_model_add_network, model, "new", 1, SOURCES, NULL);
    REFUSED(fmss_model_add_link, model, NULL, "field", "town", false, one);
    REFUSED(fmss_model_add_link, model, "mains", NULL, "town", false, one);
    REFUSED(fmss_model_add_link, model, "mains", "field", NULL, false, one);
    REFUSED(fmss_model_set, model, NULL, one);
    REFUSED(fmss_model_add_change, model, NULL, FMSS_CHANGE_SET, "crew", one);
    REFUSED(fmss_model_add_change, model, "new", FMSS_CHANGE_SET, NULL, one);
    REFUSED(fmss_model_add_choice, model, NULL, 1, ONE);
    REFUSED(fmss_model_add_range, model, NULL, 1, 2);
    REFUSED(fmss_model_add_aim, model, NULL, FMSS_AT_LEAST, 0.5, 0, 1, NULL);
}

static void bad_numbers(void **state)
{
    fmss_model *model = ((handles *)*state)->model;
    const double nan[] = {NAN};
    fmss_error error = {0};
    REFUSED(fmss_model_add_network, model, "new", 0, SOURCES, "town");
    REFUSED(fmss_model_set_demand_table, model, 1, NULL);
    REFUSED(fmss_model_set_demand_table, model, 0, ONE);
    REFUSED(fmss_model_set_demand_table, model, SIZE_MAX, ONE);
    REFUSED(fmss_model_set_demand_table, model, 1, nan);
    REFUSED(fmss_model_add_change, model, "new", (fmss_change)3, "crew", fmss_number(1));
    REFUSED(fmss_model_add_change, model, "new", (fmss_change)-1, "crew", fmss_number(1));
    REFUSED(fmss_model_add_choice, model, "crew", 1, NULL);
    REFUSED(fmss_model_add_choice, model, "crew", 0, ONE);
    REFUSED(fmss_model_add_choice, model, "crew", 1, nan);
    REFUSED(fmss_model_add_range, model, "crew", NAN, 2);
    REFUSED(fmss_model_add_range, model, "crew", 1, NAN);
    REFUSED(fmss_model_add_range, model, "crew", 1, INFINITY);
    REFUSED(fmss_model_add_range, model, "crew", 2, 1);
    REFUSED(fmss_model_add_aim, model, "availability", (fmss_aim)4, 0.5, 0, 1, NULL);
    REFUSED(fmss_model_add_aim, model, "availability", (fmss_aim)-1, 0.5, 0, 1, NULL);
    REFUSED(fmss_model_add_aim, model, "availability", FMSS_AT_LEAST, NAN, 0, 1, NULL);
    REFUSED(fmss_model_add_aim, model, "availability", FMSS_AT_LEAST, 0.5, NAN, 1, NULL);
    REFUSED(fmss_model_add_aim, model, "availability", FMSS_AT_LEAST, 0.5, 2, 1, NULL);
    REFUSED(fmss_model_add_aim, model, "availability", FMSS_AT_LEAST, 0.5, 0, NAN, NULL);
    REFUSED(fmss_model_add_aim, model, "availability", FMSS_AT_LEAST, 0.5, 0, -1, NULL);
    assert_null(fmss_model_file(model, 4));
    assert_null(fmss_model_file(model, SIZE_MAX));
}

static void bad_queries(void **state)
{
    fmss_query *query = ((handles *)*state)->query;
    fmss_error error = {0};
    REFUSED(fmss_query_new, NULL);
    fmss_status (*const adders[])(fmss_query *, const char *, fmss_error *) = {
        fmss_query_add_measure, fmss_query_add_method, fmss_query_add_scenario};
    for (size_t i = 0; i < COUNT_OF(adders); i++) {
        REFUSED(adders[i], NULL, "availability");
        REFUSED(adders[i], query, NULL);
    }
    fmss_status (*const setters[])(fmss_query *, size_t, const double *, fmss_error *) = {
        fmss_query_set_times, fmss_query_set_alphas, fmss_query_set_at};
    for (size_t i = 0; i < COUNT_OF(setters); i++) {
        REFUSED(setters[i], NULL, 1, ONE);
        REFUSED(setters[i], query, 1, NULL);
        REFUSED(setters[i], query, 0, ONE);
        REFUSED(setters[i], query, SIZE_MAX, ONE);
        REFUSED(setters[i], query, 1, (double[]){NAN});
        REFUSED(setters[i], query, 1, (double[]){-(double)INFINITY});
    }
    REFUSED(fmss_query_set_samples, NULL, 1);
    REFUSED(fmss_query_set_samples, query, 0);
    REFUSED(fmss_query_set_samples, query, UINT64_MAX);
    REFUSED(fmss_query_set_seed, NULL, 1);
    REFUSED(fmss_query_set_integrator, NULL, FMSS_INTEGRATOR_AUTO);
    REFUSED(fmss_query_set_integrator, query, (fmss_integrator)2);
    REFUSED(fmss_query_set_optimizer, NULL, FMSS_OPTIMIZER_AUTO);
    REFUSED(fmss_query_set_optimizer, query, (fmss_optimizer)-1);
    REFUSED(fmss_query_set_tolerance, NULL, 0.1);
    REFUSED(fmss_query_set_effort, NULL, 1);
    const double bad[] = {-1e-9, 1e10, INFINITY, NAN};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        REFUSED(fmss_query_set_tolerance, query, bad[i]);
        REFUSED(fmss_query_set_effort, query, bad[i]);
    }
    REFUSED(fmss_query_set_threads, NULL, 1);
    REFUSED(fmss_query_set_threads, query, SIZE_MAX);
    REFUSED(fmss_query_set_difference, NULL, true);
    REFUSED(fmss_query_add_quantity, NULL, "raw");
    REFUSED(fmss_query_set_explain, NULL, true);
    REFUSED(fmss_query_set_progress, NULL, NULL, NULL);
    fmss_query_free(NULL);
}

static void bad_results(void **state)
{
    const handles *made = *state;
    fmss_error error = {0};
    fmss_results *results = NULL;
    for (size_t i = 0; i < JOB_COUNT; i++) {
        results = (fmss_results *)&error;
        REFUSED(JOBS[i].call, NULL, made->query, &results);
        assert_null(results);
        REFUSED(JOBS[i].call, made->model, made->query, NULL);
    }
    assert_ok(fmss_solve(made->model, made->query, &results, &error), error);
    REFUSED(fmss_results_write, NULL, FMSS_FORMAT_CSV, stdout);
    REFUSED(fmss_results_write, results, FMSS_FORMAT_CSV, NULL);
    REFUSED(fmss_results_write, results, FMSS_FORMAT_HTML, stdout);
    REFUSED(fmss_results_write, results, (fmss_format)4, stdout);
    REFUSED(fmss_results_write, results, (fmss_format)-1, stdout);
    assert_null(fmss_results_row(results, fmss_results_row_count(results)));
    assert_null(fmss_results_row(results, SIZE_MAX));
    assert_null(fmss_results_warning(results, fmss_results_warning_count(results)));
    assert_null(fmss_results_warning(results, SIZE_MAX));
    fmss_results_free(results);

    assert_int_equal(fmss_results_row_count(NULL), 0);
    assert_int_equal(fmss_results_warning_count(NULL), 0);
    assert_null(fmss_results_row(NULL, 0));
    assert_null(fmss_results_warning(NULL, 0));
    assert_null(fmss_results_summary(NULL));
    assert_false(fmss_results_met(NULL));
    fmss_results_free(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_model),    cmocka_unit_test(no_name),     cmocka_unit_test(bad_values),
        cmocka_unit_test(bad_numbers), cmocka_unit_test(bad_queries), cmocka_unit_test(bad_results),
    };
    return cmocka_run_group_tests(tests, make_handles, free_handles);
}
