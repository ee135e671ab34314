/* Importance on random models, against the brute force and against plain solves of changed ones. */
#include "tests/property/points.h"
#include "tests/property/trial.h"

static const char *const MEASURES[] = {"availability", "unavailability", "performance",
                                       "deficiency"};

static size_t measure_of(const trial *tried)
{
    return tried->seed % COUNT_OF(MEASURES);
}

static fmss_results *importance_of_trial(const trial *tried, number_list alphas)
{
    fmss_model *model = parse_model(tried->text);
    fmss_results *results = importance_of(model, (question){.measures = MEASURES[measure_of(tried)],
                                                            .times = {2, tried->times},
                                                            .alphas = alphas,
                                                            .threads = 1});
    fmss_model_free(model);
    return results;
}

static double value_in(const trial *tried, size_t joint, const toy_point *point)
{
    const toy_model *model = &tried->model;
    const double system = node_value(model, model->system, joint, point, point);
    const double demand = node_value(model, model->demand, joint, point, point);
    const double values[] = {meets_demand(system, demand), !meets_demand(system, demand), system,
                             fmax(demand - system, 0)};
    return values[measure_of(tried)];
}

/* The measure with the first unit of a component held in a state; with none held, for SIZE_MAX. */
static double held_value(const trial *tried, const toy_point *point, double time, size_t held,
                         size_t state)
{
    const toy_model *model = &tried->model;
    const outcome found = outcome_at(model, point, time);
    double sum = 0;
    for (size_t joint = 0; joint < joint_state_count(model); joint++) {
        double probability = 1;
        for (size_t c = 0; c < model->component_count; c++) {
            double total = 0;
            for (size_t s = 0; s < model->components[c].state_count; s++)
                total += found.state_probability[c][s];
            for (size_t copy = 0; copy < model->components[c].copies; copy++) {
                const size_t own = state_of_copy(model, joint, c, copy);
                probability *=
                    c == held && copy == 0 ? own == state : found.state_probability[c][own] / total;
            }
        }
        sum += probability * value_in(tried, joint, point);
    }
    return sum;
}

static toy_point peaks_of(const toy_model *model)
{
    toy_point point = {{0}};
    for (size_t u = 0; u < model->unknown_count; u++)
        point.values[u] = (model->unknowns[u].points[1] + model->unknowns[u].points[2]) / 2;
    return point;
}

/* False if two states tie for that place. */
static bool find_state(const toy_model *model, const toy_component *part, double sign, size_t *best)
{
    const toy_point peaks = peaks_of(model);
    bool alone = true;
    *best = 0;
    for (size_t s = 1; s < part->state_count; s++) {
        const double lead = sign * (value_at(part->performance[s], &peaks) -
                                    value_at(part->performance[*best], &peaks));
        alone = lead > 1e-9 || (alone && lead < -1e-9);
        *best = lead > 0 ? s : *best;
    }
    return alone;
}

static void hold_birnbaum(const trial *tried, size_t c, const fmss_row *row)
{
    const toy_model *model = &tried->model;
    uint64_t seed = tried->seed;
    size_t best = 0;
    size_t worst = 0;
    if (!find_state(model, &model->components[c], 1, &best) ||
        !find_state(model, &model->components[c], -1, &worst))
        return;
    for (size_t i = 0; i < 12; i++) {
        const toy_point point = random_point(model, row->alpha, 0.8, &seed);
        const double value = held_value(tried, &point, row->time, c, best) -
                             held_value(tried, &point, row->time, c, worst);
        if (model->unknown_count == 0)
            assert_bounds(row, value, value, 1e-9);
        assert_near(fmin(fmax(value, row->lower), row->upper), value, 1e-7);
    }
}

static void birnbaum_holds_every_point(const trial *tried)
{
    fmss_results *results = importance_of_trial(tried, NUMBERS(0.3));
    for (size_t i = 0; i < 2 * tried->model.component_count; i++)
        hold_birnbaum(tried, i / 2,
                      find_row(results, "birnbaum", tried->model.components[i / 2].name,
                               "extension", tried->times[i % 2], 0.3));
    fmss_results_free(results);
}

TEST(no_point_lies_outside_the_birnbaum_bounds)
{
    try_models(ANY_MODEL, 24, birnbaum_holds_every_point);
    try_models(CRISP_MODEL, 24, birnbaum_holds_every_point);
}

