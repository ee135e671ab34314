/* Models built and changed by a program. */
#include "model/model.h"
#include "tests/model/fixture.h"

#define assert_done(call) assert_ok(call, made.error)

#define assert_refused(call, cause)                                                                \
    do {                                                                                           \
        assert_int_equal(call, FMSS_BAD_INPUT);                                                    \
        assert_contains(made.error.message, cause);                                                \
    } while (0)

static const char PLANT[] =
    FORMAT "parameters: {p: [1, 2]}\n"
           "components:\n"
           "  chain:\n"
           "    states: {mid: p, top: [5, 6], low: 0, twin: 0}\n"
           "    rates: {top->mid: [1, 2], mid->low: 1, low->top: 1, low->twin: 1}\n"
           "    initial: {top: [0.9, 1], mid: 0}\n"
           "  aged: {capacity: [1, 2], mttf: [8, 10, 12], mttr: [1, 2]}\n"
           "  rated: {capacity: 1, failure_rate: [1, 2], repair_rate: [1, 2]}\n"
           "  plain: {capacity: 1, unavailability: [0, 0.1]}\n"
           "  dice: {states: [0, 1], probabilities: [0.5, [0.4, 0.6]]}\n"
           "system: parallel(chain, aged, rated, plain, dice)\n"
           "demand: [1, 2]\n";

static fmss_status set(fixture *made, const char *name, const char *text)
{
    return fmss_model_set(made->model, name, fmss_expression(text), &made->error);
}

TEST(a_model_is_built_without_text)
{
    fixture made = {0};
    fmss_error *error = &made.error;
    assert_done(fmss_model_new("Built", &made.model, error));
    fmss_model *model = made.model;
    assert_done(fmss_model_set_units(model, "hour", NULL, error));
    assert_done(fmss_model_add_definition(model, "both", fmss_expression("a + b + c"), error));
    assert_done(fmss_model_add_state(model, "a", "on", fmss_trapezoid(1, 2, 3, 4), error));
    assert_done(fmss_model_add_state(model, "a", "off", fmss_number(0), error));
    assert_done(fmss_model_add_rate(model, "a", "on", "off", fmss_expression("2 * p"), error));
    assert_done(fmss_model_add_initial(model, "a", "off", fmss_number(1), error));
    assert_done(fmss_model_add_parameter(model, "p", fmss_triangle(1, 3, 4), error));
    assert_done(fmss_model_add_state(model, "b", "only", fmss_number(2), error));
    assert_done(fmss_model_add_probability(model, "b", "only", fmss_number(1), error));
    assert_done(fmss_model_add_unit(model, "c", fmss_interval(7, 8), error));
    assert_done(set(&made, "system", "both"));
    assert_done(set(&made, "demand", "3"));
    assert_refused(fixture_bind(&made), "component \"c\" is incomplete");
    assert_done(set(&made, "c.unavailability", "0.25"));

    assert_done(fixture_bind(&made));
    assert_string_equal(made.bound->time_unit, "hour");
    assert_unknown(made.bound, "a.on", 1, 4);
    assert_unknown(made.bound, "c.capacity", 7, 8);
    assert_near(rate_at_peak(made.bound, 0, "on", "off"), 6, 0);
    assert_near(initial_at_peak(made.bound, 0, "off"), 1, 0);
    assert_near(initial_at_peak(made.bound, 2, "up"), 0.75, 0);
    fixture_free(&made);
}

TEST(a_failed_call_leaves_the_model_as_it_was)
{
    fixture made;
    fixture_parse(&made, PLANT);
    fmss_model *model = made.model;
    fmss_error *error = &made.error;
    const fmss_value one = fmss_number(1);
    const fmss_value bad = fmss_triangle(3, 2, 1);
    assert_refused(fmss_model_add_parameter(model, "x", bad, error), "x: the numbers are out of");
    assert_refused(fmss_model_add_unit(model, "x", fmss_number((double)NAN), error), "not finite");
    assert_refused(fmss_model_add_state(model, "x", "s", fmss_expression(NULL), error), "needs");
    assert_refused(fmss_model_add_state(model, "chain", "s", bad, error), "chain.s: ");
    assert_refused(fmss_model_add_state(model, "chain", "top", one, error), "duplicate state");
    assert_refused(fmss_model_add_state(model, "aged", "s", one, error), "up and down");
    assert_refused(fmss_model_add_state(model, "p", "s", one, error), "already a parameter");
    assert_refused(fmss_model_add_rate(model, "dice", "1", "2", one, error), "cannot have rates");
    assert_refused(fmss_model_add_rate(model, "p", "1", "2", one, error), "not a component");
    assert_refused(fmss_model_add_rate(model, "dice", NULL, "2", one, error), "from is NULL");
    assert_refused(fmss_model_set(model, "failure", bad, error), "out of order");
    assert_int_equal(fmss_model_set(NULL, "p", one, NULL), FMSS_BAD_INPUT);

    assert_done(fmss_model_add_parameter(model, "x", one, error));
    assert_done(fixture_bind(&made));
    assert_int_equal(made.bound->parts.count, 5);
    assert_int_equal(made.bound->parts.items[0].process.state_count, 4);
    assert_unknown(made.bound, "aged.mttf", 8, 12);
    fixture_free(&made);
}

