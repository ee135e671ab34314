/* Seeded random components with several tasks, against a brute force that counts in whole tenths of
 * the unit of time, and so knows no rounding. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "markov/imprecise/expect.h"
#include "tests/model/fixture.h"
#include "tests/support/seeds.h"
#include "tests/support/solve.h"

enum {
    STATES = 3,
    STOPPED = STATES, /* As the brute force numbers it. */
    IDLE = 14,        /* States that some have besides, so as to take the routes of large chains. */
    ALL_STATES = STATES + 1 + IDLE,
    INPUTS = 3, /* Two factors of rates, and a share. */
    MOST_TASKS = 3,
    PERIOD = 24, /* In tenths, as are all the times of a sample. */
    STEPS = 8,   /* In a tenth. */
    TIMES = 12
};

static const interval SUPPORTS[INPUTS] = {{0.5, 1.5}, {0.6, 1.2}, {0.2, 0.7}};

typedef enum clock_use {
    NO_CLOCK,
    BY_AGE,
    BY_TIME
} clock_use;

typedef struct sample_rate {
    double size;
    size_t input;
    clock_use clock;
} sample_rate;

/* A share below 0 is the last input. */
typedef struct sample_task {
    size_t every, first, duration;
    bool renews;
    size_t to[STATES];
    double shares[STATES];
} sample_task;

typedef struct sample {
    sample_rate rates[STATES][STATES];
    size_t task_count, idle_count;
    sample_task tasks[MOST_TASKS];
    fixture made;
    process chain;
    size_t inputs[INPUTS], states[ALL_STATES]; /* What the chain's own stand for. */
} sample;

/* ---- Drawing --------------------------------------------------------------------------------- */

static void draw_task(uint64_t *seed, bool is_tame, sample_task *task)
{
    static const size_t INTERVALS[] = {3, 4, 6, 8, 12};
    task->every = INTERVALS[random_below(seed, COUNT_OF(INTERVALS))];
    task->first = random_below(seed, 3) == 0 ? task->every : 2 * random_below(seed, 8);
    task->duration = random_below(seed, 2) == 0 ? 0 : random_below(seed, task->every);
    task->renews = random_below(seed, 3) > 0;
    for (size_t from = 0; from < STATES; from++) {
        const double shares[] = {0, 1, -1, random_between(seed, 0, 1)};
        task->to[from] = is_tame ? STATES - 1 : random_below(seed, STATES);
        task->shares[from] = is_tame && from > 0 ? task->shares[0] : shares[random_below(seed, 4)];
    }
}

/* Half are ladders whose tasks only mend, so that some directions can be proved. */
static void draw(uint64_t *seed, sample *s)
{
    const bool is_tame = random_below(seed, 2) == 0;
    const clock_use clock = (clock_use)(random_below(seed, 5) % 3);
    *s = (sample){.task_count = 1 + random_below(seed, MOST_TASKS)};
    s->idle_count = random_below(seed, 6) == 0 ? IDLE : 0;
    for (size_t from = 0; from < STATES; from++)
        for (size_t to = 0; to < STATES; to++)
            if (is_tame ? from == to + 1 : from != to && (from == to + 1 || random_below(seed, 2)))
                s->rates[from][to] =
                    (sample_rate){random_between(seed, 0.1, 1), random_below(seed, 2),
                                  random_below(seed, 2) == 0 ? clock : NO_CLOCK};
    for (size_t k = 0; k < s->task_count; k++)
        draw_task(seed, is_tame, &s->tasks[k]);
}

