/* The present marking of a history, and the moves that change it. */
#ifndef FMSS_ANALYSIS_SIMULATION_MARKING_H
#define FMSS_ANALYSIS_SIMULATION_MARKING_H

#include "analysis/simulation/clocks.h"
#include "analysis/simulation/dice.h"

#define ANY_UNIT UINT32_MAX

typedef struct live_marking {
    const net_program *program;
    uint32_t *tokens;
    uint64_t hash;
    graph_values values; /* A move leaves them stale. */
    unit_clocks clocks;
    dice picks;
    double now;
    bool is_trial;    /* Its moves will be undone, and leave the clocks alone. */
    bool is_starting; /* Every start is then sure. */
    fmss_error *error;

    uint32_t *sure;                /* The tokens that every history starts with. */
    LIST(struct start_law) unsure; /* The other members. */
    LIST(uint32_t) changed;        /* The stocks that may differ from that. */
    bool *is_changed;
    LIST(struct moving_unit) moving;
} live_marking;

/* `point` has every unknown. The marking must not move in memory from now on. */
fmss_status marking_open(const net_program *p, const double *point, const race *alarms,
                         arena *memory, live_marking *out, fmss_error *error);

/* Draws the units' first states, at time 0. */
fmss_status marking_start(live_marking *m, stream clock_numbers);

/* Only for a net without clocks, or for a trial. */
void marking_load(live_marking *m, const uint32_t *tokens);

/* `unit` is the one whose clock has rung, or ANY_UNIT. */
void marking_fire(live_marking *m, uint32_t event, uint32_t unit);

/* The share of a move of one of a member's tasks. */
double marking_share(const live_marking *m, uint32_t member, maintenance_move move);

/* Does what a member's calendar has at the end of a span from one of its instants to the next. */
void marking_maintain(live_marking *m, uint32_t member, interval span);

/* Makes the immediate events. Refuses those that never end. */
fmss_status marking_settle(live_marking *m);

/* How many of a transfer's tokens an event of all takes. */
static inline uint32_t tokens_struck(const event_net *net, const uint32_t *tokens, transfer way)
{
    const uint32_t stop = stop_of_stock(net, way.from);
    return stop != NO_STOCK && tokens[stop] > 0 ? 0 : tokens[way.from];
}

/* The sum of the constant rates, from values that are up to date. Refuses a rate that is none. */
fmss_status marking_total(const live_marking *m, double *total);

/* The same for one event of constant rate, once the total is known to be sound. */
static inline double marking_rate(const live_marking *m, size_t event)
{
    const event_steps *steps = &m->program->events[event];
    const double speed = m->values.of[steps->speed];
    return steps->timing == AT_CONSTANT_RATE && speed > 0 ? speed * m->values.of[steps->weight] : 0;
}

#endif
