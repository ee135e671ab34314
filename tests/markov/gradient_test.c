/* Gradients against differences, closed forms and CVODE's sensitivities. */
#include "tests/markov/specimen.h"

static numbers random_weights(uint64_t *seed, size_t count)
{
    numbers weights = {{0}};
    for (size_t i = 0; i < count; i++)
        weights.at[i] = random_between(seed, -1, 1);
    return weights;
}

static double value_after_step(specimen *s, size_t input, double step, double time,
                               const double *weights)
{
    const double before = s->point[input];
    s->point[input] += step;
    const numbers p = specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, time);
    s->point[input] = before;
    double sum = 0;
    for (size_t i = 0; i < s->process.state_count; i++)
        sum += weights[i] * p.at[i];
    return sum;
}

/* One-sided and of second order, as an input may be zero. */
static double difference(specimen *s, size_t input, double time, const double *weights)
{
    const double step = 1e-6;
    return (4 * value_after_step(s, input, step, time, weights) -
            3 * value_after_step(s, input, 0, time, weights) -
            value_after_step(s, input, 2 * step, time, weights)) /
           (2 * step);
}

static void check_differences(uint64_t seed, size_t most_states, fmss_integrator integrator,
                              double time)
{
    for (int trial = 0; trial < 25; trial++) {
        const size_t n = 2 + random_below(&seed, most_states - 1);
        specimen *s = specimen_random(&seed, n, 0.1, 2);
        const numbers weights = random_weights(&seed, n);
        const numbers gradient = specimen_gradient(s, integrator, time, weights.at);
        for (size_t k = 0; k < s->process.law.input_count; k++) {
            const bool may_jump =
                time == FMSS_STEADY && k < s->process.transition_count && s->point[k] == 0;
            if (may_jump)
                assert_true(isfinite(gradient.at[k]));
            else
                assert_near(gradient.at[k], difference(s, k, time, weights.at), 2e-6);
        }
        specimen_free(s);
    }
}

TEST(gradients_match_differences)
{
    const double times[] = {0, 1e-4, 0.7, 12, FMSS_STEADY};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        check_differences(10 + i, 4, FMSS_INTEGRATOR_AUTO, times[i]);
        check_differences(20 + i, 24, FMSS_INTEGRATOR_AUTO, times[i]);
        check_differences(30 + i, 6, FMSS_INTEGRATOR_CVODE, times[i]);
    }
}

TEST(stiff_gradients_agree_with_cvode)
{
    uint64_t seed = 5;
    for (int trial = 0; trial < 60; trial++) {
        const size_t n = 2 + random_below(&seed, 5);
        specimen *s = specimen_random(&seed, n, 1e-5, 1e4);
        const numbers weights = random_weights(&seed, n);
        const numbers direct = specimen_gradient(s, FMSS_INTEGRATOR_AUTO, 1e5, weights.at);
        const numbers integrated = specimen_gradient(s, FMSS_INTEGRATOR_CVODE, 1e5, weights.at);
        for (size_t k = 0; k < s->process.law.input_count; k++)
            assert_near(integrated.at[k] * s->point[k], direct.at[k] * s->point[k], 1e-6);
        specimen_free(s);
    }
}

/* The last state's probability is nearly the product of the births over that of the deaths. */
TEST(the_gradient_of_a_rare_state_keeps_its_digits_at_any_late_time)
{
    const double times[] = {100, 1e18, 1e300, FMSS_STEADY};
    for (size_t n = 2; n < 20; n++) {
        specimen *s = specimen_birth_death(n, 1e-9, 2);
        const double rare = pow(0.5e-9, (double)(n - 1));
        numbers weights = {{0}};
        weights.at[n - 1] = 1;
        for (size_t i = 0; i < COUNT_OF(times); i++) {
            const numbers gradient =
                specimen_gradient(s, FMSS_INTEGRATOR_AUTO, times[i], weights.at);
            for (size_t k = 0; k < s->process.transition_count; k++)
                assert_relative(gradient.at[k], (k % 2 == 0 ? rare : -rare) / s->point[k], 1e-6);
        }
        specimen_free(s);
    }
}

TEST(a_rate_of_zero_has_its_slope_in_the_limit_where_that_is_smooth)
{
    specimen *s = specimen_birth_death(3, 0, 4);
    const double weights[] = {0, 1, 1};
    assert_relative(specimen_gradient(s, FMSS_INTEGRATOR_AUTO, FMSS_STEADY, weights).at[0], 0.25,
                    1e-14);
    specimen_free(s);
}

TEST(a_rate_of_zero_that_makes_the_limit_jump_has_a_steep_slope_that_way)
{
    specimen *s = specimen_new(3);
    specimen_add_rate(s, 0, 1, 0);
    specimen_add_rate(s, 0, 2, 0);
    specimen_finish(s, 0);
    const double weights[] = {1, 0, 2};
    const numbers gradient = specimen_gradient(s, FMSS_INTEGRATOR_AUTO, FMSS_STEADY, weights);
    assert_true(gradient.at[0] < -1e3 && gradient.at[1] > 1e3);
    specimen_free(s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gradients_match_differences),
        cmocka_unit_test(stiff_gradients_agree_with_cvode),
        cmocka_unit_test(the_gradient_of_a_rare_state_keeps_its_digits_at_any_late_time),
        cmocka_unit_test(a_rate_of_zero_has_its_slope_in_the_limit_where_that_is_smooth),
        cmocka_unit_test(a_rate_of_zero_that_makes_the_limit_jump_has_a_steep_slope_that_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