static void write_sample(const sample *s, FILE *file)
{
    static const char *const CLOCKS[] = {"1", "(0.2 + age)", "(1 + t) / (2 + t)"};
    (void)fprintf(file, FORMAT "parameters:\n");
    for (size_t i = 0; i < INPUTS; i++)
        (void)fprintf(file, "  x%zu: [%g, %g]\n", i, SUPPORTS[i].low, SUPPORTS[i].high);
    (void)fprintf(file, "system: a\ndemand: 1\ncomponents:\n  a:\n"
                        "    states: {s0: 0, s1: 1, s2: 2");
    for (size_t i = 0; i < s->idle_count; i++)
        (void)fprintf(file, ", i0%zu: 0", i);
    (void)fprintf(file, "}\n    rates:\n");
    for (size_t i = 0; i < (size_t)STATES * STATES; i++) {
        const sample_rate rate = s->rates[i / STATES][i % STATES];
        if (rate.size > 0)
            (void)fprintf(file, "      s%zu -> s%zu: %.17g * x%zu * %s\n", i / STATES, i % STATES,
                          rate.size, rate.input, CLOCKS[rate.clock]);
    }
    (void)fprintf(file, "    maintenance:\n");
    for (const sample_task *task = s->tasks; task < s->tasks + s->task_count; task++) {
        (void)fprintf(file,
                      "      - every: %zu / 10\n        first: %zu / 10\n        renews: %s\n",
                      task->every, task->first, task->renews ? "true" : "false");
        if (task->duration > 0)
            (void)fprintf(file, "        duration: %zu / 10\n", task->duration);
        (void)fprintf(file, "        moves:\n");
        for (size_t from = 0; from < STATES; from++)
            (void)fprintf(file, "          s%zu: {s%zu: %.17g%s}\n", from, task->to[from],
                          fabs(task->shares[from]), task->shares[from] < 0 ? " * x2" : "");
    }
}

static void open_sample(uint64_t *seed, sample *s)
{
    char text[4000] = {0};
    FILE *file = fmemopen(text, sizeof text - 1, "w");
    assert_non_null(file);
    draw(seed, s);
    write_sample(s, file);
    (void)fclose(file);
    fixture_parse(&s->made, text);
    const system_part *part = s->made.bound->parts.items;
    s->chain = part->process;
    for (size_t i = 0; i < s->chain.law.input_count; i++)
        s->inputs[i] =
            (size_t)(s->made.bound->unknowns.items[s->chain.law.unknowns[i]].name[1] - '0');
    for (size_t i = 0; i < s->chain.state_count; i++)
        s->states[i] = strcmp(part->state_names[i], "stopped") == 0
                           ? STOPPED
                           : (size_t)(part->state_names[i][1] - '0');
}

/* ---- The brute force ------------------------------------------------------------------------- */

/* Just after all that happens at `now`. */
typedef struct brute {
    const sample *s;
    const double *x;
    size_t now, age, stopped_until;
    double p[STATES];
} brute;

static void do_tasks(brute *b)
{
    for (const sample_task *task = b->s->tasks; task < b->s->tasks + b->s->task_count; task++) {
        if (b->now < task->first || (b->now - task->first) % task->every != 0)
            continue;
        const brute before = *b;
        for (size_t from = 0; from < STATES; from++) {
            const double share = task->shares[from] < 0 ? b->x[INPUTS - 1] : task->shares[from];
            b->p[from] -= share * before.p[from];
            b->p[task->to[from]] += share * before.p[from];
        }
        b->age = task->renews ? 0 : b->age;
        if (b->now + task->duration > b->stopped_until)
            b->stopped_until = b->now + task->duration;
    }
}

static void change_at(const brute *b, double ahead, const double *p, double *change)
{
    const double t = (double)b->now / 10 + ahead;
    const double clocks[] = {1, 0.2 + (double)b->age / 10 + ahead, (1 + t) / (2 + t)};
    memset(change, 0, STATES * sizeof *change);
    for (size_t i = 0; i < (size_t)STATES * STATES; i++) {
        const sample_rate rate = b->s->rates[i / STATES][i % STATES];
        const double flow = p[i / STATES] * rate.size * b->x[rate.input] * clocks[rate.clock];
        change[i / STATES] -= flow;
        change[i % STATES] += flow;
    }
}

