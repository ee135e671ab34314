/* Seeded random chains that age or are maintained, against Runge-Kutta steps and differences. */
#include "markov/chain.h"
#include "tests/support/check.h"

enum {
    STATES = 3,
    RATES = STATES * (STATES - 1),
    SHAPE = RATES, /* The inputs: a scale for each rate, and then these. */
    SWITCH_TIME,
    INPUTS,
    STEPS = 1500
};

typedef enum form {
    CONSTANT,
    WEIBULL,
    GROWING,
    SWITCHED,
    FORM_COUNT
} form;

typedef struct sample {
    arena memory;
    process process;
    transition transitions[RATES];
    form forms[RATES];
    maintenance_move maintenance_moves[STATES];
    maintenance_task task;
    double point[INPUTS];
} sample;

static double plain_rate(const sample *s, size_t k, double time, double age, bool switched)
{
    const double scale = s->point[k];
    const double shape = s->point[SHAPE];
    switch (s->forms[k]) {
    case WEIBULL:
        return age == 0 ? 0 : shape / scale * pow(age / scale, shape - 1);
    case GROWING:
        return scale * (1 + time);
    case SWITCHED:
        return switched ? 3 * scale : scale;
    default:
        return scale;
    }
}

static expr written_rate(expression_pool *pool, form kind, const expr *inputs, expr scale)
{
    const expr time = expression_given(pool, CLOCK_TIME, CLOCK_RANGE);
    const expr age = expression_given(pool, CLOCK_AGE, CLOCK_RANGE);
    const expr one = expression_constant(pool, 1);
    const expr worn =
        expression_binary(pool, OP_POWER, expression_binary(pool, OP_DIVIDE, age, scale),
                          expression_subtract(pool, inputs[SHAPE], one));
    const expr choice[] = {expression_at_least(pool, time, inputs[SWITCH_TIME]),
                           expression_scale(pool, 3, scale), scale};
    const expr rates[] = {
        [CONSTANT] = scale,
        [WEIBULL] = expression_binary(
            pool, OP_PRODUCT, expression_binary(pool, OP_DIVIDE, inputs[SHAPE], scale), worn),
        [GROWING] =
            expression_binary(pool, OP_PRODUCT, scale, expression_binary(pool, OP_SUM, one, time)),
        [SWITCHED] = expression_apply(pool, OP_IF, 0, 3, choice)};
    return rates[kind];
}

static void compile(sample *s)
{
    expression_pool pool = {.memory = &s->memory};
    expr inputs[INPUTS];
    expr outputs[RATES + STATES];
    fmss_error error;
    const size_t count = s->process.transition_count;
    for (size_t i = 0; i < INPUTS; i++)
        inputs[i] = expression_unknown(&pool, i, (interval){0.01, 10});
    for (size_t k = 0; k < count; k++)
        outputs[k] = written_rate(&pool, s->forms[k], inputs, inputs[k]);
    for (size_t state = 0; state < STATES; state++)
        outputs[count + state] = expression_constant(&pool, state == STATES - 1);
    assert_ok(process_compile(&pool, outputs, &s->memory, &s->process, &error), error);
}

/* A ladder moves only between neighbours. The rates have the first `form_count` forms. */
static void draw(uint64_t *seed, bool ladder, size_t form_count, sample *s)
{
    *s = (sample){.process = {.name = "sample",
                              .state_count = STATES,
                              .transitions = s->transitions,
                              .calendar.tasks = &s->task}};
    for (size_t from = 0; from < STATES; from++)
        for (size_t to = 0; to < STATES; to++)
            if (from != to && (!ladder || from + 1 == to || to + 1 == from)) {
                s->forms[s->process.transition_count] = (form)random_below(seed, form_count);
                s->transitions[s->process.transition_count++] =
                    (transition){(uint32_t)from, (uint32_t)to};
            }
    for (size_t i = 0; i < INPUTS; i++)
        s->point[i] = random_between(seed, 0.5, 2);
    if (form_count == 1 || random_below(seed, 4) > 0) {
        const double every = random_between(seed, 0.4, 1.5);
        s->task = (maintenance_task){every, every, .renews = true, .moves = s->maintenance_moves};
        s->process.calendar.task_count = 1;
        for (size_t from = 0; from < STATES; from++)
            s->maintenance_moves[s->task.move_count++] =
                (maintenance_move){from, (from + 1 + random_below(seed, 2)) % STATES,
                                   random_below(seed, 2) == 0 ? 1 : random_between(seed, 0, 1), 0};
    }
    compile(s);
}

/* ---- An integrator of our own, in the eighth root of the age --------------------------------- */

typedef struct odds {
    double at[STATES];
} odds;

