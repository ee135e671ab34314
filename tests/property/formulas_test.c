/* System states, their shares and the index methods against their definitions, on random simple
 * models. Enumeration cannot find the extremes of a probability: the library's are held by samples
 * and witnesses, and then put into the formulas. */
#include "tests/property/hold.h"
#include "tests/property/indices.h"

enum {
    LEVELS = 11
};

static const double tolerance = 1e-6;

typedef struct solved {
    const toy_model *model;
    system_states states;
    fmss_results *results;
} solved;

typedef double (*share_rule)(const toy_model *model, size_t joint, double alpha);

static double level(size_t step)
{
    return (double)step / (LEVELS - 1);
}

static solved solve_simple(const trial *tried, question asked)
{
    return (solved){&tried->model, find_system_states(&tried->model), solve_trial(tried, asked)};
}

static const fmss_row *state_row(const solved *run, const char *quantity, const char *method,
                                 size_t state, double time, double alpha)
{
    char subject[NAME_SIZE];
    (void)snprintf(subject, sizeof subject, "system/%zu", state + 1);
    return find_row(run->results, quantity, subject, method, time, alpha);
}

static void shares_and_performances_match(const trial *tried)
{
    const number_list alphas = NUMBERS(0, 0.25, 0.8, 1);
    const solved run = solve_simple(
        tried, (question){.measures = "state_share,state_performance", .alphas = alphas});
    for (size_t state = 0; state < run.states.count; state++) {
        const size_t joint = run.states.example[state];
        for (size_t i = 0; i < alphas.count; i++) {
            const double alpha = alphas.values[i];
            assert_bounds(
                state_row(&run, "state_performance", "extension", state, FMSS_STEADY, alpha),
                performance_end(run.model, joint, alpha, LOWER),
                performance_end(run.model, joint, alpha, UPPER), 1e-9);
            const double share = area_share(run.model, joint, alpha);
            assert_bounds(state_row(&run, "state_share", "extension", state, FMSS_STEADY, alpha),
                          share, share, tolerance);
        }
    }
    /* Shares come first, so this row shows that there is no further state. */
    const size_t share_count = run.states.count * COUNT_OF(tried->times) * alphas.count;
    assert_string_equal(fmss_results_row(run.results, share_count)->quantity, "state_performance");
    fmss_results_free(run.results);
}

TEST(system_states_have_the_performances_and_shares_of_their_definition)
{
    try_models(SIMPLE_MODEL, 60, shares_and_performances_match);
}

static void all_bounds_are_attained(const trial *tried)
{
    const solved run = solve_simple(
        tried, (question){.measures = "availability,performance,deficiency,state_probability",
                          .methods = "extension",
                          .alphas = NUMBERS(0, 0.7),
                          .explain = true});
    for (size_t i = 0; i < fmss_results_row_count(run.results); i++)
        assert_int_not_equal(fmss_results_row(run.results, i)->status, FMSS_ENCLOSED);
    hold_bounds(tried, &run.states, run.results, 1e-7);
    fmss_results_free(run.results);
}

TEST(every_bound_of_a_simple_model_is_attained_and_so_are_those_of_its_system_states)
{
    try_models(SIMPLE_MODEL, 20, all_bounds_are_attained);
}

static index_program program_of(const solved *run, share_rule share, double time, double alpha)
{
    index_program program = {.count = run->states.count};
    for (size_t state = 0; state < program.count; state++) {
        const fmss_row *row = state_row(run, "state_probability", "extension", state, time, alpha);
        program.share[state] = share(run->model, run->states.example[state], alpha);
        program.probability[state][LOWER] = row->lower;
        program.probability[state][UPPER] = row->upper;
    }
    return program;
}

static void assert_index(const solved *run, const char *method, double time, double alpha,
                         double lower, double upper)
{
    assert_bounds(find_availability(run->results, method, time, alpha), lower, upper, tolerance);
    assert_bounds(find_row(run->results, "unavailability", "system", method, time, alpha),
                  1 - upper, 1 - lower, tolerance);
}

static void hold_programs(const solved *run, double time, double alpha)
{
    const index_program by_area = program_of(run, area_share, time, alpha);
    const index_program by_length = program_of(run, length_share, time, alpha);
    assert_index(run, "normalized", time, alpha, normalized_bound(&by_area, LOWER),
                 normalized_bound(&by_area, UPPER));
    assert_index(run, "unit-sum", time, alpha, unit_sum_bound(&by_area, LOWER),
                 unit_sum_bound(&by_area, UPPER));
    assert_index(run, "cut-ratio", time, alpha, unit_sum_bound(&by_length, LOWER),
                 unit_sum_bound(&by_length, UPPER));
}

