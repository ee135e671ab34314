/* The joint chains of groups: their states, their limits, and what they refuse. */
#include <stdio.h>
#include <string.h>

#include "base/key_set.h"
#include "markov/explore.h"
#include "markov/marking/fewest.h"
#include "model/compile.h"
#include "model/net.h"
#include "tests/support/solve.h"

typedef struct explored_model {
    fmss_model *model;
    arena memory;
    compiled_system system;
    event_net net;
    explored_chain chain;
    fmss_error error;
} explored_model;

/* Of its first group, with the performance as the output. */
static fmss_status explore_model(fmss_model *model, size_t most_states, explored_model *m)
{
    const compiled_system *compiled = NULL;
    expr output = 0;
    *m = (explored_model){.model = model};
    assert_ok(model_system(model, NULL, NULL, &compiled, &m->error), m->error);
    assert_ok(system_copy(compiled, &m->memory, &m->system, &m->error), m->error);
    assert_ok(net_of_parts(&m->system, 1, m->system.ties.groups.items->parts.items, &m->system.pool,
                           &m->memory, &m->net, &m->error),
              m->error);
    assert_ok(net_read(&m->system, &m->net, m->system.performance, &m->memory, &output, &m->error),
              m->error);
    const exploration wanted = {&m->net, 1, &output, .most_states = most_states};
    return net_explore(&wanted, &m->memory, &m->chain, &m->error);
}

static void close_model(explored_model *m)
{
    arena_free(&m->memory);
    fmss_model_free(m->model);
}

/* It also holds the lower bound to the count. */
static size_t count_states(const char *text)
{
    explored_model m;
    double fewest = 0;
    assert_ok(explore_model(parse_model(text), SIZE_MAX, &m), m.error);
    assert_ok(fewest_states(&m.net, &m.memory, &fewest, &m.error), m.error);
    const size_t count = m.chain.space.state_count;
    assert_true(fewest <= (double)count);
    close_model(&m);
    return count;
}

static void check_refusal(const char *text, size_t most_states, message_code code, const char *part)
{
    explored_model m;
    assert_int_equal(explore_model(parse_model(text), most_states, &m), FMSS_BAD_INPUT);
    assert_int_equal(error_code(&m.error), code);
    assert_contains(m.error.message, part);
    close_model(&m);
}

TEST(keys_keep_their_numbers_as_a_set_grows)
{
    arena memory = {0};
    key_set set = {2, &memory, .count = 0};
    for (uint64_t i = 0; i < 6000; i++)
        assert_int_equal(key_set_intern(&set, (uint64_t[]){i % 3000 << 52, 7}), i % 3000);
    key_set_clear(&set);
    assert_int_equal(key_set_intern(&set, (uint64_t[]){UINT64_C(5) << 52, 7}), 0);
    arena_free(&memory);
}

/* The counts are those of the PRISM benchmark suite. */
TEST(the_cluster_has_its_published_size_and_is_numbered_breadth_first)
{
    explored_model m;
    assert_ok(explore_model(load_model(EXAMPLES "cluster.yaml"), SIZE_MAX, &m), m.error);
    const joint_space *space = &m.chain.space;
    uint32_t *depths = arena_allocate(&m.memory, space->state_count, sizeof *depths);
    assert_non_null(depths);
    assert_int_equal(space->state_count, 10132);
    assert_int_equal(space->first_into[space->state_count], 48160);
    assert_int_equal(m.chain.class_count, 33);
    for (size_t s = 1; s < space->state_count; s++) {
        depths[s] = UINT32_MAX;
        for (size_t k = space->first_into[s]; k < space->first_into[s + 1]; k++) {
            const transition step = space->transitions[k];
            assert_int_equal(step.to, s);
            if (step.from < s && depths[step.from] + 1 < depths[s])
                depths[s] = depths[step.from] + 1;
        }
        assert_in_range(depths[s], depths[s - 1], depths[s - 1] + 1);
    }
    close_model(&m);
}

#define CREWED "format: 1\ncrews: {c: 1}\ndemand: 1\ncomponents:\n"
#define UNIT "{crew: c, failure_rate: 1, repair_rate: 2}\n"

TEST(like_trains_are_lumped_across_words_and_within_trains)
{
    /* The multisets of 25 from 4 states, in 100 bits. */
    assert_int_equal(count_states(CREWED "  a: " UNIT "  b: " UNIT
                                         "trains: {line: {count: 25, of: \"series(a, b)\"}}\n"
                                         "system: parallel(line)\n"),
                     3276);

    /* Each outer train has 13 * 2 states, of which there are so many multisets of 3. */
    assert_int_equal(count_states(CREWED "  a: " UNIT "  b: " UNIT
                                         "trains:\n  inner: {count: 12, of: a}\n"
                                         "  outer: {count: 3, of: \"series(parallel(inner), b)\"}\n"
                                         "system: parallel(outer)\n"),
                     3276);
}

TEST(a_rate_of_zero_reaches_nothing_and_an_empty_source_is_never_read)
{
    assert_int_equal(count_states(CREWED "  a: {count: 9, repair_rate: \"1 / units_in(a, down)\",\n"
                                         "      failure_rate: \"max(0, 2 - units_in(a, down))\"}\n"
                                         "system: parallel(a)\n"),
                     3);
}

