/* The jumps of an imprecise chain are the same with wide vectors and without. */
#include "markov/imprecise/lower_operator.h"

#include "base/processor.h"
#include "tests/support/check.h"

/* A second copy, for a processor that has no feature. */
void portable_jumps_take(jump_table *t, size_t count, const double *weights);
#undef PROCESSOR_HAS
#define PROCESSOR_HAS(feature) 0
#define jumps_take portable_jumps_take
#include "markov/imprecise/lower_operator.c" /* NOLINT(bugprone-suspicious-include) */
#undef jumps_take

enum {
    STATES = 4,
    MOST_FLOORS = STATES * 2 * GROUP,
    JUMPS = 5
};

static const double WEIGHTS[JUMPS] = {0.1, 0.3, 0.3, 0.2, 0.1};

/* A ring, in which each state has one link and one payment. */
typedef struct ring {
    jump_link links[STATES], *link_ends[STATES];
    jump_payment payments[STATES], *payment_ends[STATES];
    floors now[MOST_FLOORS], next[MOST_FLOORS], sum[MOST_FLOORS];
    jump_table table;
} ring;

static void draw_floors(uint64_t *seed, size_t count, floors *some)
{
    for (size_t i = 0; i < count * LANES; i++)
        some[i / LANES].end[i % LANES] = random_between(seed, 0, 1);
}

static void draw_ring(uint64_t seed, size_t width, ring *r)
{
    *r = (ring){.table = {width, STATES * width, r->links, r->link_ends, r->payments,
                          r->payment_ends, r->now, r->next, r->sum}};
    draw_floors(&seed, MOST_FLOORS, r->now);
    for (size_t s = 0; s < STATES; s++) {
        r->links[s].to = r->payments[s].to = (s + 1) % STATES * width;
        r->payments[s].into = width - 1;
        r->link_ends[s] = r->links + s + 1;
        r->payment_ends[s] = r->payments + (width > 1 ? s + 1 : 0);
        for (size_t i = 0; i < 4; i++)
            r->links[s].chances[i / 2][i % 2] = random_between(&seed, 0, 1);
        draw_floors(&seed, 2, r->payments[s].of_gain);
        draw_floors(&seed, 2, r->payments[s].of_loss);
    }
}

TEST(each_end_takes_the_chance_that_lowers_it_most)
{
    ring r;
    draw_ring(1, 1, &r);
    portable_jumps_take(&r.table, 1, WEIGHTS);
    for (size_t k = 0; k < (size_t)STATES * LANES; k++) {
        const size_t s = k / LANES;
        const size_t i = k % LANES;
        const double here = r.now[s].end[i];
        const double gain = r.now[(s + 1) % STATES].end[i] - here;
        const jump_link l = r.links[s];
        assert_near(r.table.now[s].end[i],
                    here + fmin(l.chances[0][i / 2] * gain, l.chances[1][i / 2] * gain), 1e-15);
        assert_near(r.sum[s].end[i], WEIGHTS[0] * here, 1e-15);
    }
}

TEST(every_processor_gives_the_same_bits)
{
    for (size_t i = 0; i < 4; i++) {
        const size_t width = i < 2 ? i + 1 : (i - 1) * GROUP;
        ring own;
        ring portable;
        draw_ring(2, width, &own);
        draw_ring(2, width, &portable);
        jumps_take(&own.table, JUMPS, WEIGHTS);
        portable_jumps_take(&portable.table, JUMPS, WEIGHTS);
        assert_true(own.sum->end[0] > 0);
        assert_memory_equal(own.sum, portable.sum, sizeof own.sum);
        assert_memory_equal(own.table.now, portable.table.now, sizeof own.now);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_end_takes_the_chance_that_lowers_it_most),
        cmocka_unit_test(every_processor_gives_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
