/* The measure with any one unit held in any state, for all of them from one backward pass. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_SURVEY_H
#define FMSS_ANALYSIS_IMPORTANCE_SURVEY_H

#include "analysis/importance/inquest.h"

/* One bound's circuit, at one point and at time number 0 of the worker's chain solver. Its numbers
 * are those of the inquest's gauge, not yet scaled. */
typedef struct facet {
    expectation composed;
    double *slots, *adjoints;
    double *inputs; /* Room for those of any law, twice. */
    double value;
    const circuit_input **input_of; /* For each component; NULL if it cannot matter. */
} facet;

/* The inputs of a component's law at `point`, which last until the facet is next used. */
const double *facet_gather(const facet *face, const tape *law, const double *point);

/* Puts in the probabilities at `point`, which has each unknown. */
fmss_status facet_load(worker *w, const facet *face, const double *point);

/* The forward and the backward pass. */
void facet_run(const worker *w, facet *face);

/* The value with one unit of an input held in a state, less the facet's own. */
double facet_gain(const worker *w, const facet *face, const circuit_input *input, size_t state);

/* Where a bound over the worker's box lies. */
typedef struct summit {
    facet face;    /* Composed for that bound, and not yet run. */
    double *point; /* An unknown that does not matter is at its peak. */
    bool monotone; /* It is proved that each unknown of a law has one end that suits the bound. */
} summit;

/* Allocates from the worker's task. */
fmss_status summit_find(const inquest *asked, worker *w, size_t time, side end, summit *out);

/* Start from the first three fields, and end with survey_close. */
typedef struct survey {
    const inquest *asked;
    worker *w;
    size_t budget; /* In place of the query's, unless it is 0. */
    arena memory;
    interval *box;  /* The point that it was composed at. */
    facet faces[2]; /* They are one, unless performances are rounded. */
    bool rounded;
} survey;

void survey_close(survey *view);

/* Runs the circuits at a point. It composes them again only if a performance has moved. */
fmss_status survey_at(survey *view, const double *point);

/* The same, with the performances at one point and the laws at another. */
fmss_status survey_apart(survey *view, const double *shape, const double *point);

static inline const circuit *survey_circuit(const survey *view)
{
    return view->faces[LOWER].composed.goal.polynomial;
}

static inline const circuit_input *survey_input(const survey *view, size_t index)
{
    return view->faces[LOWER].input_of[index];
}

/* Each encloses a number of the inquest's measure, and is a point unless the survey is rounded. */
interval survey_value(const survey *view);

/* With one unit of an input held in a state. */
interval survey_held(const survey *view, const circuit_input *input, size_t state);

/* That, less the same for the state `other`. */
interval survey_contrast(const survey *view, const circuit_input *input, size_t state,
                         size_t other);

#endif
