/* State probabilities and their gradients, at given times and in the limit. */
#ifndef FMSS_MARKOV_PROCESS_H
#define FMSS_MARKOV_PROCESS_H

#include "base/monitor.h"
#include "markov/chain.h"

/* One thread's workspace, for any number of chains. Chains must outlive it. */
typedef struct process_solver process_solver;

fmss_status process_solver_new(fmss_integrator integrator, process_solver **out, fmss_error *error);
void process_solver_free(process_solver *solver);

/* From now on, long work polls `watch`, and so may give FMSS_CANCELLED. */
void process_solver_watch(process_solver *solver, monitor *watch);

/* The times that the calls below pick from, in any order; FMSS_STEADY is the limit. The array
 * must last until the next call. An answer never depends on the other times, or on earlier calls,
 * even in its last bit. */
void process_solver_set_times(process_solver *solver, size_t count, const double *times);

/* Until the times are next set, saves the work that gives a small probability of an ageing chain
 * its relative digits. */
void process_solver_neglect_small(process_solver *solver);

/* Each state's probability at time number `when`, with the law's inputs at `point`. None is
 * negative or NaN. They are linear in the initial probabilities, whatever those sum to.
 * A timed chain is refused in the limit, and where a rate turns negative or is not finite on the
 * way to any of the times. */
fmss_status process_probabilities(process_solver *solver, const process *source,
                                  const double *point, size_t when, double *probabilities,
                                  fmss_error *error);

/* The gradient of sum(weights[s] * probabilities[s]) by the law's inputs. It is finite, also where
 * a zero rate makes the limit jump. */
fmss_status process_gradient(process_solver *solver, const process *source, const double *point,
                             size_t when, const double *weights, double *gradient,
                             fmss_error *error);

#endif
