#include <stdlib.h>

#include "base/arena.h"
#include "report/decimal.h"
#include "tests/support/check.h"

static void assert_reads_back(double number)
{
    const numeral text = decimal_in_full(number);
    char *end = NULL;
    assert_near(strtod(text.text, &end), number, 0);
    assert_string_equal(end, "");
}

TEST(short_decimals_stay_short)
{
    const char *const texts[] = {"0",      "1",     "0.1",     "0.3",    "-2.5",           "100",
                                 "0.0001", "1e-05", "2.5e-07", "1e-18",  "123456.789",     "1e+15",
                                 "0.92",   "0.001", "1e-07",   "-1e-06", "999999999999999"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_string_equal(decimal_in_full(strtod(texts[i], NULL)).text, texts[i]);
}

TEST(long_ones_keep_all_digits)
{
    assert_string_equal(decimal_in_full(0.1 + 0.2).text, "0.30000000000000004");
    assert_string_equal(decimal_in_full(1e-4 / 3).text, "3.3333333333333335e-05");
}

TEST(random_numbers_read_back)
{
    uint64_t seed = 1;
    for (int i = 0; i < 200000; i++)
        assert_reads_back(random_between(&seed, -1, 1) * pow(10, random_between(&seed, -10, 17)));
}

TEST(the_neighbours_of_powers_read_back)
{
    for (int exponent = -60; exponent <= 60; exponent++) {
        const double powers[] = {pow(10, exponent), pow(2, exponent)};
        for (size_t i = 0; i < COUNT_OF(powers); i++) {
            assert_reads_back(nextafter(powers[i], 0));
            assert_reads_back(powers[i]);
            assert_reads_back(nextafter(powers[i], INFINITY));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_decimals_stay_short),
        cmocka_unit_test(long_ones_keep_all_digits),
        cmocka_unit_test(random_numbers_read_back),
        cmocka_unit_test(the_neighbours_of_powers_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
