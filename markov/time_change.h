/* A chain's rates as an integrator sees them: for each unit of a variable u, which starts at 0 in
 * each stretch. The age rises as a power of u, high enough that a hazard which is infinite at age 0
 * starts from 0 in u. With constant rates, u is the age. */
#ifndef FMSS_MARKOV_TIME_CHANGE_H
#define FMSS_MARKOV_TIME_CHANGE_H

#include "markov/rate_scan.h"

typedef struct time_change {
    double *rates;  /* At the last u that it was moved to. */
    double *slopes; /* There: for each parameter, those of all the rates. */

    const process *source;
    const double *point;
    size_t parameter_count; /* None, or all the law's inputs. */
    double began, power, u;
    rate_stretch part;
    double *orders; /* Near age 0, each rate's integral goes as this power of the age. */
    double *scratch, *other_scratch, *other_rates, *gradient;
} time_change;

/* Fills `start` with the initial probabilities, and then their slopes by each parameter. */
fmss_status time_change_open(const process *source, const double *point, size_t parameter_count,
                             arena *memory, time_change *out, double *start, fmss_error *error);

/* For an ageing chain, whose stretches come in order in each period. A rate whose integral from
 * age 0 is not finite is refused. */
fmss_status time_change_enter(time_change *p, double began, rate_stretch part, fmss_error *error);

/* The u at which the present stretch reaches an age. */
double time_change_variable(const time_change *p, double age);

void time_change_move(time_change *p, double u);

/* Whether the stretch ends where a comparison turns. If so, leaves in `slopes` each rate's fall
 * there, times the slope of that age by each parameter. */
bool time_change_jump(time_change *p);

#endif
