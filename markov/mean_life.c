#include "markov/mean_life.h"

#include <string.h>

#include "base/count.h"
#include "base/number.h"
#include "markov/mission.h"
#include "markov/sparse/excursion.h"

enum {
    LONGEST_CYCLE = 100, /* In the longest interval of maintenance. */
    MOST_MAINTENANCES = 10000
};
static const double FURTHEST_TIME = 1e100;
static const double SETTLED = 1e-12;
static const double SAME_START = 1e-10;

/* ---- One chain with constant rates ----------------------------------------------------------- */

fmss_status too_long_a_life(const survival *life)
{
    return FAIL(life->error, FMSS_SOLVER_FAILED,
                "the mean time to the first failure is finite, but too large for a number");
}

/* An explored chain is seldom cheap to eliminate. Where rounding is in the way of a proof, the
 * iteration that subtracts nothing still serves. */
static fmss_status solve_for_times(survival *life, resolvent *solver, generator *q, double *times)
{
    const bool is_large = q->state_count > MOST_DIRECT_STATES;
    const bool goes_sparse = is_large && space_is_explored(life->modules[0].space);
    if (!goes_sparse)
        TRY(resolvent_prepare(solver, 0, 1, life->error));
    if (goes_sparse || (is_large && solver->iterates)) {
        const fmss_status status = sparse_sojourns(q, &life->leg, times, life->error);
        if (status != FMSS_BAD_INPUT)
            return status;
        TRY(resolvent_prepare(solver, 0, 1, life->error));
    }
    return resolvent_apply(solver, q->initial, SETTLED, times, life->error);
}

/* The mean time in each state, once the traps are killed at a rate of one: their time is then the
 * chance to end in them. */
static fmss_status find_times(survival *life, generator *q, const bool *traps, double **times)
{
    resolvent solver = {.q = q, .memory = &life->leg, .scratch = &life->moment};
    ALLOCATE(*times, q->state_count, &life->leg, life->error);
    for (size_t s = 0; s < q->state_count; s++)
        q->killing[s] += traps[s];
    generator_sum_exits(q);
    TRY(solve_for_times(life, &solver, q, *times));
    return isfinite(generator_mass(q, *times)) ? FMSS_OK : too_long_a_life(life);
}

fmss_status endless_life(survival *life, double *out)
{
    generator *q = &life->modules[0].q;
    bool *traps = NULL;
    bool trapped = false;
    double *times = NULL;
    *out = 0;
    TRY(generator_traps(q, &life->leg, &traps, &trapped, life->error));
    if (trapped)
        TRY(find_times(life, q, traps, &times));
    for (size_t s = 0; trapped && s < q->state_count; s++)
        *out += traps[s] ? times[s] : 0;
    return FMSS_OK;
}

/* `worths` is the time that a unit of time in each state stands for; NULL for itself. */
static fmss_status time_to_killing(survival *life, generator *q, const double *worths, double *out)
{
    bool *traps = NULL;
    bool trapped = false;
    double *times = NULL;
    TRY(generator_traps(q, &life->leg, &traps, &trapped, life->error));
    *out = trapped ? (double)INFINITY : 0;
    if (!trapped)
        TRY(find_times(life, q, traps, &times));
    for (size_t s = 0; !trapped && s < q->state_count; s++)
        *out += times[s] * (worths == NULL ? 1 : worths[s]);
    return FMSS_OK;
}

/* ---- Rates and maintenance that repeat ------------------------------------------------------- */

/* The first span after which all rates and maintenance repeat. It has no length if there is none.
 */
static interval find_cycle(const survival *life)
{
    double lead_in = 0;
    double period = 0;
    double longest = 0;
    for (const live_module *own = life->modules; own < life->modules + life->module_count; own++)
        for (size_t g = 0; g < own->space->groups.count; g++) {
            const process *chain = own->space->groups.items[g].chain;
            const calendar *tasks = &chain->calendar;
            if (!chain_repeats(chain))
                return interval_point(0);
            lead_in = greater(lead_in, calendar_lead_in(tasks));
            period = common_period(period, calendar_period(tasks));
            for (size_t k = 0; k < tasks->task_count; k++)
                longest = greater(longest, tasks->tasks[k].every);
        }
    return (interval){lead_in, lead_in + (period <= LONGEST_CYCLE * longest ? period : 0)};
}

