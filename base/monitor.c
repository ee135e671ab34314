#include "base/monitor.h"

#include <time.h>

static const double REPORT_INTERVAL = 0.1;

double monitor_seconds(void)
{
    struct timespec now = {0, 0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void monitor_stage(monitor *watch, double share, size_t step_count)
{
    watch->start += watch->span;
    watch->span = share * (1 - watch->start);
    watch->step_count = step_count > 0 ? step_count : 1;
    atomic_store(&watch->steps_done, 0);
}

void monitor_step(monitor *watch)
{
    atomic_fetch_add(&watch->steps_done, 1);
}

static void report_if_due(monitor *watch)
{
    const double now = monitor_seconds();
    if (now - watch->last_report < REPORT_INTERVAL || atomic_load(&watch->cancelled))
        return;
    watch->last_report = now;
    const double steps = (double)atomic_load(&watch->steps_done);
    const double stage = steps > 0 ? steps / (double)watch->step_count : 0;
    if (!watch->report(watch->start + watch->span * stage, watch->context))
        atomic_store(&watch->cancelled, true);
}

static fmss_status verdict(const monitor *watch, fmss_error *error)
{
    return atomic_load(&watch->cancelled) ? FAIL(error, FMSS_CANCELLED, "cancelled") : FMSS_OK;
}

fmss_status monitor_poll(monitor *watch, fmss_error *error)
{
    if (watch == NULL || watch->report == NULL)
        return FMSS_OK;
    if (!atomic_exchange(&watch->reporting, true)) {
        report_if_due(watch);
        atomic_store(&watch->reporting, false);
    }
    return verdict(watch, error);
}

fmss_status monitor_finish(monitor *watch, fmss_error *error)
{
    if (watch->report != NULL && !watch->report(1, watch->context))
        atomic_store(&watch->cancelled, true);
    return verdict(watch, error);
}

static bool pass_on(double done, void *context)
{
    (void)done;
    return monitor_poll(context, NULL) == FMSS_OK;
}

monitor monitor_within(monitor *outer)
{
    return (monitor){.report = pass_on, .context = outer};
}
