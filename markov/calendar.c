#include "markov/calendar.h"

#include "expr/operation.h"

enum {
    LONGEST_PERIOD = 100000 /* In the shorter of two. */
};

/* The times at which a task is done, or at which its stops end. */
typedef struct recurrence {
    double first, every;
    bool always; /* Also before the first. */
} recurrence;

static recurrence starts_of(const calendar *c, size_t task)
{
    return (recurrence){c->tasks[task].first, c->tasks[task].every, c->settled};
}

static recurrence ends_of(const calendar *c, size_t task)
{
    const maintenance_task *own = &c->tasks[task];
    return (recurrence){own->first + own->duration, own->every, c->settled};
}

static double rounding_at(recurrence r, double time)
{
    return TIME_ROUNDING * greater(time, r.first);
}

/* The number of the last by a time, where the first has the number 1. */
static double count_by(recurrence r, double time)
{
    const double count = 1 + floor((time - r.first + rounding_at(r, time)) / r.every);
    return r.always ? count : greater(0, count);
}

static double time_of(recurrence r, double number)
{
    return number == 1 ? r.first : number * r.every + (r.first - r.every);
}

/* The time since the last; infinite before the first. */
static double time_since(recurrence r, double time)
{
    const double count = count_by(r, time);
    const double since =
        count == 1 ? time - r.first : fma(-count, r.every, time - (r.first - r.every));
    return count == 0 && !r.always ? (double)INFINITY : since <= rounding_at(r, time) ? 0 : since;
}

static double next_after(recurrence r, double time)
{
    return time_of(r, count_by(r, time) + 1);
}

/* ---- When ------------------------------------------------------------------------------------ */

double calendar_next(const calendar *c, double time)
{
    double next = INFINITY;
    for (size_t k = 0; k < c->task_count && c->tasks[k].occasion == 0; k++) {
        next = lesser(next, next_after(starts_of(c, k), time));
        if (c->tasks[k].duration > 0)
            next = lesser(next, next_after(ends_of(c, k), time));
    }
    return next;
}

static bool falls_within(const calendar *c, size_t task, interval span)
{
    return count_by(starts_of(c, task), span.high) > count_by(starts_of(c, task), span.low);
}

bool calendar_does(const calendar *c, size_t task, interval span)
{
    const uint64_t occasion = c->tasks[task].occasion;
    return falls_within(c, task, span) && (occasion == 0 || occasion == calendar_occasion(c, span));
}

uint64_t calendar_occasion(const calendar *c, interval span)
{
    uint64_t done = 0;
    for (size_t k = 0; k < c->task_count && k < MOST_COINCIDING && c->tasks[k].occasion == 0; k++)
        done |= (uint64_t)falls_within(c, k, span) << k;
    return done;
}

bool calendar_is_instant(const calendar *c, double time)
{
    for (size_t k = 0; k < c->task_count; k++)
        if (time_since(starts_of(c, k), time) == 0 || time_since(ends_of(c, k), time) == 0)
            return true;
    return false;
}

bool calendar_is_stopped(const calendar *c, double time)
{
    for (size_t k = 0; k < c->task_count; k++)
        if (c->tasks[k].duration > 0 &&
            count_by(starts_of(c, k), time) > count_by(ends_of(c, k), time))
            return true;
    return false;
}

/* How long the stops of one task have lasted by a time, since its first. */
static double time_stopped(const calendar *c, size_t task, double time)
{
    const double ended = count_by(ends_of(c, task), time);
    const bool is_stopped = count_by(starts_of(c, task), time) > ended;
    return ended * c->tasks[task].duration +
           (is_stopped ? time_since(starts_of(c, task), time) : 0);
}

/* Within a span. Only where the stops of two tasks may overlap are they gone through. */
static double time_running(const calendar *c, interval span)
{
    size_t stopping = 0;
    double running = span.high - span.low;
    for (size_t k = 0; k < c->task_count; k++)
        if (c->tasks[k].duration > 0 && stopping++ == 0)
            running -= time_stopped(c, k, span.high) - time_stopped(c, k, span.low);
    if (stopping == 1)
        return running;
    running = 0;
    for (double time = span.low; time < span.high;) {
        const double next = lesser(calendar_next(c, time), span.high);
        running += calendar_is_stopped(c, time) ? 0 : next - time;
        time = next;
    }
    return running;
}

double calendar_age(const calendar *c, double time)
{
    double age = c->settled ? (double)INFINITY : time;
    for (size_t k = 0; k < c->task_count; k++)
        if (c->tasks[k].renews)
            age = lesser(age, time_since(starts_of(c, k), time));
    if (age == 0 || isinf(age) || !calendar_has_stops(c))
        return isinf(age) ? time : age;

    /* A settled calendar is read a period later, where its last renewal is at no negative time. */
    const double end = age > time ? time + calendar_period(c) : time;
    age = time_running(c, (interval){end - age, end});
    return age <= 2 * TIME_ROUNDING * end ? 0 : age;
}

double calendar_instants_by(const calendar *c, double time)
{
    double count = 0;
    for (size_t k = 0; k < c->task_count && c->tasks[k].occasion == 0; k++) {
        count += count_by(starts_of(c, k), time) - count_by(starts_of(c, k), 0);
        if (c->tasks[k].duration > 0)
            count += count_by(ends_of(c, k), time) - count_by(ends_of(c, k), 0);
    }
    return count;
}

calendar_leg calendar_leg_from(const calendar *c, double time)
{
    return (calendar_leg){
        {time, calendar_next(c, time)}, calendar_age(c, time), calendar_is_stopped(c, time)};
}

