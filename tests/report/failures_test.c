/* The titles, units and infinities of the measures that involve time. */
#include <jansson.h>
#include <math.h>

#include "tests/report/sample.h"

static const char *written_as(const char *quantity, double upper, fmss_format format)
{
    fmss_row row = sample_row(0, 2.5, upper);
    row.quantity = quantity;
    fmss_results results = sample_results(1, &row);
    results.period_count = 52;
    results.period_length = 0.25;
    return written(&results, format);
}

TEST(titles_have_their_units_and_the_span)
{
    assert_contains(written_as("frequency", 3, FMSS_FORMAT_TABLE),
                    "Frequency of failures (per year), steady state");
    assert_contains(written_as("mttf", 3, FMSS_FORMAT_TABLE),
                    "Mean time to the first failure (year), alpha 0\n");
    assert_contains(written_as("lole", 3, FMSS_FORMAT_TABLE),
                    "Loss-of-load expectation (year) over 52 periods of 0.25 year");
    assert_contains(written_as("eens", 3, FMSS_FORMAT_TABLE),
                    "Expected energy not supplied (MW x year) over 52 periods of 0.25 year");
    assert_contains(written_as("lole", 3, FMSS_FORMAT_JSON),
                    "\"span\": {\"periods\": 52, \"period_length\": 0.25},");
}

TEST(an_infinite_bound_is_a_word)
{
    assert_contains(written_as("mttf", INFINITY, FMSS_FORMAT_CSV), ",2.5,inf,exact,");
    assert_contains(written_as("mttf", INFINITY, FMSS_FORMAT_TABLE), "2.5    inf\n");
    assert_contains(written_as("mttf", INFINITY, FMSS_FORMAT_TABLE), "may never fail");

    json_t *document = json_loads(written_as("mttf", INFINITY, FMSS_FORMAT_JSON), 0, NULL);
    const json_t *row = json_array_get(json_object_get(document, "rows"), 0);
    assert_true(json_is_string(json_object_get(row, "upper")));
    assert_string_equal(json_string_value(json_object_get(row, "upper")), "inf");
    json_decref(document);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(titles_have_their_units_and_the_span),
        cmocka_unit_test(an_infinite_bound_is_a_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
