/* Builds the smart grid of smart-grid.yaml without text, and asks what a maintenance planner would:
 * how much availability is guaranteed, and how much faster must the wind turbine be repaired to
 * guarantee 0.65? */
#include <stdio.h>
#include <stdlib.h>

#include "fmss/fmss.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Each function here returns whether it succeeded, and else leaves the cause in `error`. */

static bool add_states(fmss_model *grid, fmss_error *error)
{
    const struct {
        const char *component, *name;
        fmss_value megawatts;
    } states[] = {
        {"solar", "down", fmss_number(0)},
        {"solar", "up", fmss_triangle(1.5, 1.6, 1.7)},
        {"wind", "down", fmss_number(0)},
        {"wind", "up", fmss_triangle(1.8, 2.0, 2.2)},
        {"diesel", "down", fmss_number(0)},
        {"diesel", "derated", fmss_triangle(2.1, 2.4, 2.7)},
        {"diesel", "full", fmss_triangle(3.6, 3.7, 3.8)},
    };
    for (size_t i = 0; i < COUNT_OF(states); i++)
        if (fmss_model_add_state(grid, states[i].component, states[i].name, states[i].megawatts,
                                 error) != FMSS_OK)
            return false;
    return true;
}

static bool add_rates(fmss_model *grid, fmss_error *error)
{
    const struct {
        const char *component, *from, *to;
        fmss_value per_year;
    } rates[] = {
        {"solar", "up", "down", fmss_triangle(0.04, 0.05, 0.06)},
        {"solar", "down", "up", fmss_triangle(0.4, 0.5, 0.6)},
        {"wind", "up", "down", fmss_triangle(0.03, 0.04, 0.05)},
        {"wind", "down", "up", fmss_triangle(0.25, 0.3, 0.35)},
        {"diesel", "full", "derated", fmss_triangle(0.02, 0.03, 0.04)},
        {"diesel", "derated", "down", fmss_triangle(0.01, 0.02, 0.03)},
        {"diesel", "down", "derated", fmss_triangle(0.15, 0.2, 0.25)},
        {"diesel", "derated", "full", fmss_triangle(0.2, 0.3, 0.4)},
    };
    for (size_t i = 0; i < COUNT_OF(rates); i++)
        if (fmss_model_add_rate(grid, rates[i].component, rates[i].from, rates[i].to,
                                rates[i].per_year, error) != FMSS_OK)
            return false;
    return true;
}

static bool build_grid(fmss_model **grid, fmss_error *error)
{
    const fmss_value supply = fmss_expression("series(parallel(solar, wind), diesel)");
    return fmss_model_new("Community smart grid", grid, error) == FMSS_OK &&
           add_states(*grid, error) && add_rates(*grid, error) &&
           fmss_model_set(*grid, "system", supply, error) == FMSS_OK &&
           fmss_model_set(*grid, "demand", fmss_triangle(1.9, 2.1, 2.3), error) == FMSS_OK;
}

/* Steady availability by `extension` at level 0 holds for all data within the ranges given. */
static bool ask_for_guarantee(fmss_query **query, fmss_error *error)
{
    const double level = 0;
    return fmss_query_new(query, error) == FMSS_OK &&
           fmss_query_add_method(*query, "extension", error) == FMSS_OK &&
           fmss_query_set_alphas(*query, 1, &level, error) == FMSS_OK;
}

/* Changes one rate in the model as it stands, solves, and reads the bounds. */
static bool try_speed(fmss_model *grid, const fmss_query *query, double speed, double *guaranteed,
                      fmss_error *error)
{
    const fmss_value repair = fmss_triangle(0.25 * speed, 0.3 * speed, 0.35 * speed);
    fmss_results *results = NULL;
    if (fmss_model_set(grid, "wind.down->up", repair, error) != FMSS_OK ||
        fmss_solve(grid, query, &results, error) != FMSS_OK)
        return false;
    const fmss_row *row = fmss_results_row(results, 0);
    printf("Wind repairs at speed %g: availability between %.6f and %.6f\n", speed, row->lower,
           row->upper);
    *guaranteed = row->lower;
    fmss_results_free(results);
    return true;
}

static bool find_speed(fmss_model *grid, const fmss_query *query, fmss_error *error)
{
    const double required = 0.65;
    const double speeds[] = {1, 1.5, 2, 3, 5};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        double guaranteed = 0;
        if (!try_speed(grid, query, speeds[i], &guaranteed, error))
            return false;
        if (guaranteed >= required) {
            printf("Speed %g guarantees %g.\n", speeds[i], required);
            return true;
        }
    }
    printf("None of these speeds guarantees %g.\n", required);
    return true;
}

int main(void)
{
    fmss_error error;
    fmss_model *grid = NULL;
    fmss_query *query = NULL;

    const bool done = build_grid(&grid, &error) && ask_for_guarantee(&query, &error) &&
                      find_speed(grid, query, &error);
    if (!done)
        (void)fprintf(stderr, "%s\n", error.message);

    fmss_query_free(query);
    fmss_model_free(grid);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
