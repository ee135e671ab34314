/* What maintenance does to the markings of a net.
 *
 * An *occasion* is a set of a timetable's tasks that fall on one instant. Each unit then goes
 * through its member's tasks in their order, and only after all of them does the net settle.
 *
 * The stops and the phase of a marking are its *date*. They follow from the time alone, so each
 * occasion comes at only some dates. */
#ifndef FMSS_MARKOV_MARKING_OCCASIONS_H
#define FMSS_MARKOV_MARKING_OCCASIONS_H

#include "markov/marking/scatter.h"
#include "markov/marking/timetable.h"

/* Start from the first two fields. The scatterer has the layout of the timetable's net. */
typedef struct occasion_list {
    const timetable *times;
    scatterer *units;

    key_set sets;   /* Each key is an occasion: the bits of its tasks. */
    double horizon; /* Those of later times may be missing. Infinite if none is. */

    uint64_t *date_bits, *key;
    key_set visits;                   /* A date, and then an occasion that comes at it; */
    LIST(uint64_t) dates;             /* and the date after that. */
    LIST(struct stock_fates *) fates; /* For each occasion, and each stock. */
} occasion_list;

fmss_status occasions_open(occasion_list *o);

/* As scatter_finish. There are no markings if the occasion never comes at this one's date. */
fmss_status occasion_outcomes(occasion_list *o, size_t which, const uint64_t *marking,
                              settled_markings *out);

#endif
