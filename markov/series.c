#include "markov/series.h"

#include <float.h>

#include "markov/exponential.h"
#include "markov/mean_life.h"
#include "markov/mission.h"
#include "markov/sparse/transient.h"
#include "markov/uniformization.h"

enum {
    SMALL_MODULE = 48,       /* The most states of one whose matrix is squared. */
    TINY_MODULE = 8,         /* With more, squaring costs as much as a joint chain */
    JOINED_STATES = 16,      /* that has so many states for each of the module's. */
    SMALL_JOINT_CHAIN = 100, /* It costs less than any squaring. */
    MOST_OCTAVES = 2200,     /* All that doubles span. */
    FEWEST_NODES = 4,        /* In an octave. */
    MOST_NODES = 1024
};

/* The jumps that all modules together may expect before the first node. */
static const double FIRST_JUMPS = 1e-5;

/* A large module is followed to this share of its reliability, or of its distance from 1. It gets
 * so many jumps to settle, which rounding lets it prove only up to the last number. */
static const double CLOSELY = 1e-9;
static const double MOST_JUMPS = 1e5;
static const double FURTHEST_JUMP = 1e7;

/* Two sums that agree so far leave the finer with an error of about the square. */
static const double AGREEMENT = 1e-8;

/* One chain of cycles is solved at once, however slowly the modules forget their start. */
bool modules_prefer_joining(const series_modules *modules)
{
    double states = 1;
    double starts = 1;
    double largest = 0;
    bool maintained = false;
    for (size_t m = 0; m < modules->count; m++) {
        const joint_space *space = &modules->spaces[m];
        states *= census_count(modules->copies[m], space->state_count);
        starts *= census_count(modules->copies[m], space_resuming_states(space));
        largest = greater(largest, (double)space->state_count);
        maintained = maintained || isfinite(space_next_maintenance(space, 0));
    }
    return (!maintained && states <= SMALL_JOINT_CHAIN) ||
           (maintained && starts > 1 && starts <= MOST_CYCLE_STARTS) ||
           (largest > TINY_MODULE && states <= JOINED_STATES * largest);
}

static bool can_square(const survival *life)
{
    for (size_t m = 0; m < life->module_count; m++)
        if (life->modules[m].q.state_count > SMALL_MODULE)
            return false;
    return !life->ages && !life->maintained;
}

/* ---- Reliability: the product of the modules' ------------------------------------------------ */

