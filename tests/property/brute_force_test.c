/* The judge is judged first: the brute force against values computed apart from it, for the smart
 * grid of Chen, Wang and Huang (2020). */
#include "tests/property/exponential.h"
#include "tests/property/indices.h"
#include "tests/property/system_states.h"
#include "tests/support/solve.h"

static const double tolerance = 2e-6;

static toy_value triangle(toy_model *model, double low, double peak, double high)
{
    model->unknowns[model->unknown_count] = (toy_unknown){.points = {low, peak, peak, high}};
    return (toy_value){.form = OWN, .unknown = model->unknown_count++};
}

static toy_component *add_chain(toy_model *model, size_t state_count)
{
    model->nodes[model->node_count++] =
        (toy_node){.kind = COMPONENT, .component = model->component_count};
    toy_component *chain = &model->components[model->component_count++];
    *chain = (toy_component){.form = BY_RATES, .copies = 1, .state_count = state_count};
    chain->weight[state_count - 1].number = 1;
    return chain;
}

static toy_model smart_grid(void)
{
    toy_model grid = {.system = 4, .demand = 5};
    toy_component *solar = add_chain(&grid, 2);
    solar->performance[UP] = triangle(&grid, 1.5, 1.6, 1.7);
    solar->rate[UP][DOWN] = triangle(&grid, 0.04, 0.05, 0.06);
    solar->rate[DOWN][UP] = triangle(&grid, 0.4, 0.5, 0.6);
    toy_component *wind = add_chain(&grid, 2);
    wind->performance[UP] = triangle(&grid, 1.8, 2.0, 2.2);
    wind->rate[UP][DOWN] = triangle(&grid, 0.03, 0.04, 0.05);
    wind->rate[DOWN][UP] = triangle(&grid, 0.25, 0.3, 0.35);
    toy_component *diesel = add_chain(&grid, 3);
    diesel->performance[1] = triangle(&grid, 2.1, 2.4, 2.7);
    diesel->performance[2] = triangle(&grid, 3.6, 3.7, 3.8);
    diesel->rate[2][1] = triangle(&grid, 0.02, 0.03, 0.04);
    diesel->rate[1][0] = triangle(&grid, 0.01, 0.02, 0.03);
    diesel->rate[0][1] = triangle(&grid, 0.15, 0.2, 0.25);
    diesel->rate[1][2] = triangle(&grid, 0.2, 0.3, 0.4);
    grid.nodes[3] = (toy_node){.kind = PARALLEL, .argument_count = 2, .arguments = {0, 1}};
    grid.nodes[4] = (toy_node){.kind = SERIES, .argument_count = 2, .arguments = {3, 2}};
    grid.nodes[5] = (toy_node){.kind = VALUE, .value = triangle(&grid, 1.9, 2.1, 2.3)};
    grid.node_count = 6;
    return grid;
}

TEST(enumeration_gives_the_measures_at_the_peaks)
{
    const toy_model grid = smart_grid();
    const toy_point peak = corner_of(&grid, 1, LOWER);
    const outcome steady = outcome_at(&grid, &peak, FMSS_STEADY);
    assert_near(steady.availability, 0.794913, tolerance);
    assert_near(steady.unavailability, 1 - 0.794913, tolerance);
    assert_near(steady.performance, 3.103531, tolerance);
    assert_near(steady.deficiency, 0.102120, tolerance);
    assert_near(outcome_at(&grid, &peak, 1).availability, 0.928703, tolerance);
    assert_near(outcome_at(&grid, &peak, 34).availability, 0.794944, tolerance);
}

TEST(the_definitions_give_five_system_states_and_their_shares)
{
    static const double shares[] = {0, 0, 0.28125, 0.92, 1};
    const toy_model grid = smart_grid();
    const system_states states = find_system_states(&grid);
    assert_int_equal(states.count, COUNT_OF(shares));
    for (size_t i = 0; i < COUNT_OF(shares); i++)
        assert_near(area_share(&grid, states.example[i], 0), shares[i], 1e-9);
    assert_near(performance_end(&grid, states.example[4], 0.5, UPPER), 3.75, 1e-12);
}

TEST(the_programs_give_the_indices)
{
    const index_program program = {5,
                                   {0, 0, 0.28125, 0.92, 1},
                                   {{0.006826, 0.053296},
                                    {0.066435, 0.155953},
                                    {0.050403, 0.119909},
                                    {0.034181, 0.142961},
                                    {0.584385, 0.820805}}};
    assert_near(unit_sum_bound(&program, LOWER), 0.697650, tolerance);
    assert_near(unit_sum_bound(&program, UPPER), 0.886069, tolerance);
    assert_near(normalized_bound(&program, LOWER), 0.685385, tolerance);
    assert_near(normalized_bound(&program, UPPER), 0.888797, tolerance);
}

/* A witness may hold a rate that is all but zero. */
TEST(the_limit_feels_the_slowest_leak)
{
    const matrix rates = {4, {{0, 1, 1e-30, 0}, {1, 0, 0, 3e-30}}};
    const matrix limit = transition_matrix(&rates, FMSS_STEADY);
    assert_near(limit.at[0][2], 0.25, 1e-12);
    assert_near(limit.at[0][3], 0.75, 1e-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(enumeration_gives_the_measures_at_the_peaks),
        cmocka_unit_test(the_definitions_give_five_system_states_and_their_shares),
        cmocka_unit_test(the_programs_give_the_indices),
        cmocka_unit_test(the_limit_feels_the_slowest_leak),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
