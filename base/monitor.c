#include "base/monitor.h"

#include <math.h>
#include <time.h>

static const double REPORT_INTERVAL = 0.1;

/* The seconds in which a silent step creeps half of its way. */
static const double CREEP_TIME = 10;

/* Counts are whole numbers of these parts, which threads can add without a lock. */
static const uint64_t WHOLE = 1 << 24;

double monitor_seconds(void)
{
    struct timespec now = {0, 0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static bool is_heard(const monitor *watch)
{
    return watch != NULL && watch->report != NULL;
}

static void begin_step(monitor *watch)
{
    watch->part = 0;
    watch->piece_count = 0;
    watch->before_piece = watch->after_piece = 0;
}

void monitor_stage(monitor *watch, double share, size_t step_count)
{
    if (!is_heard(watch))
        return;
    watch->start += watch->step_count > 0 ? watch->span : (double)watch->part / (double)WHOLE;
    watch->span = share * (1 - watch->start);
    watch->step_count = step_count > 0 ? step_count : 1;
    watch->steps = 0;
    begin_step(watch);
}

void monitor_step(monitor *watch)
{
    if (!is_heard(watch))
        return;
    begin_step(watch);
    watch->steps += WHOLE;
}

static double step_width(const monitor *watch)
{
    return watch->step_count == 0 ? 1 : watch->span / (double)watch->step_count;
}

static double job_share(const monitor *watch)
{
    const double steps = (double)(watch->steps + watch->part) / (double)WHOLE;
    return fmin(watch->start + step_width(watch) * steps,
                watch->step_count == 0 ? 1 : watch->start + watch->span);
}

/* Raises `count` to `share` of the whole, unless it is higher, and gives the gain. */
static uint64_t raise_to(_Atomic uint64_t *count, double share)
{
    const uint64_t wanted = (uint64_t)(fmin(fmax(share, 0), 1) * (double)WHOLE);
    uint64_t present = *count;
    while (present < wanted)
        if (atomic_compare_exchange_weak(count, &present, wanted))
            return wanted - present;
    return 0;
}

static void advance(monitor *watch, double done)
{
    (void)raise_to(&watch->part,
                   watch->before_piece + (1 - watch->before_piece - watch->after_piece) * done);
}

void monitor_piece(monitor *watch, double expected)
{
    if (!is_heard(watch))
        return;
    if (watch->piece_count > 0)
        advance(watch, 1);
    const double share = expected > 1 ? 1 / (expected + (double)watch->piece_count) : 1;
    watch->piece_count++;
    watch->before_piece = (double)watch->part / (double)WHOLE;
    watch->after_piece = (1 - watch->before_piece) * (1 - share);
}

static void pass_on(monitor *inner, double done)
{
    const uint64_t gain = raise_to(&inner->passed_on, done);
    if (gain > 0 && inner->is_task)
        inner->outer->steps += gain;
    else if (gain > 0)
        advance(inner->outer, done);
}

/* The share to report, where `room` is left in the present step. A report that has crept ahead of
 * the work goes on at half its pace, so that it neither stands still nor stays ahead. */
static double estimate(monitor *top, double room, double now)
{
    const double done = job_share(top);
    if (done > top->done || top->reported_at == 0) {
        const double gained = (done - top->done) / (1 - top->done);
        top->heard = fmax(done, top->heard + (1 - top->heard) * gained / 2);
        top->done = done;
        top->done_at = now;
    } else {
        const double pace = (now - top->reported_at) / (CREEP_TIME + now - top->done_at);
        top->heard += fmax(0, fmin(done + room, 1) - top->heard) * pace;
    }
    return top->heard;
}

static void report_if_due(monitor *top, double room)
{
    const double now = monitor_seconds();
    if (now - top->reported_at < REPORT_INTERVAL || atomic_exchange(&top->reporting, true))
        return;
    /* Another thread may have reported meanwhile. */
    if (now - top->reported_at >= REPORT_INTERVAL && !top->cancelled) {
        top->cancelled = !top->report(estimate(top, room, now), top->context);
        top->reported_at = now;
    }
    top->reporting = false;
}

static fmss_status unless_cancelled(const monitor *top, fmss_error *error)
{
    return top->cancelled ? FAIL(error, FMSS_CANCELLED, "cancelled") : FMSS_OK;
}

fmss_status monitor_poll(monitor *watch, fmss_error *error)
{
    if (!is_heard(watch))
        return FMSS_OK;
    double room = 1 - watch->after_piece - (double)watch->part / (double)WHOLE;
    for (; watch->outer != NULL; watch = watch->outer) {
        room *= step_width(watch) * (1 - watch->outer->before_piece - watch->outer->after_piece);
        pass_on(watch, job_share(watch));
    }
    report_if_due(watch, room * step_width(watch));
    return unless_cancelled(watch, error);
}

fmss_status monitor_advance(monitor *watch, double share_done, fmss_error *error)
{
    if (is_heard(watch))
        advance(watch, share_done);
    return monitor_poll(watch, error);
}

fmss_status monitor_finish(monitor *watch, fmss_error *error)
{
    if (!is_heard(watch))
        return FMSS_OK;
    if (watch->outer != NULL) {
        pass_on(watch, 1);
        return monitor_poll(watch->outer, error);
    }
    watch->cancelled = watch->cancelled || !watch->report(1, watch->context);
    return unless_cancelled(watch, error);
}

monitor monitor_within(monitor *outer)
{
    return (monitor){.report = outer == NULL ? NULL : outer->report, .outer = outer};
}

monitor monitor_begin_task(monitor *outer)
{
    return (monitor){
        .report = outer == NULL ? NULL : outer->report, .outer = outer, .is_task = true};
}

void monitor_end_task(monitor *task)
{
    if (is_heard(task))
        pass_on(task, 1);
}
