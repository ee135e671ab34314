/* One part's law over a box, at one time. Its states stand in an order, and each *tail* is the
 * chance to be at some rung of it or above, less one if the likeliest state is there. So a small
 * chance keeps its digits, and the mean of any worths is a sum of tails times the gaps in worth. */
#ifndef FMSS_MEASURE_COMPOUND_PART_BOX_H
#define FMSS_MEASURE_COMPOUND_PART_BOX_H

#include "markov/imprecise/boxed.h"
#include "measure/measure.h"

/* The laws that a mean is taken under, to enclose it. */
typedef enum law_choice {
    CENTRE_LAWS,
    LEAST_LAWS,    /* The low end of each state's probability, rescaled to a sum of one. */
    GREATEST_LAWS, /* The high ends, rescaled. */
    WORST_LAWS,    /* The low end of each tail, and so below every other law in that order. */
    BEST_LAWS,
    CERTAIN_LAWS, /* One state each. Nothing is asked of the gains. */
    LAW_CHOICES
} law_choice;

/* What a mean is with one unit held, under one choice of laws. */
typedef struct held_unit {
    double mass;   /* The sum that the part's law was rescaled from. */
    double *gains; /* For each state, the change in the mean as it is held there. */
    double doubt;  /* What each of those may be off by. */
    double
        *shares; /* For each move, the chance that its rate counts, where the unit can make it. */
} held_unit;

typedef struct part_box {
    const process *source;
    size_t unit_count;
    const double *ranks;  /* NULL, or what the order is by. */
    const double *centre; /* Its probabilities there. */
    size_t count;         /* Of states, and of rungs. */
    bool free;            /* Some unknown of its law has a width. Else the rest means nothing. */

    /* NULL, or it has another law too, which its states and tails enclose as well. It is then free,
     * and that one's centre must be filled in `own_centre`. */
    struct part_box *other;
    double *own_centre;

    size_t *order;
    size_t likeliest; /* A rung. */
    double *law;      /* As last chosen. */
    held_unit held[LAW_CHOICES];
    interval *gaps; /* For each rung but the first, how much more it is worth than the one below. */

    interval *shares;

    /* From part_box_enclose: */
    interval *states;
    interval *tails; /* For each rung, an entry of a sloped matrix. The first is zero. */

    boxed_process boxed;
    joint_space space; /* These two, if it has transitions. Only a chain is solved by them. */
    imprecise_chain chain;
    double time, horizon;
    bool enclosed;
    double *worths;
    interval *sum, *worth_slopes, *by_rates;
} part_box;

/* `centre` must last, and be filled anew before each part_box_move. */
void part_box_open(const process *source, size_t unit_count, const double *ranks,
                   const double *centre, scope over, part_box *out);

/* Gives it that other law, before its first move. */
fmss_status part_box_add_law(part_box *p, const process *source, scope over);

fmss_status part_box_move(part_box *p, double time, enclosure *of);

/* It keeps what it has, while the part's box and the time stay as they are. All that follows needs
 * it, but for the centre's law and for gaps that have no width. */
fmss_status part_box_enclose(part_box *p, enclosure *of);

/* Says whether the rates of its moves are known over the box, which part_box_read_rates needs. */
fmss_status part_box_knows_rates(part_box *p, enclosure *of, bool *known);

/* Leaves the rates at that time in its chain. */
void part_box_read_rates(part_box *p);

void part_box_choose(part_box *p, law_choice laws);

/* Makes gains that are known but for a constant have a mean of zero under the law last chosen. */
void part_box_level_gains(const part_box *p, law_choice laws);

/* From its gaps, how much more one state is worth than another. */
interval part_box_gain(const part_box *p, size_t from, size_t to);

/* Adds to an enclosure what all the units change from the centre: by their law, given the gaps; and
 * perhaps by the rates of their moves, given the shares. */
fmss_status part_box_add(part_box *p, bool with_rates, enclosure *out);

#endif
