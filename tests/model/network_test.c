/* Networks as they are read, built and bound. Crisp capacities make the flow a constant. */
#include "expr/network.h"
#include "tests/model/fixture.h"

/* A network whose ends stand in line 2, and whose links start at line 3, column 11. */
#define WITH_NETWORK(ends, links)                                                                  \
    FORMAT "networks: {net: {" ends ",\n"                                                          \
           "  links: {" links "}}}\n"                                                              \
           "components: {pipe: {capacity: 2, unavailability: 0.1}}\n"                              \
           "system: net\ndemand: pipe\n"

#define WITH_LINKS(links) WITH_NETWORK("from: s, to: e", links)

static void assert_flow(const fixture *made, double low, double high)
{
    const interval range = expression_at(&made->bound->pool, made->bound->performance).range;
    assert_near(range.low, low, 1e-12);
    assert_near(range.high, high, 1e-12);
}

TEST(arrows_have_their_usual_spellings)
{
    static const struct {
        const char *text;
        double flow;
    } cases[] = {
        {WITH_LINKS("s->a: 5, a \u2192 e: 3, e <- s: 1"), 4},
        {WITH_LINKS("s --> a: 5, e <-> a: 3"), 3},
        {WITH_LINKS("a \u2194 s: 5, e <--> a: 7, e -> s: 9"), 5},
        {WITH_LINKS("s -> e: 1, e <-> s: 2"), 3},
        {WITH_NETWORK("from: [well 1, 2], to: e", "well 1 -> e: 1, 2 -> e: 2"), 3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        fixture made;
        fixture_parse(&made, cases[i].text);
        assert_flow(&made, cases[i].flow, cases[i].flow);
        assert_int_equal(made.notes.lines.count, 0);
        fixture_free(&made);
    }
}

TEST(bad_networks_are_refused)
{
    static const refusal table[] = {
        {WITH_LINKS("s -> a: 1, e -> a: 1"), 2, 12, "no path from \"s\" to \"e\""},
        {WITH_LINKS("s -> north: 1, nroth -> e: 1"), 2, 12, "node \"north\" is a dead end"},
        {WITH_NETWORK("from: wel, to: e", "well -> e: 1"), 2, 24, "did you mean \"well\"?"},
        {WITH_LINKS("s -> a: 1"), 2, 31, "unknown sink"},
        {WITH_NETWORK("from: [s, e], to: e", "s -> e: 1"), 2, 28, "both a source and the sink"},
        {WITH_NETWORK("from: [s, s], to: e", "s -> e: 1"), 2, 28, "twice a source"},
        {WITH_NETWORK("from: [], to: e", "s -> e: 1"), 2, 24, "the name of a node"},
        {WITH_NETWORK("from: s", "s -> e: 1"), 2, 12, "has no \"to\""},
        {WITH_LINKS("s -> s: 1"), 3, 11, "to itself"},
        {WITH_LINKS("s - e: 1"), 3, 11, "names no link"},
        {WITH_LINKS("s -> a -> e: 1"), 3, 11, "write each link apart"},
        {WITH_LINKS("s <-> e: 1, e <-> s: 1"), 3, 23, "duplicate link"},
        {WITH_LINKS("s -> e: pipe - 1"), 3, 19, "can be negative"},
        {WITH_LINKS("s -> e: [-1, 1, 2]"), 3, 19, "can be negative"},
        {WITH_LINKS("s -> e: net"), 3, 19, "a cycle of names"},
        {WITH_LINKS("s -> e: t"), 3, 19, "only a rate can"},
        {WITH_COMPONENT("{states: {x: 0, y: 1}, rates: {x <-> y: 1}}"), 2, 48, "two-way"},
    };
    assert_refusals(table);
}

TEST(a_capacity_is_judged_by_its_true_range)
{
    fixture made;
    fixture_parse(&made, WITH_LINKS("s -> e: pipe^2 - pipe"));
    assert_int_equal(made.notes.lines.count, 0);
    fixture_free(&made);
}

TEST(a_dead_end_gets_a_warning)
{
    fixture made;
    fixture_parse(&made, WITH_LINKS("s -> e: 1, s <-> typo: 1"));
    assert_int_equal(made.notes.lines.count, 1);
    assert_contains(made.notes.lines.items[0], "m.yaml:3:34: node \"typo\"");
    fixture_free(&made);
}

TEST(a_program_builds_a_network_and_sets_its_links)
{
    fixture made = {0};
    fmss_error *error = &made.error;
    const char *const sources[] = {"a", "b"};
    assert_ok(fmss_model_new(NULL, &made.model, error), *error);
    fmss_model *model = made.model;
    assert_int_equal(fmss_model_add_network(model, "net", 2, sources, "b", error), FMSS_BAD_INPUT);
    assert_ok(fmss_model_add_network(model, "net", 2, sources, "z", error), *error);
    assert_ok(fmss_model_add_link(model, "net", "a", "z", false, fmss_number(1), error), *error);
    assert_ok(fmss_model_add_link(model, "net", "z", "b", true, fmss_number(2), error), *error);
    assert_int_equal(fmss_model_add_link(model, "net", "a", "y", true, fmss_expression("+"), error),
                     FMSS_BAD_INPUT);
    assert_ok(fmss_model_set(model, "system", fmss_expression("net"), error), *error);
    assert_ok(fmss_model_set(model, "demand", fmss_number(1), error), *error);
    assert_ok(fixture_bind(&made), *error);
    assert_flow(&made, 3, 3);
    assert_int_equal(made.notes.lines.count, 0);

    assert_ok(fmss_model_set(model, "net.b <-> z", fmss_interval(4, 5), error), *error);
    assert_int_equal(fmss_model_set(model, "net.b->z", fmss_number(1), error), FMSS_BAD_INPUT);
    assert_int_equal(fmss_model_set(model, "net.b", fmss_number(1), error), FMSS_BAD_INPUT);
    assert_int_equal(fmss_model_set(model, "net", fmss_number(1), error), FMSS_BAD_INPUT);
    assert_ok(fixture_bind(&made), *error);
    assert_flow(&made, 5, 6);
    assert_unknown(made.bound, "net.z<->b", 4, 5);
    fixture_free(&made);
}

TEST(a_network_has_a_limit)
{
    arena memory = {0};
    long_text text = {0};
    append(&text, &memory, FORMAT "networks:\n  net:\n    from: n0\n    to: n1\n    links:\n");
    for (size_t i = 0; i <= MOST_LINKS; i++)
        append(&text, &memory, "      n%zu -> m%zu: 1\n", i / 50, i % 50);
    const refusal table[] = {{text.items, 7 + MOST_LINKS, 7, "past the limit of"}};
    assert_refusals(table);
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrows_have_their_usual_spellings),
        cmocka_unit_test(bad_networks_are_refused),
        cmocka_unit_test(a_capacity_is_judged_by_its_true_range),
        cmocka_unit_test(a_dead_end_gets_a_warning),
        cmocka_unit_test(a_program_builds_a_network_and_sets_its_links),
        cmocka_unit_test(a_network_has_a_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
