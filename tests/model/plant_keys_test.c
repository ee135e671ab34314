/* The keys of plants: as they are read, set by name, and built by a program. */
#include "model/slots.h"
#include "model/symbols.h"
#include "tests/model/fixture.h"
#include "tests/support/solve.h"

#define PLANT EXAMPLES "../tests/fuzz/inputs/model/good-plant.yaml"
#define WITH_SECTION(text) WITH_COMPONENT("{mttf: 9, mttr: 1}") text "\n"

static fmss_error error;

#define assert_done(call) assert_ok(call, error)

#define assert_refused(call, cause)                                                                \
    do {                                                                                           \
        assert_int_equal(call, FMSS_BAD_INPUT);                                                    \
        assert_contains(error.message, cause);                                                     \
    } while (0)

static fmss_status set(fmss_model *model, const char *name, const char *text)
{
    return fmss_model_set(model, name, fmss_expression(text), &error);
}

static double availability_in(const fmss_model *model, const char *scenario_name)
{
    fmss_query *query = make_query((question){.methods = "extension", .alphas = NUMBERS(1)});
    fmss_results *results = NULL;
    assert_done(fmss_query_add_scenario(query, scenario_name, &error));
    assert_done(fmss_solve(model, query, &results, &error));
    const double value = fmss_results_row(results, 0)->lower;
    fmss_results_free(results);
    fmss_query_free(query);
    return value;
}

static double availability(const fmss_model *model)
{
    return availability_in(model, "base");
}

static double availability_of(const char *text)
{
    fmss_model *model = parse_model(text);
    const double value = availability(model);
    fmss_model_free(model);
    return value;
}

TEST(any_failure_pairs_with_any_repair)
{
    assert_near(availability_of(WITH_COMPONENT("{failure_rate: 0.25, mttr: 1}")), 0.8, 1e-15);
    assert_near(availability_of(WITH_COMPONENT("{mttf: 4, repair_rate: 1}")), 0.8, 1e-15);
    assert_near(availability_of(WITH_COMPONENT("{life: uniform(2, 6), repair_rate: 1}")), 0.8,
                1e-12);
    assert_near(availability_of(WITH_COMPONENT("{mttf: 4, repair_time: gamma(2, 0.5)}")), 0.8,
                1e-12);
}

TEST(modes_are_states_beside_up)
{
    fmss_model *model = parse_model(WITH_COMPONENT(
        "{capacity: 2, modes: {trip: {mttr: 2, mttf: 10}, worn: {failure_rate: 0.3, mttr: 1, "
        "capacity: 1}}}") "scenarios: {worse: {scale: {failure: 2, a.trip.repair: 4}}}\n");
    assert_near(availability(model), 1.3 / 1.5, 1e-15);
    assert_near(availability_in(model, "worse"), 1.6 / 1.7, 1e-15);
    assert_done(set(model, "a.worn.capacity", "0.5"));
    assert_done(set(model, "a.trip.repair_rate", "1"));
    assert_near(availability(model), 1 / 1.4, 1e-15);
    assert_refused(set(model, "a.mttr", "1"), "as in \"a.trip.mttr\", or all, as \"a.repair\"");
    assert_refused(set(model, "a.trp.mttr", "1"), "did you mean \"trip\"?");
    assert_refused(set(model, "a.trip.mtr", "1"), "did you mean \"mttr\"?");
    assert_refused(set(model, "a.trip->worn", "1"), "leads back to up");
    fmss_model_free(model);
}

TEST(bad_keys_are_refused_in_their_place)
{
    static const refusal CASES[] = {
        {WITH_COMPONENT("{modes: {}}"), 2, 18, "needs a name for each"},
        {WITH_COMPONENT("{modes: {up: {mttf: 1, mttr: 1}}}"), 2, 26, "duplicate state"},
        {WITH_COMPONENT("{modes: {m: {mttf: 1}}}"), 2, 14, "mode \"m\" of component \"a\" is inc"},
        {WITH_COMPONENT("{modes: {m: {mttf: 1, life: 2}}}"), 2, 39, "keep one"},
        {WITH_COMPONENT("{modes: {m: {mttf: 1}}, mttr: 1}"), 2, 41, "give each mode its own"},
        {WITH_COMPONENT("{life: 100, mttr: 1}"), 2, 24, "is an mttf"},
        {WITH_COMPONENT("{mttf: weibull(1, 2), mttr: 1}"), 2, 24, "life"},
        {WITH_COMPONENT("{unavailability: 0.1, crew: c}"), 2, 39, "cannot have both"},
        {WITH_COMPONENT("{mttf: 1, mttr: 1, crew: [b, c]}"), 2, 36, "the name of one crew"},
        {WITH_COMPONENT("{mttf: 1, mttr: 1, standby: 2}"), 2, 36, "as in {running: 2"},
        {WITH_COMPONENT("{mttf: 1, mttr: 1, standby: {dormant: 0}}"), 2, 36, "needs \"running\""},
        {WITH_COMPONENT("{mttf: units_in(a), mttr: 1}"), 2, 24, "units_in(component, state"},
        {WITH_COMPONENT("{mttf: 'units_in(2, up)', mttr: 1}"), 2, 34, "the name of a component"},
        {WITH_SECTION("crews: {c: {count: 1, order: fifo}}"), 5, 30, "shared or priority"},
        {WITH_SECTION("crews: {day shift: 1}"), 5, 9, "cannot name a crew"},
        {WITH_SECTION("crews: {c: 1}\nplan: {cost: 2 * c}"), 6, 18, "write that as a parameter"},
        {WITH_SECTION("stores: {s: {stock: 1}}"), 5, 10, "needs \"lead_time\""},
        {WITH_SECTION("trains: {a: {count: 2, of: 1}}"), 5, 10, "already a component"},
        {WITH_SECTION("common_causes: {c: {members: [], rate: 1}}"), 5, 30, "name of a component"},
        {WITH_SECTION("common_causes: {c: {members: a, rate: 1, moves: {up -> down: 1}}}"), 5, 50,
         "as \"from: to\""},
        {WITH_SECTION("scenarios: {s: {scale: {a.crew: 2}}}"), 5, 25, "can only be set"},
        {WITH_SECTION("plan: {choose: {a.crew: {values: [1]}}}"), 5, 17, "cannot be chosen"},
    };
    assert_refusals(CASES);
}