static odds change(const sample *s, double began, bool switched, double root, odds p, odds trial,
                   double step)
{
    odds sum = {{0}};
    const double age = pow(root, 8);
    for (size_t k = 0; k < s->process.transition_count; k++) {
        const transition move = s->transitions[k];
        const double flow = (p.at[move.from] + step * trial.at[move.from]) * 8 * pow(root, 7) *
                            plain_rate(s, k, began + age, age, switched);
        sum.at[move.from] -= flow;
        sum.at[move.to] += flow;
    }
    return sum;
}

static odds runge_kutta(const sample *s, double began, interval ages, bool switched, odds p)
{
    const double first = pow(ages.low, 0.125);
    const double h = (pow(ages.high, 0.125) - first) / STEPS;
    for (size_t step = 0; step < STEPS && h > 0; step++) {
        const double root = first + (double)step * h;
        const odds a = change(s, began, switched, root, p, p, 0);
        const odds b = change(s, began, switched, root + h / 2, p, a, h / 2);
        const odds c = change(s, began, switched, root + h / 2, p, b, h / 2);
        const odds d = change(s, began, switched, root + h, p, c, h);
        for (size_t i = 0; i < STATES; i++)
            p.at[i] += h / 6 * (a.at[i] + 2 * b.at[i] + 2 * c.at[i] + d.at[i]);
    }
    return p;
}

static odds expected(const sample *s, double time)
{
    const double every = s->task.every > 0 ? s->task.every : 2 * time;
    odds p = {.at[STATES - 1] = 1};
    for (size_t number = 0;; number++) {
        const double began = (double)number * every;
        const interval ages = {0, fmin(every, time - began)};
        const double turn = interval_clamp(ages, s->point[SWITCH_TIME] - began);
        p = runge_kutta(s, began, (interval){0, turn}, false, p);
        p = runge_kutta(s, began, (interval){turn, ages.high}, true, p);
        if (ages.high < every)
            return p;
        const odds before = p;
        for (size_t k = 0; k < s->task.move_count; k++) {
            const maintenance_move move = s->maintenance_moves[k];
            p.at[move.from] -= move.share * before.at[move.from];
            p.at[move.to] += move.share * before.at[move.from];
        }
    }
}

/* ---- The tests ------------------------------------------------------------------------------- */

static const double WEIGHTS[STATES] = {0, 0.3, 1};

typedef struct inputs {
    double at[INPUTS];
} inputs;

static inputs inputs_of(const sample *s)
{
    inputs used = {{0}};
    for (size_t i = 0; i < s->process.law.input_count; i++)
        used.at[i] = s->point[s->process.law.unknowns[i]];
    return used;
}

static odds solved(process_solver *solver, const sample *s, inputs point, size_t when)
{
    odds p;
    fmss_error error;
    assert_ok(process_probabilities(solver, &s->process, point.at, when, p.at, &error), error);
    return p;
}

static double weighed(odds p)
{
    return WEIGHTS[0] * p.at[0] + WEIGHTS[1] * p.at[1] + WEIGHTS[2] * p.at[2];
}

static process_solver *new_solver(fmss_integrator integrator)
{
    process_solver *solver = NULL;
    fmss_error error;
    assert_ok(process_solver_new(integrator, &solver, &error), error);
    return solver;
}

TEST(probabilities_match_runge_kutta_whatever_the_other_times)
{
    const double times[] = {3.3, 0.2, 1.7};
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 16; trial++) {
        process_solver *solver =
            new_solver(trial < 8 ? FMSS_INTEGRATOR_AUTO : FMSS_INTEGRATOR_CVODE);
        sample s;
        draw(&seed, false, 1 + trial % FORM_COUNT, &s);
        const size_t when = trial % COUNT_OF(times);
        const odds truth = expected(&s, times[when]);
        process_solver_set_times(solver, COUNT_OF(times), times);
        const odds together = solved(solver, &s, inputs_of(&s), when);
        process_solver_set_times(solver, 1, times + when);
        const odds alone = solved(solver, &s, inputs_of(&s), 0);
        for (size_t i = 0; i < STATES; i++) {
            assert_near(together.at[i], truth.at[i], 2e-9);
            assert_near(together.at[i], alone.at[i], 0);
        }
        process_solver_free(solver);
        arena_free(&s.memory);
    }
}

TEST(gradients_match_differences_also_by_the_time_of_a_jump)
{
    const double time = 2.3;
    const double step = 1e-4;
    uint64_t seed = 2;
    for (size_t trial = 0; trial < 8; trial++) {
        process_solver *solver = new_solver(FMSS_INTEGRATOR_AUTO);
        sample s;
        inputs gradient;
        fmss_error error;
        draw(&seed, true, 1 + trial % FORM_COUNT, &s);
        process_solver_set_times(solver, 1, &time);
        const inputs point = inputs_of(&s);
        assert_ok(process_gradient(solver, &s.process, point.at, 0, WEIGHTS, gradient.at, &error),
                  error);
        for (size_t i = 0; i < s.process.law.input_count; i++) {
            inputs above = point;
            inputs below = point;
            above.at[i] += step;
            below.at[i] -= step;
            const double rise =
                weighed(solved(solver, &s, above, 0)) - weighed(solved(solver, &s, below, 0));
            assert_near(gradient.at[i], rise / (2 * step), 3e-6);
        }
        process_solver_free(solver);
        arena_free(&s.memory);
    }
}

