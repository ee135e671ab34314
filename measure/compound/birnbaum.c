#include "measure/compound/birnbaum.h"

#include <string.h>

#include "expr/trends.h"
#include "measure/compound/held.h"
#include "measure/compound/rewards.h"
#include "model/hold.h"

/* How near to a rate of 0 a point stands in for it, as a share of the rate's cut. */
static const double NEAR_ZERO = 1e-6;

/* The share of a value that rounding may take, and the share of a difference that this may be. */
static const double ROUNDING = 1e-15;
static const double SIX_DIGITS = 1e-6;

/* ---- Of one part ----------------------------------------------------------------------------- */

static bool best_is_no_worse(const expression_pool *pool, expression_node unit)
{
    return expression_at(pool, unit.arguments[unit.count - 1]).range.low >=
           expression_at(pool, unit.arguments[0]).range.high;
}

fmss_status birnbaum_signs(const measure_request *request, expr root, trend **out)
{
    const expression_pool *pool = &request->system->pool;
    walk path = {.memory = request->memory};
    trend *trends = NULL;
    ALLOCATE(*out, request->system->parts.count, request->memory, request->error);
    TRY(walk_from(&path, pool, root, request->error));
    TRY(walk_trends(&path, pool, request->memory, &trends, request->error));
    for (size_t i = 0; i < path.nodes.count; i++) {
        const expression_node node = expression_at(pool, path.nodes.items[i]);
        if (node.op == OP_UNIT && part_of_unit(request->system, node) == node.index)
            (*out)[node.index] =
                trend_join((*out)[node.index], best_is_no_worse(pool, node) ? trends[i] : MIXED);
    }
    return FMSS_OK;
}

/* Holding a unit that another's performance names leaves two forms of that other, which are
 * composed as if they were independent. Only a sum is right then. */
static bool has_nested_units(const compiled_system *system)
{
    for (const system_part *part = system->parts.items;
         part < system->parts.items + system->parts.count; part++)
        for (size_t s = 0; s < part->process.state_count; s++)
            if (expression_at(&system->pool, part->performance[s]).depends & ON_UNITS)
                return true;
    return false;
}

/* No splitting of a box shows that one step never passes another where both jump. So a difference
 * with unknowns is told the sign that the structure gives it. */
static fmss_status keep_sign(const measure_request *request, expr root, size_t part,
                             expr *difference)
{
    expression_pool *pool = &request->system->pool;
    trend *signs = NULL;
    const expression_node node = expression_at(pool, *difference);
    if (!(node.depends & ON_UNKNOWNS) || node.range.low >= 0 || node.range.high <= 0)
        return FMSS_OK;
    TRY(birnbaum_signs(request, root, &signs));
    if (signs[part] == RISING || signs[part] == FALLING)
        *difference = expression_scale(pool, signs[part] == RISING ? 1 : -1,
                                       expression_unary(pool, OP_ABS, *difference));
    return FMSS_OK;
}

fmss_status birnbaum_of_part(const measure_kind *kind, const measure_request *request, size_t part,
                             bool whole, const measure **out)
{
    system_reward usual;
    system_reward gain;
    expr ends[2];
    TRY(kind->reward(request, &usual));
    for (side state = LOWER; state <= UPPER; state++) {
        ends[state] = usual.earned.root;
        TRY(expression_hold(request->system, part, state, &ends[state], request->error));
    }
    expr difference = expression_subtract(&request->system->pool, ends[UPPER], ends[LOWER]);
    if (whole && !has_nested_units(request->system))
        TRY(keep_sign(request, usual.earned.root, part, &difference));
    TRY(reward_of_expression(request, difference, &gain));
    gain.earned.by_parts = !whole;
    gain.scale = usual.scale;
    return measure_of_reward(kind, request, &gain, out);
}

/* ---- Of all parts ---------------------------------------------------------------------------- */

typedef struct birnbaum_measure {
    measure base;
    const measure *usual; /* An expectation; or NULL, and then these. */
    const held_pair *held;
} birnbaum_measure;

typedef struct birnbaum_evaluator {
    evaluator base;
    const double *point;
    size_t when;
    measure_call call;
    const circuit_input **inputs;
    arena *moment;
    double *key;  /* Room for a point. */
    size_t topic; /* Of the first part, in the workspace's memo. */
} birnbaum_evaluator;

static fmss_status move(evaluator *base, const double *point, size_t when)
{
    birnbaum_evaluator *f = (birnbaum_evaluator *)base;
    f->point = point;
    f->when = when;
    arena_reset(f->moment);
    if (f->call.f == NULL)
        return FMSS_OK;
    TRY(call_at(&f->call, point, when));
    TRY(held_prepare(&f->call));
    return held_inputs(&f->call, f->moment, &f->inputs);
}

/* A difference of numbers so much larger that their noise shows in it is only enclosed. */
static interval with_noise(interval difference, double noise)
{
    if (isinf(noise) || noise <= SIX_DIGITS * interval_magnitude(difference))
        return difference;
    return (interval){difference.low - noise, difference.high + noise};
}

/* Equal adjoints are those of a unit that does not matter. */
static fmss_status contrast(evaluator *base, size_t which, interval *out)
{
    const birnbaum_evaluator *f = (const birnbaum_evaluator *)base;
    const circuit_input *input = f->inputs[which];
    *out = interval_point(0);
    if (input == NULL)
        return FMSS_OK;
    const expectation_evaluator *usual = as_expectation(f->call.ends[LOWER]);
    const double *worst = usual->pass.adjoints + input->states.first;
    const double *best = worst + input->states.count - 1;
    const double size = greater(fabs(*worst), fabs(*best)) / (double)input->unit_count;
    *out = with_noise(held_contrast(&f->call, input, input->states.count - 1, 0),
                      *worst == *best ? 0 : 4 * ROUNDING * usual->scale * size);
    return FMSS_OK;
}

