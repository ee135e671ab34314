#include <jansson.h>

#include "tests/report/sample.h"

/* The text of `results`, which must be JSON. */
static const char *valid_json(const fmss_results *results)
{
    const char *text = written(results, FMSS_FORMAT_JSON);
    json_t *document = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
    assert_non_null(document);
    json_decref(document);
    return text;
}

TEST(the_document_has_a_row_a_line)
{
    fmss_row row = sample_row(0.1, 0.25, INFINITY);
    const char *lines[] = {"one", "two"};
    fmss_results results = sample_results(1, &row);
    results.notes.lines.items = lines;
    results.notes.lines.count = 2;
    assert_string_equal(
        valid_json(&results),
        "{\n  \"format\": 1,\n  \"model\": \"Plant\",\n  \"rows\": [\n"
        "    {\"scenario\": \"base\", \"quantity\": \"availability\", \"subject\": \"system\", "
        "\"method\": \"extension\", \"time\": \"steady\", \"alpha\": 0.1, \"at\": null, "
        "\"lower\": 0.25, \"upper\": \"inf\", \"status\": \"exact\", \"error\": null, "
        "\"safe_lower\": 0.25, \"safe_upper\": \"inf\"}\n"
        "  ],\n  \"warnings\": [\n    \"one\",\n    \"two\"\n  ]\n}\n");
}

TEST(a_level_is_mean_or_null_and_a_sampled_row_has_its_error)
{
    fmss_row rows[] = {sample_row(FMSS_MEAN, 0, 0.5), sample_row(NAN, 0, 0)};
    rows[1].at = -1;
    rows[1].status = FMSS_SAMPLED;
    rows[1].error = 1e-5;
    rows[1].safe_lower = rows[1].safe_upper = NAN;
    const fmss_results results = sample_results(2, rows);
    const char *text = valid_json(&results);
    assert_contains(text, "\"alpha\": \"mean\", \"at\": null, ");
    assert_contains(
        text,
        "\"alpha\": null, \"at\": -1, \"lower\": 0, \"upper\": 0, "
        "\"status\": \"sampled\", \"error\": 1e-05, \"safe_lower\": null, \"safe_upper\": null}");
}

TEST(no_name_and_no_rows_are_json_too)
{
    const fmss_results results = {0};
    assert_contains(valid_json(&results), "\"model\": null,\n  \"rows\": [],");
}

TEST(any_name_is_escaped)
{
    fmss_results results = {.name = "Zürich \"a\\b\""};
    assert_contains(valid_json(&results), "\"Zürich \\\"a\\\\b\\\"\"");
    results.name = "\x1b[2J\xc2\x9b";
    assert_contains(valid_json(&results), "\"\\u001B[2J\\u009B\"");
    results.name = "not \xff UTF-8 \xe2\x82";
    assert_contains(valid_json(&results), "\"not ? UTF-8 ??\"");
}

TEST(each_row_has_its_witness_or_null)
{
    const fmss_witness witnesses[] = {{"a", 0.06, 0.04}, {"b", 1, 2}};
    fmss_row rows[] = {sample_row(0, 0, 1), sample_row(0.5, 0, 1), sample_row(1, 0, 1)};
    rows[0].witnesses = witnesses;
    rows[0].witness_count = 2;
    rows[1].witnesses = &witnesses[1];
    rows[1].witness_count = 1;
    fmss_results results = sample_results(3, rows);
    results.explained = true;
    const char *text = valid_json(&results);
    assert_contains(text,
                    "{\"lower\": {\"a\": 0.06, \"b\": 1}, \"upper\": {\"a\": 0.04, \"b\": 2}}");
    assert_contains(text, "\"witness\": {\"lower\": {\"b\": 1}, \"upper\": {\"b\": 2}}, \"safe");
    assert_contains(text, "\"witness\": null, \"safe");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_document_has_a_row_a_line),
        cmocka_unit_test(a_level_is_mean_or_null_and_a_sampled_row_has_its_error),
        cmocka_unit_test(no_name_and_no_rows_are_json_too),
        cmocka_unit_test(any_name_is_escaped),
        cmocka_unit_test(each_row_has_its_witness_or_null),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
