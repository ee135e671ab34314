/* Proved bounds against brute force, on the families of plants that are hard to prove. */
#include <float.h>
#include <inttypes.h>
#include <stdlib.h>

#include "tests/property/families.h"
#include "tests/support/seeds.h"
#include "tests/support/solve.h"

static const char *const MEASURE_NAMES[] = {"availability", "unavailability", "mean_availability",
                                            "frequency",    "reliability",    "mttf"};
static const double LEVELS[] = {0, 0.5, 1};
static const double TOLERANCE = 1e-6;

typedef struct family {
    const char *name;
    plant_family draw;
    size_t count;
    double exact_share; /* At least so many of its rows with a width are exact, */
    double widest;      /* and no safe range is over so many times the attained one. */
    double tight_share; /* At an effort of 0, so many are within twice the attained one. */
} family;

typedef struct tally {
    size_t rows, exact, tight_at_once;
    double widest;
} tally;

/* A failed assertion leaves the test by a long jump, so this must outlive its stack. */
static struct {
    uint64_t seed;
    plant p;
    bool unfinished;
} current;

static int print_unfinished_plant(void **state)
{
    (void)state;
    if (current.unfinished) {
        (void)fprintf(stderr, "FMSS_TEST_SEED=%" PRIu64 " asks for --measure %s --time %.17g of:\n",
                      current.seed, MEASURE_NAMES[current.p.measure], current.p.time);
        plant_write(&current.p, stderr);
    }
    current.unfinished = false;
    return 0;
}

static fmss_results *solve_plant(const plant *p, double effort)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    assert_non_null(stream);
    plant_write(p, stream);
    assert_int_equal(fclose(stream), 0);
    fmss_model *model = parse_model(text);
    fmss_query *query =
        make_query((question){MEASURE_NAMES[p->measure], "extension", .times = {1, &p->time},
                              .alphas = {COUNT_OF(LEVELS), LEVELS}, .explain = true, .threads = 1});
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_query_set_effort(query, effort, &error), error);
    assert_ok(fmss_solve(model, query, &results, &error), error);
    assert_int_equal(fmss_results_row_count(results), COUNT_OF(LEVELS));
    fmss_query_free(query);
    fmss_model_free(model);
    free(text);
    return results;
}

/* ---- Soundness ------------------------------------------------------------------------------- */

static double size_of(const plant *p, double value)
{
    return p->measure == PLANT_FREQUENCY || p->measure == PLANT_MTTF ? value
                                                                     : fmin(value, 1 - value);
}

/* What the brute force and the library's solvers may differ by. */
static double noise_of(const plant *p, double value)
{
    const bool integrated =
        p->ages || p->measure == PLANT_MEAN_AVAILABILITY || p->measure >= PLANT_RELIABILITY;
    return integrated ? 2e-8 * fmax(1, value) : 1e-8 * size_of(p, value) + 1e-14 * value;
}

static void assert_holds(const plant *p, const fmss_row *row, span found)
{
    const double share = row->status == FMSS_EXACT ? TOLERANCE : 0;
    if (found.low >= row->safe_lower - share * size_of(p, found.low) - noise_of(p, found.low) &&
        found.high <= row->safe_upper + share * size_of(p, found.high) + noise_of(p, found.high))
        return;
    print_row(row);
    fail_msg("its safe ends are [%.12g, %.12g], but [%.12g, %.12g] is reached", row->safe_lower,
             row->safe_upper, found.low, found.high);
}

static void assert_attained(const plant *p, const fmss_row *row)
{
    plant_point lower = plant_peak(p);
    plant_point upper = lower;
    for (const fmss_witness *w = row->witnesses; w < row->witnesses + row->witness_count; w++) {
        const size_t i = strtoul(w->name + 1, NULL, 10);
        const double *corners = p->triangles[i];
        const span cut = {corners[0] + row->alpha * (corners[1] - corners[0]),
                          corners[2] + row->alpha * (corners[1] - corners[2])};
        lower.values[i] = fmin(fmax(w->at_lower, cut.low), cut.high);
        upper.values[i] = fmin(fmax(w->at_upper, cut.low), cut.high);
    }
    assert_near(row->lower, plant_value(p, &lower), noise_of(p, row->lower));
    assert_near(row->upper, plant_value(p, &upper), noise_of(p, row->upper));
}

/* A proof takes a gap of four units in the last place as closed. */
static bool in_order(double low, double high)
{
    return low <= high + 4 * DBL_EPSILON * high;
}

