#include "model/long_run.h"

/* In intervals. Rounding would blur the instants of a task that starts later. */
static const double LATEST_FIRST = 1e5;

const system_part *system_timed_part(const compiled_system *system)
{
    for (size_t c = 0; c < system->parts.count; c++)
        if (system->parts.items[c].used && process_is_timed(&system->parts.items[c].process))
            return &system->parts.items[c];
    return NULL;
}

static const char *why_not_repeating(const process *chain)
{
    if (chain->ages && chain_uses(chain, CLOCK_TIME))
        return "has a rate that changes with t";
    if (chain->ages && isinf(calendar_oldest(&chain->calendar)))
        return "ages, and no maintenance renews it";
    for (size_t k = 0; k < chain->calendar.task_count; k++)
        if (chain->calendar.tasks[k].first > LATEST_FIRST * chain->calendar.tasks[k].every)
            return "has a task that is first done after more than 100,000 of its intervals";
    return NULL;
}

fmss_status system_period(const compiled_system *system, double *period, fmss_error *error)
{
    const compiled_system *written = system_unjoined(system);
    *period = 0;
    for (size_t c = 0; c < written->parts.count; c++) {
        const system_part *part = &written->parts.items[c];
        if (!part->used || !process_is_timed(&part->process))
            continue;
        const char *cause = why_not_repeating(&part->process);
        if (cause != NULL)
            return REFUSE(error, part->where,
                          "the model does not repeat, so it has no long-run average: \"%s\" %s; "
                          "give --time",
                          part->name, cause);
        const double others = *period;
        *period = common_period(others, calendar_period(&part->process.calendar));
        if (isinf(*period))
            return REFUSE(error, part->where,
                          "the model does not repeat, so it has no long-run average: the "
                          "maintenance of \"%s\" comes round with the rest too seldom; give "
                          "--time, or intervals with a small common multiple, such as 2190 and "
                          "8760, or 1/12 and 1",
                          part->name);
    }
    return FMSS_OK;
}

fmss_status system_settle(const compiled_system *from, arena *memory, compiled_system *out,
                          fmss_error *error)
{
    TRY(system_copy(from, memory, out, error));
    TRY(system_own_parts(out, memory, error));
    for (size_t c = 0; c < out->parts.count; c++)
        out->parts.items[c].process.calendar.settled = true;
    return FMSS_OK;
}
