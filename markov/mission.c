/* Between maintenances, uniformisation follows one constant chain that is not too stiff. All else
 * takes implicit steps, which keep the digits of a rare failure too.
 *
 * A step is cut into ever more implicit Euler steps, whose results are extrapolated to infinitely
 * many. Each of those is a solve that subtracts nothing, so however stiff the chain, no rounding of
 * a fast rate swamps a slow one. They read the rates at their ends, and so never at an age of 0. */
#include "markov/mission.h"

#include <string.h>

#include "base/number.h"
#include "markov/uniformization.h"

/* Beyond so many jumps, implicit steps are quicker: sooner where they need not iterate. */
enum {
    SMALL_CHAIN = 200,
    MOST_JUMPS_IF_SMALL = 1000,
    MOST_JUMPS = 10000
};

static const size_t CUTS[] = {2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64};

enum {
    FEWEST_ROUNDS = 4,
    EASY_ROUNDS = 7,
    MOST_STEPS = 100000,
    LARGE_CHAIN = 1000,

    /* A result has each state's probability, and then what the step adds to these: */
    FAILED = 0,
    LIVED,
    TOTALS
};

/* The estimated error of a step, as a share of what is alive. It grows to the last as that
 * vanishes. The true error is well below the estimate. */
static const double TOLERANCE = 1e-10;
static const double TOLERANCE_IF_LARGE = 1e-8;
static const double LOOSEST = 1e-7;

/* The error of a solve, as a share of that of a step. */
static const double SOLVE_SHARE = 1e-2;

static const double SHORTEST_STEP = 1e-300;
static const double WIDEST_EXPONENT = 8;

typedef struct implicit_stepper {
    survival *life;
    double ahead;  /* Of the time of `life`: how far the steps have come. */
    size_t width;  /* Of a result. */
    double *table; /* The last row of Neville's scheme, with the best result first. */
    double *source;
    double tolerance;
} implicit_stepper;

/* ---- One implicit step ----------------------------------------------------------------------- */

/* Takes the source of a solve from the last result, and turns that into a guess at the next. Once
 * `under_way`, each state is likely to change as it did before. */
static void set_source(const implicit_stepper *s, double shift, bool under_way, double *result)
{
    for (size_t i = 0; i < s->life->state_count; i++) {
        const double before = s->source[i];
        s->source[i] = shift * result[i];
        if (under_way && before > 0)
            result[i] *= interval_clamp((interval){0.5, 2}, s->source[i] / before);
    }
}

/* Euler step number `k` of `count`, for one module. */
static fmss_status solve_module(const implicit_stepper *s, live_module *own, double shift, size_t k,
                                size_t count, double *result)
{
    survival *life = s->life;
    if (own->ages) {
        TRY(module_read(life, own, s->ahead + (double)k / shift));
        module_update(own);
    }
    if (own->ages || k == 1)
        TRY(resolvent_prepare(&own->solver, shift, own->ages ? 1 : count, life->error));
    return resolvent_apply(&own->solver, s->source + own->first, SOLVE_SHARE * s->tolerance,
                           result + own->first, life->error);
}

static fmss_status euler(const implicit_stepper *s, double length, size_t count, double *result)
{
    survival *life = s->life;
    const size_t n = life->state_count;
    const double shift = (double)count / length;
    memcpy(result, life->alive, n * sizeof *result);
    result[n + FAILED] = result[n + LIVED] = 0;
    for (size_t k = 1; k <= count; k++) {
        set_source(s, shift, k > 2, result);
        for (size_t m = 0; m < life->module_count; m++)
            TRY(solve_module(s, &life->modules[m], shift, k, count, result));
        result[n + FAILED] += survival_loss(life, result) / shift;
        result[n + LIVED] += survival_mass(life, result) / shift;
    }
    return FMSS_OK;
}

static void extrapolate(const implicit_stepper *s, size_t round)
{
    for (size_t k = round; k-- > 0;) {
        double *older = s->table + k * s->width;
        const double *newer = older + s->width;
        const double lever = (double)CUTS[k] / (double)(CUTS[round] - CUTS[k]);
        for (size_t i = 0; i < s->width; i++)
            older[i] = newer[i] + (newer[i] - older[i]) * lever;
    }
}

