/* Follows modules in series through time and maintenance. */
#ifndef FMSS_MARKOV_MISSION_H
#define FMSS_MARKOV_MISSION_H

#include "markov/survival.h"

/* Moves on to a finite time, through each maintenance up to it and at it. */
fmss_status mission_follow(survival *life, double time);

/* The time of the next maintenance; infinite if there is none. */
double mission_next_maintenance(const survival *life);

#endif
