/* Seeded random plants with every kind of tie, against a chain that tells each unit apart. */
#include "tests/support/seeds.h"
#include "tests/support/solve.h"
#include "tests/ties/told_apart.h"

#include <inttypes.h>
#include <string.h>

static const site_point PEAK = {X_PEAK, X_PEAK};

typedef struct site_trial {
    uint64_t seed;
    site plant;
    double time;
    char text[4096];
} site_trial;

/* Two seeds in five are maintained. Their times fall on tasks, and between them. They take longer,
 * and so have fewer units. */
static site_trial trial_of(uint64_t seed, bool steady, size_t fewer)
{
    const bool maintained = seed % 5 >= 3;
    const double time = maintained ? 2 + 0.25 * (double)(seed % 13) : 1.5;
    site_trial trial = {seed,
                        draw_site(seed, MOST_SITE_UNITS - (maintained ? fewer : 0), maintained),
                        steady ? FMSS_STEADY : time, ""};
    write_site(&trial.plant, trial.text, sizeof trial.text);
    return trial;
}

static double answer_for(const fmss_row *row, site_answers all)
{
    const struct {
        const char *quantity;
        double value;
    } answers[] = {
        {"unavailability", all.unavailability}, {"performance", all.performance},
        {"frequency", all.frequency},           {"state_probability", all.first_is_sound},
        {"reliability", all.reliability},       {"mttf", all.mttf}};
    const char *name = row->quantity + (strncmp(row->quantity, "mean_", 5) == 0 ? 5 : 0);
    for (size_t i = 0; i < COUNT_OF(answers); i++)
        if (strcmp(name, answers[i].quantity) == 0)
            return answers[i].value;
    return NAN;
}

static void assert_between(const site_trial *trial, const fmss_row *row, double value, double low,
                           double high)
{
    const double slack = 1e-7 * fabs(value) + 1e-11;
    if (isinf(value) ? value == high : value >= low - slack && value <= high + slack)
        return;
    (void)fprintf(stderr, "FMSS_TEST_SEED=%" PRIu64 "\n%s", trial->seed, trial->text);
    print_row(row);
    fail_msg("brute force gives %.12g", value);
}

static bool is_tried(const fmss_row *row)
{
    return strcmp(row->subject, "system") == 0 || strcmp(row->subject, "c0/up") == 0;
}

static const char *measures_of(const site_trial *trial)
{
    return isfinite(trial->time)     ? "unavailability,performance,frequency,reliability"
           : trial->plant.maintained ? "mean_unavailability,mean_performance,mttf"
                                     : "unavailability,performance,frequency,mttf";
}

TEST(values_are_those_of_brute_force)
{
    const seed_range seeds = seeds_for(80);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const site_trial trial = trial_of(seed, seed % 2 == 0, 1);
        const double time = trial.time;
        const site_answers expected = solve_site(&trial.plant, PEAK, time);
        const char *const measures[] = {measures_of(&trial), "state_probability"};
        for (size_t m = 0; m < (trial.plant.maintained && !isfinite(time) ? 1 : 2); m++) {
            fmss_results *results =
                solve_text(trial.text, (question){measures[m], "extension", NUMBERS(time),
                                                  .alphas = NUMBERS(1)});
            assert_true(fmss_results_row_count(results) >= 3);
            for (size_t i = 0; i < fmss_results_row_count(results); i++) {
                const fmss_row *row = fmss_results_row(results, i);
                if (is_tried(row))
                    assert_between(&trial, row, answer_for(row, expected), row->upper, row->lower);
            }
            fmss_results_free(results);
        }
    }
}

static bool is_witness(const fmss_row *row, site_point at, bool upper)
{
    const fmss_witness *x = find_witness(row, "x");
    const fmss_witness *y = find_witness(row, "y");
    return (x == NULL || (upper ? x->at_upper : x->at_lower) == at.x) &&
           (y == NULL || (upper ? y->at_upper : y->at_lower) == at.y);
}

/* No point lies outside the safe ends, and the witnesses attain the bounds. */
TEST(bounds_hold_brute_force)
{
    const seed_range seeds = seeds_for(15);
    size_t rows = 0;
    size_t exact = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const site_trial trial = trial_of(seed, seed % 2 == 1, 2);
        const double time = trial.time;
        const site_point points[] = {
            {X_LOW, X_LOW}, {X_LOW, X_HIGH}, {0.8, 1.2}, {X_HIGH, X_LOW}, {X_HIGH, X_HIGH}};
        fmss_results *results =
            solve_text(trial.text, (question){measures_of(&trial), "extension", NUMBERS(time),
                                              NUMBERS(0), .explain = true});
        for (size_t p = 0; p < COUNT_OF(points); p++) {
            const site_answers expected = solve_site(&trial.plant, points[p], time);
            for (size_t i = 0; i < fmss_results_row_count(results); i++, rows++) {
                const fmss_row *row = fmss_results_row(results, i);
                const double value = answer_for(row, expected);
                const double slack =
                    row->status == FMSS_EXACT && isfinite(value) ? 1e-6 * value : 0;
                assert_between(&trial, row, value, row->safe_lower - slack,
                               row->safe_upper + slack);
                if (is_witness(row, points[p], false))
                    assert_between(&trial, row, value, row->lower, row->lower);
                if (is_witness(row, points[p], true))
                    assert_between(&trial, row, value, row->upper, row->upper);
                exact += row->status == FMSS_EXACT;
            }
        }
        fmss_results_free(results);
    }
    print_message("%zu of %zu rows are exact\n", exact / 5, rows / 5);
    assert_true(rows > 0 && 10 * exact >= 9 * rows);
}

