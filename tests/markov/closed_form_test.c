/* The closed form of three states, against the matrix exponential and the elimination. */
#include "markov/closed_form.h"
#include "markov/exponential.h"
#include "markov/limit.h"
#include "tests/markov/specimen.h"

typedef struct answers {
    double probabilities[3], slopes[9];
} answers;

static answers by_series(const generator *q, double time, const double *weights, arena *scratch)
{
    answers found = {{0}, {0}};
    fmss_error error;
    if (time == FMSS_STEADY) {
        assert_ok(limit_probabilities(q, scratch, found.probabilities, &error), error);
        assert_ok(limit_slopes(q, weights, scratch, found.slopes, &error), error);
    } else {
        assert_ok(exponential_probabilities(q, time, scratch, found.probabilities, &error), error);
        assert_ok(exponential_slopes(q, time, weights, scratch, found.slopes, &error), error);
    }
    return found;
}

/* Returns how many of the two closed forms answered. */
static size_t check_forms(specimen *s, double time, const double *weights)
{
    generator q;
    fmss_error error;
    answers closed = {{0}, {0}};
    assert_ok(generator_at(&s->process, s->point, &s->memory, &q, &error), error);
    const answers truth = by_series(&q, time, weights, &s->memory);
    const bool has_values = closed_form_probabilities(&q, time, closed.probabilities);
    const bool has_slopes = closed_form_slopes(&q, time, weights, closed.slopes);
    for (size_t i = 0; has_values && i < 3; i++)
        assert_near(closed.probabilities[i], truth.probabilities[i],
                    1e-11 * truth.probabilities[i] + 1e-300);
    for (size_t k = 0; has_slopes && k < q.transition_count + 3; k++)
        assert_near(closed.slopes[k], truth.slopes[k], 1e-7 * fabs(truth.slopes[k]) + 1e-14);
    return (size_t)has_values + has_slopes;
}

static size_t check_random_chains(uint64_t seed, double slowest, double fastest)
{
    size_t answered = 0;
    for (size_t trial = 0; trial < 2000; trial++) {
        specimen *s = specimen_random(&seed, 3, slowest, fastest);
        const double time = exp(random_between(&seed, -log(fastest) - 2, 3 - log(slowest)));
        const double weights[] = {random_between(&seed, -1, 1), 0, random_between(&seed, 0, 1)};
        answered += check_forms(s, trial % 10 == 0 ? FMSS_STEADY : time, weights);
        specimen_free(s);
    }
    return answered;
}

TEST(it_keeps_its_digits_or_gives_way)
{
    assert_in_range(check_random_chains(1, 0.1, 3), 2000, 4000);
    assert_in_range(check_random_chains(2, 1e-9, 1e6), 500, 4000);
}

/* The roots of a ring with rates of 1, 1 and r meet at r = 4, and are complex below. */
TEST(roots_that_meet_or_are_complex_need_no_other_way)
{
    const double last[] = {1, 3.9, 4 - 1e-9, 4, 4 + 1e-9, 4.001};
    for (size_t i = 0; i < COUNT_OF(last); i++) {
        specimen *s = specimen_new(3);
        for (size_t from = 0; from < 3; from++)
            specimen_add_rate(s, from, (from + 1) % 3, from < 2 ? 1 : last[i]);
        specimen_finish(s, 0);
        assert_int_equal(check_forms(s, 0.8, (double[]){0, 0.3, 1}), 2);
        assert_int_equal(check_forms(s, 1e300, (double[]){0, 0.3, 1}), 2);
        specimen_free(s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_keeps_its_digits_or_gives_way),
        cmocka_unit_test(roots_that_meet_or_are_complex_need_no_other_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
