#include <stdlib.h>
#include <string.h>

#include "report/contents/report.h"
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

/* Frees the results. Once this is inlined, GCC 12 takes the text for a pointer into the stack. */
__attribute__((noinline)) static char *written(fmss_results *results)
{
    fmss_error error;
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    assert_ok(fmss_results_write(results, FMSS_FORMAT_HTML, stream, &error), error);
    assert_int_equal(fclose(stream), 0);
    fmss_results_free(results);
    return text;
}

/* Frees the model and the query before it writes, for the results are to outlive them. */
static char *page_of(fmss_model *model, fmss_query *query)
{
    fmss_error error;
    fmss_results *results = NULL;
    assert_ok(fmss_report(model, query, &results, &error), error);
    fmss_model_free(model);
    fmss_query_free(query);
    return written(results);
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
    assert_contains(page, "<strong>87.6% and 99.99988% (1 - <span>1.2e-06)</span></strong>");
    free(page);
}

TEST(a_mean_is_told_with_its_window)
{
    static const char stopped[] =
        "format: 1\nunits: {time: day}\nsystem: a\ndemand: 1\n"
        "components: {a: {capacity: 1, maintenance: {every: 100, duration: 10}}}\n";
    fmss_error error;
    fmss_query *query = new_query();
    assert_ok(fmss_query_add_measure(query, "production_availability", &error), error);
    assert_ok(fmss_query_set_window(query, 50, &error), error);
    char *page = page_of(parse_model(stopped), query);
    assert_contains(page, "over the 50 days up to time 110, the share of the demand that is "
                          "delivered is <strong>80%</strong>");
    assert_contains(page, "--time 110 --window 50");
    assert_null(strstr(page, "has no effect"));
    free(page);

    query = new_query();
    assert_ok(fmss_query_add_measure(query, "mean_unavailability", &error), error);
    assert_ok(fmss_query_set_times(query, 1, &(double){FMSS_STEADY}, &error), error);
    page = page_of(parse_model(stopped), query);
    assert_contains(page, "Over the long run, the share of the time in which the system falls "
                          "short of its demand is <strong>0.1</strong>");
    free(page);
}

TEST(each_part_is_there_or_says_why_not)
{
    static const char *const shown[] = {"system", "states", "tables", "sources"};
    char *page = page_of(load_model(EXAMPLES "uncertain-flow.yaml"), NULL);
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        char opening[64];
        (void)snprintf(opening, sizeof opening, "<section id=\"%s\">", shown[i]);
        assert_contains(page, opening);
    }
    assert_contains(page, "Over time:</strong> nothing in this model changes with time.");
    assert_contains(page, "How sure the answer is:</strong> the answer is one number");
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

TEST(rare_failure_is_told_by_its_unavailability)
{
    /* All three are down with a probability from 1e-15 to 1e-12, and 8e-15 at the peak. */
    static const char triple[] =
        "format: 1\nsystem: parallel(a)\ndemand: 1\ncomponents:\n"
        "  a: {count: 3, capacity: 1, unavailability: [1.001e-5, 2e-5, 0.999e-4]}\n";
    char *page = page_of(parse_model(triple), NULL);
    assert_contains(page,
                    "(its unavailability) is between <strong><span>1e-15</span> and "
                    "<span>9.98e-13</span></strong>, and most plausibly <strong><span>8e-15<");
    assert_contains(page, "Unavailability</bdi>, log scale");
    assert_contains(page, "Chance of falling short</bdi>, log scale");
    free(page);

    fmss_error error;
    fmss_query *query = new_query();
    assert_ok(fmss_query_add_measure(query, "state_probability", &error), error);
    page = page_of(parse_model(triple), query);
    assert_contains(page, "Unavailability</bdi>, log scale");
    free(page);

    query = new_query();
    assert_ok(fmss_query_add_measure(query, "availability", &error), error);
    page = page_of(parse_model(triple), query);
    assert_contains(
        page,
        "is between <strong>99.9999999999% (1 - <span>1e-12)</span> and 100% (within "
        "<span>1e-14</span> of 1)</strong>, and most plausibly <strong>99.9999999999% (within");
    assert_null(strstr(page, "(its unavailability)"));
    free(page);
}

TEST(the_span_lets_the_widest_bounds_settle)
{
    /* At its peak the pump settles by 0.5. Its lower bound does so at the rate 3: 5% is left at 1.
     */
    char *page =
        page_of(parse_model("format: 1\nsystem: a\ndemand: 1\ncomponents:\n"
                            "  a: {capacity: 1, failure_rate: 1, repair_rate: [2.1, 10, 11]}\n"),
                NULL);
    assert_contains(page, "--time 0:1:0.025,steady");
    free(page);
}

TEST(the_worst_time_may_come_before_the_more_frequent_maintenance)
{
    char *page = page_of(parse_model("format: 1\nsystem: series(a, b)\ndemand: 1\ncomponents:\n"
                                     "  a: {states: {down: 0, up: 1}, rates: {up -> down: 0.1},\n"
                                     "      maintenance: {every: 5, moves: {down: up}}}\n"
                                     "  b: {states: {down: 0, up: 1}, rates: {up -> down: 0.001},\n"
                                     "      maintenance: {every: 12, moves: {down: up}}}\n"),
                         NULL);
    assert_contains(page, "at time 34.995, the chance");
    assert_contains(page, "is <strong>60%</strong>"); /* exp(-0.4995 - 0.010995) */
    free(page);
}