static fmss_status follow_cycle(survival *life, interval cycle)
{
    life->time = cycle.low;
    life->failed = life->lived = life->stride = 0;
    return mission_follow(life, cycle.high);
}

/* The states in which a cycle can start form a chain of their own, which jumps once a cycle. */
typedef struct cycle_chain {
    size_t count; /* It may pass the limit, and then the rest is not filled. */
    size_t states[MOST_CYCLE_STARTS];
    double start[MOST_CYCLE_STARTS], failed[MOST_CYCLE_STARTS], lived[MOST_CYCLE_STARTS];
    double *ends[MOST_CYCLE_STARTS]; /* From each start, the chance of each. */
    bool *listed;                    /* For each state of the space. */
} cycle_chain;

/* Lists the states that are alive as starts, and gives each start's chance. */
static fmss_status note_starts(const survival *life, cycle_chain *c, double *chances)
{
    for (size_t i = 0; i < life->state_count; i++)
        if (life->alive[i] > 0 && !c->listed[i]) {
            c->listed[i] = true;
            if (c->count++ < MOST_CYCLE_STARTS)
                c->states[c->count - 1] = i;
        }
    for (size_t k = 0; k < c->count && k < MOST_CYCLE_STARTS; k++)
        chances[k] = life->alive[c->states[k]];
    return monitor_poll(life->watch, life->error);
}

static fmss_status follow_cycles(survival *life, interval cycle, cycle_chain *c)
{
    const size_t most = lesser_size(life->state_count, MOST_CYCLE_STARTS);
    ALLOCATE(c->listed, life->state_count, &life->memory, life->error);
    TRY(note_starts(life, c, c->start));
    for (size_t k = 0; k < c->count && c->count <= MOST_CYCLE_STARTS; k++) {
        memset(life->alive, 0, life->state_count * sizeof *life->alive);
        life->alive[c->states[k]] = 1;
        TRY(follow_cycle(life, cycle));
        c->failed[k] = life->failed;
        c->lived[k] = life->lived;
        ALLOCATE(c->ends[k], most, &life->memory, life->error);
        TRY(note_starts(life, c, c->ends[k]));
    }
    return FMSS_OK;
}

static fmss_status solve_cycles(survival *life, const cycle_chain *c, double *out)
{
    uint32_t *first = NULL;
    transition *moves = NULL;
    generator q = {.state_count = c->count, .transition_count = c->count * (c->count - 1)};
    ALLOCATE(first, c->count + 1, &life->memory, life->error);
    ALLOCATE(moves, q.transition_count, &life->memory, life->error);
    TRY(generator_allocate(&q, &life->memory, life->error));
    for (uint32_t to = 0, k = 0; to < c->count; first[++to] = k) {
        q.killing[to] = c->failed[to];
        q.initial[to] = c->start[to];
        for (uint32_t from = 0; from < c->count; from++)
            if (from != to) {
                moves[k] = (transition){from, to};
                q.rates[k++] = c->ends[from][to];
            }
    }
    q.transitions = moves;
    q.first_into = first;
    return time_to_killing(life, &q, c->lived, out);
}

static fmss_status refuse_distance(const survival *life, double time, double alive)
{
    return REFUSE(life->error, NOWHERE,
                  "mttf is out of reach: the rates change with time, and at time %s the system "
                  "still works with a chance of %s; ask for reliability with --time",
                  number_text(time).text, number_text(alive).text);
}

static bool is_spent(double alive, double time, double lived)
{
    return alive == 0 || (alive < 1e-30 && alive * time < 1e-14 * lived);
}

/* Scales each module to a sum of one, and says whether that is what it was `before`. */
static bool rescale(const survival *life, double *before)
{
    bool same = true;
    for (const live_module *own = life->modules; own < life->modules + life->module_count; own++) {
        const double mass = generator_mass(&own->q, life->alive + own->first);
        for (size_t i = own->first; i < own->first + own->q.state_count; i++) {
            life->alive[i] /= mass;
            same = same && fabs(life->alive[i] - before[i]) <= SAME_START * before[i];
            before[i] = life->alive[i];
        }
    }
    return same;
}

