#include <string.h>

#include "tests/report/sample.h"

#define HEADER "scenario,quantity,subject,method,time,alpha,at,lower,upper,status,error"

static const char *with_subject(const char *subject)
{
    fmss_row row = sample_row(0, 0, 1);
    row.subject = subject;
    return rows_written(1, &row, FMSS_FORMAT_CSV);
}

TEST(each_field_has_a_column_and_null_is_empty)
{
    fmss_row rows[] = {sample_row(0.1, 0.1 + 0.2, 1), sample_row(NAN, -1e-18, 0.5)};
    rows[0].status = FMSS_SEARCHED;
    rows[0].safe_lower = -(double)INFINITY;
    rows[1].safe_lower = rows[1].safe_upper = NAN;
    rows[1].scenario = "worse";
    rows[1].time = 2.5;
    rows[1].at = -3;
    rows[1].status = FMSS_SAMPLED;
    rows[1].error = 0.01;
    assert_string_equal(
        rows_written(2, rows, FMSS_FORMAT_CSV), HEADER
        ",safe_lower,safe_upper\n"
        "base,availability,system,extension,steady,0.1,,0.30000000000000004,1,searched,,-inf,1\n"
        "worse,availability,system,extension,2.5,,-3,-1e-18,0.5,sampled,0.01,,\n");
}

TEST(the_mean_over_levels_is_a_word_and_minus_one_elsewhere_is_not)
{
    fmss_row row = sample_row(FMSS_MEAN, -1, 1);
    row.at = -1;
    assert_contains(rows_written(1, &row, FMSS_FORMAT_CSV), ",steady,mean,-1,-1,1,exact,,-1,1\n");
}

TEST(commas_and_quotes_are_quoted)
{
    assert_contains(with_subject("a,b"), ",\"a,b\",");
    assert_contains(with_subject("6\" pipe"), ",\"6\"\" pipe\",");
}

TEST(a_name_cannot_become_a_formula)
{
    assert_contains(with_subject("=1+1"), ",'=1+1,");
    assert_contains(with_subject("+a"), ",'+a,");
    assert_contains(with_subject("-a"), ",'-a,");
    assert_contains(with_subject(" @a"), ",' @a,");
    assert_contains(with_subject("=SUM(1,2)"), ",\"'=SUM(1,2)\",");
    assert_contains(with_subject("\t=1"), ",?=1,");
}

TEST(witnesses_add_two_columns)
{
    const fmss_witness witnesses[] = {{"=a", 0.06, 0.04}, {"b\"", 1, 2}};
    fmss_row rows[] = {sample_row(0, 0, 1), sample_row(1, 0, 1)};
    rows[0].witnesses = witnesses;
    rows[0].witness_count = 2;
    fmss_results results = sample_results(2, rows);
    results.explained = true;
    const char *text = written(&results, FMSS_FORMAT_CSV);
    assert_contains(text, HEADER ",lower_witness,upper_witness,safe_lower,safe_upper\n");
    assert_contains(text, "exact,,\"'=a=0.06; b\"\"=1\",\"'=a=0.04; b\"\"=2\",0,1\n");
    assert_contains(text, "exact,,,,0,1\n");
}

TEST(more_rows_than_the_buffer_holds_all_arrive)
{
    static fmss_row rows[3000];
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        rows[i] = sample_row(0, 0, 1);
    const char *line = "base,availability,system,extension,steady,0,,0,1,exact,,0,1\n";
    const char *text = strchr(rows_written(COUNT_OF(rows), rows, FMSS_FORMAT_CSV), '\n') + 1;
    assert_int_equal(strlen(text), COUNT_OF(rows) * strlen(line));
    for (; *text != '\0'; text += strlen(line))
        assert_memory_equal(text, line, strlen(line));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_field_has_a_column_and_null_is_empty),
        cmocka_unit_test(the_mean_over_levels_is_a_word_and_minus_one_elsewhere_is_not),
        cmocka_unit_test(commas_and_quotes_are_quoted),
        cmocka_unit_test(a_name_cannot_become_a_formula),
        cmocka_unit_test(witnesses_add_two_columns),
        cmocka_unit_test(more_rows_than_the_buffer_holds_all_arrive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
