/* The planning loop that change_bench.py times: change the wind turbine's repair rate, solve, read
 * the bounds. Prints the seconds that a call takes, and then the bounds at each factor. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "fmss/fmss.h"

enum {
    FACTORS = 50,
    ROUNDS = 201
};

typedef struct change_bounds {
    double factor, lower, upper;
} change_bounds;

static double seconds(void)
{
    struct timespec now = {0, 0};
    (void)timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static bool change_and_solve(fmss_model *grid, const fmss_query *query, double factor,
                             change_bounds *out, fmss_error *error)
{
    const fmss_value repair = fmss_triangle(0.25 * factor, 0.3 * factor, 0.35 * factor);
    fmss_results *results = NULL;
    if (fmss_model_set(grid, "wind.down->up", repair, error) != FMSS_OK ||
        fmss_solve(grid, query, &results, error) != FMSS_OK)
        return false;
    const fmss_row *row = fmss_results_row(results, 0);
    *out = (change_bounds){factor, row->lower, row->upper};
    fmss_results_free(results);
    return true;
}

static int compare(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

static bool time_calls(fmss_model *grid, const fmss_query *query, fmss_error *error)
{
    change_bounds answers[FACTORS];
    double rounds[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        const double start = seconds();
        for (size_t i = 0; i < FACTORS; i++)
            if (!change_and_solve(grid, query, 0.5 + (double)i / 20, &answers[i], error))
                return false;
        rounds[round] = (seconds() - start) / FACTORS;
    }
    qsort(rounds, ROUNDS, sizeof *rounds, compare);
    printf("%.17g\n", rounds[ROUNDS / 2]);
    for (size_t i = 0; i < FACTORS; i++)
        printf("%.17g %.17g %.17g\n", answers[i].factor, answers[i].lower, answers[i].upper);
    return true;
}

int main(int count, char **arguments)
{
    if (count != 3) {
        (void)fputs("Usage: change_loop smart-grid.yaml LEVEL\n", stderr);
        return EXIT_FAILURE;
    }
    fmss_error error;
    fmss_model *grid = NULL;
    fmss_query *query = NULL;
    const double level = strtod(arguments[2], NULL);
    const bool done = fmss_model_load(arguments[1], &grid, &error) == FMSS_OK &&
                      fmss_query_new(&query, &error) == FMSS_OK &&
                      fmss_query_add_method(query, "extension", &error) == FMSS_OK &&
                      fmss_query_set_alphas(query, 1, &level, &error) == FMSS_OK &&
                      time_calls(grid, query, &error);
    if (!done)
        (void)fprintf(stderr, "%s\n", error.message);
    fmss_query_free(query);
    fmss_model_free(grid);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
