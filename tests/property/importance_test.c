/* Importance on random models, against the brute force and against plain solves of changed ones. */
#include "tests/property/points.h"
#include "tests/property/trial.h"

#include <string.h>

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

/* With so many units of a component held in a state. */
typedef struct toy_hold {
    size_t component, units, state;
} toy_hold;

static const toy_hold NO_HOLD = {0};

static double held_value(const trial *tried, const toy_point *point, double time, toy_hold held)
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
                probability *= c == held.component && copy < held.units
                                   ? own == held.state
                                   : found.state_probability[c][own] / total;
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
        const double value = held_value(tried, &point, row->time, (toy_hold){c, 1, best}) -
                             held_value(tried, &point, row->time, (toy_hold){c, 1, worst});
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

static double loss_at(const trial *tried, const fmss_row *row, const toy_point *point,
                      toy_hold held)
{
    const double usual = held_value(tried, point, row->time, NO_HOLD);
    const double other = held_value(tried, point, row->time, held);
    return strcmp(row->quantity, "improvement") == 0      ? other - usual
           : strcmp(row->quantity, "fussell_vesely") == 0 ? 1 - other / usual
           : strcmp(row->quantity, "raw") == 0            ? other / usual
                                                          : usual / other;
}

static void assert_among(const fmss_row *row, double value, double low, double high)
{
    const double slack = isinf(value) ? 0 : 2e-6 * fabs(value) + 1e-9;
    if (value + slack >= low && value - slack <= high)
        return;
    print_row(row);
    fail_msg("the brute force gives %.12g", value);
}

static size_t loss_rows[FMSS_SAMPLED];

/* No point lies outside the safe ends, and the witnesses attain the bounds. */
static void hold_loss(const trial *tried, const fmss_row *row)
{
    const toy_model *model = &tried->model;
    uint64_t seed = tried->seed;
    toy_hold held = {.units = 1};
    while (strcmp(model->components[held.component].name, row->subject) != 0)
        held.component++;
    const toy_component *part = &model->components[held.component];
    if (!find_state(model, part, strcmp(row->quantity, "raw") == 0 ? -1 : 1, &held.state))
        return;
    held.units = strcmp(row->quantity, "improvement") == 0 ? part->copies : 1;
    loss_rows[row->status]++;
    for (size_t i = 0; i < 12; i++) {
        const toy_point point = random_point(model, row->alpha, 0.8, &seed);
        const double value = loss_at(tried, row, &point, held);
        if (!isnan(value) || row->witness_count > 0)
            assert_among(row, value, row->safe_lower, row->safe_upper);
    }
    for (side end = LOWER; row->status != FMSS_ENCLOSED && row->witness_count > 0 && end <= UPPER;
         end++) {
        const toy_point point = witness_point(model, row, end, &seed);
        const double bound = end == LOWER ? row->lower : row->upper;
        assert_among(row, loss_at(tried, row, &point, held), bound, bound);
    }
}

/* The odd measures are losses. Only a loss that can be 0 is refused. */
static void losses_hold_every_point(const trial *tried)
{
    static const char *const QUANTITIES[] = {"improvement", "fussell_vesely", "raw", "rrw"};
    fmss_model *model = parse_model(tried->text);
    for (size_t q = 0; q < (measure_of(tried) % 2 == 1 ? COUNT_OF(QUANTITIES) : 1); q++) {
        const question asked = {MEASURES[measure_of(tried)],
                                .times = {2, tried->times},
                                .alphas = NUMBERS(0.3),
                                .explain = true,
                                .threads = 1,
                                .quantities = QUANTITIES[q]};
        fmss_results *results = NULL;
        fmss_error error;
        if (try_importance(model, asked, &results, &error) != FMSS_OK) {
            assert_true(q > 0);
            assert_contains(error.message, "0 / 0");
            continue;
        }
        for (size_t i = 0; i < fmss_results_row_count(results); i++)
            hold_loss(tried, fmss_results_row(results, i));
        fmss_results_free(results);
    }
    fmss_model_free(model);
}

TEST(no_point_lies_outside_the_bounds_of_a_loss)
{
    try_models(ANY_MODEL, 24, losses_hold_every_point);
    print_message("%zu rows are exact, %zu searched and %zu enclosed\n", loss_rows[FMSS_EXACT],
                  loss_rows[FMSS_SEARCHED], loss_rows[FMSS_ENCLOSED]);
    assert_true(loss_rows[FMSS_EXACT] > 0);
    try_models(CRISP_MODEL, 16, losses_hold_every_point);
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
    const double centre = held_value(tried, &peaks, row->time, NO_HOLD);
    for (int way = -1; way <= 1 && peaks.values[u] > 0; way += 2) {
        toy_point moved = peaks;
        moved.values[u] += way * step;
        const double rise = held_value(tried, &moved, row->time, NO_HOLD) - centre;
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
        const double removed =
            fmax(0, width - width_with(tried, value->name, peaks.values[u], time));

        /* A list has less effort than a solve, so a proof that runs out ends elsewhere. */
        assert_near(removed, fmin(fmax(removed, row->safe_lower * width), row->safe_upper * width),
                    1e-7);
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
        property_test(no_point_lies_outside_the_bounds_of_a_loss),
        property_test(derivatives_agree_with_differences_of_the_brute_force),
        property_test(width_reductions_agree_with_solves_of_the_changed_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
