#include "markov/joint/first_failure.h"

#include <string.h>

#include "base/number.h"
#include "markov/joint/voyage.h"

enum {
    LONGEST_CYCLE = 100, /* In the longest interval of maintenance. */
    MOST_CYCLE_STARTS = 512,
    MOST_MAINTENANCES = 10000
};
static const double FURTHEST_TIME = 1e100;
static const double SETTLED = 1e-12;

/* The mean time in each state, where the traps leak at a rate of one: their time is then the chance
 * to end in them. `q` keeps those leaks. */
typedef struct fate {
    bool *traps;
    bool trapped; /* That chance is not 0. */
    double *times;
} fate;

static fmss_status find_traps(voyage *v, const leaky_chain *q, const double *start, fate *out)
{
    arena_reset(&v->leg);
    TRY(leaky_traps(q, &v->leg, &out->traps, v->error));
    return leaky_reaches(q, start, out->traps, &v->leg, &out->trapped, v->error);
}

static fmss_status find_times(voyage *v, const leaky_chain *q, const double *start, fate *out)
{
    ALLOCATE(out->times, q->state_count, &v->leg, v->error);
    for (size_t i = 0; i < q->state_count; i++)
        q->leaks[i] += out->traps[i];
    TRY(resolvent_prepare(&v->solver, q, 0, 1));
    TRY(resolvent_apply(&v->solver, start, SETTLED, out->times));
    if (!isfinite(leaky_mass(q, out->times)))
        return FAIL(v->error, FMSS_SOLVER_FAILED,
                    "the mean time to the first failure is finite, but too large for a number");
    return FMSS_OK;
}

/* ---- Reliability ----------------------------------------------------------------------------- */

static fmss_status survive_for_ever(voyage *v, double *out)
{
    fate end;
    *out = 0;
    TRY(find_traps(v, &v->q, v->alive, &end));
    if (!end.trapped)
        return FMSS_OK;
    TRY(find_times(v, &v->q, v->alive, &end));
    for (size_t i = 0; i < v->q.state_count; i++)
        *out += end.traps[i] ? end.times[i] : 0;
    return FMSS_OK;
}

static fmss_status survive(voyage *v, double time, double *out)
{
    TRY(voyage_open(v));
    if (time == FMSS_STEADY)
        return survive_for_ever(v, out);
    const double at_first = leaky_mass(&v->q, v->alive);
    TRY(voyage_until(v, time));
    *out = v->failed < at_first / 2 ? at_first - v->failed : leaky_mass(&v->q, v->alive);
    return FMSS_OK;
}

fmss_status joint_reliability(const joint_space *space, const double *point, double time,
                              monitor *watch, double *out, fmss_error *error)
{
    voyage v = {.space = space, .point = point, .watch = watch, .error = error};
    const fmss_status status = survive(&v, time, out);
    voyage_close(&v);
    return status;
}

/* ---- The mean time, where it needs no following ---------------------------------------------- */

/* `worths` is the time that a unit of time in each state of `q` stands for; NULL for itself. */
static fmss_status mean_life(voyage *v, const leaky_chain *q, const double *start,
                             const double *worths, double *out)
{
    fate end;
    TRY(find_traps(v, q, start, &end));
    *out = end.trapped ? (double)INFINITY : 0;
    if (end.trapped || leaky_mass(q, start) == 0)
        return FMSS_OK;
    TRY(find_times(v, q, start, &end));
    for (size_t i = 0; i < q->state_count; i++)
        *out += end.times[i] * (worths == NULL ? 1 : worths[i]);
    return FMSS_OK;
}