static void assert_sound(const plant *p, const fmss_results *results, size_t level, span found)
{
    assert_holds(p, fmss_results_row(results, level), found);
    for (size_t i = 0; i < COUNT_OF(LEVELS); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        const fmss_row *wider = fmss_results_row(results, i - (i > 0));
        assert_true(row->status == FMSS_EXACT || row->status == FMSS_SEARCHED);
        assert_true(row->safe_lower <= row->lower && row->upper <= row->safe_upper);
        assert_true(in_order(wider->lower, row->lower) && in_order(row->upper, wider->upper));
        assert_true(in_order(wider->safe_lower, row->safe_lower) &&
                    in_order(row->safe_upper, wider->safe_upper));
        assert_attained(p, row);
    }
}

/* ---- Tightness ------------------------------------------------------------------------------- */

static double excess_of(const fmss_row *row)
{
    return row->status == FMSS_EXACT
               ? 1
               : (row->safe_upper - row->safe_lower) / (row->upper - row->lower);
}

static void try_plant(const plant *p, uint64_t seed, tally *so_far)
{
    const size_t level = seed % 3 == 0;
    const span found = plant_search(p, LEVELS[level], seed);
    fmss_results *proved = solve_plant(p, 1);
    fmss_results *at_once = solve_plant(p, 0);
    assert_sound(p, proved, level, found);
    assert_sound(p, at_once, level, found);
    for (size_t i = 0; i + 1 < COUNT_OF(LEVELS); i++) {
        const fmss_row *row = fmss_results_row(proved, i);
        const fmss_row *rough = fmss_results_row(at_once, i);
        assert_holds(p, rough, (span){row->lower, row->upper});
        so_far->rows++;
        so_far->exact += row->status == FMSS_EXACT;
        so_far->tight_at_once += excess_of(rough) <= 2;
        so_far->widest = excess_of(row) <= so_far->widest ? so_far->widest : excess_of(row);
    }
    fmss_results_free(proved);
    fmss_results_free(at_once);
}

static void try_family(void **state)
{
    const family *kind = *state;
    const seed_range seeds = seeds_for(kind->count);
    tally all = {0};
    for (current.seed = seeds.first; current.seed < seeds.end; current.seed++) {
        uint64_t seed = current.seed;
        current.p = (plant){0};
        kind->draw(&seed, &current.p);
        current.unfinished = true;
        try_plant(&current.p, current.seed, &all);
        current.unfinished = false;
    }
    print_message("%zu of %zu rows are exact, and the widest is %.4g times the attained; "
                  "%zu are tight at once\n",
                  all.exact, all.rows, all.widest, all.tight_at_once);
    assert_true((double)all.exact >= floor(kind->exact_share * (double)all.rows));
    assert_true(all.widest <= kind->widest);
    assert_true((double)all.tight_at_once >= floor(kind->tight_share * (double)all.rows));
}

/* The aim is 0.9 and 1.1. Where a family falls short of it, these are what many of its plants
 * reach. */
/* clang-format off */
static family FAMILIES[] = {
    {"steady", draw_steady, 20, 0.9, 1.1, 0.9},
    {"transient", draw_transient, 20, 0.9, 1.1, 0.9},
    {"shared", draw_shared, 10, 0.9, 1.1, 0.3},
    {"banded", draw_banded, 10, 0.9, 1.1, 0.9},
    {"ageing", draw_ageing, 2, 0.9, 1.1, 0.9},
    {"stiff", draw_stiff, 12, 0.9, 1.1, 0.9},
    {"mean", draw_mean, 2, 0.9, 1.1, 0.9},
    {"ageing_mean", draw_ageing_mean, 1, 0.9, 1.1, 0.9},
    {"unit_sums", draw_unit_sums, 6, 0.9, 1.1, 0.1},
    {"frequency", draw_frequency, 5, 0.9, 1.25, 0.9},
    {"reliability", draw_reliability, 5, 0.9, 1.1, 0.9},
    {"ageing_failures", draw_ageing_failures, 2, 0.9, 1.1, 0.8},
    {"mttf", draw_mttf, 10, 0.9, 1.1, 0.9},
    {"ageing_mttf", draw_ageing_mttf, 1, 0.5, 1.2, 0.8},
    {"modules_mttf", draw_modules_mttf, 1, 0.9, 1.1, 0.9},
    {"stages", draw_stages, 5, 0.9, 1.1, 0.9},
    {"station", draw_station, 4, 0.85, 1.2, 0.9},
};
/* clang-format on */

/* An argument picks the families whose names match it. */
int main(int argc, char **argv)
{
    struct CMUnitTest tests[COUNT_OF(FAMILIES)];
    for (size_t i = 0; i < COUNT_OF(FAMILIES); i++)
        tests[i] = (struct CMUnitTest){FAMILIES[i].name, try_family, NULL, print_unfinished_plant,
                                       &FAMILIES[i]};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
