/* What expressions mean, and which are refused. */
#include "tests/model/fixture.h"

static expression_node system_of(const fixture *made)
{
    return expression_at(&made->bound->pool, made->bound->performance);
}

TEST(crisp_expressions_have_their_values)
{
    static const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1 + 2 * 3 - 4 / 8", 6.5},
        {"10 - 3 - 2", 5},
        {"12 / 3 / 2", 2},
        {"2 ^ 3 ^ 2", 512},
        {"-2 ^ 2", -4},
        {"2 ^ -1", 0.5},
        {"1 - 2 ^ two", -3},
        {"(1 + 2) * -(+3)", -9},
        {"4e-2 + 5E-2 + .06", 0.15},
        {"3\u00a0\u2212\u00a0two", 1},
        {"(1 < 2) + 2 * (2 < 2) + 4 * (2 <= 2) + 8 * (3 <= 2)", 5},
        {"(3 > 2) + 2 * (2 > 2) + 4 * (2 >= 2) + 8 * (1 >= 2)", 5},
        {"(0.7 + 0.1 == 0.8) + 2 * (1 == 2) + 4 * (1 != 2) + 8 * (2 != 2)", 5},
        {"if(two > 1, 10, 20) + if(0, 1, 2)", 12},
        {"clamp(7, 0, 1) + clamp(-7, 2, 3) + clamp(5, 0, 9)", 8},
        {"abs(-3) + sqrt(16) + log(exp(2))", 9},
        {"series(3, 1, 2) + min(10, 20) + max(100, 200) + parallel(1000, 2000)", 3211},
        {"stages(3, 6)", 2},
        {"k_of_n(two, 5, 9, 7, 1)", 7},
        {"parallel(none)", 0},
        {"[two, 2, 4 / 2]", 2},
        {"vague - vague", 0},
    };
    fixture made;
    fixture_parse(&made, WITH_SYSTEM("1"));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_ok(fmss_model_set(made.model, "system", fmss_expression(cases[i].text), &made.error),
                  made.error);
        assert_ok(fixture_bind(&made), made.error);
        assert_int_equal(system_of(&made).op, OP_CONSTANT);
        assert_near(system_of(&made).range.low, cases[i].value, 1e-14);
    }
    fixture_free(&made);
}

TEST(each_literal_is_an_unknown_and_each_parameter_is_one)
{
    fixture made;
    fixture_parse(&made, WITH_SYSTEM("vague * [1, 2] + vague + [1/4, 1, 2, 2 * two] - [1, 2]"));
    assert_int_equal(made.bound->unknowns.count, 4);
    assert_unknown(made.bound, "vague", 1, 3);
    assert_unknown(made.bound, "system#1", 1, 2);
    assert_unknown(made.bound, "system#2", 0.25, 4);
    assert_unknown(made.bound, "system#3", 1, 2);
    assert_near(made.bound->numbers[2].core.low, 1, 0);
    assert_near(made.bound->numbers[2].core.high, 2, 0);
    fixture_free(&made);
}

TEST(a_counted_component_stands_for_its_units)
{
    fixture made;
    fixture_parse(&made, WITH_SYSTEM("k_of_n(2, three, none, pump)"));
    const expression_node system = system_of(&made);
    assert_int_equal(system.op, OP_KTH);
    assert_int_equal(system.index, 2);
    assert_int_equal(system.count, 4);
    for (size_t i = 0; i < system.count; i++) {
        const expression_node unit = expression_at(&made.bound->pool, system.arguments[i]);
        assert_int_equal(unit.op, OP_UNIT);
        assert_int_equal(unit.index, i < 3 ? 1 : 0);
        assert_int_equal(unit.copy, i % 3);
    }
    fixture_free(&made);
}

TEST(bad_syntax_is_refused_at_its_token)
{
    static const refusal table[] = {
        {WITH_SYSTEM(""), 2, 8, "the value is missing"},
        {WITH_SYSTEM("1 +"), 2, 12, "expected a number or a name, but the expression ends"},
        {WITH_SYSTEM("(1 + 2"), 2, 15, "expected \")\""},
        {WITH_SYSTEM("2 pump"), 2, 11, "expected an operator, but found \"pump\""},
        {WITH_SYSTEM("\"1 + $\""), 2, 14, "\"$\" has no meaning"},
        {WITH_SYSTEM("&x 1 = 2"), 2, 14, "write == to compare"},
        {WITH_SYSTEM("4%"), 2, 10, "write 4% as 0.04"},
        {WITH_SYSTEM("1 < 2 < 3"), 2, 15, "do not chain"},
        {WITH_SYSTEM("paralel(pump)"), 2, 9, "did you mean \"parallel\"?"},
        {WITH_SYSTEM("if(1, 2)"), 2, 9, "write if(test, a, b)"},
        {WITH_SYSTEM("parallel()"), 2, 9, "has 0 arguments"},
        {WITH_SYSTEM("1e999"), 2, 9, "not finite"},
        {WITH_SYSTEM(".inf"), 2, 9, "not finite"},
        {WITH_SYSTEM(".nan"), 2, 9, "not finite"},
        {WITH_SYSTEM("[1]"), 2, 9, "2, 3 or 4 numbers"},
        {WITH_SYSTEM("[1, 2, 3, 4, 5]"), 2, 9, "2, 3 or 4 numbers"},
        {WITH_SYSTEM("[1, 3, 2]"), 2, 9, "3 stands before 2, but a triangle is [low, peak, high]"},
        {WITH_SYSTEM("2 * t"), 2, 13, "system cannot depend on \"t\""},
        {WITH_SYSTEM("age"), 2, 9, "system cannot depend on \"age\""},
    };
    assert_refusals(table);
}

