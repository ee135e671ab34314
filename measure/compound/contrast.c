#include "measure/compound/contrast.h"

#include <string.h>

#include "measure/compound/formula.h"
#include "measure/compound/held.h"

/* How near to a rate of 0 a point stands in for it, as a share of the rate's cut. */
static const double NEAR_ZERO = 1e-6;

/* The share of a value that rounding may take, and the share of a difference that this may be. */
static const double ROUNDING = 1e-15;
static const double SIX_DIGITS = 1e-6;

static const interval ONE = {1, 1};

/* ---- Of one pair ----------------------------------------------------------------------------- */

static interval ratio_of(interval upper, interval lower)
{
    const interval sizes = {0, WHOLE_LINE.high};
    if (lower.high > 0)
        return interval_divide(interval_meet(upper, sizes), interval_meet(lower, sizes));
    return upper.high > 0 ? (interval){upper.low > 0 ? sizes.high : 0, sizes.high}
                          : interval_point((double)NAN);
}

static interval operand(contrast how, interval value)
{
    return how.of_complement ? interval_subtract(ONE, value) : value;
}

interval contrast_range(contrast how, const interval ends[2])
{
    const interval lower = operand(how, ends[LOWER]);
    const interval upper = operand(how, ends[UPPER]);
    if (how.form == DIFFERENCE_OF)
        return isinf(lower.low) && isinf(upper.low) && lower.low > 0 && upper.low > 0
                   ? interval_point((double)NAN)
                   : interval_subtract(upper, lower);
    const interval ratio = ratio_of(upper, lower);
    return how.form == RATIO_OF ? ratio : (interval){1 - ratio.high, 1 - ratio.low};
}

fmss_status contrast_of_pair(const measure_request *request, contrast how, held_pair pair,
                             interval limits, const measure **out)
{
    expression_pool *pool = &request->system->pool;
    const expr one = expression_constant(pool, 1);
    const measure *const terms[] = {pair.in[UPPER], pair.in[LOWER]};
    expr ends[2];
    for (size_t i = 0; i < 2; i++) {
        ends[i] = formula_term(request, i, terms[i]);
        ends[i] = how.of_complement ? expression_subtract(pool, one, ends[i]) : ends[i];
    }
    expr root = how.form == DIFFERENCE_OF ? expression_subtract(pool, ends[0], ends[1])
                                          : expression_binary(pool, OP_DIVIDE, ends[0], ends[1]);
    root = how.form == SHARE_OF ? expression_subtract(pool, one, root) : root;
    return formula_make(request, (formula_request){root, 2, terms, &limits, how.name, NULL}, out);
}

/* ---- Of all subjects ------------------------------------------------------------------------- */

typedef struct contrast_measure {
    measure base;
    contrast how;
    const measure *usual; /* An expectation; or NULL, and then these. */
    const held_pair *held;
} contrast_measure;

typedef struct noisy_value {
    interval value;
    double noise;
} noisy_value;

typedef struct contrast_evaluator {
    evaluator base;
    const double *point;
    size_t when;
    measure_call call;
    const circuit_input **inputs;
    arena *moment;
    noisy_value usual; /* Of the system as it is, which all pairs share; */
    bool has_usual;    /* once it is known at this point. */
    double *key;       /* Room for a point. */
    size_t topic;      /* Of the first part, in the workspace's memo. */
} contrast_evaluator;

