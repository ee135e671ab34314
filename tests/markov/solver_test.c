/* What a chain solver promises whatever the route: repeatable answers, and honest failures. */
#include "tests/markov/specimen.h"

static const fmss_integrator INTEGRATORS[] = {FMSS_INTEGRATOR_AUTO, FMSS_INTEGRATOR_CVODE};

static void check_against_a_new_solver(process_solver *used, fmss_integrator integrator,
                                       const specimen *s, const double *times, size_t when)
{
    const numbers weights = {{1, -2, 0.5}};
    numbers p = {{0}};
    numbers gradient = {{0}};
    fmss_error error;
    assert_ok(process_gradient(used, &s->process, s->point, when, weights.at, gradient.at, &error),
              error);
    assert_ok(process_probabilities(used, &s->process, s->point, when, p.at, &error), error);

    const numbers p_alone = specimen_probabilities(s, integrator, times[when]);
    const numbers gradient_alone = specimen_gradient(s, integrator, times[when], weights.at);
    for (size_t k = 0; k < s->process.law.input_count; k++) {
        assert_near(p.at[k], p_alone.at[k], 0);
        assert_near(gradient.at[k], gradient_alone.at[k], 0);
    }
}

TEST(no_bit_depends_on_other_times_or_earlier_calls)
{
    const double times[] = {40, FMSS_STEADY, 1e-12, 3, 0, 3, 1e5};
    uint64_t seed = 6;
    enum {
        CHAINS = 12
    };
    specimen *chains[CHAINS];
    for (size_t i = 0; i < CHAINS; i++)
        chains[i] = specimen_random(&seed, 2 + i / 2, 0.01, 10);

    for (size_t i = 0; i < COUNT_OF(INTEGRATORS); i++) {
        process_solver *solver = NULL;
        fmss_error error;
        assert_ok(process_solver_new(INTEGRATORS[i], &solver, &error), error);
        for (size_t call = 0; call < 120; call++) {
            const size_t first = call / 60;
            if (call % 60 == 0)
                process_solver_set_times(solver, COUNT_OF(times) - first, times + first);
            specimen *s = chains[random_below(&seed, CHAINS)];
            s->point[0] = 0.5 * (double)random_below(&seed, 3);
            check_against_a_new_solver(solver, INTEGRATORS[i], s, times + first,
                                       random_below(&seed, COUNT_OF(times) - first));
        }
        process_solver_free(solver);
    }
    for (size_t i = 0; i < CHAINS; i++)
        specimen_free(chains[i]);
}

TEST(a_chain_without_transitions_keeps_its_initial_probabilities)
{
    specimen *s = specimen_new(3);
    specimen_finish(s, 1);
    s->point[2] = 0.3;
    const double weights[] = {5, 6, 7};
    for (size_t i = 0; i < COUNT_OF(INTEGRATORS); i++) {
        assert_near(specimen_probabilities(s, INTEGRATORS[i], 9).at[2], 0.3, 0);
        assert_near(specimen_gradient(s, INTEGRATORS[i], FMSS_STEADY, weights).at[2], 7, 0);
    }
    specimen_free(s);
}

static fmss_error failure(const specimen *s, fmss_integrator integrator, double time)
{
    process_solver *solver = NULL;
    fmss_error error;
    assert_ok(process_solver_new(integrator, &solver, &error), error);
    process_solver_set_times(solver, 1, &time);
    /* Twice, as a failure must not be remembered as an answer. */
    for (int attempt = 0; attempt < 2; attempt++) {
        numbers p = {{-1}};
        assert_int_not_equal(process_probabilities(solver, &s->process, s->point, 0, p.at, &error),
                             FMSS_OK);
        assert_near(p.at[0], -1, 0);
    }
    process_solver_free(solver);
    return error;
}

TEST(a_rate_that_is_negative_or_not_finite_is_refused)
{
    const double rates[] = {-0.1, (double)NAN, HUGE_VAL};
    for (size_t k = 0; k < COUNT_OF(rates); k++) {
        specimen *s = specimen_birth_death(3, 1, rates[k]);
        for (size_t i = 0; i < COUNT_OF(INTEGRATORS); i++) {
            const fmss_error error = failure(s, INTEGRATORS[i], 1);
            assert_int_equal(error.status, FMSS_BAD_INPUT);
            assert_contains(error.message, "a rate of \"specimen\"");
        }
        specimen_free(s);
    }
}

TEST(an_integration_that_fails_gives_an_error_and_no_number)
{
    specimen *s = specimen_birth_death(3, 1e6, 3e6);
    const fmss_error error = failure(s, FMSS_INTEGRATOR_CVODE, 1e300);
    assert_int_equal(error.status, FMSS_SOLVER_FAILED);
    assert_contains(error.message, "CVODE could not integrate \"specimen\"");
    specimen_free(s);
}

static bool say_stop(double done, void *context)
{
    (void)done, (void)context;
    return false;
}

TEST(long_work_on_one_chain_is_cancelled_and_not_remembered)
{
    const double times[] = {50, FMSS_STEADY};
    specimen *s = specimen_birth_death(20, 100, 300);
    for (size_t i = 0; i < COUNT_OF(INTEGRATORS) * COUNT_OF(times); i++) {
        const size_t when = i % COUNT_OF(times);
        monitor watch = {.report = say_stop};
        process_solver *solver = NULL;
        numbers p = {{0}};
        fmss_error error;
        assert_ok(process_solver_new(INTEGRATORS[i / COUNT_OF(times)], &solver, &error), error);
        process_solver_set_times(solver, COUNT_OF(times), times);
        process_solver_watch(solver, &watch, 1);
        assert_int_equal(process_probabilities(solver, &s->process, s->point, when, p.at, &error),
                         FMSS_CANCELLED);
        assert_int_equal(error.status, FMSS_CANCELLED);
        process_solver_watch(solver, NULL, 1);
        assert_ok(process_probabilities(solver, &s->process, s->point, when, p.at, &error), error);
        assert_near(p.at[0], 2.0 / 3, 1e-8);
        process_solver_free(solver);
    }
    specimen_free(s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_bit_depends_on_other_times_or_earlier_calls),
        cmocka_unit_test(a_chain_without_transitions_keeps_its_initial_probabilities),
        cmocka_unit_test(a_rate_that_is_negative_or_not_finite_is_refused),
        cmocka_unit_test(an_integration_that_fails_gives_an_error_and_no_number),
        cmocka_unit_test(long_work_on_one_chain_is_cancelled_and_not_remembered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