/* The time after which all rates and maintenance repeat, or 0. */
static double find_cycle(const joint_space *space)
{
    double longest = 0;
    for (size_t g = 0; g < space->groups.count; g++) {
        const chain *process = space->groups.items[g].process;
        if (chain_uses(process, CLOCK_TIME) ||
            (process->ages && process->maintenance_interval == 0))
            return 0;
        longest = greater(longest, process->maintenance_interval);
    }
    for (size_t multiple = 1; multiple <= LONGEST_CYCLE; multiple++) {
        bool all_due = true;
        for (size_t g = 0; g < space->groups.count; g++) {
            const chain *process = space->groups.items[g].process;
            all_due = all_due && (process->maintenance_interval == 0 ||
                                  chain_instant(process, (double)multiple * longest).age == 0);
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

static void list_starts(const voyage *v, cycle_chain *c)
{
    for (size_t i = 0; i < v->q.state_count; i++)
        if (v->alive[i] > 0 && !c->listed[i]) {
            c->listed[i] = true;
            if (c->count++ < MOST_CYCLE_STARTS)
                c->states[c->count - 1] = i;
        }
}

static fmss_status note_ends(voyage *v, const cycle_chain *c, double *ends)
{
    for (size_t k = 0; k < c->count && k < MOST_CYCLE_STARTS; k++)
        ends[k] = v->alive[c->states[k]];
    return monitor_poll(v->watch, v->error);
}

static fmss_status follow_cycles(voyage *v, double length, cycle_chain *c)
{
    ALLOCATE(c->listed, v->q.state_count, &v->memory, v->error);
    list_starts(v, c);
    TRY(note_ends(v, c, c->start));
    for (size_t k = 0; k < c->count && c->count <= MOST_CYCLE_STARTS; k++) {
        memset(v->alive, 0, v->q.state_count * sizeof *v->alive);
        v->alive[c->states[k]] = 1;
        v->time = v->failed = v->lived = v->stride = 0;
        TRY(voyage_until(v, length));
        list_starts(v, c);
        c->known[k] = c->count;
        c->failed[k] = v->failed;
        c->lived[k] = v->lived;
        ALLOCATE(c->ends[k], c->count, &v->memory, v->error);
        TRY(note_ends(v, c, c->ends[k]));
    }
    return FMSS_OK;
}

static fmss_status solve_cycles(voyage *v, const cycle_chain *c, double *out)
{
    uint32_t *first = NULL;
    uint32_t *from = NULL;
    ALLOCATE(first, c->count + 1, &v->memory, v->error);
    ALLOCATE(from, c->count * c->count, &v->memory, v->error);
    for (size_t to = 0; to <= c->count; to++)
        first[to] = (uint32_t)(to * (c->count - 1));
    leaky_chain q = {.state_count = c->count, .first = first, .from = from};
    TRY(leaky_open(&q, &v->memory, v->error));
    for (size_t to = 0, e = 0; to < c->count; to++) {
        q.leaks[to] = c->failed[to];
        for (uint32_t k = 0; k < c->count; k++)
            if (k != to) {
                from[e] = k;
                q.rates[e++] = to < c->known[k] ? c->ends[k][to] : 0;
            }
    }
    leaky_sum_exits(&q);
    return mean_life(v, &q, c->start, c->lived, out);
}

/* Leaves `*out` as it is if the cycles start in too many states. */
static fmss_status live_by_cycles(voyage *v, double length, double *out)
{
    cycle_chain *c = NULL;
    TRY(voyage_open(v));
    ALLOCATE(c, 1, &v->memory, v->error);

    /* The chance to fail in one cycle divides the answer, however small it is. */
    v->unnoticed = 1e-40;
    TRY(follow_cycles(v, length, c));
    return c->count <= MOST_CYCLE_STARTS ? solve_cycles(v, c, out) : FMSS_OK;
}

/* ---- The mean time, as the integral of reliability ------------------------------------------- */

/* Whether something is alive in a state from which no later rate can lead to a failure. */
static fmss_status is_safe_for_ever(voyage *v, bool *safe)
{
    for (size_t g = 0; g < v->space->groups.count; g++) {
        const unit_group group = v->space->groups.items[g];
        interval *steps = NULL;
        interval *rates = NULL;
        if (group.process->ages)
            TRY(voyage_enclose(v, g, CLOCK_RANGE, &steps, &rates));
        for (size_t k = 0; rates != NULL && k < group.process->transition_count; k++)
            v->rates[group.first_move + k] = !(rates[k].high <= 0);
    }
    space_set_rates(v->space, v->rates, &v->q);
    bool *traps = NULL;
    arena_reset(&v->leg);
    TRY(leaky_traps(&v->q, &v->leg, &traps, v->error));
    for (size_t i = 0; i < v->q.state_count; i++)
        *safe = *safe || (traps[i] && v->alive[i] > VANISHED);
    return FMSS_OK;
}

static fmss_status live_out(voyage *v, double *out)
{
    for (size_t legs = 0; legs < MOST_MAINTENANCES && v->time < FURTHEST_TIME; legs++) {
        bool safe = false;
        if (!v->maintained)
            TRY(is_safe_for_ever(v, &safe));
        const double alive = leaky_mass(&v->q, v->alive);
        *out = safe ? (double)INFINITY : v->lived;
        if (safe || alive == 0 || (alive < 1e-30 && alive * v->time < 1e-14 * v->lived))
            return FMSS_OK;
        TRY(voyage_until(v, v->maintained ? voyage_next_maintenance(v) : 2 * v->time + 1));
    }
    return REFUSE(v->error, NOWHERE,
                  "mttf is out of reach: the rates change with time, and at time %s the system "
                  "still works with a chance of %s; ask for reliability with --time",
                  number_text(v->time).text, number_text(leaky_mass(&v->q, v->alive)).text);
}

static fmss_status live(voyage *v, double *out)
{
    TRY(voyage_open(v));
    return v->ages || v->maintained ? live_out(v, out) : mean_life(v, &v->q, v->alive, NULL, out);
}

fmss_status joint_mttf(const joint_space *space, const double *point, monitor *watch, double *out,
                       fmss_error *error)
{
    const voyage fresh = {.space = space, .point = point, .watch = watch, .error = error};
    const double cycle = find_cycle(space);
    voyage v = fresh;
    *out = NAN;
    fmss_status status = cycle > 0 ? live_by_cycles(&v, cycle, out) : FMSS_OK;
    voyage_close(&v);
    if (status != FMSS_OK || !isnan(*out))
        return status;
    v = fresh;
    status = live(&v, out);
    voyage_close(&v);
    return status;
}
