/* Composed circuits, against the enumeration of every joint state. */
#include <string.h>

#include "tests/support/check.h"
#include "ugf/expectation.h"
#include "ugf/modules.h"
#include "ugf/shift_add.h"

enum {
    UNITS = 7,
    STATES = 4,
    JOINT_STATES = 1 << 2 * UNITS
};

/* A letter is a unit. An operation comes before its arguments, with their number: + is a sum,
 * < and > the least and the greatest, s stages, * a product, and a digit k the k-th highest. */
static const char *const SHAPES[] = {"+7abcdefg",
                                     "<2+3abc+4defg",
                                     ">2+4abcd+3efg",
                                     "s3+2ab+2cd+3efg",
                                     "*2+3abc+4defg",
                                     "37abcdefg",
                                     "57abcdefg",
                                     "23+2ab+2cd+3efg",
                                     "<4+2ab+2cd+3aed+3bec",
                                     "+3<2a+2bc<2a+2de<2fg",
                                     "<2+7abcdefg24abcd",
                                     "+235abcde+2fg"};

typedef struct plant {
    double performance[UNITS][STATES], probability[UNITS][STATES];
    double demand;
    double values[JOINT_STATES], chances[JOINT_STATES];
    arena memory;
    expression_pool pool;
    expr measures[3];
} plant;

static size_t state_of(size_t joint, size_t unit)
{
    return (joint >> 2 * unit) % STATES;
}

static double kth_of(size_t k, size_t count, const double *x)
{
    double found = WHOLE_LINE.low;
    for (size_t i = 0; i < count; i++) {
        size_t reaching = 0;
        for (size_t j = 0; j < count; j++)
            reaching += x[j] >= x[i];
        found = reaching >= k ? greater(found, x[i]) : found;
    }
    return found;
}

static double value_of(const plant *p, const char **shape, size_t joint)
{
    const char sign = *(*shape)++;
    if (sign >= 'a' && sign < 'a' + UNITS)
        return p->performance[sign - 'a'][state_of(joint, (size_t)(sign - 'a'))];
    const size_t count = (size_t)(*(*shape)++ - '0');
    double x[UNITS] = {0};
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        x[i] = value_of(p, shape, joint);
        sum += sign == 's' ? 1 / x[i] : x[i];
    }
    if (strchr("+s*", sign) != NULL)
        return sign == '+' ? sum : sign == 's' ? 1 / sum : x[0] * x[1];
    return kth_of(sign == '<' ? count : sign == '>' ? 1 : (size_t)(sign - '0'), count, x);
}

static expr expression_of(plant *p, const char **shape)
{
    static const char signs[] = "+<>s*";
    static const operation operations[] = {OP_SUM, OP_MIN, OP_MAX, OP_STAGES, OP_PRODUCT};
    const char sign = *(*shape)++;
    expr arguments[UNITS];
    if (sign >= 'a' && sign < 'a' + UNITS) {
        for (size_t s = 0; s < STATES; s++)
            arguments[s] = expression_constant(&p->pool, p->performance[sign - 'a'][s]);
        return expression_unit(&p->pool, (size_t)(sign - 'a'), 0, STATES, arguments);
    }
    const size_t count = (size_t)(*(*shape)++ - '0');
    for (size_t i = 0; i < count; i++)
        arguments[i] = expression_of(p, shape);
    const char *known = strchr(signs, sign);
    return known != NULL
               ? expression_apply(&p->pool, operations[known - signs], 0, count, arguments)
               : expression_apply(&p->pool, OP_KTH, (size_t)(sign - '0'), count, arguments);
}

/* The best state is likeliest; each other has about the probability `rare`. */
static void draw_units(plant *p, uint64_t *seed, bool whole, double rare)
{
    for (size_t u = 0; u < UNITS; u++) {
        p->probability[u][STATES - 1] = 1;
        for (size_t s = 0; s < STATES; s++) {
            const double value = 15 * ((double)s + random_between(seed, 0.1, 1));
            p->performance[u][s] = whole ? floor(value) : value;
        }
        for (size_t s = 0; s + 1 < STATES; s++) {
            p->probability[u][s] = rare * random_between(seed, 0.5, 1);
            p->probability[u][STATES - 1] -= p->probability[u][s];
        }
    }
}

