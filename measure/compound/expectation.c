#include "measure/compound/expectation.h"

#include "measure/compound/rewards.h"
#include "measure/compound/separation.h"
#include "model/unit_sum.h"
#include "ugf/circuit_store.h"

enum {
    VERTEX_PRODUCTS = 1 << 20, /* For all combinations of vertices together. */
    CORNER_INPUTS = 10
};

typedef struct expectation_measure {
    measure base;
    compiled_system *system;
    system_reward earnings;
    size_t budget;
    const draws *pilot;
    const trend *trends;
    remainder_list remainders;

    /* Where one circuit serves every box: */
    expectation composed;
    const objective *events; /* NULL, or one for each number. */
    part_reading *readings;
} expectation_measure;

static const expectation_measure *source_of(const evaluator *f)
{
    return (const expectation_measure *)f->of;
}

static objective goal_of(evaluator *f, size_t which)
{
    const objective *events = source_of(f)->events;
    return events != NULL ? events[which] : expectation_goal(&as_expectation(f)->composed, which);
}

static fmss_status move(evaluator *f, const double *point, size_t when)
{
    return pass_move(&as_expectation(f)->pass, point, when);
}

static fmss_status value(evaluator *f, size_t which, interval *out)
{
    const expectation_evaluator *own = as_expectation(f);
    const objective goal = goal_of(f, which);
    *out = interval_point(own->scale * objective_value(&goal, own->pass.slots));
    return FMSS_OK;
}

static fmss_status gradient(evaluator *f, size_t which, slope_list by)
{
    expectation_evaluator *own = as_expectation(f);
    const objective goal = goal_of(f, which);
    TRY(pass_differentiate(&own->pass, &goal));
    for (size_t i = 0; own->scale != 1 && i < goal.polynomial->slot_count; i++)
        own->pass.adjoints[i] *= own->scale;
    return pass_pull_back(&own->pass, own->pass.adjoints, by);
}

static fmss_status enclose(evaluator *f, size_t which, enclosure *out)
{
    expectation_evaluator *own = as_expectation(f);
    const objective goal = goal_of(f, which);
    if (own->enclosed.pass == NULL)
        TRY(circuit_box_open(&own->pass, own->composed.goal, source_of(f)->earnings.limits, f->over,
                             &own->enclosed));
    own->enclosed.goal = goal;
    TRY(law_box_enclose(&own->enclosed.laws, own->pass.time, out));
    out->range = interval_multiply(out->range, interval_point(own->scale));
    for (size_t i = 0; own->scale != 1 && i < out->axis_count; i++)
        out->slopes[i] = interval_multiply(out->slopes[i], interval_point(own->scale));
    return FMSS_OK;
}

static fmss_status split(evaluator *f, const uint32_t *places, arena *memory, module_measures *out)
{
    const measure_request request = {source_of(f)->system, .memory = memory,
                                     .error = f->over.w->error};
    const objective goal = goal_of(f, 0);
    event_list events = {0};
    TRY(objective_separate(&as_expectation(f)->pass, &goal, places, memory, &events));
    for (const separate_event *event = events.items; event < events.items + events.count; event++) {
        measure_module module = {NULL, event->effect, event->degree};
        TRY(probabilities_make(&request, 1, &event->chance, &module.chance));
        APPEND(*out, module, memory, request.error);
    }
    return FMSS_OK;
}

fmss_status readings_of(const compiled_system *system, const circuit *polynomial,
                        const double *const *ranks, arena *memory, part_reading **out,
                        fmss_error *error)
{
    ALLOCATE(*out, polynomial->inputs.count, memory, error);
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input input = polynomial->inputs.items[i];
        (*out)[i] = (part_reading){&system->parts.items[input.component], input.unit_count,
                                   ranks == NULL ? NULL : ranks[i], NULL};
    }
    return FMSS_OK;
}

static fmss_status compose_over(const expectation_measure *f, scope over, expectation *out,
                                part_reading **readings)
{
    const compiled_system *system = f->base.system;
    workspace *w = over.w;
    expectation_request request =
        reward_request(system, f->earnings.earned, over.box, over.end, w->watch);
    request.budget = f->budget;
    request.pilot = f->pilot;
    request.trends = f->trends;
    request.remainders = f->remainders;

    /* The store knows a box by the performances' unknowns alone. */
    TRY(circuit_store_compose(f->remainders.count > 0 ? NULL : system->circuits, f->earnings.tag,
                              &request, over.memory, out, w->error));
    TRY(unit_sums_check(system, over.box, out->witness, over.memory, &out->conflict, w->error));
    w->work += out->cost;
    return readings_of(system, out->goal.polynomial, out->goal.ranks, over.memory, readings,
                       w->error);
}

