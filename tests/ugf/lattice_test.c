/* Long sums on a lattice, against a convolution that trims nothing. */
#include <stdlib.h>

#include "base/arena.h"
#include "tests/support/check.h"
#include "ugf/band.h"
#include "ugf/lattice.h"

enum {
    ADDENDS = 150,
    TERMS = 3,
    LONGEST = 90,
    POSITIONS = ADDENDS * LONGEST + 1,
    FIRST_OUTPUT = ADDENDS * TERMS
};

typedef struct fleet {
    size_t offsets[ADDENDS][TERMS];
    lattice_addend addends[ADDENDS];
    double slots[FIRST_OUTPUT + POSITIONS + 2];
    double truth[POSITIONS];
    size_t longest_sum;
    moments whole;
} fleet;

/* A fleet is too large for the stack. */
static fleet the_fleet;

static void convolve(fleet *f, const size_t *offsets, const double *probabilities)
{
    f->longest_sum += offsets[TERMS - 1];
    for (size_t at = f->longest_sum + 1; at-- > 0;) {
        double sum = 0;
        for (size_t i = 0; i < TERMS && offsets[i] <= at; i++)
            sum += probabilities[i] * f->truth[at - offsets[i]];
        f->truth[at] = sum;
    }
}

/* Each addend leaves 0 with about the probability `chance`. */
static void draw(fleet *f, uint64_t *seed, double chance)
{
    *f = (fleet){.truth = {1}};
    for (size_t k = 0; k < ADDENDS; k++) {
        size_t *offsets = f->offsets[k];
        double *probabilities = f->slots + k * TERMS;
        const double leaves = chance * random_between(seed, 0.9, 1);
        const bool repeats = k > 0 && random_below(seed, 4) > 0; /* So that sweeps are fused. */
        offsets[2] = repeats ? f->offsets[k - 1][2] : 1 + random_below(seed, LONGEST);
        offsets[1] = offsets[2] / 2;
        probabilities[0] = 1 - leaves;
        probabilities[1] = leaves * random_between(seed, 0, 0.3);
        probabilities[2] = leaves - probabilities[1];
        f->addends[k] = (lattice_addend){{(uint32_t)(k * TERMS), TERMS}, offsets};
        f->whole = moments_add(f->whole, (taps){TERMS, offsets, probabilities});
        convolve(f, offsets, probabilities);
    }
}

static double truth_between(const fleet *f, size_t first, size_t last)
{
    double sum = 0;
    for (size_t at = first; at < last; at++)
        sum += f->truth[at];
    return sum;
}

static void check_window(fleet *f, size_t near, size_t far)
{
    const lattice sum = {ADDENDS, f->addends, near, far, true, LONGEST};
    double *room = calloc(lattice_forward_room(&sum), sizeof *room);
    assert_non_null(room);
    lattice_forward(&sum, f->slots, FIRST_OUTPUT, room, NULL);
    free(room);

    const double *found = f->slots + FIRST_OUTPUT;
    const double below = truth_between(f, 0, near);
    const double overflow = truth_between(f, far, POSITIONS);
    const double smaller_tail = fmin(overflow, near > 0 ? below : 1);
    assert_relative(found[0], below, 2e-12);
    assert_relative(found[1 + far - near], overflow, 2e-12);
    for (size_t at = near; at < far; at++)
        assert_near(found[1 + at - near], f->truth[at], 1e-12 * (smaller_tail + f->truth[at]));
}

/* The probability that the sum reaches `far`, given that one addend takes one of its terms. */
static double overflow_given(const fleet *f, size_t far, size_t addend, size_t term)
{
    static fleet given;
    static const double certain[] = {1, 0, 0};
    given = (fleet){.truth = {1}};
    for (size_t k = 0; k < ADDENDS; k++) {
        const size_t offset = f->offsets[k][term];
        if (k == addend)
            convolve(&given, (size_t[]){offset, offset, offset}, certain);
        else
            convolve(&given, f->offsets[k], f->slots + k * TERMS);
    }
    return truth_between(&given, far, POSITIONS);
}

