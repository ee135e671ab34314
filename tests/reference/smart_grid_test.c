/* The community smart grid of Chen, Wang and Huang (2020). */
#include "tests/reference/route.h"

#define SMART_GRID EXAMPLES "smart-grid.yaml"

static const double tolerance = REFERENCE_TOLERANCE;

typedef struct bounds {
    double lower, upper;
} bounds;

#define assert_reference(row, expected)                                                            \
    assert_bounds(row, (expected).lower, (expected).upper, tolerance)

/* Rounded to four decimals, the first two are the paper's Table 3. */
TEST(steady_availability_at_every_level)
{
    static const struct {
        const char *method;
        bounds at_level[11];
    } columns[] = {
        {"triangular",
         {{0.696851, 0.888797},
          {0.706657, 0.879409},
          {0.716463, 0.870020},
          {0.726270, 0.860632},
          {0.736076, 0.851243},
          {0.745882, 0.841855},
          {0.755688, 0.832466},
          {0.765494, 0.823078},
          {0.775300, 0.813689},
          {0.785106, 0.804301},
          {0.794913, 0.794913}}},
        {"unit-sum",
         {{0.697650, 0.886069},
          {0.711587, 0.880026},
          {0.724417, 0.873520},
          {0.735858, 0.866243},
          {0.745253, 0.857548},
          {0.752641, 0.847225},
          {0.758922, 0.835727},
          {0.764935, 0.823483},
          {0.774547, 0.813670},
          {0.784945, 0.804478},
          {0.794913, 0.794913}}},
        {"normalized",
         {{0.685385, 0.888797},
          {0.699755, 0.884592},
          {0.713140, 0.879400},
          {0.725390, 0.872789},
          {0.736076, 0.863896},
          {0.745075, 0.852794},
          {0.752915, 0.840431},
          {0.760463, 0.827207},
          {0.771637, 0.816246},
          {0.783534, 0.805806},
          {0.794913, 0.794913}}},
        {"extension",
         {{0.584385, 0.919302},
          {0.600833, 0.915453},
          {0.616588, 0.911484},
          {0.631698, 0.907388},
          {0.743138, 0.903157},
          {0.752577, 0.898783},
          {0.761662, 0.894256},
          {0.770418, 0.889567},
          {0.778865, 0.809940},
          {0.787024, 0.802546},
          {0.794913, 0.794913}}},
        {"arithmetic",
         {{0.628336, 0.990042},
          {0.646651, 0.972187},
          {0.664966, 0.954331},
          {0.683282, 0.936476},
          {0.701597, 0.918621},
          {0.719912, 0.900765},
          {0.738227, 0.882910},
          {0.756543, 0.865054},
          {0.774858, 0.847199},
          {0.793173, 0.829344},
          {0.811488, 0.811488}}},
    };
    fmss_results *results =
        solve_file(SMART_GRID, routed(state, (question){.measures = "availability,unavailability",
                                                        .methods = ALL_METHODS}));
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        for (int step = 0; step <= 10; step++)
            assert_reference(
                find_availability(results, columns[i].method, FMSS_STEADY, step / 10.0),
                columns[i].at_level[step]);

    /* All but arithmetic, whose probabilities do not sum to one. */
    for (size_t i = 0; i + 1 < COUNT_OF(columns); i++)
        for (int step = 0; step <= 10; step++)
            assert_bounds(find_row(results, "unavailability", "system", columns[i].method,
                                   FMSS_STEADY, step / 10.0),
                          1 - columns[i].at_level[step].upper, 1 - columns[i].at_level[step].lower,
                          tolerance);
    fmss_results_free(results);
}

TEST(cut_ratio_is_not_nested)
{
    fmss_results *results = solve_file(
        SMART_GRID,
        routed(state, (question){.methods = "cut-ratio", .alphas = NUMBERS(0, 0.68, 0.74, 0.75)}));
    assert_bounds(find_availability(results, "cut-ratio", FMSS_STEADY, 0), 0.698517, 0.884131,
                  tolerance);
    /* The lower bound falls as the level rises. */
    assert_near(find_availability(results, "cut-ratio", FMSS_STEADY, 0.68)->lower, 0.771393,
                tolerance);
    assert_near(find_availability(results, "cut-ratio", FMSS_STEADY, 0.74)->lower, 0.769791,
                tolerance);
    assert_near(find_availability(results, "cut-ratio", FMSS_STEADY, 0.75)->lower, 0.769175,
                tolerance);
    fmss_results_free(results);
}

