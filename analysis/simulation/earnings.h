/* What a marking earns: a reward over units, as an expression over a net's stocks. */
#ifndef FMSS_ANALYSIS_SIMULATION_EARNINGS_H
#define FMSS_ANALYSIS_SIMULATION_EARNINGS_H

#include "analysis/simulation/graph.h"
#include "base/sort.h"
#include "expr/envelope.h"
#include "markov/net.h"
#include "measure/workspace.h"
#include "ugf/reward.h"

/* A marking earns `value` in one of the reward's bins. Without thresholds there is one bin. With
 * them the value is 1, and the bin is the number of those that the marking reaches. */
typedef struct earning {
    double value;
    double demand; /* What the value is a share of; or 1. */
    uint32_t bin;
} earning;

/* One end of the range of some fuzzy values, which the root reads as the input `step`. */
typedef struct performance_end {
    tape part;
    side end;
    uint32_t step;
    const uint32_t *givens; /* For each input of the part: its step, or NO_TAG if it is fuzzy. */
    bool moves;             /* It has givens. */
} performance_end;

/* A demand table has no moves, and too many states for stocks. It is an input that is drawn. */
typedef struct table_load {
    size_t count; /* 0 without a table. */
    const double *values;
    const double *sums,
        *moments; /* Of the chances up to each row, and of those times the values. */
    uint32_t step;

    /* Else the root is the performance, the demand is the table's scale, and a marking earns what
     * it delivers on average over the rows. */
    bool is_drawn;
} table_load;

typedef struct net_reward {
    uint32_t root, demand;
    bool is_constant;
    size_t threshold_count;
    keyed *thresholds; /* In rising order. */
    LIST(performance_end) ends;
    bool ends_move;
    LIST(graph_input) variables; /* By the numbers of their unknowns. */
    table_load load;
    place where;
} net_reward;

typedef struct reward_terms {
    const compiled_system *system;
    reward earned; /* In the net's pool. */
    expr demand;
    bool over_rows; /* The load is not drawn. */

    /* Each marking counts at this end of its own cut, unless performances are read at the point. */
    side end;
    bool at_point;
} reward_terms;

/* Adds the reward's steps to the graph. The net has every part that it reads, but the demand. */
fmss_status net_reward_make(const reward_terms *terms, const event_net *net, step_graph *g,
                            net_reward *out, fmss_error *error);

/* Finds the ends that no marking moves, or those that one does. `box` has every unknown. */
fmss_status net_reward_cut(const net_reward *r, const interval *box, bool moving, workspace *w,
                           graph_values *v);

/* From values that are up to date. */
fmss_status net_reward_read(const net_reward *r, const interval *box, workspace *w, graph_values *v,
                            earning *out);

#endif
