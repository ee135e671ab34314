/* A semi-Markov process at a finite time. One solution of its renewal equation serves many times,
 * and the solver remembers it. Each call resets the solver's scratch. */
#ifndef FMSS_MARKOV_RENEWAL_COURSE_H
#define FMSS_MARKOV_RENEWAL_COURSE_H

#include "markov/kind.h"
#include "markov/renewal/semi_markov.h"

/* A probability below this has only the absolute accuracy of one that is so large: the first where
 * the solver neglects small ones, and else the second. */
#define COARSE_CHANCE 1e-5
#define FINEST_CHANCE 1e-26

/* `horizon` is about the last time that will be asked for. No answer depends on it. */
fmss_status course_probabilities(process_solver *solver, semi_markov unit, double time,
                                 double horizon, double *probabilities, fmss_error *error);

/* How often each move is made at that time, which is above 0. */
fmss_status course_flows(process_solver *solver, semi_markov unit, double time, double horizon,
                         double *flows, fmss_error *error);

/* A key for the solver's lasting memos. It has all that the process is, whoever owns it, and ends
 * with `extra` zeros. */
fmss_status unit_key(semi_markov unit, size_t extra, arena *memory, memo_key *out, double **tail,
                     fmss_error *error);

#endif