/* The measures are the system's performance, whether it misses the demand, and by how much. */
static void enumerate(plant *p, const char *shape, size_t joint_at_demand)
{
    for (size_t joint = 0; joint < JOINT_STATES; joint++) {
        const char *rest = shape;
        p->values[joint] = value_of(p, &rest, joint);
        p->chances[joint] = 1;
        for (size_t u = 0; u < UNITS; u++)
            p->chances[joint] *= p->probability[u][state_of(joint, u)];
    }
    p->demand = p->values[joint_at_demand];

    arena_reset(&p->memory);
    expression_pool *pool = &p->pool;
    *pool = (expression_pool){.memory = &p->memory};
    const expr system = expression_of(p, &shape);
    const expr demand = expression_constant(pool, p->demand);
    const expr meets = expression_at_least(pool, system, demand);
    p->measures[0] = system;
    p->measures[1] = expression_unary(
        pool, OP_ABS, expression_subtract(pool, expression_constant(pool, 1), meets));
    p->measures[2] = expression_binary(pool, OP_MAX, expression_constant(pool, 0),
                                       expression_binary(pool, OP_MARGIN, demand, system));
}

/* Given that `unit` is in the state `given`; a unit past the last gives no condition. */
static double true_mean(const plant *p, size_t measure, size_t unit, size_t given)
{
    double sum = 0;
    for (size_t joint = 0; joint < JOINT_STATES; joint++) {
        const double value = p->values[joint];
        const bool misses = value < p->demand * (1 - 1e-10);
        if (unit == UNITS || state_of(joint, unit) == given)
            sum += p->chances[joint] * (measure == 0   ? value
                                        : !misses      ? 0
                                        : measure == 1 ? 1
                                                       : p->demand - value);
    }
    return unit == UNITS ? sum : sum / p->probability[unit][given];
}

typedef struct composed {
    expectation result;
    double *slots;
    double mean;
} composed;

static composed compose_measure(plant *p, size_t measure, side end, size_t budget)
{
    const expectation_request request = {
        .pool = &p->pool, .measured.root = p->measures[measure], .end = end, .budget = budget};
    composed made;
    fmss_error error;
    assert_ok(ugf_expectation(&request, &p->memory, &made.result, &error), error);
    const circuit *polynomial = made.result.goal.polynomial;
    made.slots = circuit_slots(polynomial, &p->memory);
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input input = polynomial->inputs.items[i];
        memcpy(made.slots + input.states.first, p->probability[input.component],
               sizeof *p->probability);
    }
    circuit_forward(polynomial, made.slots, NULL);
    made.mean = objective_value(&made.result.goal, made.slots);
    return made;
}

/* The mean is linear in one unit's probabilities, so its differences are exact. */
static void check_gradient(plant *p, size_t measure, const composed *made, size_t unit)
{
    const circuit *polynomial = made->result.goal.polynomial;
    double *adjoints = circuit_adjoints(polynomial, &p->memory);
    objective_gradient(&made->result.goal, made->slots, adjoints, NULL);
    const double at_best = true_mean(p, measure, unit, STATES - 1);
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input input = polynomial->inputs.items[i];
        const double *gradient = adjoints + input.states.first;
        for (size_t s = 0; input.component == unit && s + 1 < STATES; s++) {
            const double at_state = true_mean(p, measure, unit, s);
            assert_near(gradient[s] - gradient[STATES - 1], at_state - at_best,
                        1e-10 * (at_state + at_best));
        }
    }
}

/* A plant is too large for the stack. */
static plant the_plant;