static void check_gradient(fleet *f, size_t far, size_t addend)
{
    const lattice sum = {ADDENDS, f->addends, far, far, true, LONGEST};
    double adjoints[FIRST_OUTPUT + 2] = {[FIRST_OUTPUT + 1] = 1};
    double *room = calloc(lattice_backward_room(&sum), sizeof *room);
    assert_non_null(room);
    lattice_backward(&sum, f->slots, adjoints, FIRST_OUTPUT, room, NULL);
    free(room);

    const double *gradient = adjoints + addend * TERMS;
    const double at_first = overflow_given(f, far, addend, 0);
    for (size_t i = 1; i < TERMS; i++) {
        const double at_term = overflow_given(f, far, addend, i);
        assert_near(gradient[i] - gradient[0], at_term - at_first, 1e-12 * at_term);
    }
}

static const double CHANCES[] = {0.002, 0.05, 0.5, 0.95};

TEST(both_tails_keep_their_digits_wherever_the_window_lies)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(CHANCES); i++) {
        draw(&the_fleet, &seed, CHANCES[i]);
        for (size_t far = 1100; far < the_fleet.longest_sum * 2 / 3; far += 700) {
            check_window(&the_fleet, far - 1, far);
            check_window(&the_fleet, far - 1 - random_below(&seed, 1000), far);
            check_window(&the_fleet, 0, far);
        }
    }
}

TEST(the_gradient_is_the_change_that_each_term_makes)
{
    uint64_t seed = 3;
    for (size_t i = 0; i < 3 * COUNT_OF(CHANCES); i++) {
        draw(&the_fleet, &seed, CHANCES[i / 3]);
        const size_t addends[] = {0, random_below(&seed, ADDENDS), ADDENDS - 1};
        check_gradient(&the_fleet, (size_t)the_fleet.whole.mean + 700, addends[i % 3]);
    }
}

TEST(a_term_that_cannot_happen_has_its_gradient_too)
{
    uint64_t seed = 4;
    fleet *f = &the_fleet;
    draw(f, &seed, 0.5);
    for (size_t certain = 0; certain < TERMS; certain++) {
        size_t sum = 0;
        for (size_t k = 0; k < ADDENDS; k++) {
            for (size_t i = 0; i < TERMS; i++)
                f->slots[k * TERMS + i] = i == certain;
            sum += f->offsets[k][certain];
        }
        for (size_t addend = 0; addend < ADDENDS; addend += 37)
            check_gradient(f, certain == 0 ? LONGEST : sum + (certain == 1), addend);
    }
}

TEST(the_moments_never_understate_a_tail)
{
    uint64_t seed = 2;
    for (size_t i = 0; i < COUNT_OF(CHANCES); i++) {
        const fleet *f = &the_fleet;
        draw(&the_fleet, &seed, CHANCES[i]);
        for (size_t at = 0; at <= f->longest_sum; at += 37) {
            const double up_to = moments_tail(f->whole, LOWER, (double)at);
            const double from = moments_tail(f->whole, UPPER, (double)at);
            assert_true(up_to + 1e-12 * up_to >= truth_between(f, 0, at + 1));
            assert_true(from + 1e-12 * from >= truth_between(f, at, POSITIONS));
        }
    }
    assert_near(moments_tail((moments){0}, UPPER, 0), 1, 0);
    assert_near(moments_tail((moments){0}, UPPER, 1), 0, 1e-40);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_tails_keep_their_digits_wherever_the_window_lies),
        cmocka_unit_test(the_gradient_is_the_change_that_each_term_makes),
        cmocka_unit_test(a_term_that_cannot_happen_has_its_gradient_too),
        cmocka_unit_test(the_moments_never_understate_a_tail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
