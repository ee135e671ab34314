#include "markov/survival.h"

#include <string.h>

/* A reliability near 1 cannot show less. */
static const double UNNOTICED = 1e-17;

fmss_status survival_open(survival *life, const series_modules *modules, const double *point)
{
    life->unnoticed = UNNOTICED;
    life->module_count = modules->count;
    ALLOCATE(life->modules, modules->count, &life->memory, life->error);
    ALLOCATE(life->alive, modules->state_count, &life->memory, life->error);
    for (size_t m = 0; m < modules->count; m++) {
        live_module *own = &life->modules[m];
        const generator *q = &own->chain.q;
        own->copies = (double)modules->copies[m];
        own->first = life->state_count;
        own->solver = (resolvent){.q = q, .memory = &life->memory, .scratch = &life->moment};
        TRY(joint_chain_open(&modules->spaces[m], point, life->watch, &life->memory, &own->chain,
                             life->error));
        memcpy(life->alive + own->first, q->initial, q->state_count * sizeof *life->alive);
        life->state_count += q->state_count;
        life->ages = life->ages || own->chain.ages;
        life->maintained = life->maintained || own->chain.maintained;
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
        const double mass = generator_mass(&own->chain.q, x + own->first);
        product *= own->copies == 1 ? mass : pow(mass, own->copies);
    }
    return product;
}

double survival_loss(const survival *life, const double *x)
{
    double hazard = 0;
    for (const live_module *own = life->modules; own < life->modules + life->module_count; own++) {
        const double loss = generator_loss(&own->chain.q, x + own->first);
        hazard += loss > 0 ? own->copies * loss / generator_mass(&own->chain.q, x + own->first) : 0;
    }
    return hazard * survival_mass(life, x);
}
