/* What measure/enclosure.h promises, for every measure and by every route, over random boxes. */
#include <inttypes.h>
#include <string.h>

#include "measure/compound/formula.h"
#include "tests/measure/bench.h"
#include "tests/support/seeds.h"

enum {
    POINTS = 6
};

/* The most that each side of a box reaches from its centre, as a share of the cut. */
static const double REACHES[] = {1, 0.3, 0.002};

typedef struct route {
    const char *name, *components, *structure;
    number_list times;
    const char *but; /* The measures that it does not have. */
    bool steep;      /* Some slope has no bound, so only its range can be tight. */
} route;

typedef struct probe {
    bench b;
    uint64_t seed, first_seed;
    const measure_kind *kind;
    size_t when, count;
    measure_call call;
    evaluator *f;
    interval box[MOST_UNKNOWNS], slopes[MOST_UNKNOWNS];
    double centre[MOST_UNKNOWNS];
    uint32_t places[MOST_UNKNOWNS];
    enclosure found;
} probe;

/* ---- Points and boxes ------------------------------------------------------------------------ */

static double draw_within(probe *p, interval cut, bool at_end)
{
    return at_end ? interval_end(cut, random_below(&p->seed, 2) == 0 ? LOWER : UPPER)
                  : random_between(&p->seed, cut.low, cut.high);
}

static bool is_summed(const probe *p, size_t u)
{
    const char *name = p->b.system.unknowns.items[u].name;
    return strstr(name, ".initial.") != NULL || strstr(name, ".probabilities.") != NULL;
}

/* The probabilities of a model's one unit sum only trade with each other. */
static void scatter(probe *p, const interval *box, bool to_corner, double *point)
{
    size_t last = SIZE_MAX;
    for (size_t u = 0; u < p->count; u++) {
        const bool at_end = to_corner || random_below(&p->seed, 4) == 0;
        if (!is_summed(p, u)) {
            point[u] = draw_within(p, box[u], at_end);
            continue;
        }
        if (last != SIZE_MAX) {
            const double both = point[u] + point[last];
            const interval room = {greater(box[u].low, both - box[last].high),
                                   lesser(box[u].high, both - box[last].low)};
            point[u] = interval_clamp(box[u], draw_within(p, room, at_end));
            point[last] = interval_clamp(box[last], both - point[u]);
        }
        last = u;
    }
}

/* Some unknowns are pinned, as they are in the course of a proof. */
static void draw_box(probe *p, double reach)
{
    const bool pins = random_below(&p->seed, 2) == 0;
    for (size_t u = 0; u < p->count; u++)
        p->centre[u] = p->b.system.numbers[u].core.low;
    scatter(p, p->b.box, random_below(&p->seed, 3) == 0, p->centre);
    for (size_t u = 0; u < p->count; u++) {
        const interval cut = p->b.box[u];
        const double way =
            pins && random_below(&p->seed, 2) == 0 ? 0 : reach * (cut.high - cut.low);
        p->box[u] =
            (interval){greater(cut.low, p->centre[u] - way * random_between(&p->seed, 0, 2)),
                       lesser(cut.high, p->centre[u] + way * random_between(&p->seed, 0, 2))};
    }
}

static void enclose_box(probe *p)
{
    evaluator *f = p->f;
    p->found = (enclosure){
        .over = {p->box, p->centre, exp2(-4.0 - (double)random_below(&p->seed, 3)), 1e10},
        .axis_count = p->count,
        .places = p->places,
        .horizon = p->b.w.times.values[p->when],
        .slopes = p->slopes};
    assert_ok(f->move(f, p->centre, p->when), p->b.error);
    assert_ok(evaluator_end(f, 0, &p->found.value), p->b.error);
    enclosure_clear(&p->found);
    assert_ok(f->enclose(f, 0, &p->found), p->b.error);
}

/* ---- The promises ---------------------------------------------------------------------------- */

static void describe(const probe *p, const double *point)
{
    (void)fprintf(stderr, "FMSS_TEST_SEED=%" PRIu64 ", %s at time %g of:\n%s", p->first_seed,
                  p->kind->name, p->b.w.times.values[p->when], p->b.text);
    for (size_t u = 0; u < p->count; u++)
        (void)fprintf(stderr, "%s = %.12g in [%.12g, %.12g] about %.12g, slope [%.9g, %.9g]\n",
                      p->b.system.unknowns.items[u].name, point[u], p->box[u].low, p->box[u].high,
                      p->centre[u], p->slopes[u].low, p->slopes[u].high);
}

