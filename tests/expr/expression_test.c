/* Operations, normal forms and tapes, on random input. */
#include "expr/tape.h"
#include "tests/support/check.h"

enum {
    WIDEST = 3,
    UNKNOWNS = 3
};

static application random_application(uint64_t *seed)
{
    const operation op = (operation)(OP_SUM + random_below(seed, OP_IF - OP_SUM + 1));
    const size_t count = op == OP_IF || operation_is_symmetric(op) ? 3 : op <= OP_MARGIN ? 2 : 1;
    return (application){op, op == OP_KTH ? 1 + random_below(seed, count) : 0, count, NULL};
}

/* Halves, so that ends often meet each other and zero. */
static double random_half(uint64_t *seed)
{
    return (double)random_below(seed, 11) / 2 - 2;
}

static interval random_interval(uint64_t *seed)
{
    const interval one = interval_point(random_half(seed));
    return random_below(seed, 4) == 0 ? one : interval_hull(one, interval_point(random_half(seed)));
}

static double random_in(uint64_t *seed, interval range)
{
    return interval_clamp(range, random_below(seed, 2) == 0
                                     ? random_half(seed)
                                     : random_between(seed, range.low, range.high));
}

static void assert_within(double value, interval range)
{
    assert_near(value, interval_clamp(range, value), 1e-9 * (1 + fabs(value)));
}

static void check_sample(uint64_t *seed, application f, const interval *box)
{
    const interval range = operation_range(f, box);
    interval slopes[WIDEST];
    double x[WIDEST] = {0};
    operation_slopes(f, box, range, slopes);
    for (size_t i = 0; i < f.count; i++)
        x[i] = random_in(seed, box[i]);
    const double value = operation_value(f, x);
    if (isnan(value)) {
        assert_false(operation_is_defined(f, box));
        return;
    }
    assert_within(value, range);

    const size_t moved = random_below(seed, f.count);
    const double before = x[moved];
    x[moved] = random_in(seed, box[moved]);
    const double after = operation_value(f, x);
    if (!isnan(after) && fabs(x[moved] - before) > 1e-3)
        assert_within((after - value) / (x[moved] - before), slopes[moved]);
}

TEST(ranges_and_slopes_enclose_those_of_samples)
{
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 20000; trial++) {
        const application f = random_application(&seed);
        const interval box[] = {random_interval(&seed), random_interval(&seed),
                                random_interval(&seed)};
        for (size_t sample = 0; sample < 8; sample++)
            check_sample(&seed, f, box);
    }
}

/* A random expression in a pool, beside its value as written at one point. */
typedef struct written {
    expr e;
    double value;
} written;

typedef struct writer {
    uint64_t seed;
    arena memory;
    expression_pool pool;
    interval box[UNKNOWNS];
    double point[UNKNOWNS];
    tape program;
} writer;

static written write_random(writer *w, size_t depth)
{
    if (depth == 0 || random_below(&w->seed, 5) == 0) {
        const size_t u = random_below(&w->seed, UNKNOWNS + 1);
        const double constant = random_half(&w->seed);
        return u < UNKNOWNS ? (written){expression_unknown(&w->pool, u, w->box[u]), w->point[u]}
                            : (written){expression_constant(&w->pool, constant), constant};
    }
    /* Sums and products have the most to their normal forms. */
    const application common[] = {{OP_SUM, 0, 3, NULL}, {OP_PRODUCT, 0, 2, NULL}};
    const size_t pick = random_below(&w->seed, 5);
    const application f = pick < 2 ? common[pick] : random_application(&w->seed);
    expr arguments[WIDEST];
    double values[WIDEST];
    bool defined = true;
    for (size_t i = 0; i < f.count; i++) {
        const written argument = write_random(w, depth - 1);
        arguments[i] = argument.e;
        values[i] = argument.value;
        defined = defined && fabs(argument.value) < 1e3;
    }
    return (written){expression_apply(&w->pool, f.op, f.k, f.count, arguments),
                     defined ? operation_value(f, values) : (double)NAN};
}

/* Draws until the expression has a value at the point, and compiles it. */
static written write_next(writer *w)
{
    written found = {0, NAN};
    fmss_error error;
    while (!(fabs(found.value) < 1e3)) {
        arena_reset(&w->memory);
        w->pool = (expression_pool){.memory = &w->memory};
        for (size_t u = 0; u < UNKNOWNS; u++) {
            w->box[u].low = random_half(&w->seed);
            w->box[u].high = w->box[u].low + 1.5;
            w->point[u] = random_between(&w->seed, w->box[u].low, w->box[u].high);
        }
        found = write_random(w, 3);
    }
    assert_ok(tape_compile(&w->pool, 1, &found.e, &w->memory, &w->program, &error), error);
    return found;
}

