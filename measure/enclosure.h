/* What is proved of a measure over a box with a centre. */
#ifndef FMSS_MEASURE_ENCLOSURE_H
#define FMSS_MEASURE_ENCLOSURE_H

#include "markov/imprecise/chain.h"

typedef struct enclosure {
    centred_box over;
    size_t axis_count;      /* The unknowns that may have a width there. */
    const uint32_t *places; /* For each unknown of the system, its axis plus one, or 0. */
    double value;           /* At the centre. */
    double horizon;         /* About the last time that will be asked for over this box. */

    /* Of the values. And each of those is `value`, plus the sum of the point's distance from the
     * centre along each axis times some number from its slope. */
    interval range;
    interval *slopes;

    /* More is true: the slopes of any parts' own unknowns give the change from the point that has
     * just those at the centre. */
    bool by_parts;

    double work; /* In products. It only grows. */
} enclosure;

/* To a range and slopes of zero, to which a measure then adds. */
void enclosure_clear(enclosure *e);

/* To a range and slopes that prove nothing. */
void enclosure_give_up(enclosure *e);

/* Whether it has taken so much work that what is left should give up. */
bool enclosure_is_spent(const enclosure *e);

/* Takes over the work that a chain has done. */
void enclosure_charge(enclosure *e, imprecise_chain *c);

/* Adds a multiple of the slopes of an entry over some unknowns. */
void enclosure_add_entry(const enclosure *e, size_t count, const size_t *unknowns,
                         const interval *entry, interval times);

/* The same over a chain's axes. */
void enclosure_add_slopes(const enclosure *e, const imprecise_chain *c, const interval *entry,
                          interval times);

#endif
