#include "markov/joint/first_failure.h"

#include <string.h>

#include "base/number.h"
#include "markov/joint/survival.h"

enum {
    LONGEST_CYCLE = 100, /* In the longest interval of maintenance. */
    MOST_CYCLE_STARTS = 512,
    MOST_MAINTENANCES = 10000
};
static const double FURTHEST_TIME = 1e100;
static const double SETTLED = 1e-12;

/* The mean time in each state, where the traps leak at a rate of one: their time is then the chance
 * to end in them. `q` keeps those leaks. */
typedef struct absorption {
    bool *traps;
    bool trapped; /* That chance is not 0. */
    double *times;
} absorption;

static fmss_status find_traps(survival *life, const leaky_chain *q, const double *start,
                              absorption *out)
{
    arena_reset(&life->leg);
    TRY(leaky_traps(q, &life->leg, &out->traps, life->error));
    return leaky_reaches(q, start, out->traps, &life->leg, &out->trapped, life->error);
}

static fmss_status find_times(survival *life, const leaky_chain *q, const double *start,
                              absorption *out)
{
    ALLOCATE(out->times, q->state_count, &life->leg, life->error);
    for (size_t i = 0; i < q->state_count; i++)
        q->leaks[i] += out->traps[i];
    TRY(resolvent_prepare(&life->solver, q, 0, 1));
    TRY(resolvent_apply(&life->solver, start, SETTLED, out->times));
    if (!isfinite(leaky_mass(q, out->times)))
        return FAIL(life->error, FMSS_SOLVER_FAILED,
                    "the mean time to the first failure is finite, but too large for a number");
    return FMSS_OK;
}

/* ---- Reliability ----------------------------------------------------------------------------- */

static fmss_status survive_for_ever(survival *life, double *out)
{
    absorption end;
    *out = 0;
    TRY(find_traps(life, &life->q, life->alive, &end));
    if (!end.trapped)
        return FMSS_OK;
    TRY(find_times(life, &life->q, life->alive, &end));
    for (size_t i = 0; i < life->q.state_count; i++)
        *out += end.traps[i] ? end.times[i] : 0;
    return FMSS_OK;
}

static fmss_status survive(survival *life, double time, double *out)
{
    TRY(survival_open(life));
    if (time == FMSS_STEADY)
        return survive_for_ever(life, out);
    const double at_first = leaky_mass(&life->q, life->alive);
    TRY(survival_until(life, time));
    *out =
        life->failed < at_first / 2 ? at_first - life->failed : leaky_mass(&life->q, life->alive);
    return FMSS_OK;
}

fmss_status joint_reliability(const joint_space *space, const double *point, double time,
                              monitor *watch, double *out, fmss_error *error)
{
    survival life = {.space = space, .point = point, .watch = watch, .error = error};
    const fmss_status status = survive(&life, time, out);
    survival_close(&life);
    return status;
}

/* ---- The mean time, where it needs no following ---------------------------------------------- */

/* `worths` is the time that a unit of time in each state of `q` stands for; NULL for itself. */
static fmss_status mean_life(survival *life, const leaky_chain *q, const double *start,
                             const double *worths, double *out)
{
    absorption end;
    TRY(find_traps(life, q, start, &end));
    *out = end.trapped ? (double)INFINITY : 0;
    if (end.trapped || leaky_mass(q, start) == 0)
        return FMSS_OK;
    TRY(find_times(life, q, start, &end));
    for (size_t i = 0; i < q->state_count; i++)
        *out += end.times[i] * (worths == NULL ? 1 : worths[i]);
    return FMSS_OK;
}

/* The time after which all rates and maintenance repeat, or 0. */
static double find_cycle(const joint_space *space)
{
    double longest = 0;
    for (size_t g = 0; g < space->groups.count; g++) {
        const process *chain = space->groups.items[g].chain;
        if (chain_uses(chain, CLOCK_TIME) || (chain->ages && chain->maintenance_interval == 0))
            return 0;
        longest = greater(longest, chain->maintenance_interval);
    }
    for (size_t multiple = 1; multiple <= LONGEST_CYCLE; multiple++) {
        bool all_due = true;
        for (size_t g = 0; g < space->groups.count; g++) {
            const process *chain = space->groups.items[g].chain;
            all_due = all_due && (chain->maintenance_interval == 0 ||
                                  chain_instant(chain, (double)multiple * longest).age == 0);
        }
        if (all_due)
            return (double)multiple * longest;
    }
    return 0;
}

/* The states in which a cycle can start form a chain of their own, which jumps once a cycle. */
typedef struct cycle_chain {
    size_t count; /* It may pass the limit, and then the rest is not filled. */
    size_t states[MOST_CYCLE_STARTS];
    double start[MOST_CYCLE_STARTS], failed[MOST_CYCLE_STARTS], lived[MOST_CYCLE_STARTS];
    double *ends[MOST_CYCLE_STARTS]; /* From each start, the chance of each one known by then. */
    size_t known[MOST_CYCLE_STARTS];
    bool *listed; /* For each state of the space. */
} cycle_chain;

static void list_starts(const survival *life, cycle_chain *c)
{
    for (size_t i = 0; i < life->q.state_count; i++)
        if (life->alive[i] > 0 && !c->listed[i]) {
            c->listed[i] = true;
            if (c->count++ < MOST_CYCLE_STARTS)
                c->states[c->count - 1] = i;
        }
}

