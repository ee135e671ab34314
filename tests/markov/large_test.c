/* The solvers of large chains, on products of small random ones, whose answers multiply. */
#include <string.h>

#include "markov/constant.h"
#include "markov/sparse/drift.h"
#include "markov/sparse/excursion.h"
#include "markov/sparse/jumper.h"
#include "markov/sparse/long_run.h"
#include "markov/sparse/transient.h"
#include "tests/support/check.h"

enum {
    SIDE = 3, /* The states of a factor, each of which leads to each other. */
    MOVES = SIDE * (SIDE - 1),
    MOST_FACTORS = 10,
    FACTORS = 7
};

typedef struct product_chain {
    arena memory;
    size_t count;
    generator factors[MOST_FACTORS], q;
    uint32_t *classes; /* The state of the first factor. */
    size_t *origins;   /* For each transition, its factor times MOVES, plus its number there. */
} product_chain;

static const transition PAIRS[MOVES] = {{1, 0}, {2, 0}, {0, 1}, {2, 1}, {0, 2}, {1, 2}};

static void *room(product_chain *p, size_t count, size_t size)
{
    void *items = arena_allocate(&p->memory, count, size);
    assert_non_null(items);
    return items;
}

/* Each factor has a pace of its own, from `slowest` to 1. Its falls from state 0 are `rare` times
 * as fast as its other moves. */
static void draw_factors(product_chain *p, uint64_t *seed, size_t count, double slowest,
                         double rare)
{
    *p = (product_chain){.count = count};
    for (generator *f = p->factors; f < p->factors + count; f++) {
        const double pace = pow(slowest, random_between(seed, 0, 1));
        *f = (generator){SIDE, MOVES, PAIRS, .watch = NULL};
        assert_true(generator_allocate(f, &p->memory, NULL) == FMSS_OK);
        for (size_t k = 0; k < MOVES; k++)
            f->rates[k] = pace * random_between(seed, 0.1, 1) * (PAIRS[k].from == 0 ? rare : 1);
        f->initial[0] = 1;
    }
}

static size_t digit(size_t state, size_t factor)
{
    while (factor-- > 0)
        state /= SIDE;
    return state % SIDE;
}

static void multiply_factors(product_chain *p)
{
    const size_t n = (size_t)round(pow(SIDE, (double)p->count));
    const size_t count = n * p->count * (SIDE - 1);
    transition *moves = room(p, count, sizeof *moves);
    uint32_t *first = room(p, n + 1, sizeof *first);
    p->classes = room(p, n, sizeof *p->classes);
    p->origins = room(p, count, sizeof *p->origins);
    p->q = (generator){n, count, moves, first, .watch = NULL};
    assert_true(generator_allocate(&p->q, &p->memory, NULL) == FMSS_OK);
    for (uint32_t s = 0, k = 0; s < n; first[++s] = k) {
        p->q.initial[s] = 1;
        p->classes[s] = s % SIDE;
        for (uint32_t f = 0, step = 1; f < p->count; f++, step *= SIDE) {
            const size_t own = s / step % SIDE;
            p->q.initial[s] *= p->factors[f].initial[own];
            p->q.killing[s] += p->factors[f].killing[own];
            for (size_t m = own * (SIDE - 1); m < (own + 1) * (SIDE - 1); m++, k++) {
                moves[k] = (transition){s + (PAIRS[m].from - PAIRS[m].to) * step, s};
                p->q.rates[k] = p->factors[f].rates[m];
                p->origins[k] = (size_t)f * MOVES + m;
            }
        }
    }
    generator_sum_exits(&p->q);
    for (size_t f = 0; f < p->count; f++)
        generator_sum_exits(&p->factors[f]);
}

static double *exact_probabilities(product_chain *p, double time)
{
    double own[MOST_FACTORS][SIDE];
    double *all = room(p, p->q.state_count, sizeof *all);
    for (size_t f = 0; f < p->count; f++)
        assert_true(constant_probabilities(&p->factors[f], time, &p->memory, own[f], NULL) ==
                    FMSS_OK);
    for (size_t s = 0; s < p->q.state_count; s++) {
        all[s] = 1;
        for (size_t f = 0; f < p->count; f++)
            all[s] *= own[f][digit(s, f)];
    }
    return all;
}

static double *limit_of(product_chain *p, double negligible)
{
    double *found = room(p, p->q.state_count, sizeof *found);
    fmss_error error;
    assert_ok(long_run_probabilities(&p->q, &negligible, &p->memory, found, &error), error);
    return found;
}

static void check_limit(product_chain *p, double share)
{
    multiply_factors(p);
    const double *found = limit_of(p, 0);
    const double *exact = exact_probabilities(p, FMSS_STEADY);
    for (size_t s = 0; s < p->q.state_count; s++)
        assert_relative(found[s], exact[s], share);
}