/* Once the survivors start each cycle alike, the rest is a geometric series. */
static fmss_status sum_cycles(survival *life, interval cycle, double *out)
{
    const double length = cycle.high - cycle.low;
    double *before = NULL;
    double alive = 1;
    size_t count = 0;
    ALLOCATE(before, life->state_count, &life->memory, life->error);
    for (*out = 0; count < MOST_MAINTENANCES; count++) {
        alive *= survival_mass(life, life->alive);
        if (is_spent(alive, (double)count * length, *out))
            return FMSS_OK;
        if (rescale(life, before)) {
            *out += life->failed > 0 ? alive * life->lived / life->failed : (double)INFINITY;
            return FMSS_OK;
        }
        TRY(follow_cycle(life, cycle));
        *out += alive * life->lived;
    }
    return refuse_distance(life, cycle.low + (double)count * length, alive);
}

/* From the start of the first. */
static fmss_status live_by_cycles(survival *life, interval cycle, double *out)
{
    /* The chance to fail in one cycle divides the answer, however small it is. */
    life->unnoticed = 1e-40;
    if (survival_is_one_chain(life)) {
        cycle_chain *c = NULL;
        double *start = life->alive;
        ALLOCATE(c, 1, &life->memory, life->error);
        if ((life->alive = arena_copy(&life->memory, start, life->state_count, sizeof *start)) ==
            NULL)
            return OUT_OF_MEMORY(life->error);
        TRY(follow_cycles(life, cycle, c));
        if (c->count <= MOST_CYCLE_STARTS)
            return solve_cycles(life, c, out);
        life->alive = start;
    }
    return sum_cycles(life, cycle, out);
}

/* ---- Any rates ------------------------------------------------------------------------------- */

/* Gives each move that ages a rate of one if it may ever happen again, and else of zero. */
static fmss_status open_later_moves(survival *life, live_module *own)
{
    for (size_t g = 0; g < own->space->groups.count; g++) {
        const unit_group group = own->space->groups.items[g];
        interval *steps = NULL;
        interval *rates = NULL;
        if (group.chain->ages)
            TRY(module_enclose(life, own, g, CLOCK_RANGE, &steps, &rates));
        for (size_t k = 0; rates != NULL && k < group.chain->transition_count; k++)
            own->rates[group.first_move + k] = !(rates[k].high <= 0);
    }
    module_update(own);
    return FMSS_OK;
}

fmss_status may_never_fail(survival *life, bool *out)
{
    *out = true;
    for (size_t m = 0; m < life->module_count && *out; m++) {
        live_module *own = &life->modules[m];
        bool *traps = NULL;
        arena_reset(&life->leg);
        TRY(open_later_moves(life, own));
        TRY(generator_traps(&own->q, &life->leg, &traps, out, life->error));

        /* A way to a trap may close before it is taken. */
        double trapped = 0;
        for (size_t s = 0; s < own->q.state_count; s++)
            trapped += traps[s] ? life->alive[own->first + s] : 0;
        *out = own->ages ? trapped > VANISHED : *out;
    }
    return FMSS_OK;
}

static fmss_status live_out(survival *life, double *out)
{
    for (size_t legs = 0; legs < MOST_MAINTENANCES && life->time < FURTHEST_TIME; legs++) {
        bool endless = false;
        if (!life->maintained)
            TRY(may_never_fail(life, &endless));
        *out = endless ? (double)INFINITY : life->lived;
        if (endless || is_spent(survival_mass(life, life->alive), life->time, life->lived))
            return FMSS_OK;
        TRY(mission_follow(life,
                           life->maintained ? mission_next_maintenance(life) : 2 * life->time + 1));
    }
    return refuse_distance(life, life->time, survival_mass(life, life->alive));
}

fmss_status mean_life(survival *life, double *out)
{
    if (survival_is_one_chain(life) && !life->ages && !life->maintained)
        return time_to_killing(life, &life->modules[0].q, NULL, out);
    const interval cycle = find_cycle(life);
    if (cycle.low == cycle.high)
        return live_out(life, out);
    TRY(mission_follow(life, cycle.low));
    const double lived = life->lived;
    *out = 0;
    TRY(survival_mass(life, life->alive) > 0 ? live_by_cycles(life, cycle, out) : FMSS_OK);
    *out += lived;
    return FMSS_OK;
}
