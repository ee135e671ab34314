/* One calendar for all the members of a net, with one age.
 *
 * Its tasks move nothing, and only say when some member does a task or ends a stop. Those that
 * renew end a *phase*: within one, each member's age runs ahead of the calendar's by a constant. */
#ifndef FMSS_MARKOV_MARKING_TIMETABLE_H
#define FMSS_MARKOV_MARKING_TIMETABLE_H

#include "markov/net.h"

typedef struct timetable {
    calendar all; /* No more than MOST_COINCIDING tasks. */

    /* A copy, whose rates read that age. Unless `phase` is NO_STOCK, it has that stock more, whose
     * tokens count the phases: from the `most` that it holds, they go back to `again`. */
    event_net net;
    uint32_t phase, again;

    double repeats_by; /* No later instant is unlike all before. It may be infinite. */
} timetable;

/* Gives MESSAGE_NEEDS_SIMULATION where there are too many tasks or phases. */
fmss_status timetable_make(const event_net *net, arena *memory, timetable *out, fmss_error *error);

/* The bit of the task that is done when a member's is, or `delay` after it. */
uint64_t timetable_bit(const timetable *t, const maintenance_task *task, double delay);

#endif