/* Of the state of the first factor, which no other moves. */
static void check_slopes(product_chain *p, double time, double tolerance)
{
    static const double WEIGHTS[SIDE] = {0, 1, -2};
    double exact[MOVES + SIDE] = {0};
    double sums[MOST_FACTORS * MOVES] = {0};
    double *weights = room(p, p->q.state_count, sizeof *weights);
    double *slopes = room(p, p->q.transition_count + p->q.state_count, sizeof *slopes);
    double largest = 0;
    fmss_error error;
    for (size_t s = 0; s < p->q.state_count; s++)
        weights[s] = WEIGHTS[s % SIDE];
    assert_ok(constant_slopes(p->factors, time, WEIGHTS, &p->memory, exact, &error), error);
    assert_ok(time == FMSS_STEADY
                  ? long_run_slopes(&p->q, 0, weights, &p->memory, slopes, &error)
                  : jumps_slopes(&p->q, time, 0, weights, &p->memory, slopes, &error),
              error);
    for (size_t k = 0; k < p->q.transition_count; k++)
        sums[p->origins[k]] += slopes[k] * p->q.rates[k];
    for (size_t m = 0; m < MOVES; m++)
        largest = fmax(largest, fabs(exact[m] *= p->factors->rates[m]));
    for (size_t m = 0; m < p->count * MOVES; m++)
        assert_near(sums[m], m < MOVES ? exact[m] : 0, tolerance * largest);
    assert_near(slopes[p->q.transition_count + 1], exact[MOVES + 1], tolerance);
}

TEST(every_state_of_the_limit_has_its_digits)
{
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 4; trial++) {
        product_chain p;
        draw_factors(&p, &seed, FACTORS, 0.1, trial % 2 == 0 ? 1 : 1e-9);
        check_limit(&p, 1e-9);
        check_slopes(&p, FMSS_STEADY, 1e-7);
        arena_free(&p.memory);
    }
}

TEST(a_chain_that_nearly_falls_apart_settles)
{
    uint64_t seed = 2;
    for (size_t trial = 0; trial < 3; trial++) {
        product_chain p;
        draw_factors(&p, &seed, FACTORS, 1e-6, 0.1);
        check_limit(&p, LOOSEST_BALANCE);
        check_slopes(&p, FMSS_STEADY, 1e-3);
        arena_free(&p.memory);
    }
}

TEST(the_start_may_be_all_but_impossible_later)
{
    uint64_t seed = 3;
    product_chain p;
    draw_factors(&p, &seed, FACTORS, 0.5, 1e8);
    check_limit(&p, 1e-9);
    arena_free(&p.memory);
}

TEST(several_closed_classes_share_the_limit)
{
    uint64_t seed = 4;
    product_chain p;
    draw_factors(&p, &seed, FACTORS, 0.1, 1e-3);
    for (size_t k = 0; k < MOVES; k++) {
        p.factors[0].rates[k] *= PAIRS[k].from == 0;
        p.factors[1].rates[k] *= PAIRS[k].to != 0;
    }
    check_limit(&p, 1e-8);
    check_slopes(&p, FMSS_STEADY, 1e-5);
    arena_free(&p.memory);
}

TEST(a_core_lacks_no_more_than_is_negligible)
{
    uint64_t seed = 5;
    product_chain p;
    double lacking = 0;
    size_t kept = 0;
    draw_factors(&p, &seed, MOST_FACTORS, 0.5, 1e-3);
    multiply_factors(&p);
    const double *found = limit_of(&p, 1e-9);
    const double *exact = exact_probabilities(&p, FMSS_STEADY);
    for (size_t s = 0; s < p.q.state_count; s++) {
        lacking += fmax(0, exact[s] * (1 - 1e-9) - found[s]);
        kept += found[s] > 0;
    }
    assert_near(lacking, 0, 1e-9);
    assert_true(kept < p.q.state_count / 4);
    arena_free(&p.memory);
}

/* Where the chain may linger far away, its times of return must show it. */
TEST(no_return_takes_longer_than_its_bound)
{
    uint64_t seed = 6;
    size_t proved = 0;
    for (size_t trial = 0; trial < 20; trial++) {
        product_chain p;
        double *returns = NULL;
        fmss_error error;
        draw_factors(&p, &seed, 3, 0.01, pow(10, random_between(&seed, -4, 0)));
        multiply_factors(&p);
        const size_t n = p.q.state_count;
        uint32_t *order = room(&p, n, sizeof *order);
        bool *marked = room(&p, n, sizeof *marked);
        double *exact = room(&p, n, sizeof *exact);
        marked[0] = true;
        assert_int_equal(generator_upstream(&p.q, marked, order, 0, 1), n);
        assert_ok(drift_bound_returns(&p.q, order, &p.memory, &returns, &error), error);
        excursions e = {&p.q, 1, order, NULL, &p.memory, &error, .times = NULL};
        assert_ok(excursions_estimate(&e, NULL), error);
        for (size_t s = 0; s < n; s++)
            exact[s] = 1;
        assert_ok(balance_rewards(&e.solver, 1e-9, exact, NULL), error);
        for (size_t s = 1; returns != NULL && s < n; s++)
            assert_true(returns[s] >= exact[s] * (1 - 1e-9));
        proved += returns != NULL;
        arena_free(&p.memory);
    }
    assert_true(proved >= 5);
}

