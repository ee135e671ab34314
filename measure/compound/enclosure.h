/* The enclosure of an objective over a box, from those of its parts' laws. */
#ifndef FMSS_MEASURE_COMPOUND_ENCLOSURE_H
#define FMSS_MEASURE_COMPOUND_ENCLOSURE_H

#include "measure/compound/part_box.h"
#include "measure/compound/pass.h"

/* What the objective is with one unit of an input held in each state, for some laws of the rest:
 * `value` plus the slot's `gains`. */
typedef struct held_worths {
    double value;
    double *gains;
} held_worths;

/* Which laws those are. The last two are each a box's ends, rescaled to a sum of one. */
typedef enum law_choice {
    CENTRE_LAWS,
    LEAST_LAWS, /* Halfway from the centre to the low ends. */
    GREATEST_LAWS,
    LAW_CHOICES
} law_choice;

/* Start from the first three fields, and open it. */
typedef struct circuit_box {
    circuit_pass *pass;
    const double *const *ranks; /* As in an objective. */
    interval worth;             /* Of any joint state. */

    part_box *parts; /* For each input. */
    size_t free_units;
    double (*masses)[LAW_CHOICES]; /* For each input, the sum that was rescaled. */
    double mass[LAW_CHOICES];      /* Their product over all units. */
    held_worths held[LAW_CHOICES];
    interval *gaps;
} circuit_box;

fmss_status circuit_box_open(circuit_box *b, scope over);

/* The pass stands at the centre. */
fmss_status objective_enclose(circuit_box *b, const objective *goal, side end, enclosure *out);

#endif