TEST(each_unknown_can_be_set_by_its_name)
{
    fixture before;
    fixture made;
    fixture_parse(&before, PLANT);
    fixture_parse(&made, PLANT);
    const size_t count = before.bound->unknowns.count;
    assert_int_equal(count, 12);
    for (size_t i = 0; i < count; i++) {
        const unknown *fixed = &before.bound->unknowns.items[i];
        const fuzzy_number *number = &before.bound->numbers[i];
        const double value = number->support.high == 1 ? 1 : fuzzy_peak(number);
        assert_done(fmss_model_set(made.model, fixed->name, fmss_number(value), &made.error));
        assert_done(fixture_bind(&made));
        assert_int_equal(made.bound->unknowns.count, count - i - 1);
    }
    assert_near(rate_at_peak(made.bound, 1, "up", "down"), 0.1, 0);
    fixture_free(&made);
    fixture_free(&before);
}

TEST(a_rate_and_its_mean_time_are_one_value)
{
    fixture made;
    fixture_parse(&made, PLANT);
    assert_done(set(&made, "aged.up -> down", "[3, 4, 5]"));
    assert_done(set(&made, "rated.mttr", "4"));
    assert_done(set(&made, "rated.count", "6"));
    assert_done(set(&made, "chain.top\u2192low", "9"));
    assert_done(fixture_bind(&made));
    assert_unknown(made.bound, "aged.failure_rate", 3, 5);
    assert_near(rate_at_peak(made.bound, 1, "up", "down"), 4, 0);
    assert_near(rate_at_peak(made.bound, 2, "down", "up"), 0.25, 0);
    assert_near(rate_at_peak(made.bound, 0, "top", "low"), 9, 0);
    assert_int_equal(made.bound->parts.items[2].count, 6);
    fixture_free(&made);
}

TEST(a_group_is_the_rates_toward_lower_or_higher_performance)
{
    fixture made;
    fixture_parse(&made, PLANT);
    assert_done(set(&made, "failure", "7"));
    assert_done(set(&made, "chain.repair", "8"));
    assert_done(fixture_bind(&made));
    assert_near(rate_at_peak(made.bound, 0, "top", "mid"), 7, 0);
    assert_near(rate_at_peak(made.bound, 0, "mid", "low"), 7, 0);
    assert_near(rate_at_peak(made.bound, 0, "low", "top"), 8, 0);
    assert_near(rate_at_peak(made.bound, 0, "low", "twin"), 1, 0);
    assert_near(rate_at_peak(made.bound, 1, "up", "down"), 7, 0);
    assert_near(rate_at_peak(made.bound, 2, "down", "up"), 1.5, 0);
    fixture_free(&made);
}

TEST(bad_names_are_refused_with_the_nearest_match)
{
    fixture made;
    fixture_parse(&made, PLANT);
    assert_refused(set(&made, "demnd", "1"), "did you mean \"demand\"?");
    assert_refused(set(&made, "chian.top", "1"), "did you mean \"chain\"?");
    assert_refused(set(&made, "chain.tpo", "1"), "did you mean \"top\"?");
    assert_refused(set(&made, "chain.top->mdi", "1"), "did you mean \"mid\"?");
    assert_refused(set(&made, "aged.capcity", "1"), "did you mean \"capacity\"?");
    assert_refused(set(&made, "chain.mttf", "1"), "no state or value \"mttf\"");
    assert_refused(set(&made, "chain", "1"), "such as \"chain.mid\"");
    assert_refused(set(&made, "", "1"), "unknown name");
    assert_refused(set(&made, "chain.top->top", "1"), "to itself");
    assert_refused(set(&made, "aged.unavailability", "1"), "is given by rates");
    assert_refused(set(&made, "dice.initial.1", "1"), "cannot have an initial state");
    assert_refused(set(&made, "plain.failure", "1"), "matches nothing");
    fixture_free(&made);
}

TEST(a_fault_in_a_set_value_names_it)
{
    fixture made;
    fixture_parse(&made, PLANT);
    assert_refused(set(&made, "p", "1 +"), "p: expected a number");
    assert_done(set(&made, "chain.top->mid", "1 / (p - 1)"));
    assert_refused(fixture_bind(&made), "chain.top->mid: this expression can divide by zero");
    assert_int_equal(made.error.line, 0);
    assert_done(set(&made, "chain.top->mid", "nothing"));
    assert_refused(fixture_bind(&made), "chain.top->mid: unknown name");
    fixture_free(&made);
}

TEST(setting_in_a_loop_does_not_grow_the_model)
{
    fixture made;
    fixture_parse(&made, PLANT);
    const arena before = made.model->memory;
    for (int i = 0; i < 1000; i++)
        assert_done(set(&made, i % 2 == 0 ? "aged.mttf" : "failure", "[1, 2, 3] * p"));
    assert_ptr_equal(made.model->memory.block, before.block);
    assert_int_equal(made.model->memory.used, before.used);
    fixture_free(&made);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_is_built_without_text),
        cmocka_unit_test(a_failed_call_leaves_the_model_as_it_was),
        cmocka_unit_test(each_unknown_can_be_set_by_its_name),
        cmocka_unit_test(a_rate_and_its_mean_time_are_one_value),
        cmocka_unit_test(a_group_is_the_rates_toward_lower_or_higher_performance),
        cmocka_unit_test(bad_names_are_refused_with_the_nearest_match),
        cmocka_unit_test(a_fault_in_a_set_value_names_it),
        cmocka_unit_test(setting_in_a_loop_does_not_grow_the_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