TEST(a_discrete_risk_is_drawn_in_steps_and_its_mean_is_asked_beside_them)
{
    char *page = page_of(parse_model(PUMP), NULL);
    assert_contains(page, "data-mark=\"stairs\" data-name=\"possible (α = 0)\"");
    assert_contains(page, "data-mark=\"stairs\" data-name=\"most plausible (α = 1)\"");
    assert_contains(page, "--alpha mean --at -1.06,-1,-0.98,1,1.02,1.06<");
    free(page);
}

TEST(a_simulated_answer_has_a_simulated_risk)
{
    fmss_error error;
    fmss_query *query = new_query();
    assert_ok(fmss_query_set_samples(query, 20, &error), error);
    char *page = page_of(parse_model("format: 1\ncomponents:\n  pump:\n    count: 2\n"
                                     "    life: weibull([8, 10, 12], 2)\n    mttr: 3\n"
                                     "    standby: {running: 1}\n"
                                     "system: parallel(pump)\ndemand: 1\n"),
                         query);
    assert_contains(page, "Risk against demand");
    assert_contains(page, "--measure adequacy_cdf --method simulation");
    assert_null(strstr(page, "enclose the true ones"));
    free(page);
}

TEST(a_crisp_model_has_no_pictures_of_ranges)
{
    char *page =
        page_of(parse_model("format: 1\nsystem: a\ndemand: 1\n"
                            "components: {a: {capacity: 1, failure_rate: 1, repair_rate: 9}}\n"
                            "scenarios: {worse: {scale: {failure: 3}}}\n"),
                NULL);
    assert_near(number_after(page, "<tr><td>worse<td>0<td>"), 0.75, 1e-14);
    assert_null(strstr(page, "data-mark=\"membership\""));
    assert_null(strstr(page, "probability box"));
    assert_null(strstr(page, "Darker bands"));
    free(page);
}

TEST(many_copies_of_one_unit_are_a_fleet)
{
    char *page =
        page_of(parse_model("format: 1\nsystem: parallel(a)\ndemand: 180\n"
                            "components: {a: {count: 200, capacity: 1, unavailability: 0.05}}\n"),
                NULL);
    assert_contains(page, "Risk against load");
    assert_contains(page, "--at -8:8:1<");
    free(page);
}

TEST(a_subsystem_is_drawn_and_quoted_and_its_index_is_no_guarantee)
{
    char *page = page_of(load_model(EXAMPLES "nested-grid.yaml"), NULL);
    assert_contains(page, "<h3>The subsystem Community smart grid</h3>");
    assert_contains(page, "States of diesel");
    assert_contains(page, "smart-grid.yaml</code>:");
    assert_contains(page, "\nname: Community smart grid\n");
    assert_contains(page, "<strong>no guarantee</strong>");
    assert_null(strstr(page, "does not hold"));
    free(page);
}

TEST(the_model_is_quoted_as_it_was_decoded)
{
    char *page = page_of(parse_model("# R\xe9seau\r\n" PUMP), NULL);
    assert_contains(page, "# R\xc3\xa9seau\nformat: 1\n");
    free(page);
}

TEST(a_part_that_takes_too_long_leaves_a_warning_and_its_command)
{
    fmss_error error;
    fmss_model *model = parse_model(PUMP);
    fmss_results *results = NULL;
    assert_ok(report_within(model, NULL, -1, &results, &error), error);
    fmss_model_free(model);
    assert_int_equal(fmss_results_warning_count(results), 1);
    assert_contains(fmss_results_warning(results, 0), "a part of the report is left out");
    char *page = written(results);
    assert_contains(page, "In the long run, the chance");
    assert_contains(page, "between <strong>75% and 90%</strong>");
    assert_contains(page, "seconds to compute.</p>\n<pre class=\"command\">fmss importance ");
    assert_null(strstr(page, "<section id=\"importance\">"));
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
        cmocka_unit_test(a_mean_is_told_with_its_window),
        cmocka_unit_test(each_part_is_there_or_says_why_not),
        cmocka_unit_test(a_maintained_system_is_judged_just_before_its_maintenance),
        cmocka_unit_test(rare_failure_is_told_by_its_unavailability),
        cmocka_unit_test(the_span_lets_the_widest_bounds_settle),
        cmocka_unit_test(the_worst_time_may_come_before_the_more_frequent_maintenance),
        cmocka_unit_test(a_discrete_risk_is_drawn_in_steps_and_its_mean_is_asked_beside_them),
        cmocka_unit_test(a_simulated_answer_has_a_simulated_risk),
        cmocka_unit_test(a_crisp_model_has_no_pictures_of_ranges),
        cmocka_unit_test(many_copies_of_one_unit_are_a_fleet),
        cmocka_unit_test(a_subsystem_is_drawn_and_quoted_and_its_index_is_no_guarantee),
        cmocka_unit_test(the_model_is_quoted_as_it_was_decoded),
        cmocka_unit_test(a_part_that_takes_too_long_leaves_a_warning_and_its_command),
        cmocka_unit_test(scenarios_a_plan_and_settings_are_shown),
        cmocka_unit_test(the_runner_up_shows_the_measure_that_it_loses_by),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(cancelling_a_side_question_cancels_the_report),
        cmocka_unit_test(a_refused_question_is_an_error_and_only_a_report_makes_a_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
