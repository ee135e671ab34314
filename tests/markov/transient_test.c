/* Probabilities at finite times: closed forms, and each direct route against CVODE. */
#include "tests/markov/specimen.h"

TEST(a_two_state_unit_follows_its_closed_form)
{
    specimen *unit = specimen_birth_death(2, 0.05, 0.5);
    const double times[] = {0, 1e-3, 1, 10, 1e4};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        const double down = -expm1(-0.55 * times[i]) / 11;
        const numbers direct = specimen_probabilities(unit, FMSS_INTEGRATOR_AUTO, times[i]);
        const numbers integrated = specimen_probabilities(unit, FMSS_INTEGRATOR_CVODE, times[i]);
        assert_relative(direct.at[1], down, 1e-14);
        assert_relative(direct.at[0], 1 - down, 1e-14);
        assert_near(integrated.at[1], down, 1e-10);
    }
    specimen_free(unit);
}

TEST(both_states_of_a_unit_keep_their_digits_when_tiny)
{
    specimen *sound = specimen_birth_death(2, 1e-18, 1);
    specimen *doomed = specimen_birth_death(2, 1, 0);
    assert_relative(specimen_probabilities(sound, FMSS_INTEGRATOR_AUTO, 1e-12).at[1], 1e-30, 1e-11);
    assert_relative(specimen_probabilities(sound, FMSS_INTEGRATOR_AUTO, 100).at[1], 1e-18, 1e-14);
    assert_relative(specimen_probabilities(doomed, FMSS_INTEGRATOR_AUTO, 90).at[0], exp(-90),
                    1e-14);
    specimen_free(sound);
    specimen_free(doomed);
}

/* The number of failures among independent units is binomial. */
static void check_binomial(size_t units, double failure, double repair, double time)
{
    specimen *group = specimen_new(units + 1);
    for (size_t failed = 0; failed < units; failed++) {
        specimen_add_rate(group, failed, failed + 1, (double)(units - failed) * failure);
        specimen_add_rate(group, failed + 1, failed, (double)(failed + 1) * repair);
    }
    specimen_finish(group, 0);

    const numbers p = specimen_probabilities(group, FMSS_INTEGRATOR_AUTO, time);
    const double down = -expm1(-(failure + repair) * time) * failure / (failure + repair);
    double expected = pow(1 - down, (double)units);
    for (size_t failed = 0; failed <= units && expected > 1e-250; failed++) {
        assert_relative(p.at[failed], expected, 1e-10);
        expected *= (double)(units - failed) / (double)(failed + 1) * down / (1 - down);
    }
    specimen_free(group);
}

TEST(rare_states_keep_their_digits)
{
    const size_t sizes[] = {2, 3, 6, 40};
    const double times[] = {1e-9, 0.3, 7, 1e9, 1e300};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        for (size_t j = 0; j < COUNT_OF(times); j++) {
            check_binomial(sizes[i], 1e-9, 1, times[j]);
            check_binomial(sizes[i], 1e-9, 1e6, times[j]);
            check_binomial(sizes[i], 0.2, 0.7, times[j]);
        }
}

TEST(a_chain_of_hundreds_of_states_is_solved)
{
    check_binomial(300, 0.1, 1, 5);
    check_binomial(300, 0.1, 1, 1e3);
}

TEST(a_slow_leak_from_a_fast_pair_is_not_lost)
{
    specimen *s = specimen_new(3);
    specimen_add_rate(s, 0, 1, 1e6);
    specimen_add_rate(s, 1, 0, 3e6);
    specimen_add_rate(s, 1, 2, 4e-9);
    specimen_finish(s, 0);
    assert_relative(specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, 1e9).at[2], -expm1(-1), 1e-12);
    assert_near(specimen_probabilities(s, FMSS_INTEGRATOR_CVODE, 1e9).at[2], -expm1(-1), 1e-9);
    assert_relative(specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, 4e10).at[0], 0.75 * exp(-40),
                    1e-10);
    specimen_free(s);
}

static void check_against_cvode(uint64_t seed, size_t most_states, double slowest, double fastest)
{
    for (int trial = 0; trial < 100; trial++) {
        const size_t n = 2 + random_below(&seed, most_states - 1);
        specimen *s = specimen_random(&seed, n, slowest, fastest);
        const double time = exp(random_between(&seed, -log(fastest), -log(slowest)));
        const numbers direct = specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, time);
        const numbers integrated = specimen_probabilities(s, FMSS_INTEGRATOR_CVODE, time);
        for (size_t i = 0; i < n; i++) {
            assert_near(integrated.at[i], direct.at[i], 1e-9);
            assert_true(direct.at[i] >= 0 && integrated.at[i] >= 0);
        }
        specimen_free(s);
    }
}

TEST(random_chains_agree_with_cvode)
{
    check_against_cvode(1, 5, 0.01, 3);
    check_against_cvode(2, 30, 0.01, 3);
}

TEST(stiff_random_chains_agree_with_cvode)
{
    check_against_cvode(3, 8, 1e-9, 1e6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_two_state_unit_follows_its_closed_form),
        cmocka_unit_test(both_states_of_a_unit_keep_their_digits_when_tiny),
        cmocka_unit_test(rare_states_keep_their_digits),
        cmocka_unit_test(a_chain_of_hundreds_of_states_is_solved),
        cmocka_unit_test(a_slow_leak_from_a_fast_pair_is_not_lost),
        cmocka_unit_test(random_chains_agree_with_cvode),
        cmocka_unit_test(stiff_random_chains_agree_with_cvode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
