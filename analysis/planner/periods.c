/* The model is compiled with each range at a value that is no simple fraction of any other. One
 * that sets an interval is then found among the tasks, and the tasks that none moves give the
 * period. */
#include "analysis/planner/periods.h"

#include "analysis/planner/design_solver.h"
#include "base/number.h"
#include "base/sort.h"
#include "model/long_run.h"

enum {
    PARTS = 12,      /* A period is taken in twelfths, as a year is in months, */
    MOST_VALUES = 48 /* or in coarser parts where those are too many. */
};

typedef struct period_finder {
    design_problem *planning;
    design_solver solver;
    bool is_alone; /* The one range. Several must soon come round with each other too. */
    double *design;
    arena *memory;
    fmss_error *error;
} period_finder;

typedef LIST(double) interval_list;

static bool asks_for_long_run(const design_problem *planning)
{
    for (const plan_goal *aimed = planning->goals;
         aimed < planning->goals + measured_count(planning); aimed++)
        if (kind_of(aimed->wanted.quantity)->over_time && aimed->asked.time == FMSS_STEADY)
            return true;
    return false;
}

static double odd_value(const decision *moved, size_t turn)
{
    const double share = fmod(M_SQRT2 * sqrt((double)turn + M_PI), 1);
    return moved->count > 0 ? moved->range.high
                            : moved->range.low + share * (moved->range.high - moved->range.low);
}

/* Those of all tasks. It has none where the design is not valid, or repeats as it is. */
static fmss_status list_intervals(period_finder *f, interval_list *out)
{
    const compiled_system *system = NULL;
    double period = 0;
    *out = (interval_list){0};
    TRY(design_compile(&f->solver, f->design, NULL, &system, f->error));
    if (system == NULL || system_period(system, &period, NULL) == FMSS_OK)
        return FMSS_OK;
    for (const system_part *part = system->parts.items;
         part < system->parts.items + system->parts.count; part++)
        for (size_t i = 0; part->used && i < part->process.calendar.task_count; i++)
            APPEND(*out, part->process.calendar.tasks[i].every, f->memory, f->error);
    return FMSS_OK;
}

/* Whether so many parts of the period are a whole number of periods, or fit in a few. */
static bool comes_round_soon(const period_finder *f, double count, double parts)
{
    if (!f->is_alone)
        return fmod(PARTS * PARTS, count) == 0;
    return fmod(count, parts) == 0 || common_period(count, parts) <= PARTS * parts;
}

/* The multiples of a part of the period, and below that part, the period's whole fractions. */
static fmss_status list_values(const period_finder *f, double period, decision *moved)
{
    interval_list values = {0};
    double parts = PARTS;
    while ((moved->range.high - moved->range.low) * parts / period > MOST_VALUES)
        parts = parts == 3 ? 1 : parts / 2;
    for (int k = 0; k <= MOST_VALUES; k++) {
        const double count = ceil(moved->range.low * parts / period - 1e-9) + k;
        const double multiple = count * period / parts;
        const double fraction = period / ldexp(parts, k + 1);
        if (multiple <= moved->range.high * (1 + 1e-12) && comes_round_soon(f, count, parts))
            APPEND(values, multiple, f->memory, f->error);
        if (interval_holds(moved->range, fraction) && fraction * 1000 > period)
            APPEND(values, fraction, f->memory, f->error);
    }
    if (values.count == 0)
        return FMSS_OK;
    moved->values = values.items;
    moved->count = values.count;
    TRY(sort_distinct(&moved->count, values.items, f->memory, f->error));
    moved->range = (interval){values.items[0], values.items[moved->count - 1]};
    f->planning->range_count--;
    f->planning->thins_ranges = true;
    return FMSS_OK;
}

/* With no interval that stays, the greatest that is asked for stands in. */
static fmss_status find_period(period_finder *f, interval_list first, double *period)
{
    const design_problem *planning = f->planning;
    interval_list second;
    double greatest = 0;
    for (size_t i = 0; i < planning->decision_count; i++)
        f->design[i] = odd_value(&planning->decisions[i], planning->decision_count + i);
    TRY(list_intervals(f, &second));
    *period = 0;
    for (size_t k = 0; k < second.count && second.count == first.count; k++) {
        if (first.items[k] == second.items[k])
            *period = common_period(*period, first.items[k]);
        for (size_t i = 0; i < planning->decision_count; i++)
            greatest = f->design[i] == second.items[k]
                           ? greater(greatest, planning->decisions[i].range.high)
                           : greatest;
    }
    *period = *period > 0 ? *period : greatest;
    return FMSS_OK;
}

static fmss_status thin_ranges(period_finder *f, warnings *notes)
{
    design_problem *planning = f->planning;
    interval_list intervals;
    double period = 0;
    ALLOCATE(f->design, planning->decision_count, f->memory, f->error);
    for (size_t i = 0; i < planning->decision_count; i++)
        f->design[i] = odd_value(&planning->decisions[i], i);
    TRY(list_intervals(f, &intervals));
    TRY(find_period(f, intervals, &period));
    for (size_t i = 0; i < planning->decision_count && period > 0 && isfinite(period); i++) {
        decision *moved = &planning->decisions[i];
        const bool is_range = moved->count == 0;
        for (size_t k = 0; k < intervals.count && moved->count == 0; k++)
            if (intervals.items[k] == odd_value(moved, i))
                TRY(list_values(f, period, moved));
        if (is_range && moved->count > 0)
            TRY(warn(notes, f->error, model_place(planning->model, moved->asked->at),
                     "a long-run average needs intervals that come round together, so the range of "
                     "\"%s\" is taken as %zu simple fractions and multiples of %s; list its "
                     "\"values\" to try others",
                     moved->asked->name, moved->count, number_text(period).text));
    }
    return FMSS_OK;
}

fmss_status list_periodic_values(design_problem *planning, warnings *notes, arena *memory,
                                 fmss_error *error)
{
    if (planning->range_count == 0 || !asks_for_long_run(planning))
        return FMSS_OK;
    period_finder f = {planning,
                       {.planning = planning},
                       planning->range_count == 1,
                       .memory = memory,
                       .error = error};
    const fmss_status status = thin_ranges(&f, notes);
    design_solver_close(&f.solver);
    return status;
}
