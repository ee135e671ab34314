#include "markov/mission.h"

#include <string.h>

#include "markov/implicit_steps.h"
#include "markov/uniformization.h"

/* Beyond so many jumps, implicit steps are quicker: sooner where they need not iterate. */
enum {
    SMALL_CHAIN = 200,
    MOST_JUMPS_IF_SMALL = 1000,
    MOST_JUMPS = 10000
};

double mission_next_maintenance(const survival *life)
{
    double next = INFINITY;
    for (size_t m = 0; m < life->module_count; m++)
        next = lesser(next, space_next_maintenance(life->modules[m].space, life->time));
    return next;
}

/* Through a span with no maintenance. Uniformisation cannot integrate a product of modules. */
static fmss_status cross(survival *life, double length, monitor *watch)
{
    generator q = life->modules[0].q;
    double *sojourns = NULL;
    if (!survival_is_one_chain(life) || life->ages ||
        q.fastest * length > (q.state_count <= SMALL_CHAIN ? MOST_JUMPS_IF_SMALL : MOST_JUMPS))
        return implicit_steps(life, length, watch);
    ALLOCATE(sojourns, q.state_count, &life->leg, life->error);
    q.initial = life->alive;
    q.watch = watch;
    TRY(uniformization_probabilities(&q, length, &life->leg, life->alive, sojourns, life->error));
    life->failed += generator_loss(&q, sojourns);
    life->lived += generator_mass(&q, sojourns);
    return FMSS_OK;
}

/* Sets the time, and carries out each maintenance that it brings. */
static fmss_status arrive(survival *life, double time)
{
    double mass = survival_mass(life, life->alive);
    for (size_t m = 0; m < life->module_count && mass > 0; m++) {
        const live_module *own = &life->modules[m];
        const double before = generator_mass(&own->q, life->alive + own->first);
        double lost = 0;
        arena_reset(&life->leg);
        TRY(space_maintain(own->space, (interval){life->time, time}, life->watch, &life->leg,
                           life->alive + own->first, &lost, life->error));
        const double log_kept = own->copies * log1p(-lesser(lost / before, 1));
        life->failed -= mass * expm1(log_kept);
        mass *= exp(log_kept);
    }
    life->time = time;
    return FMSS_OK;
}

fmss_status mission_follow(survival *life, double time)
{
    monitor legs = monitor_within(life->watch);
    while (life->time < time && survival_mass(life, life->alive) >= VANISHED) {
        const double end = lesser(time, mission_next_maintenance(life));
        monitor_stage(&legs, (end - life->time) / (time - life->time), 1);
        TRY(monitor_poll(&legs, life->error));
        arena_reset(&life->leg);
        TRY(cross(life, end - life->time, &legs));
        TRY(arrive(life, end));
    }
    if (survival_mass(life, life->alive) < VANISHED)
        memset(life->alive, 0, life->state_count * sizeof *life->alive);
    return FMSS_OK;
}
