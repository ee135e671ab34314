/* The failures of random plants with groups and trains, against a brute force. */
#include <stdio.h>

#include "tests/failures/tied_plant.h"
#include "tests/support/seeds.h"
#include "tests/support/solve.h"

static const double TIME = 1.5;
static const double SLACK = 1e-7;

typedef struct plant_rows {
    char text[4096];
    fmss_results *timed, *steady;
} plant_rows;

/* Asked for alone, the steady state may come from a product form. */
static void solve_plant(const tied_plant *plant, double alpha, plant_rows *out)
{
    write_plant(plant, sizeof out->text, out->text);
    out->timed = solve_text(out->text, (question){"reliability,frequency", "extension",
                                                  NUMBERS(TIME), NUMBERS(alpha), .threads = 1});
    out->steady = solve_text(out->text, (question){"mttf,frequency", "extension",
                                                   .alphas = NUMBERS(alpha), .threads = 1});
}

static bool is_at_most(double a, double b)
{
    return a <= b + SLACK * b + 1e-13;
}

/* The attained ends of an exact row are as safe as the safe ones. */
static void check_holds(const plant_rows *rows, const char *measure, double time, double alpha,
                        double value)
{
    const fmss_row *row = find_row(time == FMSS_STEADY ? rows->steady : rows->timed, measure,
                                   "system", NULL, time, alpha);
    if (is_at_most(row->safe_lower, value) && is_at_most(value, row->safe_upper) &&
        (alpha < 1 || (row->status == FMSS_EXACT && row->lower == row->upper)))
        return;
    (void)fprintf(stderr, "%s\nThe brute force has %.12g.\n", rows->text, value);
    print_row(row);
    fail();
}

static void check_point(const tied_plant *plant, const plant_rows *rows, double alpha,
                        plant_point at)
{
    const failure_figures truth = brute_failures(plant, at, TIME);
    check_holds(rows, "reliability", TIME, alpha, truth.reliability);
    check_holds(rows, "frequency", TIME, alpha, truth.frequency);
    check_holds(rows, "mttf", FMSS_STEADY, alpha, truth.mttf);
    check_holds(rows, "frequency", FMSS_STEADY, alpha, truth.steady_frequency);
}

TEST(the_peaks_agree_with_the_brute_force)
{
    const seed_range seeds = seeds_for(60);
    for (uint64_t first = seeds.first; first < seeds.end; first++) {
        uint64_t seed = first;
        const tied_plant plant = draw_plant(&seed);
        plant_rows rows;
        solve_plant(&plant, 1, &rows);
        check_point(&plant, &rows, 1, PEAK_POINT);
        fmss_results_free(rows.timed);
        fmss_results_free(rows.steady);
    }
}

TEST(no_point_passes_a_safe_end)
{
    const seed_range seeds = seeds_for(5);
    for (uint64_t first = seeds.first; first < seeds.end; first++) {
        uint64_t seed = first;
        const tied_plant plant = draw_plant(&seed);
        plant_rows rows;
        solve_plant(&plant, 0, &rows);
        for (int corner = 0; corner < 4; corner++)
            check_point(&plant, &rows, 0,
                        (plant_point){(corner & 1 ? LEAST_POINT : GREATEST_POINT).wear,
                                      (corner & 2 ? LEAST_POINT : GREATEST_POINT).no_start});
        check_point(&plant, &rows, 0,
                    (plant_point){random_between(&seed, LEAST_POINT.wear, GREATEST_POINT.wear),
                                  PEAK_POINT.no_start});
        fmss_results_free(rows.timed);
        fmss_results_free(rows.steady);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_peaks_agree_with_the_brute_force),
        cmocka_unit_test(no_point_passes_a_safe_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
