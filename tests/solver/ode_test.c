#include <stdlib.h>

#include "base/arena.h"
#include "solver/ode.h"
#include "tests/support/check.h"

/* y' = -k t y, whose solution from 1 is exp(-k t^2 / 2). The context is k. */

static void derivative(void *k, double t, const double *y, double *change)
{
    *change = -*(const double *)k * t * *y;
}

static void jacobian(void *k, double t, const double *y, size_t stride, double *matrix)
{
    (void)y, (void)stride;
    *matrix -= *(const double *)k * t;
}

static void sensitivity(void *k, double t, const double *y, size_t parameter, const double *s,
                        double *change)
{
    (void)parameter;
    *change = -t * (*(const double *)k * *s + *y);
}

static ode_problem decay(double *k, size_t parameter_count)
{
    static const double start[] = {1, 0};
    return (ode_problem){.name = "decay",
                         .size = 1,
                         .parameter_count = parameter_count,
                         .start = start,
                         .relative_tolerance = 1e-10,
                         .absolute_tolerance = 1e-13,
                         .first_step = 1e-6,
                         .end = 80,
                         .context = k,
                         .derivative = derivative,
                         .jacobian = jacobian,
                         .sensitivity = sensitivity};
}

static int open_solver(void **state)
{
    *state = calloc(1, sizeof(ode_solver));
    return *state == NULL;
}

static int close_solver(void **state)
{
    ode_solver_close(*state);
    free(*state);
    return 0;
}

static void each_time_gets_its_state_and_sensitivity(void **solver)
{
    double k = 0.7;
    const ode_problem problem = decay(&k, 1);
    const double times[] = {0, 1e-300, 1, 3, 3};
    double states[2 * COUNT_OF(times)];
    fmss_error error;
    assert_ok(ode_solve(*solver, &problem, COUNT_OF(times), times, states, &error), error);
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        const double half_square = times[i] * times[i] / 2;
        assert_near(states[2 * i], exp(-k * half_square), 1e-8);
        assert_near(states[2 * i + 1], -half_square * exp(-k * half_square), 1e-8);
    }
}

static void other_times_change_no_bit(void **solver)
{
    double k = 2;
    const ode_problem problem = decay(&k, 0);
    const double times[] = {1e-9, 1.5, 80};
    double states[] = {-1, -1, -1};
    double alone = 0;
    fmss_error error;
    assert_ok(ode_solve(*solver, &problem, COUNT_OF(times), times, states, &error), error);
    assert_ok(ode_solve(*solver, &problem, 1, times + 1, &alone, &error), error);
    assert_near(alone, states[1], 0);
}

static void derivative_up_to_one(void *k, double t, const double *y, double *change)
{
    assert_true(t <= 1);
    derivative(k, t, y, change);
}

static void no_step_passes_the_end_and_the_next_solve_forgets_it(void **solver)
{
    double k = 2;
    const ode_problem longer = decay(&k, 0);
    ode_problem shorter = longer;
    shorter.derivative = derivative_up_to_one;
    shorter.end = 1;
    const double times[] = {1, 2};
    double states[2];
    fmss_error error;
    assert_ok(ode_solve(*solver, &shorter, 1, times, states, &error), error);
    assert_near(states[0], exp(-1), 1e-8);
    assert_ok(ode_solve(*solver, &longer, 2, times, states, &error), error);
    assert_near(states[1], exp(-4), 1e-8);
}

static void a_failure_gives_its_cause_and_spares_the_next_solve(void **solver)
{
    double k = (double)NAN;
    const ode_problem problem = decay(&k, 0);
    const double time = 1;
    double y = 0;
    fmss_error error;
    assert_int_equal(ode_solve(*solver, &problem, 1, &time, &y, &error), FMSS_SOLVER_FAILED);
    assert_contains(error.message, "\"decay\"");
    assert_contains(error.message, "right-hand side");

    k = 2;
    assert_ok(ode_solve(*solver, &problem, 1, &time, &y, &error), error);
    assert_near(y, exp(-1), 1e-8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_time_gets_its_state_and_sensitivity),
        cmocka_unit_test(other_times_change_no_bit),
        cmocka_unit_test(no_step_passes_the_end_and_the_next_solve_forgets_it),
        cmocka_unit_test(a_failure_gives_its_cause_and_spares_the_next_solve),
    };
    return cmocka_run_group_tests(tests, open_solver, close_solver);
}
