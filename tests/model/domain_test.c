/* Expressions that have no value somewhere in their box, and the guards that mend them. */
#include "expr/tape.h"
#include "tests/model/fixture.h"

/* The system starts at line 2, column 9. */
#define WITH(text)                                                                                 \
    FORMAT "system: " text "\n"                                                                    \
           "demand: 1\n"                                                                           \
           "parameters: {nil: 0, v: [1, 2, 3], z: [0, 1, 2], s: [-1, 0, 1]}\n"                     \
           "definitions: {inverse: 1 / pump}\n"                                                    \
           "variables: {n: normal(0, 1), far: normal(100, 5), u: uniform(0, 1),\n"                 \
           "  l: lognormal(0, 9), w: weibull(2, 0.5), g: gamma(0.5, 1), faint: gamma(0.01, 1),\n"  \
           "  b: beta(0.2114, 0.6454), hump: beta(2, 5)}\n"                                        \
           "components:\n"                                                                         \
           "  pump: {capacity: 5, unavailability: 0.1}\n"                                          \
           "  three: {count: 3, capacity: 5, unavailability: 0.1}\n"

#define assert_accepted(...) check_accepted((const char *const[]){__VA_ARGS__, NULL})

static void check_accepted(const char *const *texts)
{
    for (; *texts != NULL; texts++) {
        fixture made;
        fixture_parse(&made, *texts);
        fixture_free(&made);
    }
}

TEST(each_partial_operation_is_refused_at_its_place)
{
    static const refusal table[] = {
        {WITH("1 / nil"), 2, 11, "divide by zero"},
        {WITH("1 / z"), 2, 11, "divide by zero"},
        {WITH("1 / pump"), 2, 11, "divide by zero"},
        {WITH("sqrt(s)"), 2, 9, "root of a negative"},
        {WITH("log(z)"), 2, 9, "logarithm"},
        {WITH("s ^ 0.5"), 2, 11, "a power that is not whole"},
        {WITH("s ^ -1"), 2, 11, "raise 0 to a negative power"},
        {WITH("z ^ s"), 2, 11, "to a negative power"},
        {WITH("exp(400 * v)"), 2, 9, "overflow in exp"},
        {WITH("stages(s, pump)"), 2, 9, "negative speed"},
        {WITH("v * 1e308"), 2, 9, "not finite"},
        {WITH("v ^ 900 * z - v"), 2, 9, "not finite"},
        {WITH("inverse"), 5, 26, "divide by zero"},
        {WITH("1 + [sqrt(-1), 2]"), 2, 14, "root of a negative"},
        {WITH_COMPONENT("{capacity: 1, count: 1 / 0, unavailability: 0}"), 2, 40, "divide by zero"},
    };
    assert_refusals(table);
}

TEST(the_true_range_decides_and_not_the_enclosure)
{
    assert_accepted(WITH("1 / (v * (4 - v) - 2.5)"), WITH("sqrt(v * v - 4 * v + 4)"),
                    WITH("1 / (parallel(three) - 7)"), WITH("sqrt(exp(n) - n - 0.5)"));
    static const refusal table[] = {
        {WITH("1 / (v * (4 - v) - 3.5)"), 2, 11, "divide by zero"},
        {WITH("1 / (v * v - 2)"), 2, 11, "divide by zero"},
        {WITH("1 / (v * v - 4 * v + 4)"), 2, 11, "divide by zero"},
        {WITH("sqrt(v * v - 4 * v + 3.999)"), 2, 9, "root of a negative"},
        {WITH("1 / (parallel(three) - 10)"), 2, 11, "divide by zero"},
        {WITH("1 / (parallel(three) - 7.3 + v)"), 2, 11, "divide by zero"},
        {WITH("sqrt(1e-12 * s)"), 2, 9, "root of a negative"},
        {WITH("sqrt(l - 1)"), 2, 9, "root of a negative"},
    };
    assert_refusals(table);
}

