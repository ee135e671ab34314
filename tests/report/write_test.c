#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "tests/report/sample.h"

TEST(a_full_disk_fails_with_its_cause)
{
    fmss_row row = sample_row(0, 0, 1);
    const fmss_results results = sample_results(1, &row);
    for (fmss_format format = FMSS_FORMAT_TABLE; format <= FMSS_FORMAT_JSON; format++) {
        FILE *full = fopen("/dev/full", "w");
        assert_non_null(full);
        fmss_error error;
        assert_int_equal(fmss_results_write(&results, format, full, &error), FMSS_WRITE_FAILED);
        assert_contains(error.message, "No space left");
        (void)fclose(full);
    }
}

TEST(bad_arguments_are_refused)
{
    const fmss_results results = {0};
    assert_int_equal(fmss_results_write(NULL, FMSS_FORMAT_CSV, stdout, NULL), FMSS_BAD_INPUT);
    assert_int_equal(fmss_results_write(&results, FMSS_FORMAT_CSV, NULL, NULL), FMSS_BAD_INPUT);
    assert_int_equal(fmss_results_write(&results, (fmss_format)99, stdout, NULL), FMSS_BAD_INPUT);
}

TEST(a_decimal_comma_in_the_locale_changes_nothing)
{
    fmss_row rows[] = {sample_row(0.5, 1.5e-18, 0.75), sample_row(0.75, 0.125, 0.25)};
    assert_int_equal(setenv("LOCPATH", BUILT "locales", 1), 0);
    for (fmss_format format = FMSS_FORMAT_TABLE; format <= FMSS_FORMAT_JSON; format++) {
        if (setlocale(LC_ALL, "de_DE") == NULL)
            skip();
        assert_string_equal(localeconv()->decimal_point, ",");
        char *german = strdup(rows_written(2, rows, format));
        assert_non_null(setlocale(LC_ALL, "C"));
        assert_string_equal(german, rows_written(2, rows, format));
        free(german);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_disk_fails_with_its_cause),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(a_decimal_comma_in_the_locale_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