/* By Runge and Kutta. */
static void run(brute *b, size_t steps)
{
    static const double AHEAD[] = {0, 0.5, 0.5, 1};
    static const double WEIGHTS[] = {1, 2, 2, 1};
    const double h = 0.1 / STEPS;
    for (size_t step = 0; b->now >= b->stopped_until && step < steps; step++) {
        const brute before = *b;
        double change[STATES] = {0};
        for (size_t stage = 0; stage < 4; stage++) {
            double p[STATES];
            for (size_t s = 0; s < STATES; s++)
                p[s] = before.p[s] + h * AHEAD[stage] * change[s];
            change_at(b, h * ((double)step + AHEAD[stage]), p, change);
            for (size_t s = 0; s < STATES; s++)
                b->p[s] += h / 6 * WEIGHTS[stage] * change[s];
        }
    }
}

static void pass(brute *b, size_t tenths)
{
    for (size_t i = 0; i < tenths; i++) {
        run(b, STEPS);
        b->age += b->now++ >= b->stopped_until;
        do_tasks(b);
    }
}

/* At time 0 of a chain that may be settled. False if it takes too long to settle. */
static bool start_brute(const sample *s, const double *x, brute *b)
{
    *b = (brute){s, x, .p[STATES - 1] = 1};
    do_tasks(b);
    for (size_t periods = 0; s->chain.calendar.settled && periods < 100; periods++) {
        const brute before = *b;
        pass(b, PERIOD);
        if (periods > 1 && fabs(b->p[0] - before.p[0]) + fabs(b->p[1] - before.p[1]) < 1e-12)
            return true;
    }
    return !s->chain.calendar.settled;
}

/* So many twentieths later. */
static double brute_sum(brute b, size_t time, const double *worths)
{
    double sum = 0;
    pass(&b, time / 2);
    run(&b, time % 2 * STEPS / 2);
    for (size_t s = 0; s < STATES; s++)
        sum += b.p[s] * worths[b.now < b.stopped_until ? STOPPED : s];
    return sum;
}

/* ---- The checks ------------------------------------------------------------------------------ */

typedef struct trial {
    sample s;
    uint64_t seed;
    process_solver *solver;
    size_t twentieths[TIMES];
    double times[TIMES];
    double worths[STATES + 1], weights[ALL_STATES]; /* The second as the chain has its states. */
} trial;

static double sum_at(trial *t, const double *x, size_t when)
{
    double point[INPUTS];
    double p[ALL_STATES];
    double sum = 0;
    fmss_error error;
    for (size_t i = 0; i < t->s.chain.law.input_count; i++)
        point[i] = x[t->s.inputs[i]];
    assert_ok(process_probabilities(t->solver, &t->s.chain, point, when, p, &error), error);
    for (size_t s = 0; s < t->s.chain.state_count; s++)
        sum += t->weights[s] * p[s];
    return sum;
}

static void check_gradient(trial *t, const double *x, size_t when, const process_proof *proof)
{
    double point[INPUTS];
    double gradient[INPUTS];
    fmss_error error;
    for (size_t i = 0; i < t->s.chain.law.input_count; i++)
        point[i] = x[t->s.inputs[i]];
    assert_ok(process_gradient(t->solver, &t->s.chain, point, when, t->weights, gradient, &error),
              error);
    for (size_t i = 0; i < t->s.chain.law.input_count; i++) {
        double moved[INPUTS] = {x[0], x[1], x[2]};
        moved[t->s.inputs[i]] += 5e-4;
        const double above = sum_at(t, moved, when);
        moved[t->s.inputs[i]] -= 1e-3;
        assert_near(gradient[i], (above - sum_at(t, moved, when)) / 1e-3, 3e-5);
        assert_true(proof->inputs[i].on_sum & RISING || gradient[i] < 1e-6);
        assert_true(proof->inputs[i].on_sum & FALLING || gradient[i] > -1e-6);
    }
}