TEST(a_decimal_comma_is_never_read_as_two_numbers)
{
    static const refusal table[] = {
        {WITH_SYSTEM("[0,04, 0,05]"), 2, 12, "decimal comma"},
        {WITH_SYSTEM("[0,04,0,05]"), 2, 12, "decimal comma"},
        {WITH_SYSTEM("[1,2, 3,4]"), 2, 10, "1,2 looks like a number with a decimal comma"},
        {WITH_SYSTEM("2 * [0, 1,5]"), 2, 17, "1,5 looks like"},
        {WITH_SYSTEM("max(0,5, pump)"), 2, 13, "0,5 looks like"},
        {WITH_SYSTEM("[\"1,2\", \"3,4\"]"), 2, 12, "decimal comma"},
        {WITH_SYSTEM("1,5"), 2, 10, "decimal comma"},
        {WITH_COMPONENT("{capacity: 1,5, unavailability: 0}"), 2, 28, "1,5 looks like"},
        {WITH_COMPONENT("{states: [1,5, 2], probabilities: [1, 0, 0]}"), 2, 27, "1,5 looks like"},
    };
    assert_refusals(table);

    fixture made;
    fixture_parse(&made, WITH_SYSTEM("[1,2,3,4]"));
    assert_unknown(made.bound, "system", 1, 4);
    fixture_free(&made);
}

TEST(what_has_no_meaning_is_refused_at_its_token)
{
    static const refusal table[] = {
        {WITH_SYSTEM("1 + pmup"), 2, 13, "unknown name \"pmup\"; did you mean \"pump\"?"},
        {WITH_SYSTEM("[1, max(2,  tow)]"), 2, 21, "did you mean \"two\"?"},
        {WITH_SYSTEM("\n  - 1\n  - tow"), 4, 5, "did you mean \"two\"?"},
        {WITH_SYSTEM("1 \u2212 tow"), 2, 13, "did you mean \"two\"?"},
        {WITH_SYSTEM("[two, 1]"), 2, 9, "out of order"},
        {WITH_SYSTEM("[0, vague]"), 2, 13, "must be crisp"},
        {WITH_SYSTEM("[0, 1 / 0]"), 2, 15, "divide by zero"},
        {WITH_SYSTEM("three"), 2, 9, "as in parallel(three)"},
        {WITH_SYSTEM("parallel(2 * three)"), 2, 22, "stands for 3 units"},
        {WITH_SYSTEM("series(none)"), 2, 9, "only parallel can be empty"},
        {WITH_SYSTEM("k_of_n(4, three)"), 2, 16, "from 1 to 3, not 4"},
        {WITH_SYSTEM("k_of_n(1.5, three)"), 2, 16, "whole number"},
        {WITH_SYSTEM("k_of_n(vague, three)"), 2, 16, "depends on a fuzzy value"},
        {WITH_SYSTEM("k_of_n(pump, three)"), 2, 16, "depends on a component"},
        {WITH_SYSTEM("1 / pump"), 2, 11, "divide by zero"},
        {WITH_SYSTEM("sqrt(vague - 2)"), 2, 9, "negative"},
        {WITH_SYSTEM("1e300 * 1e300"), 2, 9, "not finite"},
        {WITH_SYSTEM("pump * 1e300 * 1e300"), 2, 9, "not finite"},
    };
    assert_refusals(table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crisp_expressions_have_their_values),
        cmocka_unit_test(each_literal_is_an_unknown_and_each_parameter_is_one),
        cmocka_unit_test(a_counted_component_stands_for_its_units),
        cmocka_unit_test(bad_syntax_is_refused_at_its_token),
        cmocka_unit_test(a_decimal_comma_is_never_read_as_two_numbers),
        cmocka_unit_test(what_has_no_meaning_is_refused_at_its_token),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