TEST(each_name_means_its_value)
{
    static const char *const NAMES[][2] = {{"crews.fitters", "crews.fitters.count"},
                                           {"fitters.count", "crews.fitters.count"},
                                           {"fitters", "crews.fitters.count"},
                                           {"seals.stock", "stores.seals.stock"},
                                           {"stores.seals.lead_time", "stores.seals.lead_time"},
                                           {"pumps.standby.running", "pumps.standby.running"},
                                           {"pumps.standby.dormant", "pumps.standby.dormant"},
                                           {"pumps.beta", "pumps.beta"},
                                           {"flood.rate", "common_causes.flood.rate"},
                                           {"cooling.count", "cooling.count"},
                                           {"valve.capacity", "valve.capacity"},
                                           {"valve.stuck.mttr", "valve.stuck.mttr"}};
    fmss_model *model = load_model(PLANT);
    const size_t slot_count = model->slots.count;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        const double mark = 1000 + (double)i;
        const char *changed = "";
        assert_done(fmss_model_set(model, NAMES[i][0], fmss_number(mark), &error));
        for (size_t k = 0; k < model->slots.count; k++)
            if (model->slots.items[k].value->tokens[0].number == mark)
                changed = formula_name(model->slots.items[k].value);
        assert_string_equal(changed, NAMES[i][1]);
    }
    assert_int_equal(model->slots.count, slot_count);
    assert_refused(set(model, "cooling", "4"), "such as \"cooling.count\"");
    assert_refused(set(model, "seals", "4"), "such as \"stores.seals.stock\"");
    assert_refused(set(model, "crews.fiters", "4"), "did you mean \"fitters\"?");
    assert_refused(set(model, "seals.stok", "4"), "did you mean \"stock\"?");
    assert_refused(set(model, "fitters.order", "fifo"), "shared or priority");
    assert_refused(set(model, "fan.crew", "a, b"), "expected one name");
    assert_refused(set(model, "flood.moves", "down"), "names no move");
    assert_refused(fmss_model_set(model, "fan.crew", fmss_number(1), &error), "expected a name");
    fmss_model_free(model);
}

TEST(a_name_of_the_model_goes_before_that_of_a_crew_or_a_key)
{
    fmss_model *model = parse_model(
        FORMAT
        "parameters: {fitters: 1, seals: 2, life: 9}\n"
        "crews: {fitters: 7}\n"
        "stores: {seals: {stock: seals, lead_time: 1}}\n"
        "components: {trains: {states: {beta: 1, crew: 0}, probabilities: {beta: 1, crew: 0}}}\n"
        "system: trains * fitters\ndemand: 6\n");
    assert_done(set(model, "fitters", "2"));
    assert_done(set(model, "trains.beta", "3"));
    assert_done(set(model, "seals.stock", "0"));
    assert_near(availability(model), 1, 0);
    assert_near(model_meaning(model, model_find_symbol(model, "seals"))->tokens[0].number, 2, 0);
    fmss_model_free(model);
}