/* Over a box of some width about x. Gives the widest doubt of a slope. */
static double check_enclosure(trial *t, const double *x, double width, arena *memory)
{
    const process *chain = &t->s.chain;
    fmss_error error;
    joint_space space;
    imprecise_chain c = {.error = &error};
    interval box[INPUTS] = {0};
    double centre[INPUTS] = {0};
    double corner[INPUTS] = {x[0], x[1], x[2]};
    double ways[INPUTS] = {0};
    double doubt = 0;
    for (size_t i = 0; i < chain->law.input_count; i++) {
        const size_t u = chain->law.unknowns[i];
        centre[u] = x[t->s.inputs[i]];
        box[u] = interval_meet((interval){centre[u] - width, centre[u] + width},
                               SUPPORTS[t->s.inputs[i]]);
        corner[t->s.inputs[i]] = interval_end(box[u], (side)random_below(&t->seed, 2));
        ways[i] = corner[t->s.inputs[i]] - centre[u];
    }
    assert_ok(space_of_one_unit(chain, memory, &space, &error), error);
    assert_ok(imprecise_open(&space, false, memory, &c), error);
    assert_ok(imprecise_set_box(&c, (centred_box){box, centre, 0.05, 1e10}, &(bool){0}), error);
    for (size_t when = 0; when < TIMES; when++) {
        const expected_worth wanted = {t->weights, t->times[when], t->times[TIMES - 1], true,
                                       .slopes = NULL};
        interval entry[FIRST_SLOPE + INPUTS];
        interval change = {0, 0};
        assert_ok(imprecise_expect(&c, wanted, entry), error);
        for (size_t i = 0; i < chain->law.input_count; i++) {
            const interval slope = entry[FIRST_SLOPE + i];
            change = interval_add(change, interval_multiply(slope, interval_point(ways[i])));
            doubt = greater(doubt, slope.high - slope.low);
        }
        const double there = sum_at(t, corner, when);
        const double here = sum_at(t, x, when);
        assert_near(interval_clamp(entry[OVER_BOX], there), there, 1e-8);
        assert_near(interval_clamp(entry[AT_CENTRE], here), here, 1e-8);
        assert_near(interval_clamp(change, there - here), there - here, 1e-8);
    }
    return doubt;
}

/* Counts the inputs whose direction was proved. */
static void check_chain(trial *t, arena *memory, size_t *proved)
{
    const process *chain = &t->s.chain;
    double x[INPUTS];
    interval box[INPUTS];
    process_proof proof;
    fmss_error error;
    brute start;
    for (size_t i = 0; i < INPUTS; i++)
        x[i] = random_between(&t->seed, SUPPORTS[i].low + 0.01, SUPPORTS[i].high - 0.01);
    if (!start_brute(&t->s, x, &start))
        return;
    for (size_t when = 0; when < TIMES; when++)
        assert_near(sum_at(t, x, when), brute_sum(start, t->twentieths[when], t->worths), 2e-7);
    for (size_t i = 0; i < chain->law.input_count; i++)
        box[i] = SUPPORTS[t->s.inputs[i]];
    assert_ok(process_prove(chain, box, t->weights, memory, &proof, &error), error);
    for (size_t i = 0; i < chain->law.input_count; i++)
        *proved += proof.inputs[i].on_sum != MIXED;
    for (size_t when = 0; when < TIMES; when += 2)
        check_gradient(t, x, when, &proof);
    (void)check_enclosure(t, x, 0.3, memory);
    const double doubt = check_enclosure(t, x, 1e-4, memory);
    assert_true(doubt < (chain->ages ? 2 : 0.05));
}

