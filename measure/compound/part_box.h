/* One part's law over a box, at one time. Its states stand in an order, and each *tail* is the
 * chance to be at some rung of it or above, less one if the likeliest state is there. So a small
 * chance keeps its digits, and the mean of any worths is a sum of tails times the gaps in worth. */
#ifndef FMSS_MEASURE_COMPOUND_PART_BOX_H
#define FMSS_MEASURE_COMPOUND_PART_BOX_H

#include "markov/imprecise/expect.h"
#include "measure/measure.h"

typedef struct part_box {
    const system_part *part;
    const double *ranks; /* NULL, or what the order is by. */
    size_t count;        /* Of states, and of rungs. */
    size_t *order;
    const double *centre; /* Its probabilities there. */
    bool free;            /* Some unknown of its law has a width. */
    size_t likeliest;     /* A rung. */

    /* From part_box_enclose: */
    interval *states;
    interval *tails; /* For each rung, an entry of a sloped matrix. The first is zero. */

    joint_space space;
    imprecise_chain chain;
    double time, horizon;
    bool enclosed;
    double *worths;
    interval *sum;
    arena *memory;
} part_box;

/* `centre` must last, and be filled anew before each part_box_move. */
fmss_status part_box_open(const system_part *part, const double *ranks, const double *centre,
                          scope over, part_box *out);

fmss_status part_box_move(part_box *p, double time, enclosure *of);

/* It keeps what it has, while the part's box and the time stay as they are. */
fmss_status part_box_enclose(part_box *p, enclosure *of);

/* Adds `times` the mean of some worths, less its value at the centre, to the range of an enclosure,
 * and its slopes to the slopes. Each rung is worth its gap more than the one below. Gaps that have
 * a width need part_box_enclose. */
fmss_status part_box_add(part_box *p, const interval *gaps, double times, enclosure *out);

/* The law that has each tail at one end, and so lies beyond every other in that order. */
void part_box_lean(const part_box *p, side end, double *law);

#endif