/* The tape's value with one input moved by `step`, and its gradient there. */
static double run_tape(writer *w, size_t input, double step, double *gradient)
{
    const double weight = 1;
    double inputs[UNKNOWNS];
    double value = NAN;
    double *scratch = arena_allocate(&w->memory, w->program.scratch_size, sizeof *scratch);
    for (size_t i = 0; i < w->program.input_count; i++)
        inputs[i] = w->point[w->program.unknowns[i]] + (i == input ? step : 0);
    tape_evaluate(&w->program, inputs, scratch, &value);
    tape_gradient(&w->program, &weight, scratch, gradient);
    return value;
}

TEST(normal_forms_keep_the_value_and_ranges_hold_it)
{
    writer w = {.seed = 2};
    double gradient[UNKNOWNS];
    for (size_t trial = 0; trial < 5000; trial++) {
        const written found = write_next(&w);
        assert_near(run_tape(&w, 0, 0, gradient), found.value, 1e-9 * (1 + fabs(found.value)));
        assert_within(found.value, expression_at(&w.pool, found.e).range);
    }
    arena_free(&w.memory);
}

TEST(like_terms_are_one_expression)
{
    arena memory = {0};
    expression_pool pool = {.memory = &memory};
    const expr x = expression_unknown(&pool, 0, (interval){1, 2});
    const expr y = expression_unknown(&pool, 1, (interval){3, 4});
    const expr sum = expression_binary(&pool, OP_SUM, x, y);
    assert_int_equal(expression_binary(&pool, OP_SUM, y, x), sum);
    assert_int_equal(expression_subtract(&pool, sum, y), x);
    assert_int_equal(expression_binary(&pool, OP_MIN, y, x), x);
    assert_int_equal(expression_at_least(&pool, y, x), expression_constant(&pool, 1));
    arena_free(&memory);
}

TEST(a_tape_has_the_gradient_of_its_differences)
{
    const double step = 1e-6;
    writer w = {.seed = 3};
    size_t compared = 0;
    for (size_t trial = 0; trial < 2000; trial++) {
        double gradient[UNKNOWNS];
        double unused[UNKNOWNS];
        (void)write_next(&w);
        const double value = run_tape(&w, 0, 0, gradient);
        for (size_t i = 0; i < w.program.input_count; i++) {
            const double ahead = (run_tape(&w, i, step, unused) - value) / step;
            const double behind = (value - run_tape(&w, i, -step, unused)) / step;
            const bool smooth = fabs(ahead - behind) < 1e-3;
            if (smooth)
                assert_near(gradient[i], (ahead + behind) / 2, 1e-5 * (1 + fabs(ahead)));
            compared += smooth;
        }
    }
    assert_true(compared > 2000);
    arena_free(&w.memory);
}

TEST(a_copy_of_a_pool_grows_apart_from_it)
{
    arena memory = {0};
    expression_pool pools[3] = {{.memory = &memory}};
    const expr x = expression_unknown(&pools[0], 0, (interval){1, 2});
    assert_true(expression_pool_copy(&pools[0], &memory, &pools[1]));
    const expr root = expression_unary(&pools[1], OP_SQRT, x);
    assert_true(expression_pool_copy(&pools[1], &memory, &pools[2]));
    assert_int_equal(expression_unknown(&pools[2], 0, (interval){1, 2}), x);
    assert_int_equal(expression_unary(&pools[2], OP_SQRT, x), root);
    const expr logarithm = expression_unary(&pools[2], OP_LOG, root);
    assert_int_equal(expression_at(&pools[2], logarithm).op, OP_LOG);
    for (size_t i = 0; i < 3; i++)
        assert_int_equal(expression_count(&pools[i]), i + 1);
    arena_free(&memory);
}

TEST(the_means_of_times_have_their_ranges_and_slopes)
{
    uint64_t seed = 1;
    for (int i = 0; i < 2000; i++) {
        const application f = {i % 2 == 0 ? OP_GAMMA : OP_POSITIVE_MEAN, 0, 1 + (size_t)i % 2,
                               NULL};
        interval box[WIDEST];
        for (size_t k = 0; k < WIDEST; k++)
            box[k] = interval_hull(interval_point(random_between(&seed, 1, 4)),
                                   interval_point(random_between(&seed, 1, 4)));
        check_sample(&seed, f, box);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_means_of_times_have_their_ranges_and_slopes),
        cmocka_unit_test(a_copy_of_a_pool_grows_apart_from_it),
        cmocka_unit_test(ranges_and_slopes_enclose_those_of_samples),
        cmocka_unit_test(normal_forms_keep_the_value_and_ranges_hold_it),
        cmocka_unit_test(like_terms_are_one_expression),
        cmocka_unit_test(a_tape_has_the_gradient_of_its_differences),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