static fmss_status note_ends(survival *life, const cycle_chain *c, double *ends)
{
    for (size_t k = 0; k < c->count && k < MOST_CYCLE_STARTS; k++)
        ends[k] = life->alive[c->states[k]];
    return monitor_poll(life->watch, life->error);
}

static fmss_status follow_cycles(survival *life, double length, cycle_chain *c)
{
    ALLOCATE(c->listed, life->q.state_count, &life->memory, life->error);
    list_starts(life, c);
    TRY(note_ends(life, c, c->start));
    for (size_t k = 0; k < c->count && c->count <= MOST_CYCLE_STARTS; k++) {
        memset(life->alive, 0, life->q.state_count * sizeof *life->alive);
        life->alive[c->states[k]] = 1;
        life->time = life->failed = life->lived = life->stride = 0;
        TRY(survival_until(life, length));
        list_starts(life, c);
        c->known[k] = c->count;
        c->failed[k] = life->failed;
        c->lived[k] = life->lived;
        ALLOCATE(c->ends[k], c->count, &life->memory, life->error);
        TRY(note_ends(life, c, c->ends[k]));
    }
    return FMSS_OK;
}

static fmss_status solve_cycles(survival *life, const cycle_chain *c, double *out)
{
    uint32_t *first = NULL;
    uint32_t *from = NULL;
    ALLOCATE(first, c->count + 1, &life->memory, life->error);
    ALLOCATE(from, c->count * c->count, &life->memory, life->error);
    for (size_t to = 0; to <= c->count; to++)
        first[to] = (uint32_t)(to * (c->count - 1));
    leaky_chain q = {.state_count = c->count, .first = first, .from = from};
    TRY(leaky_open(&q, &life->memory, life->error));
    for (size_t to = 0, e = 0; to < c->count; to++) {
        q.leaks[to] = c->failed[to];
        for (uint32_t k = 0; k < c->count; k++)
            if (k != to) {
                from[e] = k;
                q.rates[e++] = to < c->known[k] ? c->ends[k][to] : 0;
            }
    }
    leaky_sum_exits(&q);
    return mean_life(life, &q, c->start, c->lived, out);
}

/* Leaves `*out` as it is if the cycles start in too many states. */
static fmss_status live_by_cycles(survival *life, double length, double *out)
{
    cycle_chain *c = NULL;
    TRY(survival_open(life));
    ALLOCATE(c, 1, &life->memory, life->error);

    /* The chance to fail in one cycle divides the answer, however small it is. */
    life->unnoticed = 1e-40;
    TRY(follow_cycles(life, length, c));
    return c->count <= MOST_CYCLE_STARTS ? solve_cycles(life, c, out) : FMSS_OK;
}

/* ---- The mean time, as the integral of reliability ------------------------------------------- */

/* Whether something is alive in a state from which no later rate can lead to a failure. */
static fmss_status is_safe_for_ever(survival *life, bool *safe)
{
    for (size_t g = 0; g < life->space->groups.count; g++) {
        const unit_group group = life->space->groups.items[g];
        interval *steps = NULL;
        interval *rates = NULL;
        if (group.chain->ages)
            TRY(survival_enclose(life, g, CLOCK_RANGE, &steps, &rates));
        for (size_t k = 0; rates != NULL && k < group.chain->transition_count; k++)
            life->rates[group.first_move + k] = !(rates[k].high <= 0);
    }
    space_set_rates(life->space, life->rates, &life->q);
    bool *traps = NULL;
    arena_reset(&life->leg);
    TRY(leaky_traps(&life->q, &life->leg, &traps, life->error));
    for (size_t i = 0; i < life->q.state_count; i++)
        *safe = *safe || (traps[i] && life->alive[i] > VANISHED);
    return FMSS_OK;
}

static fmss_status live_out(survival *life, double *out)
{
    for (size_t legs = 0; legs < MOST_MAINTENANCES && life->time < FURTHEST_TIME; legs++) {
        bool safe = false;
        if (!life->maintained)
            TRY(is_safe_for_ever(life, &safe));
        const double alive = leaky_mass(&life->q, life->alive);
        *out = safe ? (double)INFINITY : life->lived;
        if (safe || alive == 0 || (alive < 1e-30 && alive * life->time < 1e-14 * life->lived))
            return FMSS_OK;
        TRY(survival_until(life, life->maintained ? survival_next_maintenance(life)
                                                  : 2 * life->time + 1));
    }
    return REFUSE(life->error, NOWHERE,
                  "mttf is out of reach: the rates change with time, and at time %s the system "
                  "still works with a chance of %s; ask for reliability with --time",
                  number_text(life->time).text,
                  number_text(leaky_mass(&life->q, life->alive)).text);
}

static fmss_status live(survival *life, double *out)
{
    TRY(survival_open(life));
    return life->ages || life->maintained ? live_out(life, out)
                                          : mean_life(life, &life->q, life->alive, NULL, out);
}

fmss_status joint_mttf(const joint_space *space, const double *point, monitor *watch, double *out,
                       fmss_error *error)
{
    const survival fresh = {.space = space, .point = point, .watch = watch, .error = error};
    const double cycle = find_cycle(space);
    survival life = fresh;
    *out = NAN;
    fmss_status status = cycle > 0 ? live_by_cycles(&life, cycle, out) : FMSS_OK;
    survival_close(&life);
    if (status != FMSS_OK || !isnan(*out))
        return status;
    life = fresh;
    status = live(&life, out);
    survival_close(&life);
    return status;
}
