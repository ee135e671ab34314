/* The Chapman-Kolmogorov equations p' = p Q, integrated by CVODE to many times at once. */
#ifndef FMSS_MARKOV_KOLMOGOROV_H
#define FMSS_MARKOV_KOLMOGOROV_H

#include "markov/chain.h"
#include "solver/ode.h"

typedef struct kolmogorov_request {
    const chain *source;
    const double *point;
    size_t time_count;
    const double *times; /* FMSS_STEADY is passed over. */
    bool with_gradients;
} kolmogorov_request;

/* The numbers in one time's row: the states' probabilities, and then, with gradients, their
 * derivatives by each of the law's inputs in turn. */
size_t kolmogorov_row_size(const kolmogorov_request *request);

/* Fills a row for each time. Probabilities are right to about 1e-9, and may be that far below
 * zero. Gradients change the steps, and so the probabilities' last digits. */
fmss_status kolmogorov_integrate(ode_solver *integrator, const kolmogorov_request *request,
                                 arena *scratch, double *rows, fmss_error *error);

#endif
