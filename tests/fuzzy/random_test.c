/* The counter-based stream of uniform numbers. */
#include "fuzzy/draw.h"
#include "tests/support/check.h"

/* The middle of the cell that the first 52 of 64 bits name. */
static double uniform_of(uint64_t bits)
{
    return ldexp((double)(bits >> 12) + 0.5, -52);
}

/* The known answers that come with Random123, for Philox4x32 with ten rounds. */
TEST(the_stream_is_philox)
{
    stream zeros = stream_of(0, 0, 0);
    assert_near(stream_uniform(&zeros), uniform_of(0x6627e8d5e169c58d), 0);
    assert_near(stream_uniform(&zeros), uniform_of(0xbc57ac4c9b00dbd8), 0);

    stream digits_of_pi = stream_of(0x299f31d0a4093822, 0x85a308d3243f6a88, 0x13198a2e);
    digits_of_pi.taken = 2 * 0x03707344;
    assert_near(stream_uniform(&digits_of_pi), uniform_of(0xd16cfe0994fdcceb), 0);
    assert_near(stream_uniform(&digits_of_pi), uniform_of(0x5001e42024126ea1), 0);
}

static double centred(stream *numbers)
{
    const double u = stream_uniform(numbers);
    assert_true(u > 0 && u < 1);
    return u - 0.5;
}

TEST(neighbours_are_uncorrelated)
{
    enum {
        DRAWS = 50000,
        NEIGHBOURS = 5
    };
    double products[NEIGHBOURS] = {0};
    for (uint64_t draw = 0; draw < DRAWS; draw++) {
        stream own = stream_of(7, draw, 1);
        stream others[] = {stream_of(8, draw, 1), stream_of(7, draw + 1, 1), stream_of(7, draw, 2)};
        const double first = centred(&own);
        for (size_t i = 0; i < NEIGHBOURS; i++)
            products[i] += first * centred(i < 3 ? &others[i] : &own);
    }
    for (size_t i = 0; i < NEIGHBOURS; i++)
        assert_near(12 * products[i] / DRAWS, 0, 4 / sqrt(DRAWS));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stream_is_philox),
        cmocka_unit_test(neighbours_are_uncorrelated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
