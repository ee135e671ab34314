#include "tests/markov/specimen.h"

enum {
    MOST_STATES = 4,
    MOST_INPUTS = MOST_STATES * MOST_STATES,
    STOPS = 4
};

/* A chain, a box of its inputs, and weights that rise with its states' ranks. */
typedef struct claim {
    specimen *s;
    interval box[MOST_INPUTS];
    double ranks[MOST_STATES], weights[MOST_STATES];
} claim;

/* Steps to a neighbour are common and leaps rare, so that a fair share of chains is monotone. */
static claim random_claim(uint64_t *seed)
{
    const size_t n = 2 + random_below(seed, MOST_STATES - 1);
    claim made = {.s = specimen_new(n)};
    for (size_t from = 0; from < n; from++)
        for (size_t to = 0; to < n; to++)
            if (from != to && random_below(seed, 10) < (from + 1 == to || to + 1 == from ? 8U : 3U))
                specimen_add_rate(made.s, from, to, 0);
    specimen_finish(made.s, random_below(seed, n));
    for (size_t k = 0; k < made.s->process.law.input_count; k++) {
        const double low = random_below(seed, 5) == 0 ? 0 : random_between(seed, 0.1, 3);
        made.box[k] = k < made.s->process.transition_count
                          ? (interval){low, low + random_between(seed, 0.1, 1)}
                          : interval_point(made.s->point[k]);
    }
    const size_t style = random_below(seed, 3);
    for (size_t i = 0; i < n; i++) {
        made.ranks[i] = (double)(style == 0 ? i : style == 1 ? n - i : random_below(seed, 3));
        made.weights[i] = pow(made.ranks[i], 3);
    }
    return made;
}

/* How the weighted sum is seen to move as one rate crosses its range, from a random point. */
static trend observe(uint64_t *seed, const claim *c, size_t rate, double time)
{
    trend seen = FLAT;
    double last = 0;
    for (size_t k = 0; k < c->s->process.transition_count; k++)
        c->s->point[k] = interval_end(c->box[k], random_below(seed, 2) == 0 ? LOWER : UPPER);
    for (size_t stop = 0; stop < STOPS; stop++) {
        const interval range = c->box[rate];
        c->s->point[rate] = range.low + (range.high - range.low) * (double)stop / (STOPS - 1);
        const numbers probabilities = specimen_probabilities(c->s, FMSS_INTEGRATOR_AUTO, time);
        double sum = 0;
        for (size_t i = 0; i < c->s->process.state_count; i++)
            sum += c->weights[i] * probabilities.at[i];
        if (stop > 0 && !(fabs(sum - last) <= 1e-8))
            seen = trend_join(seen, trend_of_slope(interval_point(sum - last)));
        last = sum;
    }
    return seen;
}

static void check_effect(uint64_t *seed, const claim *c, size_t rate, input_effect effect)
{
    const double times[] = {0.4, 3, FMSS_STEADY};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        const trend seen = observe(seed, c, rate, times[i]);
        assert_int_equal(trend_join(seen, effect.on_sum), effect.on_sum);
        if (effect.ends >= (isinf(times[i]) ? ENDWISE_IN_THE_LIMIT : ENDWISE_ALWAYS))
            assert_int_not_equal(seen, MIXED);
    }
}

static process_proof prove(const claim *c)
{
    process_proof proof;
    fmss_error error;
    assert_ok(process_prove(&c->s->process, c->box, c->ranks, &c->s->memory, &proof, &error),
              error);
    return proof;
}

TEST(what_is_proved_holds_on_samples)
{
    uint64_t seed = 1;
    size_t proved[2] = {0, 0};
    for (size_t trial = 0; trial < 250; trial++) {
        const claim c = random_claim(&seed);
        const process_proof proof = prove(&c);
        for (size_t rate = 0; rate < c.s->process.transition_count; rate++)
            check_effect(&seed, &c, rate, proof.inputs[rate]);
        proved[proof.monotone] += c.s->process.state_count > 2;
        specimen_free(c.s);
    }
    assert_true(proved[false] > 30 && proved[true] > 30);
}

/* A mild failure, from state 2 to 1, forestalls a grave one unless state 1 has that as fast. */
TEST(a_chain_is_monotone_where_no_state_falls_further_than_the_one_below_it)
{
    for (size_t safer = 0; safer < 2; safer++) {
        const claim c = {specimen_new(3),
                         {{1, 2}, {0.5, 0.6}, {safer ? 0.1 : 0.6, 0.7}, {0, 0}, {0, 0}, {1, 1}},
                         .ranks = {0, 1, 1}};
        specimen_add_rate(c.s, 2, 1, 0);
        specimen_add_rate(c.s, 2, 0, 0);
        specimen_add_rate(c.s, 1, 0, 0);
        specimen_finish(c.s, 2);
        assert_int_equal(prove(&c).inputs[0].on_sum, safer ? MIXED : FALLING);
        specimen_free(c.s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_proved_holds_on_samples),
        cmocka_unit_test(a_chain_is_monotone_where_no_state_falls_further_than_the_one_below_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
