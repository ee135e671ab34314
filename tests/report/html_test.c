#include <stdlib.h>
#include <string.h>

#include "tests/support/solve.h"

/* Up with the probability 9 / (9 + rate): from 0.75 to 0.9, and 9 / 11 at the peak. */
#define PUMP                                                                                       \
    "format: 1\nunits: {time: year, performance: MW}\n"                                            \
    "components:\n  pump: {capacity: 2, failure_rate: [1, 2, 3], repair_rate: 9}\n"                \
    "system: pump\ndemand: 1\n"

static fmss_query *new_query(void)
{
    fmss_error error;
    fmss_query *query = NULL;
    assert_ok(fmss_query_new(&query, &error), error);
    return query;
}

/* Frees the model and the query before it writes, for the results are to outlive them. */
static char *page_of(fmss_model *model, fmss_query *query)
{
    fmss_error error;
    fmss_results *results = NULL;
    assert_ok(fmss_report(model, query, &results, &error), error);
    fmss_model_free(model);
    fmss_query_free(query);
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    assert_ok(fmss_results_write(results, FMSS_FORMAT_HTML, stream, &error), error);
    assert_int_equal(fclose(stream), 0);
    fmss_results_free(results);
    return text;
}

/* The number in the cell that follows `start`. */
static double number_after(const char *page, const char *start)
{
    assert_contains(page, start);
    return strtod(strstr(page, start) + strlen(start), NULL);
}

TEST(the_answer_is_rounded_outward_and_the_tables_have_the_closed_form)
{
    char *page = page_of(parse_model(PUMP), NULL);
    assert_contains(page, "In the long run, the chance that the system meets its demand");
    assert_contains(page, "between <strong>75% and 90%</strong>, and most plausibly <strong>81.8%");
    assert_contains(page, "<strong>proved</strong>");
    assert_contains(page, "default-src 'none'");
    /* The pump settles at the rate 11, to within 2% after 0.36 years. */
    assert_contains(page, "--time 0:0.5:0.0125,steady --alpha 0:1:0.25");
    assert_near(number_after(page, "<tr><td>extension<td>0.25<td>0<td>"),
                0.75 + 0.25 * exp(-12 * 0.25), 1e-13);
    free(page);

    page = page_of(parse_model("format: 1\nsystem: a\ndemand: 1\ncomponents:\n"
                               "  a: {capacity: 1, unavailability: [0.0000012349, 0.12341]}\n"),
                   NULL);
    assert_contains(page, "<strong>87.6% and 99.99988%</strong>");
    free(page);
}

TEST(each_part_is_there_or_says_why_not)
{
    static const char *const shown[] = {"system", "membership", "states", "tables", "sources"};
    char *page = page_of(load_model(EXAMPLES "uncertain-flow.yaml"), NULL);
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        char opening[64];
        (void)snprintf(opening, sizeof opening, "<section id=\"%s\">", shown[i]);
        assert_contains(page, opening);
    }
    assert_contains(page, "Over time:</strong> nothing in this model changes with time.");
    assert_contains(page, "falling short:</strong> degrees of belief");
    assert_contains(page, "Scenarios:</strong> the model has none.");
    assert_contains(page, "What matters most:</strong> it is not computed");
    assert_contains(page, "The plan:</strong> the model has none.");
    assert_contains(page, "no bound on the true value");
    free(page);
}

TEST(a_maintained_system_is_judged_just_before_its_maintenance)
{
    char *page = page_of(parse_model("format: 1\nunits: {time: year}\nsystem: a\ndemand: 1\n"
                                     "components:\n  a:\n    states: {down: 0, up: 1}\n"
                                     "    rates: {up -> down: 0.1}\n"
                                     "    maintenance: {every: 2, moves: {down: up}}\n"),
                         NULL);
    assert_contains(page, "At the worst of the times looked at");
    assert_contains(page, "after 1.998 years, the chance");
    assert_contains(page, "is <strong>81.9%</strong>"); /* exp(-0.1998) */
    free(page);
}

