/* The bridge, and networks too large to enumerate. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/support/solve.h"

#define ENDS NUMBERS(0, 1)

static void assert_exact(const fmss_results *results, double alpha, double lower, double upper,
                         double tolerance)
{
    const fmss_row *row = find_availability(results, "extension", FMSS_STEADY, alpha);
    assert_bounds(row, lower, upper, tolerance);
    assert_int_equal(row->status, FMSS_EXACT);
}

/* Of equal links that work with probability p. */
static double bridge(double p)
{
    return p * p * (2 + p * (2 + p * (2 * p - 5)));
}

TEST(the_bridge_gives_its_reference_values)
{
    fmss_error error;
    fmss_model *model = load_model(EXAMPLES "bridge.yaml");
    fmss_results *results = solve_model(model, (question){.alphas = ENDS});
    assert_exact(results, 1, 0.97848, 0.97848, 1e-12);
    assert_exact(results, 0, 0.91136, 0.994781, 5e-7);
    assert_bounds(find_availability(results, "triangular", FMSS_STEADY, 1), 0.97848, 0.97848,
                  1e-12);
    fmss_results_free(results);

    assert_ok(fmss_model_set(model, "demand", fmss_number(2), &error), error);
    results = solve_model(model, (question){.alphas = ENDS});
    assert_exact(results, 1, 0.6561, 0.6561, 1e-12);
    fmss_results_free(results);
    fmss_model_free(model);
}

/* With x = 1 the two ways carry 1 each; at either end of its cut one of them carries less. */
TEST(a_value_that_moves_two_links_opposite_ways_is_one_value)
{
    fmss_results *results = solve_text(
        "format: 1\nparameters: {x: [0.5, 1, 1.5]}\ncomponents:\n"
        "  a: {capacity: x, unavailability: 0}\n  b: {capacity: 2 - x, unavailability: 0}\n"
        "  c: {capacity: 1, unavailability: 0.1}\n"
        "networks:\n  net:\n    from: s\n    to: t\n"
        "    links: {s -> m: a, m -> t: c, s -> n: b, n -> t: c}\nsystem: net\ndemand: 1\n",
        (question){.measures = "performance", .methods = "extension", .alphas = NUMBERS(0)});
    assert_bounds(find_row(results, "performance", "system", NULL, FMSS_STEADY, 0), 0.9 * 1.5,
                  0.9 * 2, 1e-6);
    fmss_results_free(results);
}

/* Two-way links between the nodes 0 to `sink`, each with a component of its own. */
typedef struct sketch {
    size_t count, sink;
    size_t ends[1000][2];
    bool unequal;    /* Capacities are from 3 to 12, and not 1. */
    bool nodes_fail; /* Each is a component in series with its links. */
    double demand;
} sketch;

static void join(sketch *s, size_t from, size_t to)
{
    s->ends[s->count][0] = from;
    s->ends[s->count++][1] = to;
    s->sink = to > s->sink ? to : s->sink;
}

static void lay_grid(sketch *s, size_t side)
{
    for (size_t node = 0; node < side * side; node++)
        if ((node + 1) % side != 0)
            join(s, node, node + 1);
    for (size_t node = 0; node + side < side * side; node++)
        join(s, node, node + side);
}

static void lay_bridges(sketch *s, size_t count)
{
    static const size_t BRIDGE[][2] = {{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 3}};
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < COUNT_OF(BRIDGE); k++)
            join(s, 3 * i + BRIDGE[k][0], 3 * i + BRIDGE[k][1]);
}

#define PRINT(...) assert_true(fprintf(out, __VA_ARGS__) > 0)

static fmss_model *model_of(const sketch *s)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    assert_non_null(out);
    PRINT("format: 1\nsystem: net\ndemand: %g\nnetworks:\n", s->demand);
    PRINT("  net:\n    from: n0\n    to: n%zu\n    links:\n", s->sink);
    for (size_t i = 0; i < s->count; i++) {
        PRINT("      n%zu <-> n%zu: series(link%zu", s->ends[i][0], s->ends[i][1], i);
        for (size_t k = 0; k < 2 && s->nodes_fail; k++)
            PRINT(", node%zu", s->ends[i][k]);
        PRINT(")\n");
    }
    PRINT("components:\n");
    for (size_t i = 0; i < s->count; i++)
        PRINT("  link%zu: {capacity: %zu, unavailability: [0.05, 0.1, 0.2]}\n", i,
              s->unequal ? 3 + (7 * i + 4) % 10 : 1);
    for (size_t node = 0; node <= s->sink && s->nodes_fail; node++)
        PRINT("  node%zu: {capacity: 1, unavailability: 0.01}\n", node);
    assert_int_equal(fclose(out), 0);
    fmss_model *model = parse_model(text);
    free(text);
    return model;
}

static fmss_results *solve_sketch(const sketch *s, const char *methods)
{
    fmss_model *model = model_of(s);
    fmss_results *results = solve_model(model, (question){.methods = methods, .alphas = ENDS});
    fmss_model_free(model);
    return results;
}