static bool is_integrated(const probe *p)
{
    return p->kind->over_time || strstr(p->b.text, "age") != NULL ||
           strstr(p->b.text, "(t ") != NULL;
}

/* The values are only as right as their solvers, and so are the slopes, whose error does not shrink
 * with a value that they cancel. */
static void assert_within(const probe *p, const char *what, double value, interval proved,
                          const double *point)
{
    const double width = isfinite(proved.high - proved.low) ? proved.high - proved.low : 0;
    const double noise = is_integrated(p) ? 3e-8 * greater(1, fabs(value))
                                          : 1e-8 * fabs(value) + 1e-9 * width + 1e-15;
    if (isinf(value) ? value == proved.high
                     : value >= proved.low - noise && value <= proved.high + noise)
        return;
    describe(p, point);
    fail_msg("%.15g is outside [%.15g, %.15g], by %s", value, proved.low, proved.high, what);
}

static interval by_slopes(const probe *p, const double *from, double value, const double *to)
{
    interval sum = interval_point(value);
    for (size_t u = 0; isfinite(value) && u < p->count; u++)
        if (to[u] != from[u])
            sum =
                interval_add(sum, interval_multiply(p->slopes[u], interval_point(to[u] - from[u])));
    return isfinite(value) ? sum : WHOLE_LINE;
}

/* Marks the unknowns of a part, and of all the parts that shared unknowns tie to it. */
static void mark_block(const compiled_system *system, const tape *law, bool *marks)
{
    for (size_t i = 0; i < law->input_count; i++) {
        const size_t u = law->unknowns[i];
        if (marks[u])
            continue;
        marks[u] = true;
        for (size_t k = 0; k < system->parts.count; k++) {
            const tape *other = &system->parts.items[k].process.law;
            if (tape_input(other, u) < other->input_count)
                mark_block(system, other, marks);
        }
    }
}

static void check_one_part(probe *p, const double *point, double value)
{
    const compiled_system *system = &p->b.system;
    bool marks[MOST_UNKNOWNS] = {false};
    double from[MOST_UNKNOWNS] = {0};
    mark_block(system,
               &system->parts.items[random_below(&p->seed, system->parts.count)].process.law,
               marks);
    for (size_t u = 0; u < p->count; u++)
        from[u] = marks[u] ? p->centre[u] : point[u];
    const double there = value_at(&p->b, &p->call, from, p->when);
    assert_within(p, "one part's slopes", value, by_slopes(p, from, there, point), point);
}

/* The first point moves one unknown, so that no other slope's width hides its own. The next two are
 * the corners to which the slopes lead. */
static void choose_point(probe *p, size_t number, double *point)
{
    const size_t alone = random_below(&p->seed, p->count);
    memcpy(point, p->centre, sizeof p->centre);
    scatter(p, p->box, number % 2 == 0, point);
    for (size_t u = 0; number < 3 && u < p->count; u++) {
        const bool rises = p->slopes[u].high > -p->slopes[u].low;
        if (number == 0 && (u != alone || is_summed(p, u)))
            point[u] = p->centre[u];
        else if (number > 0 && !is_summed(p, u))
            point[u] = interval_end(p->box[u], rises == (number == 1) ? UPPER : LOWER);
    }
}

/* Says whether the slopes leave little more room than the points fill. */
static bool check_box(probe *p)
{
    interval seen = interval_point(p->found.value);
    interval allowed = seen;
    assert_within(p, "the range", p->found.value, p->found.range, p->centre);
    for (size_t k = 0; k < POINTS; k++) {
        double point[MOST_UNKNOWNS] = {0};
        choose_point(p, k, point);
        const double value = value_at(&p->b, &p->call, point, p->when);
        const interval line = by_slopes(p, p->centre, p->found.value, point);
        assert_within(p, "the range", value, p->found.range, point);
        assert_within(p, "the slopes", value, line, point);
        if (p->found.by_parts)
            check_one_part(p, point, value);
        seen = interval_hull(seen, interval_point(value));
        allowed = interval_hull(allowed, line);
    }
    return allowed.high - allowed.low <= 3 * (seen.high - seen.low) + 1e-9;
}

typedef struct tally {
    size_t narrow, tight;
} tally;

