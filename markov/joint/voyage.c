#include "markov/joint/voyage.h"

#include <string.h>

#include "markov/generator.h"

/* A reliability near 1 cannot show less. */
static const double UNNOTICED = 1e-17;

/* It needs no generator, whose rates may be infinite at an age of 0. */
static fmss_status read_start(voyage *v, size_t g, double *chances)
{
    const unit_group group = v->space->groups.items[g];
    const tape *law = &group.process->law;
    double *outputs = NULL;
    ALLOCATE(v->inputs[g], law->input_count, &v->memory, v->error);
    for (size_t i = 0; i < law->input_count; i++)
        v->inputs[g][i] = v->point[law->unknowns[i]];
    ALLOCATE(outputs, law->output_count + law->scratch_size, &v->moment, v->error);
    tape_evaluate(law, v->inputs[g], outputs + law->output_count, outputs);
    memcpy(chances + group.first_slot, outputs + group.process->transition_count,
           group.process->state_count * sizeof *chances);
    v->ages = v->ages || group.process->ages;
    v->maintained = v->maintained || group.process->maintenance_interval > 0;
    return FMSS_OK;
}

static fmss_status read_group(voyage *v, size_t g, double ahead, double *rates)
{
    const unit_group group = v->space->groups.items[g];
    const instant now = chain_instant(group.process, v->time);
    generator own;
    arena_reset(&v->moment);
    TRY(generator_at_instant(group.process, v->inputs[g],
                             (instant){now.time + ahead, now.age + ahead}, &v->moment, &own,
                             v->error));
    memcpy(rates + group.first_move, own.rates, own.transition_count * sizeof *rates);
    return FMSS_OK;
}

fmss_status voyage_open(voyage *v)
{
    const joint_space *space = v->space;
    double *chances = NULL;
    v->solver = (resolvent){.watch = v->watch, .error = v->error};
    v->unnoticed = UNNOTICED;
    ALLOCATE(v->inputs, space->groups.count, &v->memory, v->error);
    ALLOCATE(v->rates, space->move_count, &v->memory, v->error);
    ALLOCATE(v->alive, space->state_count, &v->memory, v->error);
    ALLOCATE(chances, space->slot_count, &v->leg, v->error);
    for (size_t g = 0; g < space->groups.count; g++) {
        TRY(read_start(v, g, chances));
        if (!space->groups.items[g].process->ages)
            TRY(read_group(v, g, 0, v->rates));
    }
    TRY(space_chain(space, &v->memory, &v->q, v->error));
    space_set_rates(space, v->rates, &v->q);
    return space_weigh(space, chances, &v->leg, v->alive, v->error);
}

void voyage_close(voyage *v)
{
    resolvent_close(&v->solver);
    arena_free(&v->memory);
    arena_free(&v->leg);
    arena_free(&v->moment);
}

fmss_status voyage_read_rates(voyage *v, double ahead, double *rates)
{
    for (size_t g = 0; g < v->space->groups.count; g++)
        if (v->space->groups.items[g].process->ages)
            TRY(read_group(v, g, ahead, rates));
    return FMSS_OK;
}

fmss_status voyage_enclose(voyage *v, size_t group, interval ahead, interval **steps,
                           interval **rates)
{
    const chain *process = v->space->groups.items[group].process;
    const tape *law = &process->clocked_law;
    const instant now = chain_instant(process, v->time);
    interval *box = NULL;
    arena_reset(&v->moment);
    ALLOCATE(box, law->input_count + law->scratch_size + law->output_count, &v->moment, v->error);
    *steps = box + law->input_count;
    *rates = *steps + law->scratch_size;
    for (size_t i = 0; i < law->input_count; i++) {
        const double clock = law->unknowns[i] == CLOCK_TIME ? now.time : now.age;
        box[i] = i < process->law.input_count ? interval_point(v->inputs[group][i])
                                              : (interval){clock + ahead.low, clock + ahead.high};
    }
    tape_enclose(law, box, *steps, *rates);
    return FMSS_OK;
}

/* How many a maintained chain has had by `time`. */
static double maintenance_count(const chain *process, double time)
{
    return round((time - chain_instant(process, time).age) / process->maintenance_interval);
}

double voyage_next_maintenance(const voyage *v)
{
    double next = INFINITY;
    for (size_t g = 0; g < v->space->groups.count; g++) {
        const chain *process = v->space->groups.items[g].process;
        if (process->maintenance_interval > 0)
            next = lesser(next, (maintenance_count(process, v->time) + 1) *
                                    process->maintenance_interval);
    }
    return next;
}

/* Sets the time, and carries out each maintenance that it brings. */
static fmss_status arrive(voyage *v, double time)
{
    bool *due = NULL;
    bool any = false;
    arena_reset(&v->leg);
    ALLOCATE(due, v->space->groups.count, &v->leg, v->error);
    for (size_t g = 0; g < v->space->groups.count; g++) {
        const chain *process = v->space->groups.items[g].process;
        due[g] = process->maintenance_interval > 0 &&
                 maintenance_count(process, time) > maintenance_count(process, v->time);
        any = any || due[g];
    }
    v->time = time;
    return any ? voyage_overhaul(v, due) : FMSS_OK;
}

fmss_status voyage_until(voyage *v, double time)
{
    while (v->time < time && leaky_mass(&v->q, v->alive) >= VANISHED) {
        const double end = lesser(time, voyage_next_maintenance(v));
        bool done = false;
        TRY(monitor_poll(v->watch, v->error));
        arena_reset(&v->leg);
        if (!v->ages)
            TRY(voyage_by_ticks(v, end - v->time, &done));
        if (!done)
            TRY(voyage_by_steps(v, end - v->time));
        TRY(arrive(v, end));
    }
    if (leaky_mass(&v->q, v->alive) < VANISHED)
        memset(v->alive, 0, v->q.state_count * sizeof *v->alive);
    return FMSS_OK;
}
