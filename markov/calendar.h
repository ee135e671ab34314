/* When a process is maintained, and what that does. An *instant* is a time at which a task is done
 * or a stop ends. A time within rounding of an instant is just after it, so instants that agree to
 * rounding are one. Times are finite.
 *
 * What is done at time 0 is in the initial probabilities already. So a follower goes from one
 * calendar_next to the next, and at each does, in order, the tasks that fall within that span.
 *
 * A *stop* is no move. While it lasts no rate acts, the age stands still, and each unit keeps its
 * state; but the process reports all its probability in `stopped_state`, which delivers 0, and
 * which no transition, move or start touches. Stops that overlap are one, and a task within a stop
 * is done as usual, on the states that are kept. A joint chain, of which only some units stop, has
 * no stops of its own: its states say who is stopped, and its tasks move between them. */
#ifndef FMSS_MARKOV_CALENDAR_H
#define FMSS_MARKOV_CALENDAR_H

#include <stddef.h>
#include <stdint.h>

#include "fuzzy/interval.h"

/* As a share of the time: what rounding may put between it and an instant. */
#define TIME_ROUNDING 1e-13

/* A share of one state's probability moves to another. A fuzzy share is `share` times the law's
 * output number `output`, which is 0 for a crisp one. */
typedef struct maintenance_move {
    size_t from, to;
    double share;
    size_t output;
} maintenance_move;

/* It is done at `first`, and after each `every` from then on. Its moves happen at once, and the
 * shares that leave a state sum to at most 1. A stop of `duration`, below `every`, follows. */
typedef struct maintenance_task {
    double every, first, duration;
    bool
        renews; /* It sets the age to 0, and the drawn times of moves to lower states start anew. */
    size_t move_count;
    const maintenance_move *moves;

    /* 0; or in a joint chain, it is done only where calendar_occasion is this. It then comes after
     * all the tasks that have 0, keeps the times of one of them, and neither renews nor stops. */
    uint64_t occasion;
} maintenance_task;

enum {
    MOST_COINCIDING = 64 /* Tasks that an occasion can be made of. */
};

typedef struct calendar {
    size_t task_count; /* 0 without maintenance. */
    const maintenance_task *tasks;
    size_t share_count; /* The law's last outputs, which fuzzy shares read. */
    bool may_stop;      /* It has the next, even if each duration is 0. */
    size_t stopped_state;

    /* It has been running for ever: each task was also done at each `every` before its `first`.
     * The process starts in its periodic regime, and the age needs a task that renews. */
    bool settled;
} calendar;

/* ---- When ------------------------------------------------------------------------------------ */

/* The first instant after a time; infinite if there is none. */
double calendar_next(const calendar *c, double time);

/* Whether task number `task` is done after the start of a span, and by its end. */
bool calendar_does(const calendar *c, size_t task, interval span);

/* For a span with one instant, a bit for each of the first tasks that is done then. */
uint64_t calendar_occasion(const calendar *c, interval span);

bool calendar_is_instant(const calendar *c, double time);
bool calendar_is_stopped(const calendar *c, double time);

/* The time that it has run since its last renewal, or since 0. */
double calendar_age(const calendar *c, double time);

/* No more instants than this lie after 0 and by a time. */
double calendar_instants_by(const calendar *c, double time);

/* From a time to the next instant, whose age is that at its start. */
typedef struct calendar_leg {
    interval span;
    double age;
    bool stopped;
} calendar_leg;

calendar_leg calendar_leg_from(const calendar *c, double time);

/* The same from the end of another, and quicker. */
calendar_leg calendar_leg_after(const calendar *c, calendar_leg leg);

static inline bool leg_ends_by(calendar_leg leg, double time)
{
    return time + TIME_ROUNDING * time >= leg.span.high;
}

static inline double leg_last_age(calendar_leg leg)
{
    return leg.stopped ? leg.age : leg.age + (leg.span.high - leg.span.low);
}

static inline double leg_age_at(calendar_leg leg, double time)
{
    const double ahead = time - leg.span.low;
    return leg.stopped || ahead <= TIME_ROUNDING * time ? leg.age : leg.age + ahead;
}

/* ---- As a whole ------------------------------------------------------------------------------ */

/* That of a joint chain, without its occasions: it has the same instants and ages, and no moves. */
calendar calendar_of_times(const calendar *c);

bool calendar_has_stops(const calendar *c);

/* No age is greater, nor was any on the way to settling. Infinite if no task renews. */
double calendar_oldest(const calendar *c);

/* The least common multiple of two periods, to rounding, of which one may be 0 for none. Infinite
 * if either is, or if it would be more than 100,000 times the shorter. */
double common_period(double a, double b);

/* That of all its tasks. */
double calendar_period(const calendar *c);

/* From this time on, all that happens at a time also happens a period later, and at the same age
 * if some task renews. It is 0 for a settled one, and else 0 or an instant. */
double calendar_lead_in(const calendar *c);

/* A settled process answers for a time by its like at about this time. Else it is 0. */
double calendar_delay(const calendar *c);

/* The time that stands for another within the period from `start`, which is not before the lead-in.
 * Sets how many `periods` later the other is, which may be below 0. */
double calendar_fold(const calendar *c, double start, double time, double *periods);

bool calendars_agree_in_time(const calendar *a, const calendar *b);
bool calendars_are_equal(const calendar *a, const calendar *b);

/* ---- What a task does, given the outputs of the law ------------------------------------------ */

static inline double move_share(maintenance_move move, const double *outputs)
{
    return move.output == 0 ? move.share : move.share * outputs[move.output];
}

/* Fills, for each of `count` states, the share of its probability that stays. */
void task_kept_shares(const maintenance_task *task, const double *outputs, size_t count,
                      double *kept);

/* Whether a state may have some probability just after it, whatever the fuzzy shares are. */
bool task_may_leave_in(const maintenance_task *task, size_t state);

#endif