/* Says whether it could: implicit steps are left for a chain that takes too many jumps. */
static fmss_status survive_sparsely(survival *life, double time, double *out, bool *done)
{
    generator *q = &life->modules[0].q;
    const transient_request request = {q, .time_count = 1, .times = &time,
                                       .most_jumps = MOST_JUMPS};
    transient_result found;
    const fmss_status status = transient_follow_closely(request, CLOSELY, life->unnoticed / CLOSELY,
                                                        &life->leg, &found, life->error);
    *done = status == FMSS_OK;
    if (*done)
        *out = found.rows[1] < *out / 2 ? *out - found.rows[1] : found.rows[0];
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

static fmss_status survive(survival *life, double time, double *out)
{
    const generator *q = &life->modules[0].q;
    const double at_first = survival_mass(life, life->alive);
    bool done = false;
    *out = at_first;
    if (at_first == 0)
        return FMSS_OK;
    if (time == FMSS_STEADY)
        return endless_life(life, out);
    if (can_square(life) && !uniformization_pays(q, time)) {
        survival_curve curve = {1, &(double){1}, 1};
        TRY(exponential_survivals(q, time, &life->memory, &curve, life->error));
        *out = curve.alive[0];
        return FMSS_OK;
    }
    if (q->state_count > MOST_DIRECT_STATES && !life->ages && !life->maintained &&
        q->fastest * time < FURTHEST_JUMP)
        TRY(survive_sparsely(life, time, out, &done));
    if (done)
        return FMSS_OK;
    TRY(mission_follow(life, time));
    *out = life->failed < at_first / 2 ? at_first - life->failed : survival_mass(life, life->alive);
    return FMSS_OK;
}

static fmss_status module_reliability(survival *life, const joint_space *space, const double *point,
                                      double time, double *out)
{
    const series_modules alone = {1, space, &(size_t){1}, space->state_count, NULL};
    fmss_status status = survival_open(life, &alone, point);
    if (status == FMSS_OK)
        status = survive(life, time, out);
    survival_close(life);
    return status;
}

fmss_status modules_reliability(const series_modules *modules, const double *point, double time,
                                size_t threads, monitor *watch, double *out, fmss_error *error)
{
    monitor each = monitor_within(watch);
    *out = 1;
    for (size_t m = 0; m < modules->count; m++)
        *out = modules->spaces[m].state_count > 0 ? *out : 0;
    for (size_t m = 0; m<modules->count && * out> 0; m++) {
        survival life = {.watch = &each, .error = error, .threads = threads};
        double own = 0;
        monitor_stage(&each, 1 / (double)(modules->count - m), 1);
        TRY(monitor_poll_seldom(&each, m, error));
        TRY(module_reliability(&life, &modules->spaces[m], point, time, &own));
        *out *= pow(own, (double)modules->copies[m]);
    }
    *out = *out < VANISHED && time != FMSS_STEADY ? 0 : *out;
    return FMSS_OK;
}

/* ---- Its integral, where a squaring of each module doubles the time -------------------------- */

/* Adds t R(t) over the times `first` * 2^k, for all whole k. Before `first`, R is straight. */
static fmss_status add_octaves(survival *life, double first, double *alive, double *sum)
{
    survival_curve curve = {.count = (size_t)(DBL_MAX_EXP - 1 - ilogb(first)), .alive = alive};
    const size_t most = curve.count;
    for (size_t k = 0; k < most; k++)
        alive[k] = 1;
    for (size_t m = 0; m < life->module_count; m++) {
        curve.copies = life->modules[m].copies;
        arena_reset(&life->leg);
        TRY(monitor_poll_seldom(life->watch, m, life->error));
        TRY(exponential_survivals(&life->modules[m].q, first, &life->leg, &curve, life->error));
    }
    *sum += first * (2 * survival_mass(life, life->alive) + alive[0]) / 3;
    for (size_t k = 0; k < curve.count; k++)
        *sum += ldexp(first, (int)k) * alive[k];
    return curve.count < most ? monitor_poll(life->watch, life->error) : too_long_a_life(life);
}

/* R is analytic, so the trapezoid rule in log t gains digits in step with its nodes. */
static fmss_status integrate(survival *life, double pace, double *out)
{
    const double first = interval_clamp((interval){DBL_MIN, 1e300}, FIRST_JUMPS / pace);
    double *alive = NULL;
    double sum = 0;
    ALLOCATE(alive, MOST_OCTAVES, &life->memory, life->error);
    *out = 0;
    for (size_t nodes = 1; nodes <= MOST_NODES; nodes *= 2) {
        const double coarser = *out;
        for (size_t node = nodes > 1; node < nodes; node += 2)
            TRY(add_octaves(life, first * exp2((double)node / (double)nodes), alive, &sum));
        *out = sum * M_LN2 / (double)nodes;
        if (nodes >= FEWEST_NODES && fabs(*out - coarser) <= AGREEMENT * *out)
            return FMSS_OK;
    }
    return FAIL(life->error, FMSS_SOLVER_FAILED, "the integral of the reliability does not settle");
}

static fmss_status live(survival *life, double *out)
{
    *out = 0;
    if (survival_mass(life, life->alive) == 0)
        return FMSS_OK;
    if (survival_is_one_chain(life) || !can_square(life))
        return mean_life(life, out);
    double pace = 0;
    bool endless = false;
    for (size_t m = 0; m < life->module_count; m++)
        pace += life->modules[m].copies * life->modules[m].q.fastest;
    TRY(may_never_fail(life, &endless));
    *out = INFINITY;
    return endless ? FMSS_OK : integrate(life, pace, out);
}

fmss_status modules_mttf(const series_modules *modules, const double *point, size_t threads,
                         monitor *watch, double *out, fmss_error *error)
{
    survival life = {.watch = watch, .error = error, .threads = threads};
    fmss_status status =
        survival_open(&life, modules->joined != NULL ? modules->joined : modules, point);
    if (status == FMSS_OK)
        status = live(&life, out);
    survival_close(&life);
    return status;
}
