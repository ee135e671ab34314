/* The system that a model keeps through changes, against a fresh compile of a copy. */
#include <string.h>

#include "model/compile.h"
#include "model/copy.h"
#include "model/kept.h"
#include "model/model.h"
#include "tests/model/fixture.h"
#include "tests/support/solve.h"

static const char PLANT[] =
    "format: 1\n"
    "parameters: {life: 40, slow: 2 * life, lambda: [0.1, 0.2, 0.3], share: 0.2, size: 3, gap: 2}\n"
    "definitions: {wear: lambda * t / life}\n"
    "components:\n"
    "  pump: {count: 2, capacity: size, mttf: slow, mttr: [1, 2, 4]}\n"
    "  fan: {capacity: [1, 2, 3], failure_rate: 0.1, repair_rate: [1, 2, 3]}\n"
    "  valve: {capacity: 2, unavailability: 0.05}\n"
    "  vague: {capacity: 1, unavailability: [0.1, 0.2, 0.3]}\n"
    "  mixed: {capacity: 1, mttf: [0.5 * life, life, 2 * life], mttr: 1 / (gap - share)}\n"
    "  old: {capacity: 1, failure_rate: wear, repair_rate: 1}\n"
    "  grid: {states: {off: 0, on: 2}, probabilities: {off: share, on: 1 - share}}\n"
    "  sun: {states: {off: 0, on: 1}, probabilities: {off: 0.5, on: 0.5}}\n"
    "  wind: {states: {off: 0, on: 1}, probabilities: {off: [0.3, 0.5, 0.6], on: [0.4, 0.5, 1]}}\n"
    "  idle: {states: {a: 0, b: 1}, rates: {a->b: 1, b->a: lambda}}\n"
    "system: series(parallel(pump, fan, mixed, old), parallel(valve, vague, grid, sun, wind))\n"
    "demand: 4\n";

static const struct {
    const char *name;
    double usual;
    bool fuzzy;
} VALUES[] = {{"life", 40, false},
              {"lambda", 0.2, true},
              {"share", 0.2, false},
              {"gap", 2, false},
              {"size", 3, false},
              {"pump.mttr", 2, true},
              {"pump.repair_rate", 0.5, true},
              {"fan.failure_rate", 0.1, false},
              {"fan.repair_rate", 2, true},
              {"fan.capacity", 2, true},
              {"valve.unavailability", 0.05, false},
              {"vague.unavailability", 0.2, true},
              {"old.repair_rate", 1, false},
              {"sun.probabilities.on", 0.5, false},
              {"wind.probabilities.off", 0.5, true},
              {"idle.repair", 1, false}};

/* Mostly of the value's own sort, and now and then of the other, 0, or out of its range. */
static fmss_value draw_value(uint64_t *seed, size_t which)
{
    static const double ODD_FACTORS[] = {0, -1, 30, 1, 1.001};
    const double factor = random_below(seed, 6) == 0 ? ODD_FACTORS[random_below(seed, 5)]
                                                     : random_between(seed, 0.9, 1.1);
    const double peak = VALUES[which].usual * factor;
    const double reach = random_between(seed, 0.1, 0.3) * fabs(peak);
    return VALUES[which].fuzzy == (random_below(seed, 10) > 0)
               ? fmss_triangle(peak - reach, peak, peak + reach)
               : fmss_number(peak);
}

static void assert_same_results(const fmss_results *found, const fmss_results *fresh)
{
    assert_int_equal(fmss_results_warning_count(found), fmss_results_warning_count(fresh));
    for (size_t i = 0; i < fmss_results_warning_count(fresh); i++)
        assert_string_equal(fmss_results_warning(found, i), fmss_results_warning(fresh, i));
    assert_int_equal(fmss_results_row_count(found), fmss_results_row_count(fresh));
    for (size_t i = 0; i < fmss_results_row_count(fresh); i++) {
        const fmss_row *a = fmss_results_row(found, i);
        const fmss_row *b = fmss_results_row(fresh, i);
        assert_bounds(a, b->lower, b->upper, 0);
        assert_int_equal(a->status, b->status);
        assert_int_equal(a->witness_count, b->witness_count);
        for (size_t w = 0; w < b->witness_count; w++)
            assert_string_equal(a->witnesses[w].name, b->witnesses[w].name);
    }
}

