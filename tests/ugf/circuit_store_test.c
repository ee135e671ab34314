/* What the store of circuits keeps, and what it tells apart. */
#include "tests/support/check.h"
#include "ugf/circuit_store.h"

enum {
    UNITS = 6
};

/* A sum of units, of which the first has unknown 0 as its capacity. Unknown 1 is of some law. */
typedef struct fleet {
    arena memory;
    expression_pool pool;
    interval box[2];
    expectation_request request;
    circuit_store *store;
} fleet;

static void fleet_open(fleet *made)
{
    static const size_t IN_PERFORMANCE[] = {0};
    *made = (fleet){.pool.memory = &made->memory, .box = {{1, 2}, {0, 1}}};
    expr units[UNITS];
    for (size_t i = 0; i < UNITS; i++) {
        const expr states[] = {expression_constant(&made->pool, 0),
                               i == 0 ? expression_unknown(&made->pool, 0, (interval){1, 3})
                                      : expression_constant(&made->pool, sqrt((double)i))};
        units[i] = expression_unit(&made->pool, i, 0, 2, states);
    }
    const expr sum = expression_apply(&made->pool, OP_SUM, 0, UNITS, units);
    made->request =
        (expectation_request){.pool = &made->pool,
                              .measured.root = expression_unary(&made->pool, OP_SQRT, sum),
                              .unknown_count = 2,
                              .box = made->box};
    made->store = circuit_store_new(1, IN_PERFORMANCE, &made->memory);
    assert_non_null(made->store);
}

static void fleet_close(fleet *made)
{
    circuit_store_close(made->store);
    arena_free(&made->memory);
}

/* Holds what the store gives to a fresh composition, and says which circuit it was. */
static const circuit *ask(fleet *made, const void *tag)
{
    expectation found;
    expectation fresh;
    fmss_error error;
    assert_ok(
        circuit_store_compose(made->store, tag, &made->request, &made->memory, &found, &error),
        error);
    assert_ok(ugf_expectation(&made->request, &made->memory, &fresh, &error), error);
    assert_int_equal(found.goal.count, fresh.goal.count);
    for (size_t i = 0; i < fresh.goal.count; i++) {
        assert_int_equal(found.goal.slots[i], fresh.goal.slots[i]);
        assert_near(found.goal.weights[i], fresh.goal.weights[i], 0);
    }
    assert_near(found.witness[0], fresh.witness[0], 0);
    return found.goal.polynomial;
}

TEST(the_second_request_is_kept_whatever_the_laws_do)
{
    fleet made;
    fleet_open(&made);
    const circuit *first = ask(&made, &made);
    const circuit *second = ask(&made, &made);
    assert_ptr_not_equal(first, second);
    made.box[1].high = 0.5;
    assert_ptr_equal(ask(&made, &made), second);
    assert_ptr_not_equal(ask(&made, NULL), second);
    assert_ptr_not_equal(ask(&made, &made.store), second);
    made.request.end = UPPER;
    assert_ptr_not_equal(ask(&made, &made), second);
    made.request.end = LOWER;
    made.box[0].low = 1.5;
    assert_ptr_not_equal(ask(&made, &made), second);
    fleet_close(&made);
}

TEST(a_full_store_composes_afresh)
{
    fleet made;
    size_t kept = 0;
    fleet_open(&made);
    for (size_t level = 0; level < 400; level++) {
        made.box[0].low = 1 + (double)level / 1000;
        (void)ask(&made, &made);
        const circuit *second = ask(&made, &made);
        kept += ask(&made, &made) == second;
    }
    assert_in_range(kept, 22, 256);
    fleet_close(&made);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_second_request_is_kept_whatever_the_laws_do),
        cmocka_unit_test(a_full_store_composes_afresh)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