TEST(triangular_is_nested)
{
    double alphas[101];
    for (size_t i = 0; i < COUNT_OF(alphas); i++)
        alphas[i] = (double)i / 100;
    fmss_results *results = solve_file(
        SMART_GRID, (question){.methods = "triangular", .alphas = {COUNT_OF(alphas), alphas}});
    for (size_t i = 1; i < COUNT_OF(alphas); i++) {
        const fmss_row *outer =
            find_availability(results, "triangular", FMSS_STEADY, alphas[i - 1]);
        const fmss_row *inner = find_availability(results, "triangular", FMSS_STEADY, alphas[i]);
        assert_true(outer->lower < inner->lower && inner->upper < outer->upper);
    }
    fmss_results_free(results);
}

TEST(availability_over_time)
{
    static const struct {
        double time;
        bounds triangular, extension;
        double peak;
    } rows[] = {
        {0, {1, 1}, {1, 1}, 1},
        {1, {0.920330, 0.948925}, {0.878367, 0.974964}, 0.928703},
        {10, {0.718733, 0.888739}, {0.615460, 0.921391}, 0.800943},
        {34, {0.697270, 0.888731}, {0.585367, 0.919303}, 0.794944},
    };
    fmss_results *results = solve_file(
        SMART_GRID,
        routed(state, (question){.times = NUMBERS(0, 1, 10, 34), .alphas = NUMBERS(0, 1)}));
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const double time = rows[i].time;
        const bounds peak = {rows[i].peak, rows[i].peak};
        assert_reference(find_availability(results, "triangular", time, 0), rows[i].triangular);
        assert_reference(find_availability(results, "extension", time, 0), rows[i].extension);
        assert_reference(find_availability(results, "triangular", time, 1), peak);
        assert_reference(find_availability(results, "extension", time, 1), peak);
    }
    fmss_results_free(results);
}

TEST(system_states_have_their_shares_and_probabilities)
{
    static const struct {
        const char *subject;
        double share;
        bounds steady, at_ten;
    } rows[] = {
        {"system/1", 0, {0.006826, 0.053296}, {0.006355, 0.037672}},
        {"system/2", 0, {0.066435, 0.155953}, {0.066034, 0.148258}},
        {"system/3", 0.28125, {0.050403, 0.119909}, {0.051591, 0.118973}},
        {"system/4", 0.92, {0.034181, 0.142961}, {0.033240, 0.129214}},
        {"system/5", 1, {0.584385, 0.820805}, {0.615460, 0.823615}},
    };
    fmss_results *results =
        solve_file(SMART_GRID, routed(state, (question){.measures = "state_share,state_probability",
                                                        .times = NUMBERS(10, FMSS_STEADY),
                                                        .alphas = NUMBERS(0)}));
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const char *subject = rows[i].subject;
        assert_bounds(find_row(results, "state_share", subject, "extension", FMSS_STEADY, 0),
                      rows[i].share, rows[i].share, 1e-9);
        assert_reference(
            find_row(results, "state_probability", subject, "extension", FMSS_STEADY, 0),
            rows[i].steady);
        assert_reference(find_row(results, "state_probability", subject, "extension", 10, 0),
                         rows[i].at_ten);
    }
    fmss_results_free(results);
}

/* The paper takes the minimum of two triangles vertex by vertex, which gives 3.70 for 3.75. */
TEST(the_best_state_keeps_its_kink)
{
    fmss_results *results = solve_file(
        SMART_GRID,
        routed(state, (question){.measures = "state_performance", .alphas = NUMBERS(0.5)}));
    assert_bounds(find_row(results, "state_performance", "system/5", "extension", FMSS_STEADY, 0.5),
                  3.45, 3.75, 1e-9);
    fmss_results_free(results);
}

TEST(expected_performance_and_deficiency_at_the_peaks)
{
    fmss_results *results = solve_file(
        SMART_GRID,
        routed(state, (question){.measures = "performance,deficiency", .alphas = NUMBERS(1)}));
    assert_bounds(find_row(results, "performance", "system", "extension", FMSS_STEADY, 1), 3.103531,
                  3.103531, tolerance);
    assert_bounds(find_row(results, "deficiency", "system", "extension", FMSS_STEADY, 1), 0.102120,
                  0.102120, tolerance);
    fmss_results_free(results);
}

/* One of the paper's variations on the rates, and what it gives. */
typedef struct variation {
    bool diesel_only;
    double failure_scale, repair_scale, repair_width;
    bounds triangular;
    double peak;
    bounds extension;
} variation;