/* Returns how many trends were proved. */
static size_t check_proof(process_solver *solver, sample *s)
{
    const inputs point = inputs_of(s);
    interval box[INPUTS];
    process_proof proof;
    fmss_error error;
    size_t proved = 0;
    for (size_t i = 0; i < INPUTS; i++)
        box[i] = (interval){point.at[i], 1.3 * point.at[i]};
    assert_ok(process_prove(&s->process, box, WEIGHTS, &s->memory, &proof, &error), error);
    for (size_t i = 0; i < s->process.law.input_count; i++) {
        assert_true(!process_is_timed(&s->process) || proof.inputs[i].ends == ENDWISE_NEVER);
        inputs raised = point;
        raised.at[i] = box[i].high;
        for (size_t when = 0; when < 3 && proof.inputs[i].on_sum != MIXED; when++) {
            const double rise =
                weighed(solved(solver, s, raised, when)) - weighed(solved(solver, s, point, when));
            assert_true(proof.inputs[i].on_sum & RISING || rise <= 1e-9);
            assert_true(proof.inputs[i].on_sum & FALLING || rise >= -1e-9);
        }
        proved += proof.inputs[i].on_sum != MIXED;
    }
    return proved;
}

TEST(proved_trends_hold_at_every_time)
{
    const double times[] = {0.3, 1.55, 2.1};
    uint64_t seed = 3;
    size_t proved = 0;
    for (size_t trial = 0; trial < 60; trial++) {
        process_solver *solver = new_solver(FMSS_INTEGRATOR_AUTO);
        sample s;
        draw(&seed, trial % 5 > 0, 1 + trial % FORM_COUNT, &s);
        process_solver_set_times(solver, COUNT_OF(times), times);
        proved += check_proof(solver, &s);
        process_solver_free(solver);
        arena_free(&s.memory);
    }
    assert_in_range(proved, 40, 200);
}

/* One rate, from state 1 to state 0, is 1 - t / 10 raised to a power. */
static fmss_status solve_dwindling(double power, double time, double *probabilities,
                                   fmss_error *error)
{
    arena memory = {0};
    expression_pool pool = {.memory = &memory};
    const expr one = expression_constant(&pool, 1);
    const expr left = expression_subtract(
        &pool, one, expression_scale(&pool, 0.1, expression_given(&pool, CLOCK_TIME, CLOCK_RANGE)));
    const expr outputs[] = {
        expression_binary(&pool, OP_POWER, left, expression_constant(&pool, power)),
        expression_constant(&pool, 0), one};
    process pump = {.name = "pump",
                    .state_count = 2,
                    .transition_count = 1,
                    .transitions = &(transition){1, 0}};
    process_solver *solver = new_solver(FMSS_INTEGRATOR_AUTO);
    assert_ok(process_compile(&pool, outputs, &memory, &pump, error), *error);
    process_solver_set_times(solver, 1, &time);
    const fmss_status status = process_probabilities(solver, &pump, NULL, 0, probabilities, error);
    process_solver_free(solver);
    arena_free(&memory);
    return status;
}

TEST(a_rate_is_refused_only_past_the_time_at_which_it_goes_wrong)
{
    double p[2];
    fmss_error error;
    assert_ok(solve_dwindling(1, 10, p, &error), error);
    assert_near(p[1], exp(-5), 1e-9);
    assert_int_equal(solve_dwindling(1, 10.01, p, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, "\"pump\" turns negative at t = 10;");

    assert_ok(solve_dwindling(-1, 1, p, &error), error);
    assert_near(p[1], pow(0.9, 10), 1e-9);
    const double powers[] = {0.5, -2};
    for (size_t i = 0; i < COUNT_OF(powers); i++) {
        assert_int_equal(solve_dwindling(powers[i], 12, p, &error), FMSS_BAD_INPUT);
        assert_contains(error.message, "\"pump\" is not finite at t = 10;");
    }
    assert_int_equal(solve_dwindling(1, FMSS_STEADY, p, &error), FMSS_BAD_INPUT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(probabilities_match_runge_kutta_whatever_the_other_times),
        cmocka_unit_test(gradients_match_differences_also_by_the_time_of_a_jump),
        cmocka_unit_test(proved_trends_hold_at_every_time),
        cmocka_unit_test(a_rate_is_refused_only_past_the_time_at_which_it_goes_wrong),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
