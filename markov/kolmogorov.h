/* The Chapman-Kolmogorov equations p' = p Q between two instants of a calendar. */
#ifndef FMSS_MARKOV_KOLMOGOROV_H
#define FMSS_MARKOV_KOLMOGOROV_H

#include "markov/kind.h"
#include "markov/law.h"

typedef struct kolmogorov_request {
    process_solver *solver; /* Under `auto`, constant rates need no CVODE. */
    const process *source;
    const double *point;
    bool with_gradients;
    bool finely; /* Probabilities down to about 1e-18 keep six digits. It takes more steps. */
} kolmogorov_request;

/* The numbers in a row: the states' probabilities, and then, with gradients, their derivatives by
 * each of the law's inputs in turn. */
size_t kolmogorov_row_size(const kolmogorov_request *request);

typedef struct kolmogorov_system kolmogorov_system;

/* It lives in the solver's scratch, as does `*start`, the row at time 0. */
fmss_status kolmogorov_open(const kolmogorov_request *request, kolmogorov_system **out,
                            double **start, fmss_error *error);

/* The ages at which rows are wanted, which never fall, in a leg that is no stop. */
typedef struct leg_ages {
    calendar_leg leg;
    size_t count;
    const double *ages;
} leg_ages;

/* Fills a row for each age, given the one at the leg's start. The legs of an ageing chain come in
 * order from an age of 0, and the others each start at 0. By CVODE, probabilities are right to
 * about 1e-9, and may be that far below zero. Gradients change the steps, and so the probabilities'
 * last digits. */
fmss_status kolmogorov_advance(kolmogorov_system *e, leg_ages wanted, const double *start,
                               double *rows, fmss_error *error);

#endif
