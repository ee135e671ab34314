/* Forward slopes, against the secants of random expressions in two unknowns. */
#include "expr/forward.h"

#include <inttypes.h>

#include "tests/support/seeds.h"

enum {
    INPUTS = 2,
    SECANTS = 8
};

static const interval RANGES[] = {{0, 2}, {-1, 1.5}, {0.5, 3}, {-2, -0.5}};

typedef struct specimen {
    arena memory;
    expression_pool pool;
    interval box[3];
    tape program;
} specimen;

static expr at_least(specimen *s, expr a, double least)
{
    const double low = expression_at(&s->pool, a).range.low;
    return low >= least
               ? a
               : expression_binary(&s->pool, OP_SUM, a, expression_constant(&s->pool, least - low));
}

static expr at_most(specimen *s, expr a, double most)
{
    return expression_binary(&s->pool, OP_MIN, a, expression_constant(&s->pool, most));
}

static expr random_expression(specimen *s, uint64_t *seed, size_t depth)
{
    static const operation BINARY[] = {OP_SUM, OP_PRODUCT, OP_PRODUCT, OP_MIN, OP_MAX};
    expression_pool *pool = &s->pool;
    const size_t choice = random_below(seed, depth == 0 ? INPUTS + 1 : 16);
    if (choice <= INPUTS)
        return choice < INPUTS ? expression_unknown(pool, choice, s->box[choice])
                               : expression_constant(pool, (double)random_below(seed, 9) / 2 - 1);
    const expr a = random_expression(s, seed, depth - 1);
    const expr b = random_expression(s, seed, depth - 1);
    switch (choice) {
    case 8:
        return expression_binary(pool, OP_DIVIDE, a, at_least(s, b, 0.5));
    case 9:
        return expression_binary(pool, OP_POWER, at_least(s, a, 0),
                                 at_most(s, at_least(s, b, 0.5), 3));
    case 10:
        return expression_binary(pool, OP_POWER, a, expression_constant(pool, 2));
    case 11:
        return expression_unary(pool, OP_SQRT, at_least(s, a, 0));
    case 12:
        return expression_unary(pool, OP_EXP, at_most(s, a, 2));
    case 13:
        return expression_unary(pool, OP_LOG, at_least(s, a, 0.5));
    case 14:
        return expression_unary(pool, OP_ABS, a);
    case 15: {
        const expr test = expression_unary(pool, OP_STEP, random_expression(s, seed, 0));
        return expression_apply(pool, OP_IF, 0, 3, (expr[]){test, a, b});
    }
    default:
        return expression_binary(pool, BINARY[choice - 3], a, b);
    }
}

static void compile(specimen *s, expr root)
{
    fmss_error error;
    assert_ok(tape_compile(&s->pool, 1, &root, &s->memory, &s->program, &error), error);
}

static step_slope slope_by(specimen *s, size_t input)
{
    const tape *program = &s->program;
    interval *scratch = arena_allocate(&s->memory, program->scratch_size, sizeof *scratch);
    step_slope *slopes = arena_allocate(&s->memory, program->step_count, sizeof *slopes);
    interval box[COUNT_OF(s->box)];
    interval range;
    for (size_t i = 0; i < program->input_count; i++)
        box[i] = s->box[program->unknowns[i]];
    tape_enclose(program, box, scratch, &range);
    tape_forward_slopes(program, input, scratch, slopes);
    return slopes[program->outputs[0]];
}

static double value_at(specimen *s, const double *inputs)
{
    double value = NAN;
    tape_evaluate(&s->program, inputs,
                  arena_allocate(&s->memory, s->program.scratch_size, sizeof(double)), &value);
    return value;
}

static bool nearly_holds(interval slope, double secant)
{
    const double noise = 1e-7 * (1 + fabs(secant));
    return secant >= slope.low - noise && secant <= slope.high + noise;
}

static void check_secant(specimen *s, size_t input, uint64_t *seed, uint64_t number)
{
    const step_slope slope = slope_by(s, input);
    const interval cut = s->box[s->program.unknowns[input]];
    const double way = (cut.high - cut.low) * (random_below(seed, 2) == 0 ? 0.01 : 0.5);
    double point[INPUTS] = {0};
    for (size_t i = 0; i < s->program.input_count; i++) {
        const interval own = s->box[s->program.unknowns[i]];
        const double share = interval_clamp((interval){0, 1}, random_between(seed, -0.2, 1.2));
        point[i] = own.low + share * (own.high - own.low - (i == input ? way : 0));
    }
    const double from = value_at(s, point);
    point[input] = lesser(point[input] + way, cut.high);
    const double to = value_at(s, point);
    if (!nearly_holds(slope.plain, (to - from) / way))
        fail_msg("FMSS_TEST_SEED=%" PRIu64 ": the secant %g is outside [%g, %g]", number,
                 (to - from) / way, slope.plain.low, slope.plain.high);
}

TEST(every_secant_lies_within_the_slope)
{
    const seed_range seeds = seeds_for(3000);
    for (uint64_t number = seeds.first; number < seeds.end; number++) {
        uint64_t seed = number;
        specimen s = {.pool.memory = &s.memory};
        for (size_t u = 0; u < INPUTS; u++)
            s.box[u] = RANGES[random_below(&seed, COUNT_OF(RANGES))];
        compile(&s, random_expression(&s, &seed, 3));
        for (size_t k = 0; k < SECANTS * s.program.input_count; k++)
            check_secant(&s, k / SECANTS, &seed, number);
        arena_free(&s.memory);
    }
}

/* With the shape 0.5 it is 0.5 / life * (age / life)^-0.5, whose two factors pull apart. The slope
 * of its logarithm is -0.5 / life. */
TEST(a_weibull_hazard_falls_with_its_life)
{
    specimen s = {.pool.memory = &s.memory, .box = {{4, 5}, {0.01, 10}}};
    expression_pool *pool = &s.pool;
    const expr life = expression_unknown(pool, 0, s.box[0]);
    const expr worn =
        expression_binary(pool, OP_DIVIDE, expression_unknown(pool, 1, s.box[1]), life);
    compile(&s, expression_binary(
                    pool, OP_PRODUCT,
                    expression_binary(pool, OP_DIVIDE, expression_constant(pool, 0.5), life),
                    expression_binary(pool, OP_POWER, worn, expression_constant(pool, -0.5))));
    const step_slope slope = slope_by(&s, 0);
    assert_true(slope.plain.high < 0);
    assert_true(slope.of_log.low <= -0.125 && slope.of_log.low > -0.16);
    assert_true(slope.of_log.high >= -0.1 && slope.of_log.high < -0.07);
    arena_free(&s.memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_secant_lies_within_the_slope),
        cmocka_unit_test(a_weibull_hazard_falls_with_its_life),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
