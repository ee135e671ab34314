/* The measure with any one unit held in any state, for all of them from one backward pass. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_HELD_MEASURE_H
#define FMSS_ANALYSIS_IMPORTANCE_HELD_MEASURE_H

#include "analysis/importance/importance_study.h"

/* One bound's circuit, at one point and at time number 0 of the worker's chain solver. Its numbers
 * are those of the study's gauge, not yet scaled. */
typedef struct circuit_pass {
    expectation composed;
    double *slots, *adjoints;
    double *inputs; /* Room for those of any law, twice. */
    double value;
    const circuit_input **input_of; /* For each component; NULL if it cannot matter. */
} circuit_pass;

/* The inputs of a component's law at `point`, which last until the pass is next used. */
const double *pass_gather(const circuit_pass *pass, const tape *law, const double *point);

/* Puts in the probabilities at `point`, which has each unknown. */
fmss_status pass_load(worker *w, const circuit_pass *pass, const double *point);

/* The forward and the backward pass. */
void pass_run(const worker *w, circuit_pass *pass);

/* The value with one unit of an input held in a state, less the pass's own. */
double pass_gain(const worker *w, const circuit_pass *pass, const circuit_input *input,
                 size_t state);

/* Where a bound over the worker's box lies. */
typedef struct bound_point {
    circuit_pass pass; /* Composed for that bound, and not yet run. */
    double *point;     /* An unknown that does not matter is at its peak. */
    bool monotone; /* It is proved that each unknown of a law has one end that suits the bound. */
} bound_point;

/* Allocates from the worker's task. */
fmss_status find_bound_point(const importance_study *asked, worker *w, size_t time, side end,
                             bound_point *out);

/* Start from the first three fields, and end with held_close. */
typedef struct held_measure {
    const importance_study *asked;
    worker *w;
    size_t budget; /* In place of the query's, unless it is 0. */
    arena memory;
    interval *box;          /* The point that it was composed at. */
    circuit_pass passes[2]; /* They are one, unless performances are rounded. */
    bool rounded;
} held_measure;

void held_close(held_measure *view);

/* Runs the circuits at a point. It composes them again only if a performance has moved. */
fmss_status held_run_at(held_measure *view, const double *point);

/* The same, with the performances at one point and the laws at another. */
fmss_status held_run_apart(held_measure *view, const double *shape, const double *point);

static inline const circuit *held_circuit(const held_measure *view)
{
    return view->passes[LOWER].composed.goal.polynomial;
}

static inline const circuit_input *held_input(const held_measure *view, size_t index)
{
    return view->passes[LOWER].input_of[index];
}

/* Each encloses a number of the study's measure, and is a point unless it is `rounded`. */
interval held_base_value(const held_measure *view);

/* With one unit of an input held in a state. */
interval held_value(const held_measure *view, const circuit_input *input, size_t state);

/* That, less the same for the state `other`. */
interval held_contrast(const held_measure *view, const circuit_input *input, size_t state,
                       size_t other);

#endif
