#include "tests/support/simulated.h"

#include <math.h>

void check_covers(const fmss_row *row, double lower, double upper, double most_error)
{
    assert_int_equal(row->status, FMSS_SAMPLED);
    if (!(row->error > 0 && row->error <= most_error))
        fail_msg("the error of %s is %g", row->quantity, row->error);
    assert_bounds(row, lower, upper, 4 * row->error);
}

void check_like_extension(const char *text, question asked)
{
    asked.methods = "extension";
    fmss_results *exact = solve_text(text, asked);
    asked.methods = "simulation";
    fmss_results *found = solve_text(text, asked);
    assert_int_equal(fmss_results_row_count(found), fmss_results_row_count(exact));
    for (size_t i = 0; i < fmss_results_row_count(exact); i++) {
        const fmss_row *row = fmss_results_row(exact, i);
        check_covers(fmss_results_row(found, i), row->lower, row->upper,
                     0.1 * fmax(row->upper, 0.1));
    }
    fmss_results_free(exact);
    fmss_results_free(found);
}

void check_solve_refused(const char *text, question asked, const char *part, size_t line)
{
    fmss_model *model = parse_model(text);
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model, asked, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, part);
    assert_int_equal(error.line, line);
    fmss_model_free(model);
}

off_by errors_over_seeds(const char *text, question asked, double truth)
{
    enum {
        SEEDS = 60
    };
    fmss_model *model = parse_model(text);
    off_by off = {0, 0};
    asked.methods = "simulation";
    asked.threads = 1;
    for (asked.seed = 1; asked.seed <= SEEDS; asked.seed++) {
        fmss_results *results = solve_model(model, asked);
        const fmss_row *row = fmss_results_row(results, 0);
        const double errors = (row->lower - truth) / row->error;
        off.mean += errors / SEEDS;
        off.size += errors * errors / SEEDS;
        fmss_results_free(results);
    }
    fmss_model_free(model);
    return (off_by){off.mean, sqrt(off.size)};
}

void check_coverage(const char *text, question asked)
{
    asked.methods = "extension";
    fmss_results *exact = solve_text(text, asked);
    const off_by off = errors_over_seeds(text, asked, fmss_results_row(exact, 0)->lower);
    assert_near(off.mean, 0, 0.45);
    assert_near(off.size, 1, 0.3);
    fmss_results_free(exact);
}