/* One evaluator takes box after box, as it does in a proof. */
static void check_measure(probe *p, const route *way, measure_id id, const measure *f,
                          tally *so_far)
{
    const side end = random_below(&p->seed, 2) == 0 ? LOWER : UPPER;
    p->kind = kind_of(id);
    assert_ok(call_begin(f, &p->b.w, &p->b.memory, &p->call), p->b.error);
    assert_ok(measure_open(f, (scope){&p->b.w, p->b.box, end, &p->b.memory}, &p->f), p->b.error);
    assert_non_null(p->f->enclose);
    for (size_t i = 0; i < COUNT_OF(REACHES); i++) {
        p->when = (p->first_seed + id + i) % p->b.w.times.count;
        draw_box(p, REACHES[i]);
        enclose_box(p);
        const double width = p->found.range.high - p->found.range.low;
        const bool is_tight = check_box(p) || (way->steep && width < 0.1 * fabs(p->found.value));
        so_far->narrow += i + 1 == COUNT_OF(REACHES);
        so_far->tight += i + 1 == COUNT_OF(REACHES) && is_tight;
    }
}

/* With an unknown of its own, a product, a ratio and a difference. */
static const measure *make_formula(bench *b)
{
    const measure_request request = {&b->system, .memory = &b->memory, .error = &b->error};
    const measure *terms[] = {make_measure(b, DEFICIENCY), make_measure(b, UNAVAILABILITY)};
    expression_pool *pool = &b->system.pool;
    const expr short_by = formula_term(&request, 0, terms[0]);
    const expr down = formula_term(&request, 1, terms[1]);
    const expr price = expression_unknown(pool, 0, b->system.numbers[0].support);
    const expr ratio =
        expression_binary(pool, OP_DIVIDE, expression_binary(pool, OP_PRODUCT, price, short_by),
                          expression_binary(pool, OP_SUM, down, expression_constant(pool, 0.1)));
    const formula_request source = {
        expression_subtract(pool, ratio, down), 2, terms, NULL, NULL, NULL};
    const measure *f = NULL;
    assert_ok(formula_make(&request, source, &f), b->error);
    return f;
}

static bool suits(const route *way, const measure_kind *kind)
{
    return (kind->subject == OF_SYSTEM || kind->subject == OF_MARGIN) && !is_of_span(kind) &&
           (way->but == NULL || strstr(way->but, kind->name) == NULL);
}

static void try_route(void **state)
{
    const route *way = *state;
    const seed_range seeds = seeds_for(1);
    char pattern[2000];
    tally all = {0};
    (void)snprintf(pattern, sizeof pattern, "format: 1\ncomponents:\n%s%s", way->components,
                   way->structure);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        probe p = {.seed = seed, .first_seed = seed};
        open_bench(pattern, 1, (axis){way->times.count, way->times.values, NULL}, &p.seed, &p.b);
        p.count = p.b.system.unknowns.count;
        for (size_t u = 0; u < p.count; u++)
            p.places[u] = (uint32_t)u + 1;
        for (measure_id id = 0; id < MEASURE_COUNT; id++)
            if (suits(way, kind_of(id)))
                check_measure(&p, way, id, make_measure(&p.b, id), &all);
        check_measure(&p, way, DEFICIENCY, make_formula(&p.b), &(tally){0});
        close_bench(&p.b);
    }
    print_message("%zu of %zu narrow boxes are tight\n", all.tight, all.narrow);
    assert_true(all.narrow > 0 && 3 * all.tight >= 2 * all.narrow);
}

/* ---- The routes ------------------------------------------------------------------------------ */

#define MACHINE(name, rates)                                                                       \
    "  " name ":\n    states: {down: 0, worn: 1, good: 2}\n    rates:\n" rates
#define RATES(wear, sudden, repair)                                                                \
    "      good -> worn: " wear "\n      worn -> down: 0.3 * @\n      good -> down: " sudden       \
    "\n      down -> worn: " repair "\n      worn -> good: @\n"
#define PLAIN RATES("0.2 * @", "0.1 * @", "@")
#define WEIBULL RATES("shape / life * (age / life)^(shape - 1)", "0.1 * @", "@")
#define SHAPE(cut) "parameters: {shape: " cut ", life: [1.5, 3]}\n"
#define OVERHAUL(every)                                                                            \
    "    maintenance: {every: " every ", moves: {worn: {good: 0.8}, down: worn}}\n"
