#include "markov/survival.h"

#include <string.h>

#include "markov/space_rates.h"

/* A reliability near 1 cannot show less. */
static const double UNNOTICED = 1e-17;

/* ---- One module ------------------------------------------------------------------------------ */

static fmss_status read_group(survival *life, const live_module *own, size_t g, instant now,
                              arena *scratch)
{
    const unit_group group = own->space->groups.items[g];
    generator unit;
    TRY(generator_at_instant(group.chain, own->inputs[g], now, scratch, &unit, life->error));
    memcpy(own->rates + group.first_move, unit.rates, unit.transition_count * sizeof *unit.rates);
    return FMSS_OK;
}

fmss_status module_read(survival *life, const live_module *own, double ahead)
{
    arena_reset(&life->moment);
    for (size_t g = 0; g < own->space->groups.count; g++) {
        const process *chain = own->space->groups.items[g].chain;
        if (!chain->ages)
            continue;
        const instant then = {life->time + ahead, chain_instant(chain, life->time).age + ahead};
        TRY(read_group(life, own, g, then, &life->moment));
    }
    return FMSS_OK;
}

void module_update(live_module *own)
{
    space_set_rates(own->space, own->rates, &own->q);
}

fmss_status module_enclose(survival *life, const live_module *own, size_t group, interval ahead,
                           interval **steps, interval **rates)
{
    const process *chain = own->space->groups.items[group].chain;
    const tape *law = &chain->clocked_law;
    const instant now = chain_instant(chain, life->time);
    arena_reset(&life->moment);
    ALLOCATE(*steps, law->scratch_size + law->output_count, &life->moment, life->error);
    *rates = *steps + law->scratch_size;
    chain_enclose_span(chain, own->inputs[group], interval_add(interval_point(now.time), ahead),
                       interval_add(interval_point(now.age), ahead), *steps, *rates);
    return FMSS_OK;
}

/* The start needs no generator, whose rates may be infinite at an age of 0. */
static fmss_status open_group(survival *life, live_module *own, size_t g, const double *point,
                              double *chances)
{
    const unit_group group = own->space->groups.items[g];
    const tape *law = &group.chain->law;
    ALLOCATE(own->inputs[g], law->input_count + law->output_count + law->scratch_size,
             &life->memory, life->error);
    double *outputs = own->outputs = own->inputs[g] + law->input_count;
    (void)tape_gather(law, point, own->inputs[g]);
    tape_evaluate(law, own->inputs[g], outputs + law->output_count, outputs);
    memcpy(chances + group.first_slot, outputs + group.chain->transition_count,
           group.chain->state_count * sizeof *chances);
    own->ages = own->ages || group.chain->ages;
    life->maintained = life->maintained || process_is_maintained(group.chain);
    return group.chain->ages ? FMSS_OK : read_group(life, own, g, (instant){0, 0}, &life->memory);
}

static fmss_status open_module(survival *life, live_module *own, const double *point)
{
    const joint_space *space = own->space;
    TRY(space_generator(space, &life->memory, &own->q, life->error));
    own->q.watch = life->watch;
    own->q.threads = life->threads;
    own->solver = (resolvent){.q = &own->q, .memory = &life->memory, .scratch = &life->moment};
    ALLOCATE(own->inputs, space->groups.count, &life->memory, life->error);
    ALLOCATE(own->rates, space->move_count + space->slot_count, &life->memory, life->error);
    double *chances = own->rates + space->move_count;
    for (size_t g = 0; g < space->groups.count; g++)
        TRY(open_group(life, own, g, point, chances));
    module_update(own);
    if (isinf(own->q.fastest))
        return REFUSE(life->error, NOWHERE,
                      "the rates of the joint chain are too large to add; use a shorter unit of "
                      "time");
    return space_weigh(space, chances, &life->memory, own->q.initial, life->error);
}

/* ---- All of them ----------------------------------------------------------------------------- */

fmss_status survival_open(survival *life, const series_modules *modules, const double *point)
{
    life->unnoticed = UNNOTICED;
    life->module_count = modules->count;
    ALLOCATE(life->modules, modules->count, &life->memory, life->error);
    ALLOCATE(life->alive, modules->state_count, &life->memory, life->error);
    for (size_t m = 0; m < modules->count; m++) {
        live_module *own = &life->modules[m];
        own->space = &modules->spaces[m];
        own->copies = (double)modules->copies[m];
        own->first = life->state_count;
        TRY(open_module(life, own, point));
        memcpy(life->alive + own->first, own->q.initial, own->q.state_count * sizeof *life->alive);
        life->state_count += own->q.state_count;
        life->ages = life->ages || own->ages;
    }
    return FMSS_OK;
}

void survival_close(survival *life)
{
    arena_free(&life->memory);
    arena_free(&life->leg);
    arena_free(&life->moment);
}

double survival_mass(const survival *life, const double *x)
{
    double product = 1;
    for (const live_module *own = life->modules; own < life->modules + life->module_count; own++) {
        const double mass = generator_mass(&own->q, x + own->first);
        product *= own->copies == 1 ? mass : pow(mass, own->copies);
    }
    return product;
}

double survival_loss(const survival *life, const double *x)
{
    double hazard = 0;
    for (const live_module *own = life->modules; own < life->modules + life->module_count; own++) {
        const double loss = generator_loss(&own->q, x + own->first);
        hazard += loss > 0 ? own->copies * loss / generator_mass(&own->q, x + own->first) : 0;
    }
    return hazard * survival_mass(life, x);
}