static void hold_triangle(const solved *run, double time)
{
    const fmss_row *core = find_availability(run->results, "normalized", time, 1);
    double left = INFINITY;
    double right = INFINITY;
    for (size_t step = 0; step + 1 < LEVELS; step++) {
        const fmss_row *row = find_availability(run->results, "normalized", time, level(step));
        left = fmin(left, (core->lower - row->lower) / (1 - level(step)));
        right = fmin(right, (row->upper - core->upper) / (1 - level(step)));
    }
    if (left < -tolerance || right < -tolerance)
        assert_true(has_warning(run->results, "triang"));
    for (size_t step = 0; step < LEVELS; step++)
        assert_index(run, "triangular", time, level(step),
                     core->lower - (1 - level(step)) * fmax(left, 0),
                     core->upper + (1 - level(step)) * fmax(right, 0));
}

static void indices_match(const trial *tried)
{
    const solved run =
        solve_simple(tried, (question){.measures = "availability,unavailability,state_probability",
                                       .methods = "normalized,unit-sum,cut-ratio,triangular"});
    for (size_t i = 0; i < COUNT_OF(tried->times); i++) {
        for (size_t step = 0; step < LEVELS; step++)
            hold_programs(&run, tried->times[i], level(step));
        hold_triangle(&run, tried->times[i]);
    }
    fmss_results_free(run.results);
}

TEST(the_four_indices_of_bounded_probabilities_follow_their_formulas)
{
    try_models(SIMPLE_MODEL, 20, indices_match);
}

/* Fuzzy arithmetic takes given probabilities as they are written, uncut by their unit sum. */
static double component_end(const solved *run, const toy_component *component, size_t state,
                            double time, double alpha, side end)
{
    if (component->form == BY_PROBABILITIES) {
        const toy_point corner = corner_of(run->model, alpha, end);
        return value_at(component->weight[state], &corner);
    }
    char subject[NAME_SIZE];
    (void)snprintf(subject, sizeof subject, "%s/%s", component->name,
                   component->state_names[state]);
    const fmss_row *row =
        find_row(run->results, "state_probability", subject, "extension", time, alpha);
    return end == LOWER ? row->lower : row->upper;
}

static double joint_end(const solved *run, size_t joint, double time, double alpha, side end)
{
    double product = 1;
    for (size_t i = 0; i < run->model->component_count; i++) {
        const toy_component *component = &run->model->components[i];
        for (size_t copy = 0; copy < component->copies; copy++)
            product *= component_end(run, component, state_of_copy(run->model, joint, i, copy),
                                     time, alpha, end);
    }
    return product;
}

static void hold_arithmetic(const solved *run, double time, double alpha)
{
    double met[2] = {0};
    double missed[2] = {0};
    for (size_t joint = 0; joint < joint_state_count(run->model); joint++) {
        const double share = area_share(run->model, joint, 0);
        for (side end = LOWER; end <= UPPER; end++) {
            const double probability = (1 - alpha) * joint_end(run, joint, time, 0, end) +
                                       alpha * joint_end(run, joint, time, 1, end);
            met[end] += share * probability;
            missed[end] += (1 - share) * probability;
        }
    }
    assert_bounds(find_availability(run->results, "arithmetic", time, alpha), met[LOWER],
                  met[UPPER], tolerance);
    assert_bounds(find_row(run->results, "unavailability", "system", "arithmetic", time, alpha),
                  missed[LOWER], missed[UPPER], tolerance);
}

static void arithmetic_matches(const trial *tried)
{
    const number_list alphas = NUMBERS(0, 0.4, 1);
    const solved run =
        solve_simple(tried, (question){.measures = "availability,unavailability,state_probability",
                                       .methods = "arithmetic,extension",
                                       .alphas = alphas});
    for (size_t i = 0; i < COUNT_OF(tried->times); i++)
        for (size_t j = 0; j < alphas.count; j++)
            hold_arithmetic(&run, tried->times[i], alphas.values[j]);
    fmss_results_free(run.results);
}

TEST(arithmetic_follows_its_formula)
{
    try_models(SIMPLE_MODEL, 20, arithmetic_matches);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        property_test(system_states_have_the_performances_and_shares_of_their_definition),
        property_test(
            every_bound_of_a_simple_model_is_attained_and_so_are_those_of_its_system_states),
        property_test(the_four_indices_of_bounded_probabilities_follow_their_formulas),
        property_test(arithmetic_follows_its_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
