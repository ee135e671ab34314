/* In the limit, a semi-Markov process is the Markov chain in which the rate of each move is its
 * chance over the mean stay in its state. That is the law's own rate, unless the move races. */
#ifndef FMSS_MARKOV_RENEWAL_LIMIT_H
#define FMSS_MARKOV_RENEWAL_LIMIT_H

#include "markov/renewal/semi_markov.h"

/* About the products that the integrals of one race take. */
#define WORK_OF_A_STAY 2e5

/* Puts those rates in place of the law's, for the moves that race. */
fmss_status limit_rates(semi_markov unit, arena *scratch, double *rates, fmss_error *error);

/* That chain as a process. Its unknowns are counted from 0: the inputs of the source's law, and
 * then the rate of each move that races. */
fmss_status limit_process(const process *source, arena *memory, process *out, fmss_error *error);

/* The process's numbers, with the law's inputs at `point`. `*steps` is left for tape_gradient. */
fmss_status numbers_at(const process *source, const double *point, arena *memory, double **numbers,
                       double **steps, fmss_error *error);

#endif
