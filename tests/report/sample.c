#include "tests/report/sample.h"

fmss_row sample_row(double alpha, double lower, double upper)
{
    return (fmss_row){.scenario = "base",
                      .quantity = "availability",
                      .subject = "system",
                      .method = "extension",
                      .time = FMSS_STEADY,
                      .alpha = alpha,
                      .at = NAN,
                      .lower = lower,
                      .upper = upper,
                      .error = NAN,
                      .safe_lower = lower,
                      .safe_upper = upper};
}

fmss_results sample_results(size_t count, fmss_row *rows)
{
    return (fmss_results){.name = "Plant",
                          .time_unit = "year",
                          .performance_unit = "MW",
                          .rows = {rows, count, count}};
}

const char *written(const fmss_results *results, fmss_format format)
{
    static char text[1 << 20];
    FILE *stream = fmemopen(text, sizeof text, "w");
    assert_non_null(stream);
    fmss_error error;
    assert_ok(fmss_results_write(results, format, stream, &error), error);
    assert_int_equal(fclose(stream), 0);
    return text;
}

const char *rows_written(size_t count, fmss_row *rows, fmss_format format)
{
    const fmss_results results = sample_results(count, rows);
    return written(&results, format);
}