static fmss_status open_over(const measure *f, scope over, evaluator **out)
{
    const expectation_measure *source = (const expectation_measure *)f;
    expectation_evaluator *own = NULL;
    part_reading *readings = source->readings;
    ALLOCATE(own, 1, over.memory, over.w->error);
    own->composed = source->composed;
    own->scale = source->earnings.scale;
    if (readings == NULL)
        TRY(compose_over(source, over, &own->composed, &readings));

    const expectation *composed = &own->composed;
    const circuit *polynomial = composed->goal.polynomial;
    const size_t cost = polynomial->cost + composed->goal.count + 8;
    own->base = (evaluator){.of = f,
                            .over = over,
                            .move = move,
                            .value = value,
                            .gradient = gradient,
                            .gradient_is_rough = composed->rounded,
                            .enclose = enclose,
                            .split = f->width == 1 ? split : NULL,
                            .reading_count = polynomial->inputs.count,
                            .readings = readings,
                            .linear = LINEAR_IN_PROBABILITIES,
                            .budget = {VERTEX_PRODUCTS / cost, CORNER_INPUTS,
                                       has_large_chain(f->system) ? 0 : SIZE_MAX},
                            .cost = (double)cost,
                            .witness = composed->witness,
                            .caveats = composed->rounded || composed->conflict ? ENCLOSED : PROVED,
                            .rounded = composed->rounded};
    *out = &own->base;
    return pass_open(over.w, f->system, polynomial, over.memory, &own->pass);
}

static fmss_status begin(const measure_request *request, size_t width,
                         const system_reward *earnings, expectation_measure **own,
                         const measure **out)
{
    const interval limits = interval_multiply(earnings->limits, interval_point(earnings->scale));
    ALLOCATE(*own, 1, request->memory, request->error);
    (*own)->base = (measure){request->system, width, limits, NULL, open_over, NULL};
    (*own)->system = request->system;
    (*own)->earnings = *earnings;
    (*own)->budget = request->budget;
    *out = &(*own)->base;
    return FMSS_OK;
}

/* A proof that may leave an unknown free is dropped, as a narrower box may prove more. */
static fmss_status prove_for_all_levels(const measure_request *request, part_reading *reading)
{
    const compiled_system *system = request->system;
    const tape *law = &reading->part->process.law;
    process_proof *proof = NULL;
    if (reading->part->unit_sum || law->input_count == 0)
        return FMSS_OK;
    ALLOCATE(proof, 1, request->memory, request->error);
    TRY(part_prove(system, reading->part, reading->ranks, request->memory, proof, request->error));
    for (size_t i = 0; i < law->input_count; i++)
        if (proof->inputs[i].on_sum == MIXED || system->unknowns.items[law->unknowns[i]].users > 1)
            return FMSS_OK;
    reading->proof = proof;
    return FMSS_OK;
}

static fmss_status share_circuit(const measure_request *request, expectation composed,
                                 expectation_measure *own)
{
    const circuit *polynomial = composed.goal.polynomial;
    own->composed = composed;
    own->composed.witness = NULL;
    TRY(readings_of(request->system, polynomial, composed.goal.ranks, request->memory,
                    &own->readings, request->error));
    for (size_t i = 0; request->uses > 1 && i < polynomial->inputs.count; i++) {
        TRY(monitor_poll_seldom(request->watch, i, request->error));
        TRY(prove_for_all_levels(request, &own->readings[i]));
    }
    return FMSS_OK;
}

/* An unknown that a law has too is left to each box, over which the reward may not need it. */
static fmss_status find_trends(const measure_request *request, expectation_measure *own)
{
    trend *trends = own->earnings.trends;
    if (trends == NULL)
        TRY(reward_trends(request, own->earnings.earned.root, &trends));
    for (size_t u = 0; u < request->system->unknowns.count; u++)
        trends[u] = request->system->unknowns.items[u].users > 0 ? MIXED : trends[u];
    own->trends = trends;
    return unit_sums_remainders(request->system, request->memory, &own->remainders, request->error);
}

fmss_status expectation_make(const measure_request *request, const system_reward *earnings,
                             const measure **out)
{
    const compiled_system *system = request->system;
    expectation_measure *own = NULL;
    TRY(begin(request, reward_width(earnings->earned), earnings, &own, out));
    if (expression_at(&system->pool, earnings->earned.root).depends & ON_UNKNOWNS)
        return find_trends(request, own);
    if (request->uses == 0)
        return FMSS_OK;
    expectation composed;
    expectation_request once =
        reward_request(system, earnings->earned, NULL, LOWER, request->watch);
    once.budget = request->budget;
    TRY(circuit_store_compose(system->circuits, earnings->tag, &once, request->memory, &composed,
                              request->error));
    return composed.rounded ? FMSS_OK : share_circuit(request, composed, own);
}

fmss_status expectation_over_draws(const measure_request *request, reward earned, draws pilot,
                                   const measure **out)
{
    const system_reward sum = {.earned = earned, .limits = WHOLE_LINE, .scale = 1};
    expectation_measure *own = NULL;
    TRY(begin(request, 1, &sum, &own, out));
    own->pilot = arena_copy(request->memory, &pilot, 1, sizeof pilot);
    return own->pilot == NULL ? OUT_OF_MEMORY(request->error) : FMSS_OK;
}

fmss_status expectation_of_circuit(const measure_request *request, const system_reward *earnings,
                                   const expectation *composed, const measure **out)
{
    expectation_measure *own = NULL;
    TRY(begin(request, reward_width(earnings->earned), earnings, &own, out));
    return share_circuit(request, *composed, own);
}

fmss_status probabilities_make(const measure_request *request, size_t count,
                               const objective *events, const measure **out)
{
    const system_reward chance = {.limits = {0, 1}, .scale = 1};
    expectation composed = {.goal = events[0]};
    expectation_measure *own = NULL;
    TRY(begin(request, count, &chance, &own, out));
    own->events = events;
    composed.goal.ranks = count == 1 ? composed.goal.ranks : NULL;
    return share_circuit(request, composed, own);
}