static void assert_same_unknowns(const fmss_model *model, const fmss_model *copy)
{
    const compiled_system *a = NULL;
    const compiled_system *b = NULL;
    fmss_error error;
    assert_ok(model_system(model, NULL, NULL, &a, &error), error);
    assert_ok(model_system(copy, NULL, NULL, &b, &error), error);
    assert_int_equal(a->unknowns.count, b->unknowns.count);
    assert_memory_equal(a->numbers, b->numbers, a->unknowns.count * sizeof *a->numbers);
    for (size_t u = 0; u < a->unknowns.count; u++) {
        const unknown *x = &a->unknowns.items[u];
        const unknown *y = &b->unknowns.items[u];
        assert_string_equal(x->name, y->name);
        assert_true(x->users == y->users && x->in_performance == y->in_performance &&
                    x->in_unit_sum == y->in_unit_sum);
    }
}

static bool solves_as_a_copy_does(const fmss_model *model)
{
    const question asked = {.methods = "extension",
                            .times = NUMBERS(2),
                            .alphas = NUMBERS(0.5),
                            .explain = true,
                            .threads = 1};
    fmss_model *copy = NULL;
    fmss_results *results[2] = {NULL, NULL};
    fmss_error errors[2];
    assert_ok(model_copy(model, &copy, &errors[0]), errors[0]);
    const fmss_status status = try_solve(model, asked, &results[0], &errors[0]);
    assert_int_equal(status, try_solve(copy, asked, &results[1], &errors[1]));
    if (status == FMSS_OK) {
        assert_same_results(results[0], results[1]);
        assert_same_unknowns(model, copy);
    } else {
        assert_string_equal(errors[0].message, errors[1].message);
    }
    fmss_results_free(results[0]);
    fmss_results_free(results[1]);
    fmss_model_free(copy);
    return status == FMSS_OK;
}

static void set(fmss_model *model, const char *name, fmss_value value)
{
    fmss_error error;
    assert_ok(fmss_model_set(model, name, value, &error), error);
}

static void set_usual(fmss_model *model, size_t which)
{
    const double peak = VALUES[which].usual;
    set(model, VALUES[which].name,
        VALUES[which].fuzzy ? fmss_triangle(0.5 * peak, peak, 1.2 * peak) : fmss_number(peak));
}

/* A count that nothing reads after a compile tells the system apart from any later one. */
static void mark_system(const fmss_model *model)
{
    keeper_peek(model->kept)->system->pool.opened_count = SIZE_MAX;
}

static bool has_marked_system(const fmss_model *model)
{
    const compiled_system *system = NULL;
    return model_system(model, NULL, NULL, &system, NULL) == FMSS_OK &&
           system->pool.opened_count == SIZE_MAX;
}

TEST(random_changes_give_what_a_fresh_compile_gives)
{
    size_t in_place = 0;
    size_t refused = 0;
    for (uint64_t first = 1; first <= 30; first++) {
        uint64_t seed = first;
        fmss_model *model = parse_model(PLANT);
        for (size_t turn = 0; turn < 12; turn++) {
            const size_t which[] = {random_below(&seed, COUNT_OF(VALUES)),
                                    random_below(&seed, COUNT_OF(VALUES))};
            const size_t count = random_below(&seed, 2) == 0 ? 1 : 2;
            mark_system(model);
            for (size_t i = 0; i < count; i++)
                set(model, VALUES[which[i]].name, draw_value(&seed, which[i]));
            if (solves_as_a_copy_does(model)) {
                in_place += has_marked_system(model);
                continue;
            }
            refused++;
            for (size_t i = 0; i < count; i++)
                set_usual(model, which[i]);
            if (!solves_as_a_copy_does(model))
                break;
        }
        fmss_model_free(model);
    }
    assert_true(in_place > 100 && refused > 20);
}

TEST(only_a_value_of_the_structure_compiles_again)
{
    for (size_t i = 0; i < COUNT_OF(VALUES); i++) {
        fmss_model *model = parse_model(PLANT);
        mark_system(model);
        set_usual(model, i);
        assert_int_equal(has_marked_system(model), strcmp(VALUES[i].name, "size") != 0 &&
                                                       strcmp(VALUES[i].name, "fan.capacity") != 0);
        fmss_model_free(model);
    }
}