calendar_leg calendar_leg_after(const calendar *c, calendar_leg leg)
{
    const double time = leg.span.high;
    double age = leg_last_age(leg);
    for (size_t k = 0; k < c->task_count; k++)
        age = c->tasks[k].renews && calendar_does(c, k, leg.span) ? 0 : age;
    return (calendar_leg){{time, calendar_next(c, time)}, age, calendar_is_stopped(c, time)};
}

/* ---- As a whole ------------------------------------------------------------------------------ */

calendar calendar_of_times(const calendar *c)
{
    calendar times = {0, c->tasks, .settled = c->settled};
    while (times.task_count < c->task_count && c->tasks[times.task_count].occasion == 0)
        times.task_count++;
    return times;
}

bool calendar_has_stops(const calendar *c)
{
    for (size_t k = 0; k < c->task_count; k++)
        if (c->tasks[k].duration > 0)
            return true;
    return false;
}

double calendar_oldest(const calendar *c)
{
    double oldest = INFINITY;
    for (const maintenance_task *task = c->tasks; task < c->tasks + c->task_count; task++)
        if (task->renews)
            oldest = lesser(oldest, greater(task->every - task->duration, task->first));
    return oldest;
}

/* The denominators of the continued fraction of their ratio are the only multiples to try. */
double common_period(double a, double b)
{
    const double longer = greater(a, b);
    const double shorter = lesser(a, b);
    if (shorter == 0 || isinf(longer))
        return longer;
    double rest = longer / shorter;
    for (double before = 0, multiple = 1; multiple * longer <= LONGEST_PERIOD * shorter;) {
        const double period = multiple * longer;
        if (fabs(remainder(period, shorter)) <= TIME_ROUNDING / 10 * period)
            return period;
        rest = 1 / (rest - floor(rest));
        const double next = floor(rest) * multiple + before;
        before = multiple;
        multiple = next;
    }
    return INFINITY;
}

double calendar_period(const calendar *c)
{
    double period = 0;
    for (size_t k = 0; k < c->task_count; k++)
        period = common_period(period, c->tasks[k].every);
    return period;
}

/* It repeats from where no task of a settled calendar, nor its stop, is missing any more; and the
 * age does from the next renewal. */
double calendar_lead_in(const calendar *c)
{
    double lead_in = 0;
    for (const maintenance_task *task = c->tasks; task < c->tasks + c->task_count; task++)
        if (task->first + task->duration > task->every)
            lead_in = greater(lead_in, task->first);
    const bool renews = isfinite(calendar_oldest(c));
    double start = INFINITY;
    for (size_t k = 0; k < c->task_count; k++) {
        const recurrence r = {c->tasks[k].first, c->tasks[k].every, lead_in == 0};
        if (c->tasks[k].renews || !renews)
            start = lesser(start, time_since(r, lead_in) == 0 ? lead_in : next_after(r, lead_in));
    }
    return c->settled || c->task_count == 0 ? 0 : start;
}

double calendar_delay(const calendar *c)
{
    const calendar from_start = {c->task_count, c->tasks, .settled = false};
    return c->settled ? calendar_lead_in(&from_start) + calendar_period(c) : 0;
}

/* A late time may be within its own rounding of an instant, and the early one not. */
double calendar_fold(const calendar *c, double start, double time, double *periods)
{
    const double period = calendar_period(c);
    const double rounding = TIME_ROUNDING * greater(time, start);
    *periods = floor((time - start + rounding) / period);
    const double within = fma(-*periods, period, time - start);
    if (within <= rounding || rounding > period)
        return start;
    double folded = start + within;
    const double last = lesser(folded + rounding, (start + period) * (1 - 2 * TIME_ROUNDING));
    double next = calendar_next(c, greater(start, folded - 2 * rounding));
    while (next <= last) {
        folded = next;
        next = calendar_next(c, next);
    }
    return folded;
}

bool calendars_agree_in_time(const calendar *a, const calendar *b)
{
    bool same = a->task_count == b->task_count && a->settled == b->settled;
    for (size_t k = 0; same && k < a->task_count; k++) {
        const maintenance_task *x = &a->tasks[k];
        const maintenance_task *y = &b->tasks[k];
        same = x->every == y->every && x->first == y->first && x->duration == y->duration &&
               x->renews == y->renews;
    }
    return same;
}

bool calendars_are_equal(const calendar *a, const calendar *b)
{
    bool same = calendars_agree_in_time(a, b) && a->may_stop == b->may_stop &&
                a->stopped_state == b->stopped_state;
    for (size_t k = 0; same && k < a->task_count; k++) {
        same = a->tasks[k].move_count == b->tasks[k].move_count;
        for (size_t i = 0; same && i < a->tasks[k].move_count; i++) {
            const maintenance_move x = a->tasks[k].moves[i];
            const maintenance_move y = b->tasks[k].moves[i];
            same = x.from == y.from && x.to == y.to && x.share == y.share && x.output == y.output;
        }
    }
    return same;
}

/* ---- What a task does ------------------------------------------------------------------------ */

void task_kept_shares(const maintenance_task *task, const double *outputs, size_t count,
                      double *kept)
{
    for (size_t s = 0; s < count; s++)
        kept[s] = 1;
    for (size_t i = 0; i < task->move_count; i++)
        kept[task->moves[i].from] -= move_share(task->moves[i], outputs);
    for (size_t s = 0; s < count; s++)
        kept[s] = greater(0, without_residue(kept[s], 1));
}

bool task_may_leave_in(const maintenance_task *task, size_t state)
{
    double kept = 1;
    for (size_t i = 0; i < task->move_count; i++) {
        const maintenance_move move = task->moves[i];
        if (move.to == state)
            return true;
        kept -= move.from == state && move.output == 0 ? move.share : 0;
    }
    return without_residue(kept, 1) > 0;
}
