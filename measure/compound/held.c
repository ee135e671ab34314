#include "measure/compound/held.h"

fmss_status held_prepare(const measure_call *call)
{
    for (side end = call->ends[LOWER] == call->ends[UPPER] ? UPPER : LOWER; end <= UPPER; end++) {
        expectation_evaluator *f = as_expectation(call->ends[end]);
        TRY(pass_differentiate(&f->pass, &f->composed.goal));
    }
    return FMSS_OK;
}

/* Both circuits have their inputs in the same slots. */
static double held_end(const measure_call *call, side end, const double *gains, size_t state)
{
    const expectation_evaluator *f = as_expectation(call->ends[end]);
    return f->scale * (objective_value(&f->composed.goal, f->pass.slots) + gains[state]);
}

static const double *gains_at(const measure_call *call, side end, const circuit_input *input)
{
    const circuit_pass *pass = &as_expectation(call->ends[end])->pass;
    return pass_gains(pass, pass->adjoints, input);
}

void held_values(const measure_call *call, const circuit_input *input, interval *out)
{
    const double *low = gains_at(call, LOWER, input);
    const double *high = gains_at(call, UPPER, input);
    for (size_t s = 0; s < input->states.count; s++)
        out[s] = (interval){held_end(call, LOWER, low, s), held_end(call, UPPER, high, s)};
}

interval held_contrast(const measure_call *call, const circuit_input *input, size_t state,
                       size_t other)
{
    const expectation_evaluator *f = as_expectation(call->ends[LOWER]);
    if (call->ends[LOWER] == call->ends[UPPER])
        return interval_point(f->scale * pass_contrast(f->pass.adjoints, input, state, other));
    const double *low = gains_at(call, LOWER, input);
    const double *high = gains_at(call, UPPER, input);
    return (interval){held_end(call, LOWER, low, state) - held_end(call, UPPER, high, other),
                      held_end(call, UPPER, high, state) - held_end(call, LOWER, low, other)};
}

interval held_gain(const measure_call *call, const circuit_input *input, size_t state)
{
    static const double NONE = 0;
    const double *low = gains_at(call, LOWER, input);
    if (call->ends[LOWER] == call->ends[UPPER])
        return interval_point(as_expectation(call->ends[LOWER])->scale * low[state]);
    const double *high = gains_at(call, UPPER, input);
    return (interval){held_end(call, LOWER, low, state) - held_end(call, UPPER, &NONE, 0),
                      held_end(call, UPPER, high, state) - held_end(call, LOWER, &NONE, 0)};
}

double held_change(const expectation_evaluator *f, const circuit_input *input,
                   const double *probabilities)
{
    const double *gains = pass_gains(&f->pass, f->pass.adjoints, input);
    double change = 0;
    for (size_t s = 0; s < input->states.count; s++)
        change += gains[s] * (probabilities[s] - f->pass.slots[input->states.first + s]);
    return f->scale * change;
}

fmss_status held_inputs(const measure_call *call, arena *memory, const circuit_input ***out)
{
    const circuit *polynomial = as_expectation(call->ends[LOWER])->pass.polynomial;
    ALLOCATE(*out, call->f->system->parts.count, memory, call->w->error);
    for (size_t i = 0; i < polynomial->inputs.count; i++)
        (*out)[polynomial->inputs.items[i].component] = &polynomial->inputs.items[i];
    return FMSS_OK;
}