TEST(many_standbys_start_without_interleaving)
{
    assert_int_equal(count_states(CREWED
                                  "  a: {count: 2, crew: c, failure_rate: 1, repair_rate: 2,\n"
                                  "      standby: {running: 1, start_failure: [0.1, 0.2]}}\n"
                                  "trains: {line: {count: 30, of: parallel(a)}}\n"
                                  "system: parallel(line)\n"),
                     496);
}

/* So many units do not fit a link that is kept, and the links are then found twice. */
TEST(a_second_sweep_finds_the_same_links)
{
    explored_model m;
    assert_ok(explore_model(parse_model(CREWED "  a: {count: 9000, crew: c, failure_rate: 1, "
                                               "repair_rate: 2}\nsystem: parallel(a)\n"),
                            SIZE_MAX, &m),
              m.error);
    const joint_space *space = &m.chain.space;
    assert_int_equal(space->first_into[space->state_count], 18000);
    for (size_t k = 0; k < 18000; k++) {
        const transition step = space->transitions[k];
        assert_int_equal(space->moves[k].units, step.to > step.from ? 9000 - step.from : step.from);
    }
    close_model(&m);
}

TEST(a_chain_past_its_limit_needs_simulation)
{
    explored_model m;
    assert_int_equal(explore_model(load_model(EXAMPLES "gas-plant.yaml"), SIZE_MAX, &m),
                     FMSS_BAD_INPUT);
    assert_int_equal(error_code(&m.error), MESSAGE_NEEDS_SIMULATION);
    assert_contains(m.error.message, "has at least 615003217920 states, past the limit of 5200000");
    close_model(&m);
#define STOCKED                                                                                    \
    CREWED "  a: {count: 20, mttf: 9, mttr: 1, spare: s}\nstores: {s: {stock: 2, lead_time: "      \
           "1}}\nsystem: parallel(a)\n"
    assert_int_equal(count_states(STOCKED), 231 + 2 * 21);
    check_refusal(STOCKED, 200, MESSAGE_NEEDS_SIMULATION, "has at least 231 states");
    check_refusal(CREWED "  a: {count: 200, repair_rate: 1, failure_rate: \"units_in(a, up)\"}\n"
                         "system: parallel(a)\n",
                  200, MESSAGE_NEEDS_SIMULATION, "has more states than the limit of 200");
    check_refusal(CREWED "  a: {count: 2, beta: 0.1, failure_rate: age, repair_rate: 2,\n"
                         "      maintenance: {every: 2, duration: 1, renews: false}}\n"
                         "system: parallel(a)\n",
                  SIZE_MAX, MESSAGE_NEEDS_SIMULATION, "is never renewed");
}

TEST(a_bad_rate_is_refused_with_its_name_and_its_state)
{
    static const char *const CASES[][2] = {
        {"units_in(a, up) - 2.5",
         "the rate \"a.up->down\" reaches -0.5 where \"a\" has 2 up, 2 down"},
        {"units_in(a, up) - x", "reaches -1 where \"a\" has 1 up, 3 down"},
        {"1 / units_in(a, down)", "has no finite value where \"a\" has 4 up"},
        {"x / units_in(a, down)", "has no finite value where \"a\" has 4 up"},
        {"5 + log(units_in(a, up) - x)", "has no finite value where \"a\" has 2 up, 2 down"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        char text[400];
        (void)snprintf(text, sizeof text,
                       CREWED "  a: {count: 4, repair_rate: 1, failure_rate: \"%s\"}\n"
                              "parameters: {x: [1, 2]}\nsystem: parallel(a)\n",
                       CASES[i][0]);
        check_refusal(text, SIZE_MAX, MESSAGE_PLAIN, CASES[i][1]);
    }
}

TEST(a_guarded_rate_may_have_no_value_in_the_branch_that_is_not_taken)
{
    assert_int_equal(
        count_states(CREWED "  a:\n    count: 4\n    repair_rate: 1\n    failure_rate: "
                            "if(units_in(a, down) > 0, x * log(1 + 1 / units_in(a, down)), x)\n"
                            "parameters: {x: [1, 2]}\nsystem: parallel(a)\n"),
        5);
}

TEST(starts_that_never_settle_are_refused)
{
    check_refusal(CREWED "  a: {count: 4, failure_rate: 1, repair_rate: 1,\n"
                         "      standby: {running: \"if(parallel(a) > 1, 1, 2)\"}}\n"
                         "system: parallel(a)\n",
                  SIZE_MAX, MESSAGE_PLAIN, "\"a.standby.running\" has starts that never settle");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_keep_their_numbers_as_a_set_grows),
        cmocka_unit_test(the_cluster_has_its_published_size_and_is_numbered_breadth_first),
        cmocka_unit_test(like_trains_are_lumped_across_words_and_within_trains),
        cmocka_unit_test(a_rate_of_zero_reaches_nothing_and_an_empty_source_is_never_read),
        cmocka_unit_test(many_standbys_start_without_interleaving),
        cmocka_unit_test(a_second_sweep_finds_the_same_links),
        cmocka_unit_test(a_chain_past_its_limit_needs_simulation),
        cmocka_unit_test(a_bad_rate_is_refused_with_its_name_and_its_state),
        cmocka_unit_test(a_guarded_rate_may_have_no_value_in_the_branch_that_is_not_taken),
        cmocka_unit_test(starts_that_never_settle_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