TEST(words_are_set_on_a_model_that_was_solved)
{
    fmss_model *model = parse_model(FORMAT "crews: {c: 1}\n"
                                           "components: {a: &u {mttf: 1, mttr: 1}, b: *u}\n"
                                           "common_causes: {f: {members: b, rate: 0}}\n"
                                           "system: a\ndemand: 1\n");
    assert_near(availability(model), 0.5, 1e-12);
    assert_done(set(model, "a.crew", "c"));
    assert_done(set(model, "b.crew", "c"));
    assert_near(availability(model), 0.4, 1e-12);
    assert_done(set(model, "crews.c.order", "priority"));
    assert_near(availability(model), 0.5, 1e-12);
    assert_done(set(model, "c.order", "shared"));
    assert_done(set(model, "b.crew", "[]"));
    assert_near(availability(model), 0.5, 1e-12);
    assert_done(set(model, "f.rate", "2"));
    assert_done(set(model, "f.members", "[a, b]"));
    assert_near(availability(model), 0.25, 1e-12);
    assert_done(set(model, "f.moves", "down->up"));
    assert_near(availability(model), 0.75, 1e-12);
    fmss_model_free(model);
}

TEST(a_scenario_is_the_same_as_its_changes_by_hand)
{
    static const char *const CHANGES[][2] = {
        {"fitters", "2"},          {"fan.crew", "electricians"},
        {"flood.rate", "0.002"},   {"pumps.failure", "0.2 * (1 + units_in(valve, stuck))"},
        {"valve.failure", "0.04"}, {"motor.mttf", "5"},
        {"fan.mttf", "10"}};
    fmss_model *model = load_model(PLANT);
    const double in_scenario = availability_in(model, "other");
    assert_true(fabs(in_scenario - availability(model)) > 1e-3);
    for (size_t i = 0; i < COUNT_OF(CHANGES); i++)
        assert_done(set(model, CHANGES[i][0], CHANGES[i][1]));
    assert_near(availability(model), in_scenario, 1e-10);
    fmss_model_free(model);
}

static void add_named_things(fmss_model *model)
{
    static const char *const UNITS[] = {"pumps", "valve", "motor", "fan"};
    const fmss_value one = fmss_number(1);
    const fmss_value bad = fmss_expression("1 +");
    for (size_t i = 0; i < COUNT_OF(UNITS); i++)
        assert_done(fmss_model_add_unit(model, UNITS[i], one, &error));
    assert_refused(fmss_model_add_mode(model, "valve", "stuck", bad, &error), "expected");
    assert_refused(fmss_model_add_store(model, "seals", one, bad, &error), "expected");
    assert_refused(fmss_model_add_train(model, "cooling", one, bad, &error), "expected");
    assert_done(fmss_model_add_mode(model, "valve", "stuck", fmss_number(0), &error));
    assert_done(fmss_model_add_crew(model, "fitters", one, &error));
    assert_done(fmss_model_add_crew(model, "electricians", one, &error));
    assert_done(fmss_model_add_store(model, "seals", one, fmss_triangle(4, 5, 6), &error));
    assert_done(fmss_model_add_train(model, "cooling", fmss_number(2),
                                     fmss_expression("series(motor, fan)"), &error));
    assert_done(fmss_model_add_common_cause(model, "flood", 1, UNITS, fmss_number(0.001), &error));
}

TEST(a_program_builds_what_a_file_says)
{
    static const char *const VALUES[][2] = {
        {"pumps.count", "2"},
        {"pumps.failure_rate", "0.1 * (1 + units_in(valve, stuck))"},
        {"pumps.mttr", "1"},
        {"pumps.standby.running", "1"},
        {"pumps.standby.start_failure", "0.1"},
        {"pumps.standby.dormant", "0.2"},
        {"pumps.beta", "0.05"},
        {"pumps.crew", "fitters"},
        {"pumps.spare", "seals"},
        {"valve.stuck.repair_rate", "2"},
        {"valve.stuck.mttf", "50"},
        {"valve.stuck.crew", "fitters"},
        {"motor.failure_rate", "0.1"},
        {"motor.mttr", "1"},
        {"motor.crew", "electricians"},
        {"electricians.order", "priority"},
        {"fan.mttf", "20"},
        {"fan.mttr", "1"},
        {"system", "series(parallel(pumps), valve, parallel(cooling))"},
        {"demand", "1"}};
    fmss_model *read = load_model(PLANT);
    fmss_model *built = NULL;
    assert_done(fmss_model_new(NULL, &built, &error));
    add_named_things(built);
    for (size_t i = 0; i < COUNT_OF(VALUES); i++)
        assert_done(set(built, VALUES[i][0], VALUES[i][1]));
    assert_refused(fmss_model_add_mode(built, "fan", "worn", fmss_number(0), &error),
                   "cannot have modes");
    assert_near(availability(built), availability(read), 1e-12);
    fmss_model_free(built);
    fmss_model_free(read);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_failure_pairs_with_any_repair),
        cmocka_unit_test(modes_are_states_beside_up),
        cmocka_unit_test(bad_keys_are_refused_in_their_place),
        cmocka_unit_test(each_name_means_its_value),
        cmocka_unit_test(a_name_of_the_model_goes_before_that_of_a_crew_or_a_key),
        cmocka_unit_test(words_are_set_on_a_model_that_was_solved),
        cmocka_unit_test(a_scenario_is_the_same_as_its_changes_by_hand),
        cmocka_unit_test(a_program_builds_what_a_file_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