static transient_result follow(product_chain *p, double negligible, size_t count,
                               const double *times)
{
    transient_result found;
    fmss_error error;
    assert_ok(
        transient_follow(&(transient_request){&p->q, negligible, count, times, SIDE, p->classes, 0},
                         &p->memory, &found, &error),
        error);
    return found;
}

TEST(all_times_come_from_one_pass_and_none_depends_on_another)
{
    static const double TIMES[] = {30, 0, 1e-6, 1e12, 2};
    uint64_t seed = 7;
    product_chain p;
    draw_factors(&p, &seed, FACTORS, 0.3, 1e-5);
    multiply_factors(&p);
    for (size_t trial = 0; trial < 2; trial++) {
        const double negligible = trial == 0 ? 1e-10 : 0;
        const transient_result all = follow(&p, negligible, COUNT_OF(TIMES), TIMES);
        assert_true(all.at_limit && all.core.is_whole == (negligible == 0));
        for (size_t i = 0; i < COUNT_OF(TIMES); i++) {
            double exact[SIDE];
            assert_true(constant_probabilities(p.factors, TIMES[i], &p.memory, exact, NULL) ==
                        FMSS_OK);
            for (size_t c = 0; c < SIDE; c++)
                assert_near(all.rows[i * SIDE + c], exact[c], 1e-9 * exact[c] + negligible);
        }
        assert_memory_equal(follow(&p, negligible, 1, TIMES).rows, all.rows, sizeof(double[SIDE]));
    }
    check_slopes(&p, 5, 1e-9);
    arena_free(&p.memory);
}

TEST(threads_change_no_bit)
{
    uint64_t seed = 8;
    product_chain p;
    draw_factors(&p, &seed, 9, 1, 0.01);
    multiply_factors(&p);
    const double *limit = limit_of(&p, 0);
    const double *later = follow(&p, 0, 1, &(double){0.01}).rows;
    p.q.threads = 3;
    assert_memory_equal(limit_of(&p, 0), limit, p.q.state_count * sizeof *limit);
    assert_memory_equal(follow(&p, 0, 1, &(double){0.01}).rows, later, SIDE * sizeof *later);
    arena_free(&p.memory);
}

/* The first factor falls from 0 to 1, and from there goes back or is killed. */
TEST(a_rare_killing_keeps_its_digits)
{
    uint64_t seed = 9;
    for (size_t trial = 0; trial < 2; trial++) {
        const double rare = trial == 0 ? 1e-2 : 1e-12;
        const double time = 1e5;
        product_chain p;
        transient_result found;
        fmss_error error;
        draw_factors(&p, &seed, FACTORS, 0.5, 1e-2);
        memcpy(p.factors->rates, (double[]){1, 1, rare, 0, 0, 0}, sizeof(double[MOVES]));
        p.factors->killing[1] = rare;
        multiply_factors(&p);
        double *times = room(&p, p.q.state_count, sizeof *times);
        assert_ok(sparse_sojourns(&p.q, &p.memory, times, &error), error);
        assert_relative(generator_mass(&p.q, times), (1 + 2 * rare) / rare / rare, 1e-9);

        const double fast = (1 + 2 * rare + sqrt(1 + 4 * rare)) / 2;
        const double slow = rare * rare / fast;
        const double failed = -expm1(-slow * time) - slow / (fast - slow) * exp(-slow * time);
        assert_ok(
            transient_follow_closely((transient_request){&p.q, 0, 1, &time, .most_jumps = 5000},
                                     1e-9, 0, &p.memory, &found, &error),
            error);
        assert_relative(found.rows[1], failed, 2e-8);
        assert_relative(found.rows[0], 1 - failed, 2e-8);
        arena_free(&p.memory);
    }
}

TEST(a_chain_too_stiff_for_a_proof_is_eliminated)
{
    uint64_t seed = 10;
    product_chain p;
    draw_factors(&p, &seed, 6, 1e-16, 1);
    check_limit(&p, LOOSEST_BALANCE);
    arena_free(&p.memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_state_of_the_limit_has_its_digits),
        cmocka_unit_test(a_chain_that_nearly_falls_apart_settles),
        cmocka_unit_test(the_start_may_be_all_but_impossible_later),
        cmocka_unit_test(several_closed_classes_share_the_limit),
        cmocka_unit_test(a_core_lacks_no_more_than_is_negligible),
        cmocka_unit_test(no_return_takes_longer_than_its_bound),
        cmocka_unit_test(all_times_come_from_one_pass_and_none_depends_on_another),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(a_rare_killing_keeps_its_digits),
        cmocka_unit_test(a_chain_too_stiff_for_a_proof_is_eliminated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
