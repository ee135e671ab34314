/* What every measure of the table promises, on seeded random models: its gradient is that of its
 * values, and no point passes its safe ends. */
#include "tests/measure/bench.h"

#include "analysis/bound/bound.h"

enum {
    MODELS = 6,
    POINTS = 12
};

static const double TIMES[] = {0.4, FMSS_STEADY};
static const axis BOTH_TIMES = {COUNT_OF(TIMES), TIMES, NULL};

static bool suits(measure_id id)
{
    return kind_of(id)->subject == OF_SYSTEM && !is_of_span(kind_of(id));
}

static void draw_point(const bench *b, uint64_t *seed, double *point)
{
    for (size_t u = 0; u < b->system.unknowns.count; u++)
        point[u] = random_below(seed, 2) == 0
                       ? random_between(seed, b->box[u].low, b->box[u].high)
                       : interval_end(b->box[u], random_below(seed, 2) == 0 ? LOWER : UPPER);
}

static const char MACHINES[] =
    "format: 1\nparameters: {shared: @}\ncomponents:\n"
    "  m: {states: {down: 0, worn: 1, good: 3}, rates: {good -> worn: @, worn -> down: @, "
    "good -> down: @, down -> good: shared}}\n"
    "  p: {count: 2, capacity: 1, failure_rate: @, repair_rate: 3 * shared}\n"
    "system: parallel(m, p)\ndemand: 2\n";

/* It works while exactly one of `a` and `b` does. */
static const char EITHER[] = "format: 1\ncomponents:\n"
                             "  a: {count: 2, capacity: 1, failure_rate: @, repair_rate: @}\n"
                             "  b: {capacity: 1, failure_rate: @, repair_rate: @}\n"
                             "system: abs(max(a) - b)\ndemand: 1\n";

static void check_gradient(bench *b, measure_id id, uint64_t *seed)
{
    double point[MOST_UNKNOWNS] = {0};
    measure_call call;
    assert_ok(call_begin(make_measure(b, id), &b->w, &b->memory, &call), b->error);
    draw_point(b, seed, point);
    for (size_t when = 0; when < COUNT_OF(TIMES); when++) {
        slope_list by;
        assert_ok(slopes_by_all(&b->system, &b->memory, &by, &b->error), b->error);
        (void)value_at(b, &call, point, when);
        if (call.ends[LOWER]->gradient == NULL)
            return;
        assert_ok(call.ends[LOWER]->gradient(call.ends[LOWER], 0, by), b->error);
        for (size_t u = 0; u < by.count; u++) {
            const double x = point[u];
            point[u] = x + 1e-4;
            const double above = value_at(b, &call, point, when);
            point[u] = x - 1e-4;
            const double below = value_at(b, &call, point, when);
            point[u] = x;
            assert_near(by.slopes[u], (above - below) / 2e-4, 2e-6);
        }
    }
}

TEST(gradients_agree_with_differences)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < MODELS; i++) {
        bench b;
        open_bench(i % 2 == 0 ? MACHINES : EITHER, 0.5, BOTH_TIMES, &seed, &b);
        for (measure_id id = 0; id < MEASURE_COUNT; id++)
            if (suits(id))
                check_gradient(&b, id, &seed);
        close_bench(&b);
    }
}

static void bound_both(bench *b, const measure *f, extremum ends[2][COUNT_OF(TIMES)])
{
    for (side end = LOWER; end <= UPPER; end++) {
        const bound_request request = {f, b->box, NULL, end, SAFE_END, .witnesses = &b->memory};
        assert_ok(bound_measure(&b->w, &request, &b->memory, ends[end], NULL), b->error);
    }
}

static void check_ends(bench *b, measure_id id, uint64_t *seed)
{
    const measure *f = make_measure(b, id);
    extremum ends[2][COUNT_OF(TIMES)];
    double point[MOST_UNKNOWNS] = {0};
    measure_call call;
    bound_both(b, f, ends);
    assert_ok(call_begin(f, &b->w, &b->memory, &call), b->error);
    for (size_t when = 0; when < COUNT_OF(TIMES); when++) {
        for (size_t k = 0; k < POINTS; k++) {
            draw_point(b, seed, point);
            const double value = value_at(b, &call, point, when);
            assert_true(value >= ends[LOWER][when].attained - 1e-8);
            assert_true(value <= ends[UPPER][when].attained + 1e-8);
        }
        assert_true(ends[LOWER][when].safe <= ends[LOWER][when].attained + 1e-12);
        assert_true(ends[UPPER][when].safe >= ends[UPPER][when].attained - 1e-12);
        for (side end = LOWER; end <= UPPER; end++) {
            go_to_witness(&ends[end][when], point);
            assert_near(value_at(b, &call, point, when), ends[end][when].attained, 1e-9);
        }
    }
}

TEST(witnesses_attain_the_ends_and_safe_ends_lie_beyond)
{
    uint64_t seed = 2;
    for (size_t i = 0; i < MODELS; i++) {
        bench b;
        open_bench(i % 2 == 0 ? MACHINES : EITHER, i < 2 ? 0.02 : 1, BOTH_TIMES, &seed, &b);
        for (measure_id id = 0; id < MEASURE_COUNT; id++)
            if (suits(id))
                check_ends(&b, id, &seed);
        close_bench(&b);
    }
}

TEST(a_narrow_box_is_proved)
{
    uint64_t seed = 3;
    bench b;
    extremum ends[2][COUNT_OF(TIMES)];
    open_bench(EITHER, 0.001, BOTH_TIMES, &seed, &b);
    bound_both(&b, make_measure(&b, AVAILABILITY), ends);
    for (size_t when = 0; when < COUNT_OF(TIMES); when++) {
        assert_int_equal(ends[LOWER][when].caveats, PROVED);
        assert_near(ends[UPPER][when].safe, ends[LOWER][when].safe, 0.01);
    }
    close_bench(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gradients_agree_with_differences),
        cmocka_unit_test(witnesses_attain_the_ends_and_safe_ends_lie_beyond),
        cmocka_unit_test(a_narrow_box_is_proved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
