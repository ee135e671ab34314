/* A product form that is kept to its working states, against its whole chain. */
#include "markov/generator.h"
#include "markov/imprecise/boxed.h"
#include "model/compile.h"
#include "model/join.h"
#include "tests/support/solve.h"

enum {
    INPUTS = 4,
    MOST_CLASSES = 32
};

static const char PLANT[] = "format: 1\ncrews: {c: 2}\n"
                            "components:\n"
                            "  a: {crew: c, failure_rate: [0, 1], repair_rate: [2, 4]}\n"
                            "  b: {crew: c, failure_rate: 0.5, repair_rate: 3}\n"
                            "  d: {count: 3, crew: c, failure_rate: [0, 1], repair_rate: [2, 4]}\n"
                            "trains: {line: {count: 3, of: \"series(a, b)\"}}\n"
                            "system: series(parallel(line), parallel(d)) >= 2\ndemand: 1\n";

typedef struct joined_plant {
    fmss_model *model;
    arena memory;
    process_solver *solver;
    compiled_system systems[2];
    const system_part *parts[2]; /* By the whole chain, and by the product form. */
    fmss_error error;
} joined_plant;

static void open_plant(joined_plant *p)
{
    static const double STEADY = FMSS_STEADY;
    const compiled_system *compiled = NULL;
    *p = (joined_plant){.model = parse_model(PLANT)};
    assert_ok(model_system(p->model, NULL, NULL, &compiled, &p->error), p->error);
    for (size_t steady = 0; steady < 2; steady++) {
        compiled_system *system = &p->systems[steady];
        assert_ok(system_copy(compiled, &p->memory, system, &p->error), p->error);
        assert_ok(system_join(system, (join_options){steady, NULL, true}, &p->memory, &p->error),
                  p->error);
        p->parts[steady] = &system->parts.items[system->parts.count - 1];
        assert_int_equal(p->parts[steady]->process.law.input_count, INPUTS);
        assert_in_range(p->parts[steady]->process.state_count, 3, MOST_CLASSES);
    }
    assert_ok(process_solver_new(FMSS_INTEGRATOR_AUTO, &p->solver, &p->error), p->error);
    process_solver_set_times(p->solver, 1, &STEADY);
}

static void close_plant(joined_plant *p)
{
    process_solver_free(p->solver);
    arena_free(&p->memory);
    fmss_model_free(p->model);
}

static double weighted_sum(joined_plant *p, const double *point, double *gradient)
{
    const process *moves = &p->parts[1]->process;
    double chances[MOST_CLASSES];
    double weights[MOST_CLASSES];
    double sum = 0;
    assert_ok(process_probabilities(p->solver, moves, point, 0, chances, &p->error), p->error);
    for (size_t s = 0; s < moves->state_count; s++)
        sum += chances[s] * (weights[s] = (double)(s * s % 5));
    if (gradient != NULL)
        assert_ok(process_gradient(p->solver, moves, point, 0, weights, gradient, &p->error),
                  p->error);
    return sum;
}

static double flow_of(joined_plant *p, const process *moves, const double *point)
{
    double chances[MOST_CLASSES];
    generator q;
    double flow = 0;
    assert_ok(process_probabilities(p->solver, moves, point, 0, chances, &p->error), p->error);
    assert_ok(generator_at(moves, point, &p->memory, &q, &p->error), p->error);
    for (size_t s = 0; s < moves->state_count; s++)
        flow += chances[s] * q.exits[s];
    return flow;
}

TEST(its_flow_is_that_of_the_chain_and_its_gradient_that_of_differences)
{
    static const double STEP = 1e-7;
    double points[][INPUTS] = {{0.3, 2.5, 0.7, 3.5}, {0, 3, 0.2, 2}};
    joined_plant p;
    open_plant(&p);
    assert_true(p.parts[0]->process.state_count >= p.parts[1]->process.state_count);
    for (size_t k = 0; k < COUNT_OF(points); k++) {
        double gradient[INPUTS];
        assert_relative(flow_of(&p, &p.parts[1]->process, points[k]),
                        flow_of(&p, &p.parts[0]->process, points[k]), 1e-11);
        const double here = weighted_sum(&p, points[k], gradient);
        for (size_t i = 0; i < INPUTS; i++) {
            points[k][i] += STEP;
            assert_near(gradient[i], (weighted_sum(&p, points[k], NULL) - here) / STEP, 1e-5);
            points[k][i] -= STEP;
        }
    }
    close_plant(&p);
}

static void check_box(joined_plant *p, boxed_process *b, uint64_t *seed)
{
    const size_t *unknowns = b->source->law.unknowns;
    interval box[INPUTS];
    interval entry[FIRST_SLOPE + INPUTS];
    double centre[INPUTS];
    double point[INPUTS];
    double worths[MOST_CLASSES];
    for (size_t s = 0; s < MOST_CLASSES; s++)
        worths[s] = (double)(s * s % 5);
    for (size_t u = 0; u < INPUTS; u++) {
        const interval support = p->systems[1].numbers[u].support;
        const double share = random_between(seed, 0.01, 1);
        centre[u] = random_between(seed, support.low, support.high);
        box[u] = (interval){centre[u] - share * (centre[u] - support.low),
                            centre[u] + share * share * (support.high - centre[u])};
    }
    (void)boxed_move(b, (centred_box){box, centre, 0.1, 1e9});
    assert_ok(boxed_expect(b, (expected_worth){worths, FMSS_STEADY, FMSS_STEADY, true, false, NULL},
                           entry),
              p->error);
    for (size_t corner = 0; corner < 1 << INPUTS; corner++) {
        interval reach = entry[AT_CENTRE];
        for (size_t i = 0; i < INPUTS; i++) {
            point[i] = interval_end(box[unknowns[i]], (side)(corner >> i & 1));
            reach = interval_add(reach,
                                 interval_multiply(entry[FIRST_SLOPE + i],
                                                   interval_point(point[i] - centre[unknowns[i]])));
        }
        const double sum = weighted_sum(p, point, NULL);
        assert_true(interval_holds(entry[OVER_BOX], sum) && interval_holds(reach, sum));
        assert_true(isfinite(reach.high - reach.low));
    }
}

TEST(its_enclosure_holds_the_corners)
{
    uint64_t seed = 1;
    joined_plant p;
    open_plant(&p);
    boxed_process b = {&p.parts[1]->process, .memory = &p.memory, .solver = p.solver,
                       .error = &p.error};
    assert_ok(boxed_open(&b), p.error);
    for (size_t i = 0; i < 200; i++)
        check_box(&p, &b, &seed);
    close_plant(&p);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_flow_is_that_of_the_chain_and_its_gradient_that_of_differences),
        cmocka_unit_test(its_enclosure_holds_the_corners),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
