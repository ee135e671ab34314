/* End-to-end helpers: ask a model a question through the public API, and look at the rows.
 * All but try_solve fail the running test where the library fails. The caller frees the handles. */
#ifndef FMSS_TESTS_SUPPORT_SOLVE_H
#define FMSS_TESTS_SUPPORT_SOLVE_H

#include "tests/support/check.h"

typedef struct number_list {
    size_t count;
    const double *values;
} number_list;

/* A list that lasts as long as the enclosing block. */
#define NUMBERS(...)                                                                               \
    ((number_list){sizeof((double[]){__VA_ARGS__}) / sizeof(double), (double[]){__VA_ARGS__}})

/* As NUMBERS, for a constant. */
#define LISTED(...)                                                                                \
    {                                                                                              \
        sizeof((double[]){__VA_ARGS__}) / sizeof(double), (const double[])                         \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* The pump station with no queue for its crew, whose plan has a range. */
#define PLAIN_STATION EXAMPLES "../tests/release/examples/pump-station.yaml"

/* The methods that bound a fuzzy model. */
#define ALL_METHODS "triangular,unit-sum,normalized,extension,arithmetic,cut-ratio"

/* A query. A field that is left out keeps the library's default. */
typedef struct question {
    const char *measures, *methods; /* Names between commas, as the command takes them. */
    number_list times, alphas, at;
    uint64_t samples, seed;
    bool cvode, nlopt; /* Both together are the papers' route. */
    bool explain;
    size_t threads;
    double window;
    const char *differences; /* The scenarios whose differences are asked for, as names above. */
    const char *quantities;  /* Of importance. */
} question;

fmss_model *load_model(const char *path);
fmss_model *parse_model(const char *text);
fmss_query *make_query(question asked);

fmss_status try_solve(const fmss_model *model, question asked, fmss_results **results,
                      fmss_error *error);
fmss_results *solve_model(const fmss_model *model, question asked);
fmss_results *solve_file(const char *path, question asked);
fmss_results *solve_text(const char *text, question asked);

/* The same for fmss_importance. */
fmss_status try_importance(const fmss_model *model, question asked, fmss_results **results,
                           fmss_error *error);
fmss_results *importance_of(const fmss_model *model, question asked);
fmss_results *importance_of_text(const char *text, question asked);

/* The row with these fields; the test fails unless there is exactly one. A NULL name matches any,
 * and a level matches to within rounding. `alpha` may be FMSS_MEAN, or NAN for a row with none. */
const fmss_row *find_row(const fmss_results *results, const char *quantity, const char *subject,
                         const char *method, double time, double alpha);

/* The same, for the row of a distribution function at `at`. */
const fmss_row *find_row_at(const fmss_results *results, const char *quantity, const char *subject,
                            const char *method, double time, double alpha, double at);

/* The row by extension in the steady state. */
const fmss_row *steady_row(const fmss_results *results, const char *quantity, const char *subject,
                           double alpha);

/* The row of the whole system's availability. */
const fmss_row *find_availability(const fmss_results *results, const char *method, double time,
                                  double alpha);

/* The values of an unknown at a row's bounds, or NULL if the row does not list it. */
const fmss_witness *find_witness(const fmss_row *row, const char *name);

/* Whether some warning holds `part`. */
bool has_warning(const fmss_results *results, const char *part);

/* Describes a row on standard error, ahead of a failure. */
void print_row(const fmss_row *row);

#define assert_bounds(row, lower, upper, tolerance)                                                \
    check_bounds(row, lower, upper, tolerance, 0, __FILE__, __LINE__)

/* Each bound is within `share` of its expected size. */
#define assert_relative_bounds(row, lower, upper, share)                                           \
    check_bounds(row, lower, upper, 0, share, __FILE__, __LINE__)

void check_bounds(const fmss_row *row, double lower, double upper, double tolerance, double share,
                  const char *file, int line);

#endif