#define START "    initial: {down: [0, 0.1, 0.3], worn: [0.1, 0.3, 0.5], good: [0.3, 0.6, 0.9]}\n"
#define PUMP "  p: {capacity: 1, failure_rate: '0.3 * @', repair_rate: @}\n"
#define PUMPS "  p: {count: 3, capacity: 1, failure_rate: '0.3 * @', repair_rate: @}\n"
#define ALONE "system: m\ndemand: 1\n"
#define TOGETHER "system: parallel(m, p)\ndemand: 2\n"
#define IN_SERIES "system: series(m, max(p))\ndemand: 1\n"
#define MODES(name, count, crew)                                                                   \
    "  " name ":\n    count: " count "\n    capacity: 2\n    modes:\n"                             \
    "      trip: {failure_rate: '0.05 * @', mttr: x, crew: fitters}\n"                             \
    "      worn: {failure_rate: '0.2 * @', repair_rate: @, capacity: 1, crew: " crew "}\n"
#define CREWS "parameters: {x: @}\ncrews: {fitters: 2, cleaners: 1}\n"

/* clang-format off */
static route ROUTES[] = {
    {"counted_jumps", MACHINE("m", PLAIN) PUMP, TOGETHER, .times = LISTED(0, 0.3, 4)},
    {"the_limit", MACHINE("m", PLAIN) PUMP, TOGETHER, .times = LISTED(FMSS_STEADY)},
    {"stiff_rates", MACHINE("m", RATES("1e-3 * @", "1e-6 * @", "300 * @")) PUMP, TOGETHER,
     .times = LISTED(30, 1e5, FMSS_STEADY)},
    {"long_times", MACHINE("m", RATES("0.01 * @", "1e-4 * @", "@")), ALONE, .times = LISTED(2e3, 1e7)},
    {"counted_units", MACHINE("m", PLAIN) "    count: 2\n" PUMPS,
     "system: parallel(m, p)\ndemand: 4\n", .times = LISTED(0.7, FMSS_STEADY)},
    {"modules_in_series", MACHINE("m", PLAIN) "    count: 2\n" PUMPS, IN_SERIES,
     .times = LISTED(0.7, FMSS_STEADY)},
    {"shared_parameters", MACHINE("m", RATES("0.2 * x^2", "0.1 * y / x", "y * exp(-x / 4)"))
     "  p: {count: 2, capacity: 1, failure_rate: 1 / y, repair_rate: x + y}\n" MACHINE("n", PLAIN),
     "parameters: {x: @, y: @}\nsystem: parallel(m, n, p)\ndemand: 3\n",
     .times = LISTED(0.7, FMSS_STEADY)},
    {"no_order", MACHINE("m", PLAIN) MACHINE("n", PLAIN) PUMP,
     "system: abs(m + p - 2 * n)\ndemand: 1\n", .times = LISTED(0.7, FMSS_STEADY)},
    {"no_order_among_copies", MACHINE("m", PLAIN) "    count: 3\n" PUMPS,
     "system: abs(parallel(m, p) - 5)\ndemand: 2\n", .times = LISTED(0.7, FMSS_STEADY)},
    {"a_large_chain", MACHINE("m", RATES("x * (5 - x) / 4", "0.1 * @", "@")) "    count: 11\n" PUMPS,
     "parameters: {x: [1, 4]}\nsystem: parallel(m, p)\ndemand: 9\n", .times = LISTED(0.5, FMSS_STEADY)},
    {"absorbing_states", "  m:\n    states: {down: 0, spare: 1, worn: 2, good: 3}\n"
     "    rates: {good -> worn: @, worn -> good: @, worn -> down: @, good -> spare: @}\n",
     ALONE, .times = LISTED(1, FMSS_STEADY)},
    {"a_transient_start", "  m:\n    states: {down: 0, worn: 1, good: 2, new: 3}\n"
     "    rates: {new -> good: @, new -> down: @, good -> worn: @, worn -> down: @,\n"
     "            down -> good: @}\n" PUMP, TOGETHER, .times = LISTED(1, FMSS_STEADY)},
    {"rates_from_zero", MACHINE("m", RATES("[0, 1]", "[0, 0.2]", "[0, 3]"))
     "  p: {capacity: 1, failure_rate: [0, 1], repair_rate: [0, 2]}\n", TOGETHER,
     .times = LISTED(1, 200, FMSS_STEADY)},
    {"a_life_that_may_not_end", MACHINE("m", RATES("0", "[0, 0.07]", "@")) PUMP, TOGETHER,
     .times = LISTED(1e7, FMSS_STEADY)},
    {"a_standby_with_spares", "  p: {count: 3, capacity: 2, failure_rate: @, repair_rate: @, crew: f,\n"
     "      spare: s, standby: {running: 2, start_failure: '0.1 * @'}}\n",
     "crews: {f: 1}\nstores: {s: {stock: 2, lead_time: @}}\nsystem: parallel(p)\ndemand: 3\n",
     .times = LISTED(0.7, 20, FMSS_STEADY)},
    {"a_root_of_zero", MACHINE("m", RATES("sqrt(x)", "0.1 + sqrt(1 - x) * x", "@")) PUMP,
     "parameters: {x: [0, 1]}\n" TOGETHER, LISTED(1, FMSS_STEADY), .steep = true},
    {"a_fuzzy_start", MACHINE("m", PLAIN) START, ALONE, .times = LISTED(0, 0.5, FMSS_STEADY)},
    {"a_fuzzy_start_of_copies", MACHINE("m", PLAIN) START "    count: 2\n" PUMP, TOGETHER,
     .times = LISTED(0, 0.5, FMSS_STEADY)},
    {"a_fuzzy_start_of_a_module", MACHINE("m", PLAIN) START PUMPS, IN_SERIES,
     .times = LISTED(0, 0.5)},
    {"fuzzy_probabilities", "  m: {count: 3, states: [0, 1, 2],\n"
     "      probabilities: [[0, 0.1, 0.3], [0.1, 0.3, 0.5], [0.3, 0.6, 0.9]]}\n" PUMP,
     "system: abs(parallel(m, p) - 4)\ndemand: 1\n", LISTED(0.5, FMSS_STEADY),
     .but = "frequency reliability mttf"},
    {"a_shape_above_one", MACHINE("m", WEIBULL) PUMP, SHAPE("[1.3, 3]") TOGETHER,
     .times = LISTED(0.4, 2.5)},
    {"a_shape_below_one", MACHINE("m", WEIBULL), SHAPE("[0.4, 0.9]") ALONE, .times = LISTED(0.01, 2)},
    {"a_shape_about_one", MACHINE("m", WEIBULL) OVERHAUL("1.5"), SHAPE("[0.7, 1.6]") ALONE,
     .times = LISTED(1, 3.2)},
    {"a_jump_at_a_fuzzy_time", MACHINE("m", RATES("if(t > x, 2, 0.2)", "0.1 * @", "@")),
     "parameters: {x: [0.5, 2]}\n" ALONE, LISTED(1.2, 3), .steep = true},
    {"an_ageing_module", MACHINE("m", WEIBULL) OVERHAUL("1.5") PUMPS, SHAPE("[1.3, 3]") IN_SERIES,
     .times = LISTED(2)},
    {"at_a_maintenance", MACHINE("m", WEIBULL) OVERHAUL("0.7"), SHAPE("[1.3, 3]") ALONE,
     .times = LISTED(0.7, 2.1)},
    {"many_maintenances", MACHINE("m", WEIBULL) OVERHAUL("0.5"), SHAPE("[1.3, 3]") ALONE,
     .times = LISTED(6.2, 20)},
    {"a_large_ageing_chain", MACHINE("m", WEIBULL) OVERHAUL("0.7") "    count: 5\n",
     SHAPE("[1.3, 3]") "system: parallel(m)\ndemand: 3\n", LISTED(0.7, 1), .but = "mttf"},
    {"several_classes", "  m:\n    states: {dead: 0, down: 0, worn: 1, new: 2}\n"
     "    rates: {new -> dead: @, new -> worn: @, worn -> down: @, down -> worn: @}\n" PUMP,
     TOGETHER, .times = LISTED(FMSS_STEADY)},
    {"maintained_constant_rates", MACHINE("m", PLAIN) OVERHAUL("0.5") PUMP, TOGETHER,
     .times = LISTED(1, 7.3)},
    {"a_product_form", MODES("m", "3", "fitters") MODES("n", "2", "cleaners"),
     CREWS "system: series(parallel(m), parallel(n))\ndemand: 3\n", LISTED(FMSS_STEADY),
     .but = "frequency reliability mttf"},
    {"a_product_form_among_others", MODES("m", "7", "fitters") PUMP,
     CREWS "system: abs(parallel(m, p) - 9)\ndemand: 2\n", LISTED(FMSS_STEADY),
     .but = "frequency reliability mttf"},
};
/* clang-format on */

/* An argument picks the routes whose names match it. */
int main(int argc, char **argv)
{
    struct CMUnitTest tests[COUNT_OF(ROUTES)];
    for (size_t i = 0; i < COUNT_OF(ROUTES); i++)
        tests[i] = (struct CMUnitTest){ROUTES[i].name, try_route, NULL, NULL, &ROUTES[i]};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