static fmss_status move(evaluator *base, const double *point, size_t when)
{
    contrast_evaluator *f = (contrast_evaluator *)base;
    f->point = point;
    f->when = when;
    f->has_usual = false;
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

static contrast contrast_of(const contrast_evaluator *f)
{
    return ((const contrast_measure *)f->base.of)->how;
}

static const circuit_input *input_of(const contrast_evaluator *f, size_t which)
{
    return which < f->base.of->system->parts.count ? f->inputs[which] : NULL;
}

static fmss_status refuse_no_value(const contrast_evaluator *f)
{
    return REFUSE(f->base.over.w->error, f->base.of->system->where,
                  "%s has no value for some of the data, where it comes to 0 / 0",
                  contrast_of(f).name);
}

/* Equal adjoints are those of a unit that does not matter. */
static fmss_status best_less_worst(evaluator *base, size_t which, interval *out)
{
    const contrast_evaluator *f = (const contrast_evaluator *)base;
    const circuit_input *input = input_of(f, which);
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
static fmss_status best_less_worst_gradient(evaluator *base, size_t which, slope_list by)
{
    const contrast_evaluator *f = (const contrast_evaluator *)base;
    const circuit_input *input = input_of(f, which);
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

/* The side of a contrast that is not the system as it is. */
static side held_side(contrast how)
{
    return how.of[LOWER] == AS_IT_IS ? UPPER : LOWER;
}

static size_t held_state(contrast how, const circuit_input *input)
{
    return how.of[held_side(how)] == HELD_WORST ? 0 : input->states.count - 1;
}

/* What the measure gains by the hold, and what the noise of the adjoints comes to in that. */
static interval gain_of(const contrast_evaluator *f, const circuit_input *input, double *noise)
{
    const expectation_evaluator *usual = as_expectation(f->call.ends[LOWER]);
    const double *adjoints = usual->pass.adjoints + input->states.first;
    const size_t held = held_state(contrast_of(f), input);
    for (size_t s = 0; s < input->states.count; s++)
        if (adjoints[s] != adjoints[held])
            *noise += 4 * ROUNDING * usual->scale * usual->pass.slots[input->states.first + s] *
                      greater(fabs(adjoints[s]), fabs(adjoints[held])) / (double)input->unit_count;
    return held_gain(&f->call, input, held);
}

/* A difference and a share come from the gain itself, which has all its digits. */
static fmss_status held_against_usual(evaluator *base, size_t which, interval *out)
{
    const contrast_evaluator *f = (const contrast_evaluator *)base;
    const contrast how = contrast_of(f);
    const side held = held_side(how);
    double noise = 0;
    interval ends[2];
    const interval gain =
        input_of(f, which) == NULL ? interval_point(0) : gain_of(f, input_of(f, which), &noise);
    TRY(call_value(&f->call, 0, &ends[opposite(held)]));
    const interval usual = ends[opposite(held)];
    ends[held] = with_noise(interval_add(usual, gain), noise + 4 * ROUNDING * usual.high);
    if (how.form == DIFFERENCE_OF)
        *out = with_noise(held == UPPER ? gain : interval_negate(gain), noise);
    else if (how.form == SHARE_OF && usual.low > 0)
        *out = interval_divide(with_noise(interval_negate(gain), noise), usual);
    else
        *out = contrast_range(how, ends);
    return isnan(out->low) ? refuse_no_value(f) : FMSS_OK;
}

/* But for a factor above 0, it is the gradient of the gain, less that of the measure times their
 * ratio. The gain is linear in a single unit, which so may go all the way to its held state. */
static fmss_status held_against_usual_gradient(evaluator *base, size_t which, slope_list by)
{
    const contrast_evaluator *f = (const contrast_evaluator *)base;
    const contrast how = contrast_of(f);
    const circuit_input *input = input_of(f, which);
    expectation_evaluator *usual = as_expectation(f->call.ends[LOWER]);
    circuit_pass *pass = &usual->pass;
    double whole = 0;
    if (input == NULL)
        return FMSS_OK;
    const size_t held = held_state(how, input);
    const double step = input->unit_count == 1 ? 1 : 1e-3;
    const double sign = (held_side(how) == UPPER) == (how.form != SHARE_OF) ? 1 : -1;
    TRY(evaluator_end(&usual->base, 0, &whole));
    const double share =
        how.form == DIFFERENCE_OF || whole == 0 ? 0 : held_gain(&f->call, input, held).low / whole;
    TRY(pass_nudge(pass));
    for (size_t s = 0; s < input->states.count; s++) {
        double *own = &pass->nudged[input->states.first + s];
        *own += step * ((s == held) - *own) / (double)input->unit_count;
    }
    pass_bend(pass, &usual->composed.goal, step);
    for (const circuit_input *other = pass->polynomial->inputs.items;
         other < pass->polynomial->inputs.items + pass->polynomial->inputs.count; other++) {
        const double less = share + (other == input ? 1 / (double)input->unit_count : 0);
        for (size_t at = other->states.first; at < other->states.first + other->states.count; at++)
            pass->bend[at] = sign * (pass->bend[at] - less * pass->adjoints[at]);
    }
    return pass_pull_back(pass, pass->bend, by);
}

static fmss_status value_at(const contrast_evaluator *f, const measure *held, const double *point,
                            noisy_value *out)
{
    measure_call call;
    arena_reset(f->moment);
    TRY(call_begin(held, f->base.over.w, f->moment, &call));
    TRY(call_at(&call, point, f->when));
    TRY(call_value(&call, 0, &out->value));
    out->noise = greater(ROUNDING, call.ends[LOWER]->noise) * interval_magnitude(out->value);
    return FMSS_OK;
}

/* NaN where it has no value. */
static fmss_status contrast_at(contrast_evaluator *f, const measure *const held[2],
                               const double *point, interval *out)
{
    const contrast how = contrast_of(f);
    interval ends[2];
    double noise = 0;
    for (side end = LOWER; end <= UPPER; end++) {
        const bool is_usual = how.of[end] == AS_IT_IS && point == f->point;
        noisy_value other;
        noisy_value *own = is_usual ? &f->usual : &other;
        if (!is_usual || !f->has_usual)
            TRY(value_at(f, held[end], point, own));
        f->has_usual = f->has_usual || is_usual;
        ends[end] = own->value;
        const double size = how.form == DIFFERENCE_OF ? 1 : operand(how, own->value).high;
        noise += size > 0 ? own->noise / size : 0;
    }
    *out = contrast_range(how, ends);
    if (how.form != DIFFERENCE_OF)
        noise *= how.form == RATIO_OF ? out->high : 1 - out->low;
    *out = isnan(out->low) ? *out : with_noise(*out, noise);
    return FMSS_OK;
}

/* Two mean times that are both infinite at a rate of 0 may be ever further apart toward it. A
 * system that never fails either way gains nothing. */
static fmss_status contrast_here(contrast_evaluator *f, const measure *const held[2], interval *out)
{
    const scope over = f->base.over;
    const size_t count = f->base.of->system->unknowns.count;
    double *beside = NULL;
    TRY(contrast_at(f, held, f->point, out));
    if (!isnan(out->low))
        return FMSS_OK;
    if (contrast_of(f).form != DIFFERENCE_OF)
        return refuse_no_value(f);
    ALLOCATE(beside, count, over.memory, over.w->error);
    for (size_t u = 0; u < count; u++)
        beside[u] = f->point[u] == 0 ? NEAR_ZERO * over.box[u].high : f->point[u];
    TRY(contrast_at(f, held, beside, out));
    *out = isnan(out->low) ? interval_point(0) : *out;
    return FMSS_OK;
}

/* The law of a single unit does not count while that is held. */
static memo_key key_of(const contrast_evaluator *f, size_t which)
{
    const compiled_system *system = f->base.of->system;
    const system_part *part = holds_both(contrast_of(f)) ? &system->parts.items[which] : NULL;
    memcpy(f->key, f->point, system->unknowns.count * sizeof *f->key);
    for (size_t i = 0; part != NULL && part->ties == NULL && i < part->process.law.input_count; i++)
        if (is_one_units_own(system, part, part->process.law.unknowns[i]))
            f->key[part->process.law.unknowns[i]] = 0;
    f->key[system->unknowns.count] = f->base.over.w->times.values[f->when];
    return (memo_key){f->base.over.w, f->key, system->unknowns.count + 1, f->topic + which};
}

static fmss_status value_of_pair(evaluator *base, size_t which, interval *out)
{
    contrast_evaluator *f = (contrast_evaluator *)base;
    const measure *const *held = ((const contrast_measure *)base->of)->held[which].in;
    *out = interval_point(0);
    if (held[LOWER] == NULL)
        return FMSS_OK;
    const memo_key key = key_of(f, which);
    const double *known = memo_find(&base->over.w->results, key);
    if (known != NULL) {
        *out = (interval){known[0], known[1]};
        return FMSS_OK;
    }
    TRY(contrast_here(f, held, out));
    memo_store(&base->over.w->results, key, 2, (double[]){out->low, out->high});
    return FMSS_OK;
}

static fmss_status open_over(const measure *source, scope over, evaluator **out)
{
    const measure *usual = ((const contrast_measure *)source)->usual;
    const bool both = holds_both(((const contrast_measure *)source)->how);
    contrast_evaluator *f = NULL;
    ALLOCATE(f, 1, over.memory, over.w->error);
    f->base = (evaluator){.of = source,
                          .over = over,
                          .move = move,
                          .value = usual == NULL ? value_of_pair
                                   : both        ? best_less_worst
                                                 : held_against_usual,
                          .gradient = usual == NULL ? NULL
                                      : both        ? best_less_worst_gradient
                                                    : held_against_usual_gradient,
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

fmss_status contrast_of_all(const measure_request *request, contrast how, size_t count,
                            const measure *usual, const held_pair *held, const measure **out)
{
    contrast_measure *f = NULL;
    ALLOCATE(f, 1, request->memory, request->error);
    *f = (contrast_measure){
        {request->system, count, WHOLE_LINE, NULL, open_over, NULL}, how, usual, held};
    *out = &f->base;
    return FMSS_OK;
}
