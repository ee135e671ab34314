/* The first failure among modules that have no unit in common. A module fails at its first fatal
 * move, or at time 0 if it starts outside its space. `point` has every unknown of the model. */
#ifndef FMSS_MARKOV_SERIES_H
#define FMSS_MARKOV_SERIES_H

#include "markov/joint_space.h"

/* Whether their mttf is better found from one joint chain, which should then be `joined`. */
bool modules_prefer_joining(const series_modules *modules);

/* The chance of none up to `time`. That may be FMSS_STEADY if no chain is timed. */
fmss_status modules_reliability(const series_modules *modules, const double *point, double time,
                                size_t threads, monitor *watch, double *out, fmss_error *error);

/* The mean time to it: infinite if and only if it may never come. Where chains are timed and that
 * cannot be told, or it is too far off to follow them there, it is refused. */
fmss_status modules_mttf(const series_modules *modules, const double *point, size_t threads,
                         monitor *watch, double *out, fmss_error *error);

#endif