/* Gives the kinds of gate that it met, as bits. */
static unsigned check_shapes(uint64_t seed, double rare)
{
    plant *p = &the_plant;
    unsigned kinds = 0;
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++) {
        draw_units(p, &seed, true, rare);
        enumerate(p, SHAPES[i], JOINT_STATES * 2 / 3); /* Each unit is in its second best state. */
        for (size_t measure = 0; measure < COUNT_OF(p->measures); measure++) {
            const composed made = compose_measure(p, measure, LOWER, 0);
            assert_false(made.result.rounded);
            assert_relative(made.mean, true_mean(p, measure, UNITS, 0), 1e-11);
            check_gradient(p, measure, &made, random_below(&seed, UNITS));
            const circuit *polynomial = made.result.goal.polynomial;
            for (size_t g = 0; g < polynomial->gates.count; g++)
                kinds |= 1U << polynomial->gates.items[g].kind;
        }
    }
    arena_free(&p->memory);
    return kinds;
}

TEST(every_kind_of_gate_gives_the_true_mean_and_gradient)
{
    assert_int_equal(check_shapes(1, 0.25), (1U << (GATE_SHORTFALL + 1)) - 1);
}

TEST(tiny_means_and_gradients_keep_their_digits)
{
    (void)check_shapes(2, 1e-9);
}

TEST(past_the_budget_the_two_ends_enclose_the_true_mean)
{
    plant *p = &the_plant;
    uint64_t seed = 3;
    size_t rounded = 0;
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++) {
        draw_units(p, &seed, false, 0.25);
        enumerate(p, SHAPES[i], random_below(&seed, JOINT_STATES));
        for (size_t measure = 0; measure < COUNT_OF(p->measures); measure++) {
            const double truth = true_mean(p, measure, UNITS, 0);
            const size_t budget = 1 + random_below(&seed, 6);
            for (side end = LOWER; end <= UPPER; end++) {
                const composed made = compose_measure(p, measure, end, budget);
                const double beyond = end == LOWER ? truth - made.mean : made.mean - truth;
                assert_near(made.result.rounded ? fmin(beyond, 0) : beyond, 0, 1e-11 * truth);
                assert_near(made.mean, truth,
                            measure == 1 ? 0.5 : 0.5 * p->values[JOINT_STATES - 1]);
                rounded += made.result.rounded;
            }
        }
    }
    assert_true(rounded >= 20);
    arena_free(&p->memory);
}

TEST(every_width_of_shift_and_add_gives_the_bits_of_the_plain_sum)
{
    enum {
        FIRST = 3 * SHIFT_BLOCK,
        LAST = 9 * SHIFT_BLOCK,
        MOST_TAPS = 19
    };
    uint64_t seed = 4;
    size_t offsets[MOST_TAPS];
    double weights[MOST_TAPS];
    double before[LAST + SHIFT_BLOCK];
    double expected[COUNT_OF(before)];
    for (size_t i = 0; i < COUNT_OF(before); i++)
        before[i] = expected[i] = random_between(&seed, 0, 1);
    memset(expected + FIRST, 0, (LAST - FIRST) * sizeof *expected);

    for (size_t count = 1; count <= MOST_TAPS; count++) {
        offsets[count - 1] = count == 2 ? 0 : random_below(&seed, FIRST + 1);
        weights[count - 1] = random_between(&seed, 0, 1);
        for (size_t i = FIRST; i < LAST; i++)
            expected[i] += weights[count - 1] * before[i - offsets[count - 1]];
        for (vector_width width = VECTOR_PORTABLE; width <= VECTOR_AVX512; width++) {
            double x[COUNT_OF(before)];
            if (width != VECTOR_PORTABLE && shift_add_of(width) == NULL)
                continue;
            memcpy(x, before, sizeof x);
            shift_add_of(width)(x, FIRST, LAST, (taps){count, offsets, weights});
            assert_memory_equal(x, expected, sizeof x);
        }
    }
}

/* ---- Modules --------------------------------------------------------------------------------- */

