/* The least x + 4 y with x y at least 1, which is at (2, 1/2). */
#include <math.h>

#include "solver/optimum.h"
#include "tests/support/check.h"

typedef struct effort_count {
    bool knows_cost; /* Its estimates have the objective. */
    size_t evaluations;
} effort_count;

static fmss_status estimate(void *context, const double *x, double *readings, fmss_error *error)
{
    const effort_count *count = context;
    (void)error;
    readings[READ_OBJECTIVE] = readings[READ_TIE] = count->knows_cost ? x[0] + 4 * x[1] : 0;
    readings[READ_FIRM_SLACK] = readings[READ_SLACKS] = 1;
    return FMSS_OK;
}

static fmss_status evaluate(void *context, const double *x, double *readings, bool *valid,
                            fmss_error *error)
{
    effort_count *count = context;
    (void)error;
    count->evaluations++;
    *valid = true;
    readings[READ_OBJECTIVE] = readings[READ_TIE] = x[0] + 4 * x[1];
    readings[READ_FIRM_SLACK] = 1;
    readings[READ_SLACKS] = x[0] * x[1] - 1;
    return FMSS_OK;
}

static size_t evaluations_needed(bool knows_cost)
{
    static const interval BOX[] = {{0.3, 5}, {0.3, 5}};
    effort_count count = {knows_cost, 0};
    const optimum_problem problem = {.dimension = 2,
                                     .box = BOX,
                                     .reading_count = READ_SLACKS + 1,
                                     .evaluate = evaluate,
                                     .estimate = estimate,
                                     .context = &count};
    double point[2];
    optimum best = {.point = point};
    arena scratch = {0};
    fmss_error error;
    assert_ok(find_optimum(&problem, &scratch, &best, &error), error);
    arena_free(&scratch);
    assert_true(is_feasible(best.worth));
    assert_near(best.worth.objective, 4, 1e-6);
    assert_near(point[0], 2, 1e-3);
    return count.evaluations;
}

TEST(estimates_spare_evaluations_and_leave_the_optimum)
{
    assert_in_range(evaluations_needed(true), 1, evaluations_needed(false) - 100);
}

TEST(of_two_points_that_fall_short_alike_the_cheaper_is_better)
{
    const merit cheap = merit_of(READ_SLACKS + 1, (double[]){2, 2, 1, -0.3 - 2e-16});
    const merit dear = merit_of(READ_SLACKS + 1, (double[]){3, 3, 1, -0.3});
    const merit nearer = merit_of(READ_SLACKS + 1, (double[]){3, 3, 1, -0.3 + 1e-9});
    assert_true(is_better(cheap, dear) && is_better(nearer, cheap));
    assert_false(is_feasible(merit_of(READ_SLACKS + 1, (double[]){2, 2, 1, -1e-300})));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(of_two_points_that_fall_short_alike_the_cheaper_is_better),
        cmocka_unit_test(estimates_spare_evaluations_and_leave_the_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