static bool peaks_sum_to_one(const toy_model *model)
{
    const toy_point peaks = peaks_of(model);
    const outcome found = outcome_at(model, &peaks, 0);
    for (size_t c = 0; c < model->component_count; c++) {
        double total = 0;
        for (size_t s = 0; s < model->components[c].state_count; s++)
            total += found.state_probability[c][s];
        if (fabs(total - 1) > 1e-12)
            return false;
    }
    return true;
}

/* The row has the slope on each side on which the measure does not jump. */
static void hold_derivative(const trial *tried, size_t u, const fmss_row *row)
{
    const double step = 1e-7;
    const toy_point peaks = peaks_of(&tried->model);
    const double centre = held_value(tried, &peaks, row->time, SIZE_MAX, 0);
    for (int way = -1; way <= 1 && peaks.values[u] > 0; way += 2) {
        toy_point moved = peaks;
        moved.values[u] += way * step;
        const double rise = held_value(tried, &moved, row->time, SIZE_MAX, 0) - centre;
        const double slope = rise / (way * step);
        const bool inside = moved.values[u] >= tried->model.unknowns[u].points[0] &&
                            moved.values[u] <= tried->model.unknowns[u].points[3];
        if (inside && (row->status == FMSS_EXACT || measure_of(tried) >= 2))
            assert_near(fabs(slope - row->lower) < fabs(slope - row->upper) ? row->lower
                                                                            : row->upper,
                        slope, 1e-5 * (1 + fabs(slope)));
    }
}

static void derivatives_are_differences(const trial *tried)
{
    if (!peaks_sum_to_one(&tried->model))
        return;
    fmss_results *results = importance_of_trial(tried, NUMBERS(1));
    for (size_t i = 0; i < 2 * tried->model.unknown_count; i++) {
        const toy_unknown *value = &tried->model.unknowns[i / 2];
        if (value->points[0] < value->points[3])
            hold_derivative(
                tried, i / 2,
                find_row(results, "derivative", value->name, "extension", tried->times[i % 2], 1));
    }
    fmss_results_free(results);
}

TEST(derivatives_agree_with_differences_of_the_brute_force)
{
    try_models(ANY_MODEL, 24, derivatives_are_differences);
}

/* With one value fixed, unless `name` is NULL. */
static double width_with(const trial *tried, const char *name, double peak, double time)
{
    fmss_model *model = parse_model(tried->text);
    fmss_error error;
    if (name != NULL)
        assert_ok(fmss_model_set(model, name, fmss_number(peak), &error), error);
    fmss_results *results = solve_model(model, (question){.measures = MEASURES[measure_of(tried)],
                                                          .methods = "extension",
                                                          .times = NUMBERS(time),
                                                          .alphas = NUMBERS(0.3),
                                                          .threads = 1});
    const double width = fmss_results_row(results, 0)->upper - fmss_results_row(results, 0)->lower;
    fmss_results_free(results);
    fmss_model_free(model);
    return width;
}

static void reductions_are_solves(const trial *tried)
{
    if (!peaks_sum_to_one(&tried->model))
        return;
    const toy_point peaks = peaks_of(&tried->model);
    const double time = tried->times[tried->seed / 4 % 2];
    const double width = width_with(tried, NULL, 0, time);
    fmss_results *results = importance_of_trial(tried, NUMBERS(0.3));
    for (size_t u = 0; u < tried->model.unknown_count; u++) {
        const toy_unknown *value = &tried->model.unknowns[u];
        if (value->points[0] == value->points[3])
            continue;
        const fmss_row *row =
            find_row(results, "width_reduction", value->name, "extension", time, 0.3);
        assert_near(row->lower * width,
                    fmax(0, width - width_with(tried, value->name, peaks.values[u], time)), 1e-7);
    }
    fmss_results_free(results);
}

TEST(width_reductions_agree_with_solves_of_the_changed_model)
{
    try_models(ANY_MODEL, 16, reductions_are_solves);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        property_test(no_point_lies_outside_the_birnbaum_bounds),
        property_test(derivatives_agree_with_differences_of_the_brute_force),
        property_test(width_reductions_agree_with_solves_of_the_changed_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
