#include "markov/joint_chain.h"

#include <string.h>

static fmss_status read_group(const joint_chain *chain, size_t g, instant now, arena *scratch,
                              fmss_error *error)
{
    const unit_group group = chain->space->groups.items[g];
    generator own;
    TRY(generator_at_instant(group.chain, chain->inputs[g], now, scratch, &own, error));
    memcpy(chain->rates + group.first_move, own.rates, own.transition_count * sizeof *own.rates);
    return FMSS_OK;
}

/* The start needs no generator, whose rates may be infinite at an age of 0. */
static fmss_status open_group(joint_chain *chain, size_t g, const double *point, double *chances,
                              arena *memory, fmss_error *error)
{
    const unit_group group = chain->space->groups.items[g];
    const tape *law = &group.chain->law;
    ALLOCATE(chain->inputs[g], law->input_count + law->output_count + law->scratch_size, memory,
             error);
    double *outputs = chain->inputs[g] + law->input_count;
    for (size_t i = 0; i < law->input_count; i++)
        chain->inputs[g][i] = point[law->unknowns[i]];
    tape_evaluate(law, chain->inputs[g], outputs + law->output_count, outputs);
    memcpy(chances + group.first_slot, outputs + group.chain->transition_count,
           group.chain->state_count * sizeof *chances);
    chain->ages = chain->ages || group.chain->ages;
    chain->maintained = chain->maintained || group.chain->maintenance_interval > 0;
    return group.chain->ages ? FMSS_OK : read_group(chain, g, (instant){0, 0}, memory, error);
}

fmss_status joint_chain_open(const joint_space *space, const double *point, monitor *watch,
                             arena *memory, joint_chain *out, fmss_error *error)
{
    *out = (joint_chain){.space = space,
                         .q = {.state_count = space->state_count,
                               .transition_count = space->first_into[space->state_count],
                               .transitions = space->transitions,
                               .first_into = space->first_into,
                               .watch = watch}};
    ALLOCATE(out->inputs, space->groups.count, memory, error);
    ALLOCATE(out->rates, space->move_count + space->slot_count, memory, error);
    double *chances = out->rates + space->move_count;
    for (size_t g = 0; g < space->groups.count; g++)
        TRY(open_group(out, g, point, chances, memory, error));
    TRY(generator_allocate(&out->q, memory, error));
    joint_chain_update(out);
    if (isinf(out->q.fastest))
        return REFUSE(error, NOWHERE,
                      "the rates of the joint chain are too large to add; use a shorter unit of "
                      "time");
    return space_weigh(space, chances, memory, out->q.initial, error);
}

fmss_status joint_chain_read(joint_chain *chain, double time, double ahead, arena *scratch,
                             fmss_error *error)
{
    arena_reset(scratch);
    for (size_t g = 0; g < chain->space->groups.count; g++) {
        const process *source = chain->space->groups.items[g].chain;
        if (source->ages)
            TRY(read_group(chain, g,
                           (instant){time + ahead, chain_instant(source, time).age + ahead},
                           scratch, error));
    }
    return FMSS_OK;
}

void joint_chain_update(joint_chain *chain)
{
    const joint_space *space = chain->space;
    generator *q = &chain->q;
    for (size_t k = 0; k < q->transition_count; k++)
        q->rates[k] = space->moves[k].units * chain->rates[space->moves[k].move];
    memset(q->killing, 0, q->state_count * sizeof *q->killing);
    for (size_t i = 0; i < space->fatal_count; i++) {
        const fatal_move fatal = space->fatal[i];
        q->killing[fatal.state] += fatal.how.units * chain->rates[fatal.how.move];
    }
    generator_sum_exits(q);
}

fmss_status joint_chain_enclose(const joint_chain *chain, size_t group, double time, interval ahead,
                                arena *scratch, interval **steps, interval **rates,
                                fmss_error *error)
{
    const process *source = chain->space->groups.items[group].chain;
    const tape *law = &source->clocked_law;
    const instant now = chain_instant(source, time);
    arena_reset(scratch);
    ALLOCATE(*steps, law->scratch_size + law->output_count, scratch, error);
    *rates = *steps + law->scratch_size;
    chain_enclose_span(source, chain->inputs[group], interval_add(interval_point(now.time), ahead),
                       interval_add(interval_point(now.age), ahead), *steps, *rates);
    return FMSS_OK;
}