/* Nothing leads a kind's units to one mode; or to any, for the mode 0. */
static site without_mode(site plant, size_t kind, size_t mode)
{
    site_kind *k = &plant.kinds[kind];
    for (size_t to = 1; to < k->state_count; to++) {
        if (mode != 0 && to != mode)
            continue;
        k->struck = k->struck && to != (k->performance[1] == 0 ? 1 : 2);
        k->starts_by_chance = k->starts_by_chance && to != 1;
        plant.start_failure = kind == plant.standby && to == 1 ? 0 : plant.start_failure;
        for (size_t from = 0; from < k->state_count; from++) {
            k->rates[from][to] = 0;
            for (site_task *task = k->tasks; task < k->tasks + k->task_count; task++)
                task->shares[from] = task->targets[from] == to ? 0 : task->shares[from];
        }
    }
    return plant;
}

static void hold_improvement(const site_trial *trial, const char *measure, const fmss_row *row)
{
    const site_point points[] = {PEAK, {X_LOW, X_HIGH}, {X_HIGH, X_LOW}};
    const fmss_row named = {.quantity = measure};
    const char *mode = strchr(row->subject, '/');
    const site perfect = without_mode(trial->plant, (size_t)(row->subject[1] - '0'),
                                      mode == NULL ? 0 : (size_t)(mode[2] - '0'));
    for (size_t p = 0; p < (row->alpha == 1 ? 1 : COUNT_OF(points)); p++) {
        const double usual = answer_for(&named, solve_site(&trial->plant, points[p], trial->time));
        const double value =
            answer_for(&named, solve_site(&perfect, points[p], trial->time)) - usual;
        const double slack = 2e-6 * usual;
        assert_between(trial, row, value, row->safe_lower - slack, row->safe_upper + slack);
    }
}

TEST(improvements_hold_brute_force)
{
    const seed_range seeds = seeds_for(30);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const site_trial trial = trial_of(seed, seed % 2 == 0, 2);
        const bool is_mean = trial.plant.maintained && !isfinite(trial.time);
        const char *const measures[] = {is_mean ? "mean_unavailability" : "unavailability",
                                        is_mean ? "mean_performance" : "frequency",
                                        isfinite(trial.time) ? "reliability" : "mean_performance"};
        const char *measure = measures[seed % 3];
        fmss_model *model = parse_model(trial.text);
        fmss_results *results =
            importance_of(model, (question){measure, .times = NUMBERS(trial.time),
                                            .alphas = NUMBERS(seed % 5 == 2 ? 0 : 1),
                                            .quantities = "improvement"});
        assert_true(fmss_results_row_count(results) >= trial.plant.kind_count);
        for (size_t i = 0; i < fmss_results_row_count(results); i++)
            hold_improvement(&trial, measure, fmss_results_row(results, i));
        fmss_results_free(results);
        fmss_model_free(model);
    }
}

TEST(simulation_agrees_with_brute_force)
{
    const seed_range seeds = seeds_for(16);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const site_trial trial = trial_of(seed, seed % 4 == 0, 1);
        const double time = trial.time;
        const site_answers expected = solve_site(&trial.plant, PEAK, time);
        fmss_results *results =
            solve_text(trial.text, (question){measures_of(&trial), "simulation", NUMBERS(time),
                                              NUMBERS(1), .samples = isfinite(time) ? 4000 : 200});
        assert_true(fmss_results_row_count(results) >= 3);
        for (size_t i = 0; i < fmss_results_row_count(results); i++) {
            const fmss_row *row = fmss_results_row(results, i);
            assert_between(&trial, row, answer_for(row, expected), row->lower - 5 * row->error,
                           row->lower + 5 * row->error);
        }
        fmss_results_free(results);
    }
}

TEST(simulated_bounds_are_those_of_the_chain)
{
    const seed_range seeds = seeds_for(4);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const site_trial trial = trial_of(seed, seed % 4 == 0, 2);
        const double time = trial.time;
        fmss_results *results = solve_text(
            trial.text, (question){measures_of(&trial), "extension,simulation", NUMBERS(time),
                                   NUMBERS(0), .samples = isfinite(time) ? 2000 : 100});
        assert_true(fmss_results_row_count(results) >= 6);
        for (size_t i = 0; i < fmss_results_row_count(results); i += 2) {
            const fmss_row *exact = fmss_results_row(results, i);
            const fmss_row *row = fmss_results_row(results, i + 1);
            const double slack = 6 * row->error;
            assert_between(&trial, row, exact->lower, row->lower - slack, row->lower + slack);
            assert_between(&trial, row, exact->upper, row->upper - slack, row->upper + slack);
        }
        fmss_results_free(results);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_are_those_of_brute_force),
                                       cmocka_unit_test(bounds_hold_brute_force),
                                       cmocka_unit_test(improvements_hold_brute_force),
                                       cmocka_unit_test(simulation_agrees_with_brute_force),
                                       cmocka_unit_test(simulated_bounds_are_those_of_the_chain)};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
