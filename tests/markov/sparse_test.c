/* Large sparse chains: the work follows their transitions, and the ways agree. */
#include "markov/elimination.h"
#include "markov/exponential.h"
#include "markov/uniformization.h"
#include "tests/markov/specimen.h"

static generator generator_of(specimen *s)
{
    generator q;
    fmss_error error;
    assert_ok(generator_at(&s->process, s->point, &s->memory, &q, &error), error);
    return q;
}

/* A line whose states are numbered in a scrambled order, each of which also fails to state 0. */
TEST(elimination_adds_few_links_whatever_the_numbering)
{
    const size_t n = 199;
    specimen *s = specimen_new(n);
    for (size_t i = 1; i < n; i++) {
        specimen_add_rate(s, i * 80 % n, 0, 1);
        specimen_add_rate(s, 0, i * 80 % n, 2);
        if (i > 1)
            specimen_add_rate(s, i * 80 % n, (i - 1) * 80 % n, 3);
    }
    specimen_finish(s, 0);
    const generator q = generator_of(s);
    elimination e;
    fmss_error error;
    assert_ok(elimination_open(&q, &s->memory, &e, &error), error);
    assert_true(e.work <= 10 * (double)n);
    assert_relative(specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, FMSS_STEADY).at[0],
                    1 / (1 + 2 * (double)(n - 1)), 1e-13);
    specimen_free(s);
}

TEST(uniformization_has_the_slopes_of_the_matrix_exponential)
{
    uint64_t seed = 7;
    for (size_t trial = 0; trial < 20; trial++) {
        specimen *s = specimen_random(&seed, 5 + random_below(&seed, 12), 0.01, 3);
        const generator q = generator_of(s);
        const double time = exp(random_between(&seed, -3, 5));
        numbers weights = {{0}};
        numbers by_jumps = {{0}};
        numbers by_squares = {{0}};
        fmss_error error;
        for (size_t i = 0; i < q.state_count; i++)
            weights.at[i] = random_between(&seed, -1, 1);
        assert_ok(uniformization_slopes(&q, time, weights.at, &s->memory, by_jumps.at, &error),
                  error);
        assert_ok(exponential_slopes(&q, time, weights.at, &s->memory, by_squares.at, &error),
                  error);
        for (size_t k = 0; k < s->process.law.output_count; k++)
            assert_near(by_jumps.at[k], by_squares.at[k], 1e-10);
        specimen_free(s);
    }
}

TEST(cvode_follows_a_long_line_within_its_band)
{
    specimen *s = specimen_birth_death(SPECIMEN_STATES, 2, 1);
    const numbers direct = specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, 100);
    const numbers integrated = specimen_probabilities(s, FMSS_INTEGRATOR_CVODE, 100);
    for (size_t i = 0; i < SPECIMEN_STATES; i++)
        assert_near(integrated.at[i], direct.at[i], 1e-9);
    specimen_free(s);
}

static bool settles(specimen *s, double time, const double *weights)
{
    const generator q = generator_of(s);
    const numbers limit = specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, FMSS_STEADY);
    bool settled = false;
    fmss_error error;
    assert_ok(uniformization_settles(&q, time, limit.at, weights, &s->memory, &settled, &error),
              error);
    return settled;
}

TEST(a_late_time_is_the_limit_only_once_all_has_settled)
{
    const numbers weights = {{1}};
    specimen *s = specimen_birth_death(100, 1, 2);
    assert_true(settles(s, 1e9, weights.at));
    assert_false(settles(s, 100, NULL));
    assert_relative(specimen_probabilities(s, FMSS_INTEGRATOR_AUTO, 1e9).at[99], 0x1p-100, 1e-10);
    assert_relative(specimen_gradient(s, FMSS_INTEGRATOR_AUTO, 1e9, weights.at).at[1], 0.125,
                    1e-10);

    /* With no way across the middle, the slope of that way grows with time. */
    s->point[100] = s->point[101] = 0;
    assert_true(settles(s, 1e9, NULL));
    assert_false(settles(s, 1e9, weights.at));
    specimen_free(s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(elimination_adds_few_links_whatever_the_numbering),
        cmocka_unit_test(uniformization_has_the_slopes_of_the_matrix_exponential),
        cmocka_unit_test(cvode_follows_a_long_line_within_its_band),
        cmocka_unit_test(a_late_time_is_the_limit_only_once_all_has_settled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