TEST(probabilities_may_pass_through_a_wrong_sum)
{
    fmss_model *model = parse_model(PLANT);
    mark_system(model);
    set(model, "sun.probabilities.on", fmss_number(0.75));
    set(model, "sun.probabilities.off", fmss_number(0.25));
    assert_true(solves_as_a_copy_does(model) && has_marked_system(model));
    fmss_model_free(model);
}

TEST(a_builder_call_drops_the_system)
{
    fmss_model *model = parse_model(PLANT);
    fmss_error error;
    assert_ok(fmss_model_add_parameter(model, "spare", fmss_number(1), &error), error);
    assert_true(solves_as_a_copy_does(model));
    assert_ok(fmss_model_add_state(model, "idle", "c", fmss_number(2), &error), error);
    assert_true(solves_as_a_copy_does(model));
    assert_ok(fmss_model_add_initial(model, "fan", "down", fmss_number(1), &error), error);
    assert_true(solves_as_a_copy_does(model));
    mark_system(model);
    assert_ok(fmss_model_set_units(model, "year", "MW", &error), error);
    assert_false(has_marked_system(model));
    fmss_model_free(model);
}

static double rate_of(const fmss_model *model, const char *name, const char *from, const char *to)
{
    const compiled_system *system = NULL;
    fmss_error error;
    size_t part = 0;
    assert_ok(model_system(model, NULL, NULL, &system, &error), error);
    while (strcmp(system->parts.items[part].name, name) != 0)
        part++;
    return rate_at_peak(system, part, from, to);
}

TEST(a_name_that_was_set_before_follows_the_model)
{
    fmss_model *model = parse_model(PLANT);
    set(model, "idle.failure", fmss_number(3));
    set(model, "idle.a", fmss_number(2));
    set(model, "idle.failure", fmss_number(5));
    assert_near(rate_of(model, "idle", "a", "b"), 5, 0);
    set(model, "fan.mttf", fmss_number(2));
    set(model, "fan.failure_rate", fmss_number(2));
    set(model, "fan.mttf", fmss_number(4));
    assert_near(rate_of(model, "fan", "up", "down"), 0.25, 0);
    fmss_model_free(model);
}

TEST(a_group_follows_a_parameter_that_reorders_states)
{
    fmss_model *model =
        parse_model("format: 1\nparameters: {p: 10}\n"
                    "components: {c: {states: {a: p, b: 5}, rates: {a -> b: 1, b -> a: 9}}}\n"
                    "system: c\ndemand: 4\n");
    set(model, "p", fmss_number(1));
    set(model, "failure", fmss_number(4));
    assert_near(rate_of(model, "c", "b", "a"), 4, 0);
    assert_near(rate_of(model, "c", "a", "b"), 1, 0);
    fmss_model_free(model);
}

TEST(memory_stays_bounded_over_many_changes)
{
    fmss_model *model = parse_model(PLANT);
    const compiled_system *system = NULL;
    fmss_error error;
    for (size_t turn = 0; turn < 30000; turn++) {
        set(model, turn % 2 == 0 ? "life" : "fan.failure_rate", fmss_number(1 + (double)turn));
        if (turn < 15000)
            assert_ok(model_system(model, NULL, NULL, &system, &error), error);
        const kept_system *kept = keeper_peek(model->kept);
        assert_true(kept == NULL || arena_size(&kept->memory) < 1 << 20);
    }
    assert_true(arena_size(&model->memory) + arena_size(&model->amendments.memory) < 1 << 16);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_changes_give_what_a_fresh_compile_gives),
        cmocka_unit_test(only_a_value_of_the_structure_compiles_again),
        cmocka_unit_test(probabilities_may_pass_through_a_wrong_sum),
        cmocka_unit_test(a_builder_call_drops_the_system),
        cmocka_unit_test(a_name_that_was_set_before_follows_the_model),
        cmocka_unit_test(a_group_follows_a_parameter_that_reorders_states),
        cmocka_unit_test(memory_stays_bounded_over_many_changes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
