#include "markov/joint/survival.h"

#include <string.h>

#include "markov/generator.h"

/* A reliability near 1 cannot show less. */
static const double UNNOTICED = 1e-17;

/* It needs no generator, whose rates may be infinite at an age of 0. */
static fmss_status read_start(survival *life, size_t g, double *chances)
{
    const unit_group group = life->space->groups.items[g];
    const tape *law = &group.chain->law;
    double *outputs = NULL;
    ALLOCATE(life->inputs[g], law->input_count, &life->memory, life->error);
    for (size_t i = 0; i < law->input_count; i++)
        life->inputs[g][i] = life->point[law->unknowns[i]];
    ALLOCATE(outputs, law->output_count + law->scratch_size, &life->moment, life->error);
    tape_evaluate(law, life->inputs[g], outputs + law->output_count, outputs);
    memcpy(chances + group.first_slot, outputs + group.chain->transition_count,
           group.chain->state_count * sizeof *chances);
    life->ages = life->ages || group.chain->ages;
    life->maintained = life->maintained || group.chain->maintenance_interval > 0;
    return FMSS_OK;
}

static fmss_status read_group(survival *life, size_t g, double ahead, double *rates)
{
    const unit_group group = life->space->groups.items[g];
    const instant now = chain_instant(group.chain, life->time);
    generator own;
    arena_reset(&life->moment);
    TRY(generator_at_instant(group.chain, life->inputs[g],
                             (instant){now.time + ahead, now.age + ahead}, &life->moment, &own,
                             life->error));
    memcpy(rates + group.first_move, own.rates, own.transition_count * sizeof *rates);
    return FMSS_OK;
}

fmss_status survival_open(survival *life)
{
    const joint_space *space = life->space;
    double *chances = NULL;
    life->solver = (resolvent){.watch = life->watch, .error = life->error};
    life->unnoticed = UNNOTICED;
    ALLOCATE(life->inputs, space->groups.count, &life->memory, life->error);
    ALLOCATE(life->rates, space->move_count, &life->memory, life->error);
    ALLOCATE(life->alive, space->state_count, &life->memory, life->error);
    ALLOCATE(chances, space->slot_count, &life->leg, life->error);
    for (size_t g = 0; g < space->groups.count; g++) {
        TRY(read_start(life, g, chances));
        if (!space->groups.items[g].chain->ages)
            TRY(read_group(life, g, 0, life->rates));
    }
    TRY(space_chain(space, &life->memory, &life->q, life->error));
    space_set_rates(space, life->rates, &life->q);
    return space_weigh(space, chances, &life->leg, life->alive, life->error);
}

void survival_close(survival *life)
{
    resolvent_close(&life->solver);
    arena_free(&life->memory);
    arena_free(&life->leg);
    arena_free(&life->moment);
}

fmss_status survival_read_rates(survival *life, double ahead, double *rates)
{
    for (size_t g = 0; g < life->space->groups.count; g++)
        if (life->space->groups.items[g].chain->ages)
            TRY(read_group(life, g, ahead, rates));
    return FMSS_OK;
}

fmss_status survival_enclose(survival *life, size_t group, interval ahead, interval **steps,
                             interval **rates)
{
    const process *chain = life->space->groups.items[group].chain;
    const tape *law = &chain->clocked_law;
    const instant now = chain_instant(chain, life->time);
    interval *box = NULL;
    arena_reset(&life->moment);
    ALLOCATE(box, law->input_count + law->scratch_size + law->output_count, &life->moment,
             life->error);
    *steps = box + law->input_count;
    *rates = *steps + law->scratch_size;
    for (size_t i = 0; i < law->input_count; i++) {
        const double clock = law->unknowns[i] == CLOCK_TIME ? now.time : now.age;
        box[i] = i < chain->law.input_count ? interval_point(life->inputs[group][i])
                                            : (interval){clock + ahead.low, clock + ahead.high};
    }
    tape_enclose(law, box, *steps, *rates);
    return FMSS_OK;
}

/* How many a maintained chain has had by `time`. */
static double maintenance_count(const process *chain, double time)
{
    return round((time - chain_instant(chain, time).age) / chain->maintenance_interval);
}

double survival_next_maintenance(const survival *life)
{
    double next = INFINITY;
    for (size_t g = 0; g < life->space->groups.count; g++) {
        const process *chain = life->space->groups.items[g].chain;
        if (chain->maintenance_interval > 0)
            next = lesser(next,
                          (maintenance_count(chain, life->time) + 1) * chain->maintenance_interval);
    }
    return next;
}

/* Sets the time, and carries out each maintenance that it brings. */
static fmss_status arrive(survival *life, double time)
{
    bool *due = NULL;
    bool any = false;
    arena_reset(&life->leg);
    ALLOCATE(due, life->space->groups.count, &life->leg, life->error);
    for (size_t g = 0; g < life->space->groups.count; g++) {
        const process *chain = life->space->groups.items[g].chain;
        due[g] = chain->maintenance_interval > 0 &&
                 maintenance_count(chain, time) > maintenance_count(chain, life->time);
        any = any || due[g];
    }
    life->time = time;
    return any ? survival_overhaul(life, due) : FMSS_OK;
}

fmss_status survival_until(survival *life, double time)
{
    while (life->time < time && leaky_mass(&life->q, life->alive) >= VANISHED) {
        const double end = lesser(time, survival_next_maintenance(life));
        bool done = false;
        TRY(monitor_poll(life->watch, life->error));
        arena_reset(&life->leg);
        if (!life->ages)
            TRY(survival_by_ticks(life, end - life->time, &done));
        if (!done)
            TRY(survival_by_steps(life, end - life->time));
        TRY(arrive(life, end));
    }
    if (leaky_mass(&life->q, life->alive) < VANISHED)
        memset(life->alive, 0, life->q.state_count * sizeof *life->alive);
    return FMSS_OK;
}