static void check_seed(uint64_t seed, bool settled, size_t *proved)
{
    trial t = {.seed = seed};
    arena memory = {0};
    fmss_error error;
    open_sample(&t.seed, &t.s);
    t.s.chain.calendar.settled = settled;
    for (size_t i = 1; i < TIMES; i++)
        t.twentieths[i] = t.twentieths[i - 1] + 1 + random_below(&t.seed, 3 * i);
    for (size_t i = 0; i < TIMES; i++)
        t.times[i] = (double)t.twentieths[i] / 20;
    for (size_t s = 0; s <= STATES; s++)
        t.worths[s] = (double)(s == STOPPED ? 0 : s) + random_between(&t.seed, 0, 1);
    for (size_t s = 0; s < t.s.chain.state_count; s++)
        t.weights[s] = t.worths[t.s.states[s]];
    assert_ok(process_solver_new(FMSS_INTEGRATOR_AUTO, &t.solver, &error), error);
    process_solver_set_times(t.solver, TIMES, t.times);
    if (!settled || chain_repeats(&t.s.chain))
        check_chain(&t, &memory, proved);
    process_solver_free(t.solver);
    arena_free(&memory);
    fixture_free(&t.s.made);
}

static void check_seeds(bool settled)
{
    const seed_range seeds = seeds_for(60);
    size_t proved = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++)
        check_seed(seed, settled, &proved);
    assert_true(proved >= (seeds.end - seeds.first) / 4);
}

TEST(values_slopes_proofs_and_enclosures_hold_from_time_0)
{
    check_seeds(false);
}

TEST(and_they_hold_once_it_has_settled)
{
    check_seeds(true);
}

/* Of the mean unavailability in the long run, at the peaks. */
static fmss_status long_run_of(const char *text, double *mean, fmss_error *error)
{
    fmss_model *model = parse_model(text);
    fmss_results *results = NULL;
    const question asked = {"mean_unavailability", "extension", .alphas = NUMBERS(1)};
    const fmss_status status = try_solve(model, asked, &results, error);
    if (status == FMSS_OK)
        *mean = find_row(results, asked.measures, NULL, NULL, FMSS_STEADY, 1)->lower;
    fmss_results_free(results);
    fmss_model_free(model);
    return status;
}

TEST(the_long_run_has_its_closed_forms)
{
    static const struct {
        const char *text;
        double mean;
    } CASES[] = {
        {WITH_COMPONENT(
             "{maintenance: [{every: 10, duration: 2}, {every: 20, first: 1, duration: 3}]}"),
         0.3},

        /* A fault waits for half an interval, and for (1 - share) / share more. */
        {WITH_COMPONENT(
             "{failure_rate: 1e-30, maintenance: {every: 1, moves: {down: {up: 1e-12}}}}"),
         1e-30 * (1e12 - 0.5)},

        /* Two steps down within one interval. */
        {WITH_COMPONENT("{states: {a: 0, b: 1, c: 2}, rates: {c -> b: 1e-9, b -> a: 2e-9}, "
                        "maintenance: [{every: 3, moves: {a: c}}, {every: 3, moves: {b: c}}]}"),
         3e-18},

        /* Whatever lasts until the first task is safe for ever. */
        {WITH_COMPONENT("{states: {new: 1, safe: 1, dead: 0}, rates: {new -> dead: log(2)}, "
                        "maintenance: {every: 1, first: 3, moves: {new: safe}}}"),
         0.875}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        double mean = NAN;
        fmss_error error;
        assert_ok(long_run_of(CASES[i].text, &mean, &error), error);
        assert_relative(mean, CASES[i].mean, 1e-7);
    }
}

TEST(a_cycle_of_states_has_no_long_run)
{
    static const char *const TEXTS[] = {
        WITH_COMPONENT("{maintenance: {every: 1, moves: {up: down, down: up}}}"),
        WITH_COMPONENT("{states: {x: 1, y: 0, z: 0, w: 0}, rates: {w -> x: 1}, "
                       "maintenance: {every: 1, moves: {x: y, y: z, z: x}}}")};
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        fmss_error error;
        assert_int_equal(long_run_of(TEXTS[i], &(double){0}, &error), FMSS_BAD_INPUT);
        assert_contains(error.message, "round a cycle");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_slopes_proofs_and_enclosures_hold_from_time_0),
        cmocka_unit_test(and_they_hold_once_it_has_settled),
        cmocka_unit_test(the_long_run_has_its_closed_forms),
        cmocka_unit_test(a_cycle_of_states_has_no_long_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
