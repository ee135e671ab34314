/* Expressions over a marking, kept up to date: a change costs only the steps that it reaches, and
 * a wide sum is a tree. Each value is a function of the inputs alone, whatever came before.
 *
 * What adds a step does not return errors. Build what you need, and graph_finish tells. */
#ifndef FMSS_ANALYSIS_SIMULATION_GRAPH_H
#define FMSS_ANALYSIS_SIMULATION_GRAPH_H

#include "expr/walk.h"

#define NO_TAG UINT32_MAX

typedef enum step_role {
    STEP_INPUT,
    STEP_OPERATION,
    STEP_TOTAL,  /* A sum of weights. */
    STEP_WEIGHT, /* 0 where its first argument is; else their product, or NaN if that is negative.
                  */
    STEP_WATCH   /* It has no value, and tells when an argument has changed. */
} step_role;

typedef struct graph_step {
    step_role role;
    uint32_t tag;
    application f;
    const uint32_t *arguments;
    double constant; /* What an input starts as. */
} graph_step;

/* The step of an unknown, or of a given that is no stock. */
typedef struct graph_input {
    uint32_t index, step;
} graph_input;

/* Step s is the tokens of stock s. A finished graph is constant, and threads share it. */
typedef struct step_graph {
    const expression_pool *pool;
    LIST(graph_step) steps;
    LIST(graph_input) inputs;
    uint32_t *first_user, *users;
    size_t widest, watch_count;

    walk path;
    LIST(uint32_t) taken; /* The step of each node of the walk. */
    bool out_of_memory;
} step_graph;

void graph_begin(const expression_pool *pool, size_t stock_count, arena *memory, step_graph *out);

uint32_t graph_new_input(step_graph *g, double first_value);

/* The step of an expression that has no units and no clocks. */
uint32_t graph_take(step_graph *g, expr e);

uint32_t graph_operation(step_graph *g, application f, const uint32_t *arguments);
uint32_t graph_total(step_graph *g, size_t count, const uint32_t *weights);

/* Without a tag, `each` is a weight or a total, into which graph_pick goes on. */
uint32_t graph_weight(step_graph *g, uint32_t how_many, uint32_t each, uint32_t tag);

void graph_watch(step_graph *g, size_t count, const uint32_t *steps, uint32_t tag);

fmss_status graph_finish(step_graph *g, fmss_error *error);

/* One thread's values. */
typedef struct graph_values {
    const step_graph *graph;
    double *of;
    uint64_t *stale, *stale_words; /* A bit for each step, and one for each word of those. */
    double *arguments;

    /* The tags of the watches that have seen a change, since graph_clear_woken. */
    uint32_t *woken;
    size_t woken_count;
    bool *is_woken;

    uint64_t work; /* In steps. */
} graph_values;

/* Every tag of a watch must be below their number. The values are stale. */
fmss_status graph_open(const step_graph *g, arena *memory, graph_values *out, fmss_error *error);

static inline void graph_touch(graph_values *v, uint32_t step)
{
    v->stale[step / 64] |= UINT64_C(1) << step % 64;
    v->stale_words[step / 4096] |= UINT64_C(1) << step / 64 % 64;
}

/* Leaves the steps that use it stale. */
static inline void graph_set(graph_values *v, uint32_t step, double value)
{
    const step_graph *g = v->graph;
    if (v->of[step] == value)
        return;
    v->of[step] = value;
    for (uint32_t i = g->first_user[step], end = g->first_user[step + 1]; i < end; i++)
        graph_touch(v, g->users[i]);
}

void graph_update(graph_values *v);
void graph_wake(graph_values *v, uint32_t tag);
void graph_wake_all(graph_values *v);
void graph_clear_woken(graph_values *v);

/* The tag of the weight that lies at this share of a total above 0. */
uint32_t graph_pick(const graph_values *v, uint32_t total, double share);

#endif
