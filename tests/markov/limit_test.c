/* The limit of a chain. */
#include "tests/markov/specimen.h"

static numbers limit(const specimen *s)
{
    return specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, FMSS_STEADY);
}

TEST(each_closed_class_keeps_what_reaches_it)
{
    specimen *s = specimen_new(5);
    specimen_add_rate(s, 2, 0, 1);
    specimen_add_rate(s, 2, 3, 3);
    specimen_add_rate(s, 1, 3, 2);
    specimen_add_rate(s, 3, 1, 1);
    specimen_finish(s, 2);
    const double expected[] = {0.25, 0.25, 0, 0.5, 0};
    const numbers p = limit(s);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_relative(p.at[i], expected[i], 1e-15);
    specimen_free(s);
}

TEST(the_limit_jumps_where_a_rate_reaches_zero)
{
    specimen *s = specimen_birth_death(2, 1e-300, 0);
    assert_near(limit(s).at[1], 1, 0);
    s->point[0] = 0;
    assert_near(limit(s).at[1], 0, 0);
    s->point[0] = -1e-17;
    assert_near(limit(s).at[0], 1, 0);

    const double weights[] = {1, 0};
    const numbers gradient = specimen_gradient(s, FMSS_INTEGRATOR_AUTO, FMSS_STEADY, weights);
    assert_true(isfinite(gradient.at[0]) && isfinite(gradient.at[1]));
    specimen_free(s);
}

TEST(extreme_ratios_along_a_long_chain_do_not_overflow)
{
    const size_t last = SPECIMEN_STATES - 1;
    specimen *falling = specimen_birth_death(SPECIMEN_STATES, 1e-12, 1e6);
    specimen *rising = specimen_birth_death(SPECIMEN_STATES, 1e6, 1e-12);
    for (size_t i = 0; i < 10; i++) {
        assert_relative(limit(falling).at[i], pow(1e-18, (double)i), 1e-12);
        assert_relative(limit(rising).at[last - i], pow(1e-18, (double)i), 1e-12);
    }
    specimen_free(falling);
    specimen_free(rising);
}

TEST(two_wells_stay_joined_across_a_barrier_beyond_the_range_of_doubles)
{
    enum {
        SIDE = 60,
        STATES = 2 * SIDE + 1
    };
    /* The ends of the line are numbered last, so that the barrier is taken out first. */
    specimen *s = specimen_new(STATES);
    for (size_t outer = 1; outer < STATES; outer++) {
        const size_t inner = outer < 2 ? 0 : outer - 2;
        specimen_add_rate(s, inner, outer, 1);
        specimen_add_rate(s, outer, inner, 1e-20);
    }
    specimen_finish(s, STATES - 1);
    assert_relative(limit(s).at[STATES - 1], 0.5, 1e-12);
    assert_relative(limit(s).at[STATES - 2], 0.5, 1e-12);
    specimen_free(s);
}

TEST(random_chains_settle_to_their_limits)
{
    uint64_t seed = 4;
    for (int trial = 0; trial < 300; trial++) {
        const size_t n = 2 + random_below(&seed, 9);
        const bool stiff = trial % 3 != 0;
        specimen *s = specimen_random(&seed, n, stiff ? 1e-9 : 0.5, stiff ? 1e6 : 2);
        const numbers p = specimen_probabilities(s, FMSS_INTEGRATOR_CVODE, FMSS_STEADY);
        const numbers late = stiff ? specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, 1e200)
                                   : specimen_probabilities(s, FMSS_INTEGRATOR_CVODE, 1e6);
        for (size_t i = 0; i < n; i++)
            assert_near(p.at[i], late.at[i], stiff ? 1e-10 * late.at[i] : 1e-9);
        specimen_free(s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_closed_class_keeps_what_reaches_it),
        cmocka_unit_test(the_limit_jumps_where_a_rate_reaches_zero),
        cmocka_unit_test(extreme_ratios_along_a_long_chain_do_not_overflow),
        cmocka_unit_test(two_wells_stay_joined_across_a_barrier_beyond_the_range_of_doubles),
        cmocka_unit_test(random_chains_settle_to_their_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
