#include "base/memo.h"
#include "tests/support/check.h"

static const char CHAINS[2];

TEST(a_result_is_found_by_its_chain_point_and_topic)
{
    memo results = {0};
    double point = 1;
    const double value = 42;
    memo_store(&results, (memo_key){&CHAINS[0], &point, 1, 7}, 1, &value);
    assert_near(*memo_find(&results, (memo_key){&CHAINS[0], &point, 1, 7}), value, 0);
    assert_null(memo_find(&results, (memo_key){&CHAINS[1], &point, 1, 7}));
    assert_null(memo_find(&results, (memo_key){&CHAINS[0], &point, 1, 8}));
    point = 2;
    assert_null(memo_find(&results, (memo_key){&CHAINS[0], &point, 1, 7}));
    memo_clear(&results);
}

TEST(what_is_in_use_stays_and_the_rest_goes)
{
    memo results = {0};
    const double point = 1;
    double values[1000] = {0};
    for (size_t topic = 0; topic < 3000; topic++) {
        values[0] = (double)topic;
        memo_store(&results, (memo_key){CHAINS, &point, 1, topic}, COUNT_OF(values), values);
        const double *favourite = memo_find(&results, (memo_key){CHAINS, &point, 1, 0});
        assert_true(favourite != NULL && favourite[0] == 0);
    }
    assert_null(memo_find(&results, (memo_key){CHAINS, &point, 1, 1}));
    memo_clear(&results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_result_is_found_by_its_chain_point_and_topic),
        cmocka_unit_test(what_is_in_use_stays_and_the_rest_goes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
