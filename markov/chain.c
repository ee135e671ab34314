#include "markov/chain.h"

/* As a share of the time: what rounding may put between it and a multiple of the interval. */
static const double ROUNDING = 1e-13;

fmss_status chain_compile(const expression_pool *pool, const expr *outputs, arena *memory,
                          chain *process, fmss_error *error)
{
    tape *law = &process->law;
    TRY(tape_compile(pool, process->transition_count + process->state_count, outputs, memory, law,
                     error));
    process->clocked_law = *law;
    while (law->input_count > 0 && law->unknowns[law->input_count - 1] >= CLOCK_TIME)
        law->input_count--;
    process->ages = law->input_count < process->clocked_law.input_count;
    if (!process->ages)
        return FMSS_OK;

    tape_step *steps = arena_copy(memory, law->steps, law->step_count, sizeof *steps);
    if (steps == NULL)
        return OUT_OF_MEMORY(error);
    for (size_t at = law->input_count; at < process->clocked_law.input_count; at++)
        steps[at] = (tape_step){.f.op = OP_CONSTANT, .constant = 1};
    law->steps = steps;
    return FMSS_OK;
}

bool chain_uses(const chain *process, size_t clock)
{
    const tape *law = &process->clocked_law;
    return process->ages && tape_input(law, clock) < law->input_count;
}

instant chain_instant(const chain *process, double time)
{
    const double every = process->maintenance_interval;
    if (every == 0 || time == FMSS_STEADY)
        return (instant){time, time};
    const bool is_due = fabs(remainder(time, every)) <= ROUNDING * time;
    return (instant){time, is_due ? 0 : fmod(time, every)};
}
