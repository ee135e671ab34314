/* Follows sparse chains that are too stiff for uniformisation, or that age, and keeps the digits of
 * a rare failure. */
#ifndef FMSS_MARKOV_IMPLICIT_STEPS_H
#define FMSS_MARKOV_IMPLICIT_STEPS_H

#include "markov/survival.h"

/* Moves all but the time on, through a span of any length with no maintenance. `watch` hears how
 * far it is. */
fmss_status implicit_steps(survival *life, double length, monitor *watch);

#endif
