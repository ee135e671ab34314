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

double chain_kept_share(const chain *process, size_t state)
{
    double kept = 1;
    for (size_t k = 0; k < process->overhaul_count; k++)
        kept -= process->overhauls[k].from == state ? process->overhauls[k].share : 0;
    return greater(0, without_residue(kept, 1));
}

instant chain_instant(const chain *process, double time)
{
    const double every = process->maintenance_interval;
    if (every == 0 || time == FMSS_STEADY)
        return (instant){time, time};
    const bool is_due = fabs(remainder(time, every)) <= ROUNDING * time;
    return (instant){time, is_due ? 0 : fmod(time, every)};
}

/* In both of these, the inputs wait in the scratch, where the tape puts them anyway. */

void chain_evaluate(const chain *process, const double *point, instant now, double *scratch,
                    double *outputs)
{
    const tape *law = process->ages ? &process->clocked_law : &process->law;
    for (size_t i = 0; i < law->input_count; i++)
        scratch[i] = i < process->law.input_count     ? point[i]
                     : law->unknowns[i] == CLOCK_TIME ? now.time
                                                      : now.age;
    tape_evaluate(law, scratch, scratch, outputs);
}

void chain_enclose_law(const chain *process, const interval *box, interval *scratch,
                       interval *outputs)
{
    const tape *law = process->ages ? &process->clocked_law : &process->law;
    const interval ages = process->maintenance_interval > 0
                              ? (interval){0, process->maintenance_interval}
                              : CLOCK_RANGE;
    for (size_t i = 0; i < law->input_count; i++)
        scratch[i] = i < process->law.input_count     ? box[i]
                     : law->unknowns[i] == CLOCK_TIME ? CLOCK_RANGE
                                                      : ages;
    tape_enclose(law, scratch, scratch, outputs);
}