/* The expected values are sums over all 2^24 joint states, as bench/network_bench.py takes them. */
TEST(a_grid_of_24_links_agrees_with_enumeration)
{
    sketch equal = {.demand = 1};
    lay_grid(&equal, 4);
    fmss_results *results = solve_sketch(&equal, NULL);
    assert_exact(results, 1, 0.97504634957707, 0.97504634957707, 1e-12);
    assert_exact(results, 0, 0.87534999061492, 0.99444079725979, 1e-12);
    fmss_results_free(results);

    sketch unequal = {.demand = 8, .unequal = true};
    lay_grid(&unequal, 4);
    results = solve_sketch(&unequal, "extension");
    assert_exact(results, 1, 0.69560618007358, 0.69560618007358, 1e-12);
    assert_exact(results, 0, 0.39930062617415, 0.84918841728127, 1e-12);
    fmss_results_free(results);
}

TEST(forty_bridges_in_a_row_multiply)
{
    sketch s = {.demand = 1};
    lay_bridges(&s, 40);
    fmss_results *results = solve_sketch(&s, "extension");
    assert_exact(results, 0, pow(bridge(0.8), 40), pow(bridge(0.95), 40), 1e-12);
    fmss_results_free(results);
}

/* Between ends that work: both middle nodes do, or one does and its two links. */
static double bridge_with_nodes(double p)
{
    return 0.99 * 0.99 * bridge(p) + 2 * 0.99 * 0.01 * p * p;
}

TEST(links_may_share_sixty_nodes_that_fail)
{
    sketch s = {.demand = 1, .nodes_fail = true};
    lay_bridges(&s, 20);
    fmss_results *results = solve_sketch(&s, "extension");
    assert_exact(results, 0, pow(0.99, 21) * pow(bridge_with_nodes(0.8), 20),
                 pow(0.99, 21) * pow(bridge_with_nodes(0.95), 20), 1e-12);
    fmss_results_free(results);
}

TEST(the_default_leaves_out_triangular_on_a_grid_of_60_links)
{
    sketch s = {.demand = 1};
    lay_grid(&s, 6);
    fmss_results *results = solve_sketch(&s, NULL);
    assert_true(has_warning(results, "triangular is left out"));
    assert_int_equal(fmss_results_row_count(results), 2);
    fmss_results_free(results);
}

#define TWO_AREAS(system)                                                                          \
    "format: 1\ncomponents:\n"                                                                     \
    "  north: {count: 4000, capacity: 1, unavailability: [0.04, 0.05, 0.06]}\n"                    \
    "  south: {count: 4000, capacity: 1, unavailability: 0.1}\n"                                   \
    "  line: {capacity: 3900, unavailability: 1e-6}\n" system "demand: 7300\n"

TEST(links_of_too_many_states_are_rounded_outward)
{
    const question asked = {.measures = "deficiency", .alphas = NUMBERS(0)};
    fmss_results *rounded =
        solve_text(TWO_AREAS("networks:\n  grid: {from: s, to: z, links: {s -> n: parallel(north), "
                             "n -> z: line, s -> z: parallel(south)}}\nsystem: grid\n"),
                   asked);
    fmss_results *exact =
        solve_text(TWO_AREAS("system: min(parallel(north), line) + parallel(south)\n"), asked);
    const fmss_row *outer = fmss_results_row(rounded, 0);
    const fmss_row *inner = fmss_results_row(exact, 0);
    assert_int_equal(outer->status, FMSS_ENCLOSED);
    assert_int_equal(inner->status, FMSS_EXACT);
    assert_true(outer->lower <= inner->lower && outer->lower > inner->lower / 2);
    assert_true(outer->upper >= inner->upper && outer->upper < inner->upper * 2);
    fmss_results_free(rounded);
    fmss_results_free(exact);
}

/* A long tube: its frontier is within the limit, and its states are not. */
TEST(too_many_states_are_refused)
{
    sketch s = {.demand = 8, .unequal = true};
    for (size_t node = 0; node < 199; node++)
        for (size_t reach = 1; reach <= 10 && node + reach < 200; reach += 9)
            join(&s, node, node + reach);
    fmss_model *model = model_of(&s);
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model, (question){.methods = "extension"}, &results, &error),
                     FMSS_BAD_INPUT);
    assert_contains(error.message, "too many distinct states");
    assert_contains(error.message, "--method hybrid");
    fmss_model_free(model);
}

TEST(a_close_mesh_is_refused_and_can_be_sampled)
{
    sketch s = {.demand = 1};
    lay_grid(&s, 14);
    fmss_model *model = model_of(&s);
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model, (question){0}, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, ":5:3: ");
    assert_contains(error.message, "too closely meshed");
    assert_contains(error.message, "--method hybrid");

    /* Grids of 5 nodes a side and more all have 0.9756, as it is the corners that fail. */
    results =
        solve_model(model, (question){.methods = "hybrid", .alphas = NUMBERS(1), .samples = 2000});
    assert_bounds(find_availability(results, "hybrid", FMSS_STEADY, 1), 0.9756, 0.9756, 0.014);
    fmss_results_free(results);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bridge_gives_its_reference_values),
        cmocka_unit_test(a_value_that_moves_two_links_opposite_ways_is_one_value),
        cmocka_unit_test(a_grid_of_24_links_agrees_with_enumeration),
        cmocka_unit_test(forty_bridges_in_a_row_multiply),
        cmocka_unit_test(links_may_share_sixty_nodes_that_fail),
        cmocka_unit_test(the_default_leaves_out_triangular_on_a_grid_of_60_links),
        cmocka_unit_test(links_of_too_many_states_are_rounded_outward),
        cmocka_unit_test(too_many_states_are_refused),
        cmocka_unit_test(a_close_mesh_is_refused_and_can_be_sampled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
