/* Ranges, searches and integrals whose answers have closed forms. */
#include "solver/quadrature.h"
#include "solver/range.h"
#include "solver/search.h"
#include "tests/support/check.h"

/* ---- Ranges ---------------------------------------------------------------------------------- */

/* Of an expression in which each unknown of the box occurs. */
static void assert_range(expression_pool *pool, expr e, const interval *box, interval expected)
{
    tape program;
    fmss_error error;
    assert_ok(tape_compile(pool, 1, &e, pool->memory, &program, &error), error);
    double *scratch = arena_allocate(pool->memory, program.scratch_size, sizeof *scratch);
    for (side end = LOWER; end <= UPPER; end++) {
        extreme found;
        double point[2];
        double at_point = NAN;
        assert_ok(tape_extreme(&program, box, end, TO_PROVE, pool->memory, &found, point, &error),
                  error);
        tape_evaluate(&program, point, scratch, &at_point);
        assert_true(found.proved);
        assert_near(found.value, interval_end(expected, end), 1e-11);
        assert_near(at_point, found.value, 0);
    }
}

TEST(an_unknown_that_occurs_twice_has_one_value)
{
    arena memory = {0};
    expression_pool pool = {.memory = &memory};
    const interval box[] = {{1, 3}, {-1, 2}};
    const expr x = expression_unknown(&pool, 0, box[0]);
    const expr y = expression_unknown(&pool, 1, box[1]);
    const expr rest = expression_subtract(&pool, expression_constant(&pool, 4), x);
    const expr hump = expression_binary(&pool, OP_PRODUCT, x, rest);
    assert_range(&pool, hump, box, (interval){3, 4});
    assert_range(&pool, expression_binary(&pool, OP_PRODUCT, hump, y), box, (interval){-4, 8});
    assert_range(&pool, expression_binary(&pool, OP_MIN, x, rest), box, (interval){1, 2});

    const expr log_x = expression_unary(&pool, OP_LOG, x);
    assert_range(&pool, expression_binary(&pool, OP_DIVIDE, log_x, x), box, (interval){0, exp(-1)});

    /* A plateau of width 0.002, at which no gradient points. */
    const expr off_centre = expression_unary(
        &pool, OP_ABS, expression_subtract(&pool, x, expression_constant(&pool, 1.2345)));
    assert_range(&pool, expression_at_least(&pool, expression_constant(&pool, 0.001), off_centre),
                 box, (interval){0, 1});
    arena_free(&memory);
}

/* ---- Searches -------------------------------------------------------------------------------- */

enum {
    WIDEST = 40
};

static double search_for(search_problem problem, side end, double *point)
{
    arena scratch = {0};
    fmss_error error;
    double value = NAN;
    assert_ok(search_box(&problem, end, &scratch, point, &value, &error), error);
    arena_free(&scratch);
    return value;
}

/* The squared distance from the point (0.3, 0.3, ...), times a tiny number. */
static fmss_status bowl(void *context, const double *x, double *value, double *gradient,
                        fmss_error *error)
{
    (void)error;
    *value = 1e-18;
    for (size_t i = 0; i < *(const size_t *)context; i++) {
        *value += 1e-18 * (x[i] - 0.3) * (x[i] - 0.3);
        if (gradient != NULL)
            gradient[i] = 2e-18 * (x[i] - 0.3);
    }
    return FMSS_OK;
}

static double unit_sum(void *context, size_t which, const double *x, double *gradient)
{
    double miss = -1;
    (void)which;
    for (size_t i = 0; i < *(const size_t *)context; i++) {
        miss += x[i];
        gradient[i] += 1;
    }
    return miss;
}

