/* One thread's way through a range of draws, a block at a time. */
#ifndef FMSS_ANALYSIS_SAMPLING_SAMPLER_H
#define FMSS_ANALYSIS_SAMPLING_SAMPLER_H

#include "analysis/sampling/draw_program.h"
#include "analysis/sampling/laws.h"
#include "analysis/sampling/tally.h"
#include "expr/lanes.h"
#include "fuzzy/distribution.h"

struct sampler;

/* The unknowns in the arguments of variables. `hybrid` gives each one value for all the draws of a
 * level, and one level is sampled at a time. */
typedef struct held_values {
    LIST(size_t) unknowns;
    bool *is_held;        /* For each unknown of the system; NULL if none is. */
    const double *places; /* Of each in its cut, from 0 to 1. */
    size_t level;
    interval alphas; /* What the draws' own levels are drawn from, at the level `mean`. */
} held_values;

/* What all threads share, for one reward at one time. */
typedef struct experiment {
    const compiled_system *system;
    const box_table *cuts;
    axis levels;          /* As they were asked. */
    size_t end_levels[2]; /* The places of 0 and 1, where there are subsystems. */
    uint64_t seed;
    draw_program layout;
    laws table;
    tally_form form;
    size_t time, level_count;
    held_values held;
    atomic_bool searched; /* The cut of some draw is not proved. */

    /* NULL for `hybrid`. For `probabilistic`, which has one level and both ends the same, it draws
     * the fuzzy values, and fills the inputs that are those or follow a fuzzy law. */
    fmss_status (*draw_values)(struct sampler *draw);
} experiment;

typedef double lane_row[LANE_COUNT];

typedef struct sampler {
    workspace *w;
    experiment *trial;
    lanes block;
    uint64_t first_draw;
    size_t level;
    bool is_mean;      /* Each draw then has a level of its own. */
    lane_row alphas;   /* Those levels. */
    lane_row *chances; /* For each input that is a unit, the number that picks its state. */

    /* Where variables have vague arguments: */
    double *point, *steps;
    double *sums; /* For the states of any part. */
} sampler;

/* Adds draws `first` up to `last` to the tallies, of which there is one for each level and end; or,
 * where values are held, for each end. */
fmss_status sample_draws(workspace *w, experiment *trial, uint64_t first, uint64_t last,
                         double *tallies);

/* The distribution of a variable whose arguments are vague. `scratch` is for their tape. */
distribution variable_at_point(const unknown *variable, const double *point, double *scratch);

/* Draws variable `u`, whose arguments are vague, with those at `point`. */
double draw_at_point(const sampler *draw, size_t u, const double *point, size_t lane);

/* The state that a uniform number picks from running sums. */
size_t state_picked(size_t state_count, const double *sums, double chance);

#endif
