#include "analysis/planner/readings.h"

#include "base/number.h"

static const interval SIZES = {-1e200, 1e200}; /* An mttf may be infinite. */

/* Three at 0.1 each are within a budget of 0.3. A range can always give way instead. */
static double room_between(const design_problem *planning, double low, double high)
{
    const double room = high - low;
    return planning->range_count == 0 ? without_residue(room, fabs(low) / 2) : room;
}

double goal_margin(const design_problem *planning, const plan_goal *aimed, double value)
{
    const double limit = aimed->asked.limit;
    return aimed->end == LOWER ? room_between(planning, limit, value)
                               : room_between(planning, value, limit);
}

double budget_margin(const design_problem *planning, double cost)
{
    return room_between(planning, cost, planning->budget);
}

/* Keeps the sign, and turns decades into steps. */
static double slack_of(double margin, double scale)
{
    return asinh(interval_clamp(SIZES, margin / (scale > 0 ? scale : 1)));
}

/* A probability near 1 is judged on the scale of what it lacks. */
static double reading_of(const design_problem *planning, const plan_goal *aimed, double value)
{
    const double limit = aimed->asked.limit;
    const bool odds = kind_of(aimed->wanted.quantity)->unit == UNIT_PROBABILITY;
    if (is_requirement(aimed->asked.kind))
        return slack_of(goal_margin(planning, aimed, value),
                        odds ? lesser(limit, 1 - limit) : fabs(limit));
    const double size =
        slack_of(value, 1e-100) - (odds ? slack_of(greater(1 - value, 0), 1e-100) : 0);
    return aimed->end == LOWER ? -size : size;
}

double objective_of(const design_problem *planning, merit worth)
{
    const plan_goal *aimed = planning->objective;
    if (aimed == NULL)
        return worth.objective;
    const double size = aimed->end == LOWER ? -worth.objective : worth.objective;
    return kind_of(aimed->wanted.quantity)->unit == UNIT_PROBABILITY
               ? 1 / (1 + exp(-size))
               : interval_clamp(measure_limits(aimed->wanted.quantity), 1e-100 * sinh(size));
}

void start_readings(const design_problem *planning, double cost, double *readings)
{
    readings[READ_OBJECTIVE] = planning->objective == NULL ? cost : -(double)INFINITY;
    readings[READ_TIE] = cost;
    readings[READ_FIRM_SLACK] =
        isinf(planning->budget) ? 1
                                : slack_of(budget_margin(planning, cost), fabs(planning->budget));
    for (size_t g = 0; g < planning->goal_count; g++)
        readings[READ_SLACKS + g] = 1;
}

void note_reading(const design_problem *planning, size_t g, double value, double *readings)
{
    const plan_goal *aimed = &planning->goals[g];
    readings[aimed == planning->objective ? READ_OBJECTIVE : READ_SLACKS + g] =
        reading_of(planning, aimed, value);
}