TEST(a_search_finds_extremes_inside_and_at_corners_with_and_without_a_unit_sum)
{
    interval box[WIDEST];
    double point[WIDEST];
    for (size_t i = 0; i < WIDEST; i++)
        box[i] = (interval){0, 1};
    for (size_t dimension = 2; dimension <= WIDEST; dimension *= 4) {
        const double n = (double)dimension;
        search_problem problem = {dimension, box, bowl, .context = &dimension};
        assert_relative(search_for(problem, UPPER, point), 1e-18 * (1 + 0.49 * n), 1e-12);
        assert_relative(search_for(problem, LOWER, point), 1e-18, 1e-10);
        assert_near(point[dimension - 1], 0.3, 1e-5);

        problem.constraint_count = 1;
        problem.constrain = unit_sum;
        assert_relative(search_for(problem, UPPER, point), 1e-18 * (1.49 + 0.09 * (n - 1)), 1e-10);
        assert_relative(search_for(problem, LOWER, point), 1e-18 * (1 + n * pow(1 / n - 0.3, 2)),
                        1e-10);
    }
}

/* Rosenbrock's valley, beside a coordinate that is far steeper than all of it. */
static fmss_status valley(void *context, const double *x, double *value, double *gradient,
                          fmss_error *error)
{
    const double off_floor = x[1] - x[0] * x[0];
    (void)context;
    (void)error;
    *value = 1 + 1e-4 * (100 * off_floor * off_floor + (1 - x[0]) * (1 - x[0])) + 1e3 * x[2];
    if (gradient != NULL) {
        gradient[0] = 1e-4 * (-400 * off_floor * x[0] - 2 * (1 - x[0]));
        gradient[1] = 1e-4 * 200 * off_floor;
        gradient[2] = 1e3;
    }
    return FMSS_OK;
}

TEST(a_steep_coordinate_at_its_bound_does_not_stop_the_others)
{
    const interval box[] = {{-2, 2}, {-1, 3.5}, {0, 1}};
    double point[3];
    assert_near(search_for((search_problem){3, box, valley, .context = NULL}, LOWER, point), 1,
                1e-11);
}

/* ---- Integrals ------------------------------------------------------------------------------- */

static fmss_status kink_and_jump(void *context, double x, interval *values, fmss_error *error)
{
    (void)context;
    (void)error;
    *values = (interval){fabs(x - 0.3) + sqrt(x), x < 0.7 ? exp(x) : 0};
    return FMSS_OK;
}

TEST(kinks_and_jumps_are_integrated)
{
    interval found;
    fmss_error error;
    assert_ok(integrate(kink_and_jump, NULL, (interval){0, 1}, 1e-14, &found, &error), error);
    assert_near(found.low, (0.09 + 0.49) / 2 + 2.0 / 3, 1e-11);
    assert_near(found.high, expm1(0.7), 1e-11);
}

static fmss_status count_logarithms(void *context, size_t count, const double *x, interval *values,
                                    fmss_error *error)
{
    (void)error;
    *(size_t *)context += count;
    for (size_t i = 0; i < count; i++)
        values[i] = (interval){log(x[i]), x[i] < 0.7};
    return FMSS_OK;
}

TEST(leeway_saves_points_and_costs_no_digits)
{
    size_t counts[2] = {0, 0};
    for (size_t i = 0; i < 2; i++) {
        const integrands f = {1, count_logarithms, &counts[i], 1e-9, 0, 2500, i == 0 ? 1 : 100, 0};
        interval found;
        bool settled = false;
        fmss_error error;
        assert_ok(integrate_all(&f, (interval){0.01, 1}, &found, &settled, &error), error);
        assert_true(settled);
        assert_near(found.low, -0.99 - 0.01 * log(0.01), 5e-9);
        assert_near(found.high, 0.69, 5e-9);
    }
    assert_in_range(counts[1], 1, counts[0] - 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unknown_that_occurs_twice_has_one_value),
        cmocka_unit_test(a_search_finds_extremes_inside_and_at_corners_with_and_without_a_unit_sum),
        cmocka_unit_test(a_steep_coordinate_at_its_bound_does_not_stop_the_others),
        cmocka_unit_test(kinks_and_jumps_are_integrated),
        cmocka_unit_test(leeway_saves_points_and_costs_no_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