/* The event's chance by the module's own circuit, which must need no other input. */
static double module_chance(plant *p, const circuit_module *module)
{
    const circuit *own = &module->polynomial;
    double *slots = circuit_slots(own, &p->memory);
    for (size_t i = 0; i < own->inputs.count; i++)
        memcpy(slots + own->inputs.items[i].states.first,
               p->probability[own->inputs.items[i].component], sizeof *p->probability);
    circuit_forward(own, slots, NULL);
    assert_near(slots[module->event] + slots[module->event + 1], 1, 1e-12);
    return slots[module->event];
}

/* Whichever of its units changes, the mean follows the event's chance along one line. Gives those
 * units as bits. */
static unsigned check_module(plant *p, const composed *made, const circuit_module *module)
{
    const double chance = module_chance(p, module);
    const circuit *whole = made->result.goal.polynomial;
    double first[2] = {0, 0};
    unsigned units = 0;
    assert_near(chance, made->slots[module->event], 1e-14);
    for (size_t i = 0; i < module->inputs.count; i++) {
        const size_t unit = whole->inputs.items[module->inputs.items[i]].component;
        double kept[STATES];
        memcpy(kept, p->probability[unit], sizeof kept);
        memcpy(p->probability[unit], (double[STATES]){1}, sizeof kept);
        const double by_chance = module_chance(p, module) - chance;
        memcpy(p->probability[unit], kept, sizeof kept);
        const double by_mean = true_mean(p, 1, unit, 0) - made->mean;
        first[0] = i == 0 ? by_chance : first[0];
        first[1] = i == 0 ? by_mean : first[1];
        assert_near(by_mean * first[0], by_chance * first[1], 1e-11);
        units |= 1U << unit;
    }
    return units;
}

/* Of the chance that a shape misses a middling demand. Gives each module's units as a byte. */
static uint64_t check_modules(const char *shape, unsigned wanted_units, uint64_t seed)
{
    plant *p = &the_plant;
    module_list found = {0};
    bool wanted[UNITS] = {false};
    fmss_error error;
    uint64_t all = 0;
    unsigned taken = 0;
    draw_units(p, &seed, true, 0.2);
    enumerate(p, shape, JOINT_STATES / 3);
    const composed made = compose_measure(p, 1, LOWER, 0);
    const circuit *whole = made.result.goal.polynomial;
    for (size_t i = 0; i < whole->inputs.count; i++)
        wanted[i] = wanted_units >> whole->inputs.items[i].component & 1U;
    assert_ok(objective_modules(&made.result.goal, wanted, &p->memory, &found, &error), error);
    for (size_t m = 0; m < found.count; m++) {
        const unsigned units = check_module(p, &made, &found.items[m]);
        assert_true((units & taken) == 0 && (units & wanted_units) != 0);
        taken |= units;
        all = all << 8 | units;
    }
    arena_free(&p->memory);
    return all;
}

TEST(the_rest_sees_a_module_only_through_its_event)
{
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++)
        (void)check_modules(SHAPES[i], 0x7f, i);
}

TEST(stages_in_series_are_modules_if_they_are_wanted)
{
    const uint64_t both = check_modules("<2+3abc+4defg", 0x7f, 1);
    assert_true(both == 0x0778 || both == 0x7807);
    assert_int_equal(check_modules("<2+3abc+4defg", 0x02, 1), 0x07);
    assert_int_equal(check_modules("<2+3abc+4defg", 0, 1), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_gate_gives_the_true_mean_and_gradient),
        cmocka_unit_test(tiny_means_and_gradients_keep_their_digits),
        cmocka_unit_test(past_the_budget_the_two_ends_enclose_the_true_mean),
        cmocka_unit_test(every_width_of_shift_and_add_gives_the_bits_of_the_plain_sum),
        cmocka_unit_test(the_rest_sees_a_module_only_through_its_event),
        cmocka_unit_test(stages_in_series_are_modules_if_they_are_wanted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
