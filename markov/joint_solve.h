/* An explored chain that is too large to unfold, at one point of its law's inputs. */
#ifndef FMSS_MARKOV_JOINT_SOLVE_H
#define FMSS_MARKOV_JOINT_SOLVE_H

#include "markov/explore.h"
#include "markov/kind.h"

/* Each keeps the promise of its namesake in markov/process.h. The chain does not age. The first
 * finds and remembers all at once those of the solver's times that are less than `before`. */
fmss_status joint_probabilities(process_solver *solver, const explored_chain *chain,
                                const double *point, size_t when, double before,
                                double *probabilities, fmss_error *error);

fmss_status joint_gradient(process_solver *solver, const explored_chain *chain, const double *point,
                           size_t when, const double *weights, double *gradient, fmss_error *error);

#endif