TEST(a_fault_counts_even_where_its_value_cannot_matter)
{
    static const refusal table[] = {
        {WITH("max(5, sqrt(s))"), 2, 16, "root of a negative"},
        {WITH("sqrt(s) > 5"), 2, 9, "root of a negative"},
        {WITH("0 * (1 / s)"), 2, 16, "divide by zero"},
        {WITH("if(log(z), 1, 1)"), 2, 12, "logarithm"},
    };
    assert_refusals(table);
}

TEST(a_guard_clears_only_its_own_branch)
{
    assert_accepted(WITH("if(pump > 0, 1 / pump, 0)"), WITH("if(pump, inverse, 0)"),
                    WITH("if(nil > 0, 1 / nil, 0)"), WITH("if(s < 0, 0, sqrt(s))"),
                    WITH("if(z > 0.001, 1 / z, 0)"), WITH("if(n > 1, log(n), 0)"),
                    WITH("if(pump > 0, if(s > 0.5, log(s / pump), 0), 0)"));
    static const refusal table[] = {
        {WITH("if(pump > 0, 0, 1 / pump)"), 2, 27, "divide by zero"},
        {WITH("if(pump > 0, 1 / pump, 0) + 1 / pump"), 2, 39, "divide by zero"},
        {WITH("if(1 / pump > 0, 1, 0)"), 2, 14, "divide by zero"},
        {WITH("if(v > 1.9, sqrt(v - 2), 0)"), 2, 21, "root of a negative"},
        {WITH("if(v >= 2, log(v - 2), 0)"), 2, 20, "logarithm"},
        {WITH("if(z > 0, 1 / z, 0)"), 2, 21, "has no bound"},
    };
    assert_refusals(table);
}

TEST(a_root_whose_guard_holds_by_a_tie_is_zero)
{
    assert_accepted(WITH("if(far >= 90 + v, ((far - 90 - v) / (12 - v)) ^ 2.5, 0)"),
                    WITH("if(n >= v, sqrt(z * (n - v)), 0)"));
    fixture made;
    fixture_parse(&made, WITH("if(v >= 2, sqrt(v - 2), 7)"));
    tape system;
    double scratch[64] = {0};
    double value = 1;
    assert_ok(tape_compile(&made.bound->pool, 1, &made.bound->performance, &made.memory, &system,
                           &made.error),
              made.error);
    assert_true(system.input_count == 1 && system.scratch_size <= COUNT_OF(scratch));
    tape_evaluate(&system, (double[]){2 - 1e-11}, scratch, &value);
    assert_near(value, 0, 0);
    fixture_free(&made);
}

TEST(a_variable_is_judged_over_all_that_it_can_draw)
{
    assert_accepted(WITH("log(l) + log(w) + log(g) + log(b) + log(far) + log(1 - hump)"),
                    WITH("1 / l + 1 / w + 1 / g + 1 / b + 1 / far"),
                    WITH("sqrt(u) + sqrt(faint) + sqrt(1 - b)"),
                    WITH("if(pump > 0, log(pump * b), 0)"));
    static const refusal table[] = {
        {WITH("sqrt(n)"), 2, 9, "root of a negative"},
        {WITH("sqrt(far - 70)"), 2, 9, "root of a negative"},
        {WITH("1 / (n - 0.3)"), 2, 11, "divide by zero"},
        {WITH("log(u)"), 2, 9, "logarithm"},
        {WITH("log(faint)"), 2, 9, "logarithm"},
        {WITH("log(1 - b)"), 2, 9, "logarithm"},
        {WITH("log(pump * l)"), 2, 9, "logarithm"},
        {WITH("exp(l)"), 2, 9, "overflow in exp"},
    };
    assert_refusals(table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_partial_operation_is_refused_at_its_place),
        cmocka_unit_test(the_true_range_decides_and_not_the_enclosure),
        cmocka_unit_test(a_fault_counts_even_where_its_value_cannot_matter),
        cmocka_unit_test(a_guard_clears_only_its_own_branch),
        cmocka_unit_test(a_root_whose_guard_holds_by_a_tie_is_zero),
        cmocka_unit_test(a_variable_is_judged_over_all_that_it_can_draw),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
