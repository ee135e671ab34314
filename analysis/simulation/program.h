/* A net and a reward, laid out for histories. It is constant, and threads share it.
 *
 * Events come about in three ways. Those of constant rate are weights in one total, from which the
 * next is drawn; events that share a speed are summed before it multiplies them, so a crew's share
 * changes one step. Immediate events have such a total for each turn. The rest set *alarms*: a lane
 * of clocks, a rate that changes with time, or a maintenance, and are numbered in that order.
 *
 * One stream of random numbers keeps two cases of a model in step only until they first differ. So
 * in a *paired* program each event and each member has a stream of its own, found by its name. An
 * event of constant rate then has a lane, whose pace is that rate. */
#ifndef FMSS_ANALYSIS_SIMULATION_PROGRAM_H
#define FMSS_ANALYSIS_SIMULATION_PROGRAM_H

#include "analysis/simulation/dice.h"
#include "analysis/simulation/earnings.h"

#define NO_EVENT UINT32_MAX

typedef enum event_timing {
    AT_CONSTANT_RATE,
    BY_CLOCK,
    AT_TIMED_RATE,
    AT_ONCE
} event_timing;

/* An event's steps in the graph. */
typedef struct event_steps {
    event_timing timing;
    uint32_t speed, rate; /* A timed rate has no step. */

    /* Its rate for all its tokens, without the speed; or for a timed rate, all but the rate. */
    uint32_t weight;
    uint32_t mishap, arguments[2];

    /* Of an event with a lane: that, its first unit's place there, and the next clock of the same
     * stock. */
    uint32_t lane, first_entrant, next_clock;
} event_steps;

/* Clocks that always run at one pace, so that they keep their order as it changes. */
typedef struct clock_lane {
    uint32_t pace;
    LIST(uint32_t) events; /* For each entrant. */
} clock_lane;

typedef struct timed_rate {
    uint32_t event;
    tape rate;
    const uint32_t *inputs; /* The step of each, but for the clocks. */
    uint32_t began;         /* The step of the time from which its `age` counts. */
    double oldest;
} timed_rate;

typedef struct member_steps {
    const uint32_t *initial; /* For each state; and then come its calendar's fuzzy shares. */
    uint32_t began;          /* The time less its age, while it is not stopped. */
} member_steps;

typedef struct net_program {
    const compiled_system *system;
    const event_net *net;
    step_graph graph;
    event_steps *events;
    member_steps *members;
    uint32_t total;
    LIST(uint32_t) turns;
    LIST(clock_lane) lanes;
    LIST(timed_rate) timed;
    LIST(uint32_t) maintained; /* Members. */
    uint32_t *first_clock;     /* For each stock, an event or NO_EVENT. */
    uint64_t *keys;            /* For each stock. A marking's hash is their sum over its tokens. */
    size_t unit_count;         /* Of all its members. */
    uint64_t *seeds;           /* Only if it is paired: for each event, and then each member. */
    net_reward earned;
    ziggurat layers;
} net_program;

fmss_status program_make(const event_net *net, const reward_terms *terms, bool is_paired,
                         arena *memory, net_program *out, fmss_error *error);

static inline size_t program_first_maintenance(const net_program *p)
{
    return p->lanes.count + p->timed.count;
}

/* A hazard at age 0, from those at LEAST_AGE and at its square root. */
static inline double hazard_at_birth(double first, double later)
{
    return first > 1.01 * later ? (double)INFINITY : first;
}

#endif
