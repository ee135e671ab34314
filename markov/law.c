#include "markov/law.h"

bool chain_uses(const process *chain, size_t clock)
{
    const tape *law = &chain->clocked_law;
    return tape_input(law, clock) < law->input_count;
}

bool chain_repeats(const process *chain)
{
    return !chain_uses(chain, CLOCK_TIME) && isfinite(calendar_period(&chain->calendar)) &&
           (!chain_uses(chain, CLOCK_AGE) || isfinite(calendar_oldest(&chain->calendar)));
}

instant chain_instant(const process *chain, double time)
{
    return (instant){time, time == FMSS_STEADY ? time : calendar_age(&chain->calendar, time)};
}

/* In each of these, the inputs wait in the scratch, where the tape puts them anyway. */

void chain_evaluate(const process *chain, const double *point, instant now, double *scratch,
                    double *outputs)
{
    const tape *law = &chain->clocked_law;
    for (size_t i = 0; i < law->input_count; i++)
        scratch[i] = i < chain->law.input_count       ? point[i]
                     : law->unknowns[i] == CLOCK_TIME ? now.time
                                                      : now.age;
    tape_evaluate(law, scratch, scratch, outputs);
}

void chain_enclose_law(const process *chain, const interval *box, interval *scratch,
                       interval *outputs)
{
    const tape *law = &chain->clocked_law;
    const interval ages = {0, calendar_oldest(&chain->calendar)};
    for (size_t i = 0; i < law->input_count; i++)
        scratch[i] = i < chain->law.input_count       ? box[i]
                     : law->unknowns[i] == CLOCK_TIME ? CLOCK_RANGE
                                                      : ages;
    tape_enclose(law, scratch, scratch, outputs);
}

void chain_enclose_span(const process *chain, const double *point, interval times, interval ages,
                        interval *scratch, interval *outputs)
{
    const tape *law = &chain->clocked_law;
    for (size_t i = 0; i < law->input_count; i++)
        scratch[i] = i < chain->law.input_count       ? interval_point(point[i])
                     : law->unknowns[i] == CLOCK_TIME ? times
                                                      : ages;
    tape_enclose(law, scratch, scratch, outputs);
}

fmss_status law_express(const tape *law, const fuzzy_number *numbers, expression_pool *pool,
                        arena *memory, expr **outputs, fmss_error *error)
{
    expr *steps = NULL;
    ALLOCATE(steps, law->scratch_size, memory, error);
    ALLOCATE(*outputs, law->output_count, memory, error);
    expr *arguments = steps + law->step_count;
    for (size_t i = 0; i < law->input_count; i++) {
        const size_t u = law->unknowns[i];
        steps[i] = u >= CLOCK_TIME ? expression_given(pool, u, CLOCK_RANGE)
                                   : expression_unknown(pool, u, numbers[u].support);
    }
    for (size_t i = law->input_count; i < law->step_count; i++) {
        const application f = law->steps[i].f;
        for (size_t a = 0; a < f.count; a++)
            arguments[a] = steps[law->steps[i].arguments[a]];
        steps[i] = f.op == OP_CONSTANT ? expression_constant(pool, law->steps[i].constant)
                   : f.op == OP_FLOW   ? expression_flow(pool, f.net, arguments)
                                       : expression_apply(pool, f.op, f.k, f.count, arguments);
    }
    for (size_t k = 0; k < law->output_count; k++)
        (*outputs)[k] = steps[law->outputs[k]];
    return expression_status(pool, NOWHERE, error);
}