/* Whether the two best results agree. */
static bool has_converged(const implicit_stepper *s)
{
    const survival *life = s->life;
    const size_t n = life->state_count;
    const double *best = s->table;
    const double *second = best + s->width;
    const double share = lesser(s->tolerance / lesser(fabs(survival_mass(life, best)), 1), LOOSEST);
    for (const live_module *own = life->modules; own < life->modules + life->module_count; own++) {
        double gap = 0;
        for (size_t i = own->first; i < own->first + own->q.state_count; i++)
            gap += fabs(best[i] - second[i]);
        if (!(gap <= share * (fabs(generator_mass(&own->q, best + own->first)) + VANISHED)))
            return false;
    }
    return fabs(best[n + FAILED] - second[n + FAILED]) <=
               share * (life->failed + best[n + FAILED]) + life->unnoticed &&
           fabs(best[n + LIVED] - second[n + LIVED]) <= share * (life->lived + best[n + LIVED]);
}

/* `*rounds` is 0 if the step is too long. */
static fmss_status try_step(const implicit_stepper *s, double length, size_t *rounds)
{
    for (*rounds = 1; *rounds <= COUNT_OF(CUTS); ++*rounds) {
        TRY(euler(s, length, CUTS[*rounds - 1], s->table + (*rounds - 1) * s->width));
        extrapolate(s, *rounds - 1);
        if (*rounds >= FEWEST_ROUNDS && has_converged(s))
            return FMSS_OK;
    }
    *rounds = 0;
    return FMSS_OK;
}

static void accept(const implicit_stepper *s)
{
    survival *life = s->life;
    for (size_t i = 0; i < life->state_count; i++)
        life->alive[i] = greater(0, s->table[i]);
    life->failed += greater(0, s->table[life->state_count + FAILED]);
    life->lived += s->table[life->state_count + LIVED];
}

/* ---- The length of a step -------------------------------------------------------------------- */

/* Whether an operation may jump, bend or spike between the instants that a step reads. */
static bool is_rough(const tape_step *step, interval own, const interval *ranges)
{
    const interval first = step->f.count > 0 ? ranges[step->arguments[0]] : own;
    size_t contenders = 0;
    switch (step->f.op) {
    case OP_STEP:
        return own.low < own.high;
    case OP_ABS:
        return first.low < 0 && first.high > 0;
    case OP_EXP:
        return own.high > VANISHED && first.high - first.low > WIDEST_EXPONENT &&
               isfinite(first.low);
    case OP_MIN:
    case OP_MAX:
    case OP_KTH:
        for (size_t i = 0; i < step->f.count; i++)
            contenders += ranges[step->arguments[i]].high >= own.low &&
                          ranges[step->arguments[i]].low <= own.high;
        return contenders > 1 && own.low < own.high;
    default:
        return false;
    }
}

/* Whether a group's rates are smooth over a step, or move too little in it to matter. */
static fmss_status is_smooth(const implicit_stepper *s, const live_module *own, size_t group,
                             double length, bool *smooth)
{
    const process *chain = own->space->groups.items[group].chain;
    interval *ranges = NULL;
    interval *rates = NULL;
    double spread = 0;
    TRY(module_enclose(s->life, own, group, (interval){s->ahead, s->ahead + length}, &ranges,
                       &rates));
    *smooth = true;
    for (size_t at = chain->clocked_law.input_count; at < chain->clocked_law.step_count; at++)
        *smooth = *smooth && !is_rough(&chain->clocked_law.steps[at], ranges[at], ranges);
    for (size_t k = 0; k < chain->transition_count; k++)
        spread += rates[k].high - rates[k].low;
    *smooth = *smooth || spread * length <= s->life->unnoticed;
    return FMSS_OK;
}

/* A step so short that the clocks hardly tell its ends apart. */
static double finest_step(const implicit_stepper *s)
{
    return greater(8 * DBL_EPSILON * (s->life->time + s->ahead), SHORTEST_STEP);
}

