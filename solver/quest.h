/* The local moves of find_optimum, in the unit cube. Each keeps the best point that it meets. */
#ifndef FMSS_SOLVER_QUEST_H
#define FMSS_SOLVER_QUEST_H

#include "solver/optimum.h"

typedef struct spot {
    double *u;
    merit worth;
} spot;

typedef struct quest {
    const optimum_problem *problem;
    spot best;
    bool met_invalid;

    /* Of the point that was tried last: */
    double *x, *readings;
    merit worth;

    double *trial, *between, *ends[2], *end_readings[2]; /* Scratch. */
    arena *memory;
    fmss_error *error;
} quest;

fmss_status quest_open(const optimum_problem *problem, arena *memory, quest *out,
                       fmss_error *error);

/* Sets `x` to the point of the box that `u` stands for. */
void quest_locate(quest *q, const double *u);

/* Evaluates at `x`, and leaves the best point as it is. */
fmss_status quest_read(quest *q);

fmss_status quest_try(quest *q, const double *u);

/* Tries both ends of the line through `u` along an axis, and where each slack changes its sign. It
 * leaves out a part of the line that the estimates show to be no better than the best point. */
fmss_status quest_cross_axis(quest *q, const double *u, size_t axis);

/* Runs NLopt from the best point. The objective changes by about `spread` over one `step`. */
fmss_status quest_descend(quest *q, double step, double spread);

/* Steps along the axes from the best point, ever shorter from `step` on. */
fmss_status quest_creep(quest *q, double step);

/* Moves along one axis and makes up for it along another, which slides along a jump too. */
fmss_status quest_trade(quest *q, size_t moved, size_t mending);

#endif