/* It is how each adjoint moves as one of the part's units gets better. */
static fmss_status gradient(evaluator *base, size_t which, slope_list by)
{
    const birnbaum_evaluator *f = (const birnbaum_evaluator *)base;
    const circuit_input *input = f->inputs[which];
    expectation_evaluator *usual = as_expectation(f->call.ends[LOWER]);
    circuit_pass *pass = &usual->pass;
    if (input == NULL)
        return FMSS_OK;
    TRY(pass_nudge(pass));
    double *worst = pass->nudged + input->states.first;
    double *best = worst + input->states.count - 1;
    const double step = (*worst > *best ? *worst : -*best) * 1e-4;
    *worst -= step / (double)input->unit_count;
    *best += step / (double)input->unit_count;
    pass_bend(pass, &usual->composed.goal, step / usual->scale);
    if (input->unit_count == 1)
        memset(pass->bend + input->states.first, 0, input->states.count * sizeof *pass->bend);
    return pass_pull_back(pass, pass->bend, by);
}

/* NaN where both are infinite. */
static fmss_status subtract_at(const birnbaum_evaluator *f, const measure *const held[2],
                               const double *point, interval *out)
{
    workspace *w = f->base.over.w;
    interval ends[2];
    double noise = 0;
    for (side state = LOWER; state <= UPPER; state++) {
        measure_call call;
        arena_reset(f->moment);
        TRY(call_begin(held[state], w, f->moment, &call));
        TRY(call_at(&call, point, f->when));
        TRY(call_value(&call, 0, &ends[state]));
        noise += greater(ROUNDING, call.ends[LOWER]->noise) * interval_magnitude(ends[state]);
    }
    *out = isinf(ends[LOWER].low) && isinf(ends[UPPER].low)
               ? interval_point((double)NAN)
               : with_noise(interval_subtract(ends[UPPER], ends[LOWER]), noise);
    return FMSS_OK;
}

/* Two mean times that are both infinite at a rate of 0 may be ever further apart toward it. A
 * system that never fails either way gains nothing. */
static fmss_status subtract(const birnbaum_evaluator *f, const measure *const held[2],
                            interval *out)
{
    const scope over = f->base.over;
    const size_t count = f->base.of->system->unknowns.count;
    double *beside = NULL;
    TRY(subtract_at(f, held, f->point, out));
    if (!isnan(out->low))
        return FMSS_OK;
    ALLOCATE(beside, count, over.memory, over.w->error);
    for (size_t u = 0; u < count; u++)
        beside[u] = f->point[u] == 0 ? NEAR_ZERO * over.box[u].high : f->point[u];
    TRY(subtract_at(f, held, beside, out));
    *out = isnan(out->low) ? interval_point(0) : *out;
    return FMSS_OK;
}

/* The law of a single unit does not count while that is held. */
static memo_key key_of(const birnbaum_evaluator *f, size_t which)
{
    const compiled_system *system = f->base.of->system;
    const system_part *part = &system->parts.items[which];
    memcpy(f->key, f->point, system->unknowns.count * sizeof *f->key);
    for (size_t i = 0; part->ties == NULL && i < part->process.law.input_count; i++)
        if (is_one_units_own(system, part, part->process.law.unknowns[i]))
            f->key[part->process.law.unknowns[i]] = 0;
    f->key[system->unknowns.count] = f->base.over.w->times.values[f->when];
    return (memo_key){f->base.over.w, f->key, system->unknowns.count + 1, f->topic + which};
}

static fmss_status difference(evaluator *base, size_t which, interval *out)
{
    const birnbaum_evaluator *f = (const birnbaum_evaluator *)base;
    const measure *const *held = ((const birnbaum_measure *)base->of)->held[which].in;
    *out = interval_point(0);
    if (held[LOWER] == NULL)
        return FMSS_OK;
    const memo_key key = key_of(f, which);
    const double *known = memo_find(&base->over.w->results, key);
    if (known != NULL) {
        *out = (interval){known[0], known[1]};
        return FMSS_OK;
    }
    TRY(subtract(f, held, out));
    memo_store(&base->over.w->results, key, 2, (double[]){out->low, out->high});
    return FMSS_OK;
}

static fmss_status open_over(const measure *source, scope over, evaluator **out)
{
    const measure *usual = ((const birnbaum_measure *)source)->usual;
    birnbaum_evaluator *f = NULL;
    ALLOCATE(f, 1, over.memory, over.w->error);
    f->base = (evaluator){.of = source,
                          .over = over,
                          .move = move,
                          .value = usual != NULL ? contrast : difference,
                          .gradient = usual != NULL ? gradient : NULL,
                          .gradient_is_rough = true};
    *out = &f->base;
    if ((f->moment = arena_nest(over.memory)) == NULL)
        return OUT_OF_MEMORY(over.w->error);
    if (usual != NULL)
        return call_begin(usual, over.w, over.memory, &f->call);
    f->topic = workspace_take_topics(over.w, source->width);
    ALLOCATE(f->key, source->system->unknowns.count + 1, over.memory, over.w->error);
    return FMSS_OK;
}

fmss_status birnbaum_of_all(const measure_request *request, const measure *usual,
                            const held_pair *held, const measure **out)
{
    const compiled_system *system = request->system;
    birnbaum_measure *f = NULL;
    ALLOCATE(f, 1, request->memory, request->error);
    *f = (birnbaum_measure){
        {system, system->parts.count, WHOLE_LINE, NULL, open_over, NULL}, usual, held};
    *out = &f->base;
    return FMSS_OK;
}
