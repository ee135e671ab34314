/* The maximum flow as an operation, and the order in which a diagram takes the links. */
#include <math.h>

#include "expr/operation.h"
#include "tests/support/check.h"
#include "ugf/flow_order.h"

enum {
    NODES = 7,
    LINKS = 14
};

static const network *build(size_t node_count, size_t link_count, const network_link *links,
                            arena *memory)
{
    const uint32_t source = 0;
    const network_spec spec = {.node_count = node_count,
                               .link_count = link_count,
                               .source_count = 1,
                               .links = links,
                               .sources = &source,
                               .sink = (uint32_t)node_count - 1};
    const network *net = NULL;
    fmss_error error;
    assert_ok(network_build(&spec, memory, &net, &error), error);
    return net;
}

/* It may have loops, links side by side, and no path. */
static const network *random_network(uint64_t *seed, double *capacities, arena *memory)
{
    network_link links[LINKS];
    for (size_t i = 0; i < LINKS; i++) {
        links[i].from = (uint32_t)random_below(seed, NODES);
        links[i].to = (uint32_t)random_below(seed, NODES);
        links[i].two_way = random_below(seed, 2) == 0;
        capacities[i] = random_between(seed, -1, 9);
    }
    return build(NODES, LINKS, links, memory);
}

static double least_cut(const network *net, const double *capacities)
{
    double least = INFINITY;
    for (size_t near = 1; near < 1U << (NODES - 1); near += 2) {
        double cut = 0;
        for (size_t i = 0; i < LINKS; i++) {
            const bool from = near >> net->links[i].from & 1;
            if (from != (near >> net->links[i].to & 1) && (from || net->links[i].two_way))
                cut += fmax(0, capacities[i]);
        }
        least = fmin(least, cut);
    }
    return least;
}

TEST(the_flow_is_the_least_cut_and_has_the_gradient_of_its_differences)
{
    arena memory = {0};
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 300; trial++) {
        double x[LINKS];
        double slopes[LINKS];
        const application f = {OP_FLOW, 0, LINKS, random_network(&seed, x, &memory)};
        const double flow = operation_value(f, x);
        assert_near(flow, least_cut(f.net, x), 1e-13);
        operation_gradient(f, x, flow, slopes);
        for (size_t i = 0; i < LINKS; i++) {
            const double kept = x[i];
            x[i] += 1e-7;
            assert_near(slopes[i], (least_cut(f.net, x) - flow) / 1e-7, 1e-6);
            x[i] = kept;
        }
    }
    arena_free(&memory);
}

TEST(a_range_with_no_end_has_a_flow_with_none_only_along_a_whole_path)
{
    arena memory = {0};
    const network_link links[] = {{0, 1, false}, {1, 2, true}};
    const application f = {OP_FLOW, 0, 2, build(3, 2, links, &memory)};
    const interval bounded = operation_range(f, (interval[]){WHOLE_LINE, {1, 3}});
    assert_near(bounded.low, 0, 0);
    assert_near(bounded.high, 3, 0);
    assert_true(isinf(operation_range(f, (interval[]){WHOLE_LINE, WHOLE_LINE}).high));
    assert_true(isnan(operation_value(f, (double[]){1, NAN})));
    arena_free(&memory);
}

TEST(an_order_leaves_out_only_links_that_do_not_matter)
{
    arena memory = {0};
    uint64_t seed = 2;
    size_t left_out = 0;
    for (size_t trial = 0; trial < 300; trial++) {
        double x[LINKS];
        double kept[LINKS] = {0};
        const network *net = random_network(&seed, x, &memory);
        flow_order order;
        fmss_error error;
        assert_ok(flow_order_find(net, x, &memory, &order, &error), error);
        for (size_t i = 0; i < order.count; i++)
            kept[order.steps[i].link] = x[order.steps[i].link];
        assert_near(least_cut(net, kept), least_cut(net, x), 1e-13);
        left_out += LINKS - order.count;
    }
    assert_true(left_out > 1000);
    arena_free(&memory);
}

TEST(a_shuffled_grid_gets_a_frontier_as_narrow_as_its_short_side)
{
    enum {
        ROWS = 5,
        COLUMNS = 20,
        CELLS = ROWS * COLUMNS
    };
    network_link links[2 * CELLS];
    double most[2 * CELLS];
    size_t count = 0;
    uint64_t seed = 3;
    for (uint32_t k = 0; k < 2 * CELLS; k++) {
        const network_link link = {k / 2, k / 2 + (k % 2 == 0 ? 1 : COLUMNS), true};
        if (link.to >= CELLS || (k % 2 == 0 && link.to % COLUMNS == 0))
            continue;
        const size_t other = random_below(&seed, count + 1);
        links[count] = other < count ? links[other] : link;
        links[other] = link;
        most[count++] = 1;
    }
    arena memory = {0};
    flow_order order;
    fmss_error error;
    assert_ok(flow_order_find(build(CELLS, count, links, &memory), most, &memory, &order, &error),
              error);
    assert_int_equal(order.count, count);
    for (size_t i = 0; i < count; i++)
        assert_in_range(order.steps[i].before, 0, ROWS);
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_flow_is_the_least_cut_and_has_the_gradient_of_its_differences),
        cmocka_unit_test(a_range_with_no_end_has_a_flow_with_none_only_along_a_whole_path),
        cmocka_unit_test(an_order_leaves_out_only_links_that_do_not_matter),
        cmocka_unit_test(a_shuffled_grid_gets_a_frontier_as_narrow_as_its_short_side),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
