/* More working states never bring the first failure sooner, so performances stand where they do for
 * availability. And a chain that is proved monotone can be run beside a better one so that it never
 * gets ahead, so the ranks of availability hold too, for the parts that are in no group. */
#include "measure/compound/lifetime.h"

#include "measure/compound/life_readings.h"
#include "measure/compound/rewards.h"
#include "model/unit_sum.h"

enum {
    COSTLY_STATES = 2000,
    PRODUCTS_A_STATE = 1000
};

static const double NOISE = 1e-11;

/* The working states for one end of availability over a box. */
typedef struct working_set {
    expectation placed;
    series_modules modules;
    reading_list readings;
    bool is_listed;
} working_set;

typedef struct lifetime_measure {
    measure base;
    lifetime_function function;
    system_reward meets;
    working_set shared; /* Where it is the same for every box. */
} lifetime_measure;

typedef struct lifetime_evaluator {
    evaluator base;
    working_set working;
    const double *point;
    double time;
    modules_box enclosed;
} lifetime_evaluator;

static bool pins_all(const compiled_system *system, const interval *box, const double *witness)
{
    for (size_t u = 0; box != NULL && u < system->unknowns.count; u++)
        if (system->unknowns.items[u].in_performance && isnan(witness[u]) &&
            box[u].low < box[u].high)
            return false;
    return true;
}

/* Trends alone pin most unknowns. Only for the rest is it composed, to learn if one point serves
 * all joint states. */
static fmss_status place_performances(const compiled_system *system, expectation_request request,
                                      arena *memory, expectation *out, fmss_error *error)
{
    expectation whole;
    request.pilot = &(draws){0};
    TRY(ugf_expectation(&request, memory, out, error));
    if (pins_all(system, request.box, out->witness))
        return FMSS_OK;
    request.pilot = NULL;
    TRY(ugf_expectation(&request, memory, &whole, error));
    out->conflict = whole.conflict || whole.rounded;
    if (!out->conflict)
        out->witness = whole.witness;
    return FMSS_OK;
}

/* `box` is NULL where the performances have no unknowns. */
static fmss_status list_working(const lifetime_measure *f, const interval *box, side end,
                                monitor *watch, arena *memory, working_set *out, fmss_error *error)
{
    const compiled_system *system = f->base.system;
    expectation *placed = &out->placed;
    interval *narrowed = NULL;
    TRY(place_performances(system, reward_request(system, f->meets.earned, box, end, watch), memory,
                           placed, error));
    ALLOCATE(narrowed, system->unknowns.count, memory, error);
    for (size_t u = 0; box != NULL && u < system->unknowns.count; u++)
        narrowed[u] = !isnan(placed->witness[u]) ? interval_point(placed->witness[u])
                      : placed->conflict         ? box[u]
                                                 : interval_point(box[u].low);
    const working_request request = {.system = system,
                                     .measure = f->function.name,
                                     .purpose = f->function.purpose,
                                     .adequacy = f->meets.by_thresholds.root,
                                     .polynomial = placed->goal.polynomial,
                                     .box = narrowed,
                                     .end = end,
                                     .watch = watch};
    TRY(working_modules(&request, memory, &out->modules, &placed->conflict, error));
    TRY(unit_sums_check(system, box, placed->witness, memory, &placed->conflict, error));
    out->is_listed = true;
    return life_readings(system, &placed->goal, &out->modules, memory, &out->readings, error);
}

static fmss_status move(evaluator *base, const double *point, size_t when)
{
    lifetime_evaluator *f = (lifetime_evaluator *)base;
    f->point = point;
    f->time = base->over.w->times.values[when];
    return FMSS_OK;
}

static fmss_status value(evaluator *base, size_t which, interval *out)
{
    const lifetime_evaluator *f = (const lifetime_evaluator *)base;
    workspace *w = base->over.w;
    (void)which;
    w->work += base->cost;
    TRY(monitor_poll(w->watch, w->error));
    TRY(((const lifetime_measure *)base->of)
            ->function.value(&f->working.modules, f->point, f->time, w->threads, w->watch,
                             &out->low, w->error));
    out->high = out->low;
    return FMSS_OK;
}

static fmss_status enclose(evaluator *base, size_t which, enclosure *out)
{
    lifetime_evaluator *f = (lifetime_evaluator *)base;
    (void)which;
    return ((const lifetime_measure *)base->of)->function.enclose(&f->enclosed, f->time, out);
}

/* Nothing pins the unknowns of a group, and each of them costs an evaluation in every gradient. */
static size_t thorough_axes(const compiled_system *system, size_t state_count)
{
    return state_count > COSTLY_STATES      ? 0
           : system->ties.groups.count == 0 ? SIZE_MAX
                                            : 4 * (size_t)COSTLY_STATES / (state_count + 1);
}

static fmss_status open_over(const measure *base, scope over, evaluator **out)
{
    const lifetime_measure *source = (const lifetime_measure *)base;
    lifetime_evaluator *f = NULL;
    ALLOCATE(f, 1, over.memory, over.w->error);
    f->working = source->shared;
    if (!f->working.is_listed)
        TRY(list_working(source, over.box, over.end, over.w->watch, over.memory, &f->working,
                         over.w->error));

    const expectation *placed = &f->working.placed;
    const size_t state_count = f->working.modules.state_count;
    f->base = (evaluator){.of = base,
                          .over = over,
                          .move = move,
                          .value = value,
                          .enclose = enclose,
                          .reading_count = state_count > 0 ? f->working.readings.count : 0,
                          .readings = f->working.readings.items,
                          .budget.thorough_axes = thorough_axes(base->system, state_count),
                          .cost = PRODUCTS_A_STATE * (double)state_count,
                          .noise = NOISE,
                          .witness = placed->witness,
                          .caveats = placed->conflict ? ENCLOSED : PROVED};
    f->enclosed = (modules_box){.modules = &f->working.modules, .over = over};
    *out = &f->base;
    return FMSS_OK;
}

fmss_status lifetime_make(const measure_request *asked, lifetime_function function,
                          const measure **out)
{
    measure_request request = *asked;
    TRY(request_unjoined(&request));
    const compiled_system *system = request.system;
    lifetime_measure *f = NULL;
    ALLOCATE(f, 1, request.memory, request.error);
    *f = (lifetime_measure){.base = {system, 1, {0, function.most}, NULL, open_over, NULL},
                            .function = function};
    *out = &f->base;
    TRY(reward_of_meeting(&request, &f->meets));
    if (request.uses == 0 ||
        expression_at(&system->pool, f->meets.by_thresholds.root).depends & ON_UNKNOWNS)
        return FMSS_OK;
    return list_working(f, NULL, UPPER, request.watch, request.memory, &f->shared, request.error);
}
