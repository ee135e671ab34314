/* Envelopes, trends and lanes, on random expressions in two unknowns and one given. */
#include "expr/envelope.h"

#include "expr/lanes.h"
#include "expr/trends.h"
#include "expr/walk.h"
#include "tests/support/check.h"

enum {
    GIVEN = 2,
    INPUTS = 3,
    GRID = 24
};

static const interval RANGES[INPUTS] = {{0.5, 2}, {-1, 1.5}, {-2, 2}};

static expr random_expression(expression_pool *pool, uint64_t *seed, size_t depth)
{
    static const operation BINARY[] = {OP_SUM, OP_PRODUCT, OP_MIN, OP_MAX, OP_MARGIN};
    const size_t choice = random_below(seed, depth == 0 ? 4 : 13);
    if (choice < GIVEN)
        return expression_unknown(pool, choice, RANGES[choice]);
    if (choice < 4)
        return choice == GIVEN ? expression_given(pool, GIVEN, RANGES[GIVEN])
                               : expression_constant(pool, random_between(seed, -2, 3));
    const expr a = random_expression(pool, seed, depth - 1);
    const expr b = random_expression(pool, seed, depth - 1);
    if (choice < 9)
        return expression_binary(pool, BINARY[choice - 4], a, b);
    const expr positive = expression_binary(
        pool, OP_SUM, b, expression_constant(pool, 0.5 - expression_at(pool, b).range.low));
    if (choice < 11)
        return expression_binary(pool, OP_DIVIDE, a, positive);
    return choice == 11 ? expression_unary(pool, OP_ABS, a)
                        : expression_binary(pool, OP_PRODUCT, a, positive);
}

static double value_at(const tape *program, const double *point, arena *memory)
{
    double *scratch =
        arena_allocate(memory, program->scratch_size + program->input_count, sizeof(double));
    double *inputs = scratch + program->scratch_size;
    double value = NAN;
    for (size_t i = 0; i < program->input_count; i++)
        inputs[i] = point[program->unknowns[i]];
    tape_evaluate(program, inputs, scratch, &value);
    return value;
}

static double along(size_t input, size_t step)
{
    return RANGES[input].low + (RANGES[input].high - RANGES[input].low) * (double)step / GRID;
}

typedef struct specimen {
    arena memory;
    expression_pool pool;
    expr root;
    tape program;
    double given;
    double values[GRID + 1][GRID + 1];
} specimen;

static void make_specimen(uint64_t seed, specimen *out)
{
    fmss_error error;
    *out = (specimen){.pool.memory = &out->memory};
    out->root = random_expression(&out->pool, &seed, 3);
    out->given = random_between(&seed, -2, 2);
    assert_ok(tape_compile(&out->pool, 1, &out->root, &out->memory, &out->program, &error), error);
    for (size_t i = 0; i <= GRID; i++)
        for (size_t j = 0; j <= GRID; j++)
            out->values[i][j] = value_at(
                &out->program, (double[]){along(0, i), along(1, j), out->given}, &out->memory);
}

/* NaN where the envelope needs a search. */
static double envelope_value(specimen *s, side end)
{
    fmss_error error;
    envelope shell = {.pool = &s->pool, .first_range_end = INPUTS + 100 * (size_t)end};
    double point[INPUTS + 200] = {[GIVEN] = s->given};
    expr formula = 0;
    tape program;
    assert_ok(envelope_end(&shell, s->root, end, &formula, &error), error);
    for (size_t k = 0; k < shell.range_ends.count; k++) {
        const expression_node part = expression_at(&s->pool, shell.range_ends.items[k].part);
        if (part.op != OP_UNKNOWN)
            return NAN;
        point[shell.first_range_end + k] = interval_end(part.range, shell.range_ends.items[k].end);
    }
    assert_ok(tape_compile(&s->pool, 1, &formula, &s->memory, &program, &error), error);
    return value_at(&program, point, &s->memory);
}

/* The true end lies beyond the grid's by no more than a step or two. */
static void hold_to_grid(const specimen *s, side end, double found)
{
    interval seen = interval_point(s->values[0][0]);
    double step = 0;
    for (size_t i = 0; i <= GRID; i++)
        for (size_t j = 0; j <= GRID; j++) {
            seen = interval_hull(seen, interval_point(s->values[i][j]));
            step = greater(step, fabs(s->values[i][j] - s->values[i - (i > 0)][j]) +
                                     fabs(s->values[i][j] - s->values[i][j - (j > 0)]));
        }
    const double beyond = end == LOWER ? seen.low - found : found - seen.high;
    assert_true(beyond >= -1e-9 && beyond <= step + 1e-9);
}

TEST(an_envelope_is_the_true_range)
{
    size_t formulas = 0;
    for (uint64_t seed = 1; seed <= 400; seed++) {
        specimen s;
        make_specimen(seed, &s);
        for (side end = LOWER; end <= UPPER; end++) {
            const double found = envelope_value(&s, end);
            formulas += isnan(found) ? 0U : 1U;
            if (!isnan(found))
                hold_to_grid(&s, end, found);
        }
        arena_free(&s.memory);
    }
    assert_true(formulas > 500);
}

static void hold_trend(const specimen *s, size_t unknown, trend proved)
{
    for (size_t i = 0; i < GRID; i++)
        for (size_t j = 0; j <= GRID; j++) {
            const double rise = unknown == 0 ? s->values[i + 1][j] - s->values[i][j]
                                             : s->values[j][i + 1] - s->values[j][i];
            assert_true(proved & RISING || rise <= 1e-9);
            assert_true(proved & FALLING || rise >= -1e-9);
        }
}

TEST(a_proved_trend_holds_everywhere)
{
    fmss_error error;
    for (uint64_t seed = 1; seed <= 400; seed++) {
        specimen s;
        make_specimen(seed, &s);
        walk path = {.memory = &s.memory};
        trend *trends = NULL;
        assert_ok(walk_from(&path, &s.pool, s.root, &error), error);
        assert_ok(walk_trends(&path, &s.pool, &s.memory, &trends, &error), error);
        for (size_t i = 0; i < path.nodes.count; i++) {
            const expression_node node = expression_at(&s.pool, path.nodes.items[i]);
            if (node.op == OP_UNKNOWN && node.index != GIVEN)
                hold_trend(&s, node.index, trends[i]);
        }
        arena_free(&s.memory);
    }
}

TEST(lanes_give_the_bits_of_a_tape_as_inputs_change)
{
    fmss_error error;
    for (uint64_t seed = 1; seed <= 100; seed++) {
        specimen s;
        lanes block;
        make_specimen(seed, &s);
        assert_ok(lanes_open(&s.program, &s.memory, &block, &error), error);
        for (size_t i = 0; i <= GRID; i += 6) {
            for (size_t k = 0; k < s.program.input_count; k++) {
                const size_t input = s.program.unknowns[k];
                for (size_t lane = 0; input == 1 && i == 0 && lane < LANE_COUNT; lane++)
                    lanes_input(&block, k)[lane] = along(1, lane % GRID);
                if (input != 1)
                    lanes_set(&block, k, input == GIVEN ? s.given : along(0, i));
            }
            lanes_evaluate(&block);
            for (size_t lane = 0; lane < LANE_COUNT; lane++)
                assert_near(lanes_read(&block, s.program.outputs[0])[lane],
                            s.values[i][lane % GRID], 0);
        }
        arena_free(&s.memory);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_envelope_is_the_true_range),
        cmocka_unit_test(a_proved_trend_holds_everywhere),
        cmocka_unit_test(lanes_give_the_bits_of_a_tape_as_inputs_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
