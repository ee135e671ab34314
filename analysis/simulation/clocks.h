/* The clocks of a history's units. Only a member that has clocks tells its units apart. */
#ifndef FMSS_ANALYSIS_SIMULATION_CLOCKS_H
#define FMSS_ANALYSIS_SIMULATION_CLOCKS_H

#include "analysis/simulation/program.h"
#include "analysis/simulation/race.h"
#include "fuzzy/draw.h"

/* A lane has a time of its own, which passes at its pace. Its clocks are due by that. */
typedef struct lane_time {
    race due;
    double passed, since, pace; /* The first is its own time when the history's was the second. */
} lane_time;

/* One unit's clock for one move. */
typedef struct unit_clock {
    double drawn; /* NaN until it first runs in this visit to the state. */
    double left;  /* When it last came into a stock, or left one. */
} unit_clock;

typedef struct stock_roster {
    uint32_t *units; /* NULL if they are not told apart. */
    uint32_t count;
} stock_roster;

typedef struct unit_clocks {
    const net_program *program;
    const race *alarms;
    lane_time *lanes;
    random_time *laws;     /* For each event. */
    stock_roster *rosters; /* For each stock. */
    struct member_clocks *members;
    stream numbers;
    stream *own_numbers; /* For each seed of a paired program. */
} unit_clocks;

/* The values have the unknowns. It keeps the lanes' alarms set. */
fmss_status clocks_open(const net_program *p, const graph_values *v, const race *alarms,
                        arena *memory, unit_clocks *out, fmss_error *error);

/* At time 0, with no unit in any stock. */
void clocks_restart(unit_clocks *c, stream numbers);

/* The next wait of an event of constant rate that has a lane. */
void clocks_draw_wait(const unit_clocks *c, uint32_t event, double now);

static inline bool clocks_follow(const unit_clocks *c, uint32_t stock)
{
    return c->rosters != NULL && stock != NO_STOCK && c->rosters[stock].units != NULL;
}

/* A unit that comes from another state, or from nowhere, has new clocks. */
void clocks_enter(unit_clocks *c, uint32_t stock, uint32_t unit, bool is_new, double now);
void clocks_leave(const unit_clocks *c, uint32_t stock, uint32_t unit, double now);

/* Each unit in a stock draws new times for its moves to lower states. */
void clocks_renew(unit_clocks *c, uint32_t stock, double now);

void clocks_set_pace(const unit_clocks *c, uint32_t lane, double pace, double now);

/* The event of the clock that is due first in a lane, and its unit. */
uint32_t clocks_due(const unit_clocks *c, uint32_t lane, uint32_t *unit);

/* The rate at which the clock of a unit in an event's source now rings, at a pace of 1. */
double clocks_hazard(const unit_clocks *c, uint32_t event, uint32_t unit, double now);

#endif