static fmss_status stop_short_of_roughness(const implicit_stepper *s, const live_module *own,
                                           double *length)
{
    for (size_t g = 0; g < own->space->groups.count; g++)
        while (own->space->groups.items[g].chain->ages && *length > finest_step(s)) {
            bool smooth = false;
            TRY(is_smooth(s, own, g, *length, &smooth));
            if (smooth)
                break;
            *length /= 2;
        }
    return FMSS_OK;
}

/* A hazard need not be smooth where a clock starts, so the first step ends before it has changed
 * by enough to matter. */
static fmss_status shorten_first_stride(survival *life, const live_module *own)
{
    const size_t count = own->space->move_count;
    double *later = NULL;
    ALLOCATE(later, count, &life->leg, life->error);
    while (life->stride > SHORTEST_STEP) {
        double change = 0;
        TRY(module_read(life, own, life->stride));
        memcpy(later, own->rates, count * sizeof *later);
        TRY(module_read(life, own, life->stride / 2));
        for (size_t k = 0; k < count; k++)
            change += fabs(later[k] - own->rates[k]);
        if (change * life->stride <= life->unnoticed)
            break;
        life->stride /= 4;
    }
    return FMSS_OK;
}

static bool restarts_a_clock(const joint_space *space, double time)
{
    for (size_t g = 0; g < space->groups.count; g++) {
        const process *chain = space->groups.items[g].chain;
        if (chain->ages && chain_instant(chain, time).age == 0)
            return true;
    }
    return false;
}

static fmss_status choose_first_stride(survival *life, double length)
{
    life->stride = life->stride == 0 ? length : life->stride;
    for (size_t m = 0; m < life->module_count; m++)
        if (restarts_a_clock(life->modules[m].space, life->time)) {
            life->stride = lesser(life->stride, length / 1024);
            TRY(shorten_first_stride(life, &life->modules[m]));
        }
    return FMSS_OK;
}

static fmss_status take_step(implicit_stepper *s, double end)
{
    survival *life = s->life;
    double length = lesser(life->stride, end - s->ahead);
    size_t rounds = 0;
    for (size_t m = 0; m < life->module_count; m++)
        TRY(stop_short_of_roughness(s, &life->modules[m], &length));
    TRY(try_step(s, length, &rounds));
    if (rounds == 0 && (length > finest_step(s) || life->time + s->ahead == 0)) {
        life->stride = length / 4;
        return FMSS_OK;
    }
    accept(s);
    s->ahead = length == end - s->ahead ? end : s->ahead + length;
    life->stride = greater(life->stride, length * (rounds <= EASY_ROUNDS     ? 4
                                                   : rounds < COUNT_OF(CUTS) ? 2
                                                                             : 1));
    return FMSS_OK;
}

/* Moves all but the time on, through a span with no maintenance. `watch` hears how far it is. */
static fmss_status implicit_steps(survival *life, double length, monitor *watch)
{
    implicit_stepper s = {.life = life,
                          .width = life->state_count + TOTALS,
                          .tolerance =
                              life->state_count > LARGE_CHAIN ? TOLERANCE_IF_LARGE : TOLERANCE};
    ALLOCATE(s.table, COUNT_OF(CUTS) * s.width, &life->leg, life->error);
    ALLOCATE(s.source, life->state_count, &life->leg, life->error);
    TRY(choose_first_stride(life, length));
    for (size_t count = 0; s.ahead < length && survival_mass(life, life->alive) >= VANISHED;
         count++) {
        if (count == MOST_STEPS || life->stride < SHORTEST_STEP / 16)
            return FAIL(life->error, FMSS_SOLVER_FAILED,
                        "the joint chain cannot be followed past time %s: its rates change too "
                        "abruptly there",
                        number_text(life->time + s.ahead).text);
        TRY(monitor_advance(watch, s.ahead / length, life->error));
        TRY(take_step(&s, length));
    }
    return FMSS_OK;
}

/* ---- From one maintenance to the next -------------------------------------------------------- */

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
        TRY(space_maintain(own->space, (interval){life->time, time}, own->outputs, life->watch,
                           &life->leg, life->alive + own->first, &lost, life->error));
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