static fmss_model *varied_grid(const variation *change)
{
    static const struct {
        const char *name;
        bool is_diesel, is_repair;
        double peak, spread;
    } rates[] = {
        {"solar.up->down", false, false, 0.05, 0.01},
        {"solar.down->up", false, true, 0.5, 0.1},
        {"wind.up->down", false, false, 0.04, 0.01},
        {"wind.down->up", false, true, 0.3, 0.05},
        {"diesel.full->derated", true, false, 0.03, 0.01},
        {"diesel.derated->down", true, false, 0.02, 0.01},
        {"diesel.down->derated", true, true, 0.2, 0.05},
        {"diesel.derated->full", true, true, 0.3, 0.1},
    };
    fmss_model *grid = load_model(SMART_GRID);
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        if (change->diesel_only && !rates[i].is_diesel)
            continue;
        const double scale = rates[i].is_repair ? change->repair_scale : change->failure_scale;
        const double peak = scale * rates[i].peak;
        const double spread =
            scale * rates[i].spread * (rates[i].is_repair ? change->repair_width : 1);
        const fmss_value rate = fmss_triangle(peak - spread, peak, peak + spread);
        fmss_error error;
        assert_ok(fmss_model_set(grid, rates[i].name, rate, &error), error);
    }
    return grid;
}

TEST(changed_rates_give_the_papers_variations)
{
    static const variation variations[] = {
        {false, 1.1, 0.9, 1, {0.635853, 0.871114}, 0.756158, {0.520684, 0.902631}},
        {false, 0.9, 1.1, 1, {0.749340, 0.904690}, 0.828323, {0.643000, 0.933266}},
        {false, 1, 1, 1.2, {0.682461, 0.893264}, 0.794913, {0.562853, 0.921466}},
        {false, 1, 1, 0.8, {0.710415, 0.884144}, 0.794913, {0.603557, 0.917008}},
        {true, 1.1, 0.9, 1, {0.682175, 0.888977}, 0.791602, {0.555620, 0.918467}},
        {true, 0.9, 1.1, 1, {0.707879, 0.888616}, 0.797206, {0.608728, 0.919869}},
    };
    for (size_t i = 0; i < COUNT_OF(variations); i++) {
        const variation *change = &variations[i];
        fmss_model *grid = varied_grid(change);
        fmss_results *results =
            solve_model(grid, routed(state, (question){.alphas = NUMBERS(0, 1)}));
        assert_reference(find_availability(results, "triangular", FMSS_STEADY, 0),
                         change->triangular);
        assert_reference(find_availability(results, "extension", FMSS_STEADY, 0),
                         change->extension);
        assert_bounds(find_availability(results, "triangular", FMSS_STEADY, 1), change->peak,
                      change->peak, tolerance);
        fmss_results_free(results);
        fmss_model_free(grid);
    }
}

/* The default solves the inner programs by sorting the shares, and the papers by NLopt. */
TEST(sorted_programs_agree_with_nlopt)
{
    question asked = {.measures = "availability,unavailability",
                      .methods = "normalized,unit-sum,cut-ratio,triangular",
                      .times = NUMBERS(0.5, 7, FMSS_STEADY),
                      .alphas = NUMBERS(0, 0.33, 0.72, 0.95, 1)};
    fmss_results *sorted = solve_file(SMART_GRID, asked);
    asked.nlopt = true;
    fmss_results *searched = solve_file(SMART_GRID, asked);
    assert_int_equal(fmss_results_row_count(sorted), 2 * 4 * 3 * 5);
    for (size_t i = 0; i < fmss_results_row_count(sorted); i++) {
        const fmss_row *row = fmss_results_row(sorted, i);
        assert_bounds(fmss_results_row(searched, i), row->lower, row->upper, 1e-7);
    }
    fmss_results_free(sorted);
    fmss_results_free(searched);
}

/* Birth-death chains under a monotone structure need no search, unless one is asked for. */
TEST(extension_is_proved_by_default_and_searched_by_nlopt)
{
    const question asked =
        routed(state, (question){.times = NUMBERS(10, FMSS_STEADY), .alphas = NUMBERS(0, 1)});
    fmss_results *results = solve_file(SMART_GRID, asked);
    for (size_t i = 0; i < asked.times.count; i++) {
        const double time = asked.times.values[i];
        assert_int_equal(find_availability(results, "extension", time, 0)->status,
                         asked.nlopt ? FMSS_SEARCHED : FMSS_EXACT);
        assert_int_equal(find_availability(results, "extension", time, 1)->status, FMSS_EXACT);
    }
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        by_both_routes(steady_availability_at_every_level),
        by_both_routes(cut_ratio_is_not_nested),
        cmocka_unit_test(triangular_is_nested),
        by_both_routes(availability_over_time),
        by_both_routes(system_states_have_their_shares_and_probabilities),
        by_both_routes(the_best_state_keeps_its_kink),
        by_both_routes(expected_performance_and_deficiency_at_the_peaks),
        by_both_routes(changed_rates_give_the_papers_variations),
        cmocka_unit_test(sorted_programs_agree_with_nlopt),
        by_both_routes(extension_is_proved_by_default_and_searched_by_nlopt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