TEST(scenarios_a_plan_and_settings_are_shown)
{
    fmss_error error;
    fmss_model *model =
        parse_model(PUMP "scenarios:\n  worse: {scale: {failure: 3}}\n"
                         "plan:\n  require: {measure: availability, at_least: 0.8}\n");
    assert_ok(fmss_model_set(model, "demand", fmss_number(5), &error), error);
    assert_ok(fmss_model_set(model, "demand", fmss_triangle(1, 1.5, 2), &error), error);
    assert_int_equal(fmss_model_set(model, "nothing", fmss_number(1), &error), FMSS_BAD_INPUT);
    fmss_query *query = new_query();
    assert_ok(fmss_query_set_times(query, 1, &(double){FMSS_STEADY}, &error), error);
    char *page = page_of(model, query);
    assert_contains(page, "--time steady --set 'demand=[1, 1.5, 2]' --output report.html");
    assert_near(number_after(page, "<tr><td>worse<td>0<td>"), 0.5, 1e-14);
    assert_contains(page, "NOT MET: the design as it stands");
    free(page);
}

TEST(the_runner_up_shows_the_measure_that_it_loses_by)
{
    char *page = page_of(parse_model(PUMP "plan:\n  choose: {pump.repair_rate: {values: [1, 9]}}\n"
                                          "  maximize: availability\n"),
                         NULL);
    assert_contains(page, "Reached: 75% to 90%");
    assert_contains(page, "The runner-up reaches 25% to 50%.");
    free(page);
}

TEST(users_text_stays_text)
{
    fmss_error error;
    fmss_model *model = parse_model(PUMP "name: \"<b>& co </script>\\e[2J\"\n# </pre><b>\n"
                                         "scenarios:\n  worse: {scale: {failure: 3}}\n");
    assert_ok(fmss_model_set_units(model, "<b>'t", "\"><b>\a", &error), error);
    char *page = page_of(model, NULL);
    assert_contains(page, "<h1>&lt;b&gt;&amp; co &lt;/script&gt;?[2J</h1>");
    assert_contains(page, "# &lt;/pre&gt;&lt;b&gt;\n");
    assert_null(strstr(page, "<b>&"));
    assert_null(strstr(page, "<b>'"));
    assert_null(strstr(page, "\"><b>?"));
    assert_null(strpbrk(page, "\a\033"));
    free(page);
}

static bool stop_half_way(double done, void *context)
{
    double *last = context;
    assert_true(done >= *last && done <= 1);
    *last = done;
    return done < 0.5;
}

TEST(cancelling_a_side_question_cancels_the_report)
{
    fmss_error error;
    fmss_model *model = parse_model(PUMP);
    fmss_query *query = new_query();
    fmss_results *results = NULL;
    double last = 0;
    assert_ok(fmss_query_set_progress(query, stop_half_way, &last, &error), error);
    assert_int_equal(fmss_report(model, query, &results, &error), FMSS_CANCELLED);
    assert_null(results);
    fmss_query_free(query);
    fmss_model_free(model);
}

TEST(a_refused_question_is_an_error_and_only_a_report_makes_a_page)
{
    fmss_error error;
    fmss_model *model = parse_model(PUMP);
    fmss_query *query = new_query();
    fmss_results *results = NULL;
    assert_ok(fmss_query_add_method(query, "uncertain", &error), error);
    assert_int_equal(fmss_report(model, query, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, "does not suit this model");

    results = solve_model(model, (question){0});
    assert_int_equal(fmss_results_write(results, FMSS_FORMAT_HTML, stdout, &error), FMSS_BAD_INPUT);
    fmss_results_free(results);
    fmss_query_free(query);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_answer_is_rounded_outward_and_the_tables_have_the_closed_form),
        cmocka_unit_test(each_part_is_there_or_says_why_not),
        cmocka_unit_test(a_maintained_system_is_judged_just_before_its_maintenance),
        cmocka_unit_test(scenarios_a_plan_and_settings_are_shown),
        cmocka_unit_test(the_runner_up_shows_the_measure_that_it_loses_by),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(cancelling_a_side_question_cancels_the_report),
        cmocka_unit_test(a_refused_question_is_an_error_and_only_a_report_makes_a_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
