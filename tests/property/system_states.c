#include "tests/property/system_states.h"

#include <math.h>

static const double rounding = 1e-9;

typedef struct cut {
    double low, high, demand_low, demand_high;
} cut;

static cut cut_of(const toy_model *model, size_t joint, double alpha)
{
    const toy_point low = corner_of(model, alpha, LOWER);
    const toy_point high = corner_of(model, alpha, UPPER);
    return (cut){node_value(model, model->system, joint, &low, &high),
                 node_value(model, model->system, joint, &high, &low),
                 node_value(model, model->demand, joint, &low, &high),
                 node_value(model, model->demand, joint, &high, &low)};
}

double performance_end(const toy_model *model, size_t joint, double alpha, side end)
{
    const cut ends = cut_of(model, joint, alpha);
    return end == LOWER ? ends.low : ends.high;
}

static double middle(cut ends)
{
    return (ends.low + ends.high) / 2;
}

static double adequacy_length(cut ends)
{
    return (ends.high - ends.demand_low) - (ends.low - ends.demand_high);
}

static double adequate_length(cut ends)
{
    return fmax(ends.high - ends.demand_low, 0) - fmax(ends.low - ends.demand_high, 0);
}

typedef struct integrand {
    const toy_model *model;
    size_t joint;
    double (*of_cut)(cut ends);
} integrand;

/* Boole's rule, halving the span until it agrees with Simpson's, so that it closes in on a kink. */
static double integrate_span(const integrand *curve, double from, double to)
{
    const double span = to - from;
    double at[5];
    for (int i = 0; i < 5; i++)
        at[i] = curve->of_cut(cut_of(curve->model, curve->joint, from + span * i / 4));
    const double simpson = span * (at[0] + 4 * at[2] + at[4]) / 6;
    const double boole = span * (7 * (at[0] + at[4]) + 32 * (at[1] + at[3]) + 12 * at[2]) / 90;
    if (!(fabs(boole - simpson) > 1e-11))
        return boole;
    /* An uneven split, as round numbers put kinks where an even one would be blind to them. */
    const double split = from + 0.4871 * span;
    return integrate_span(curve, from, split) + integrate_span(curve, split, to);
}

static double integral_above(integrand curve, double alpha)
{
    const double split = alpha + 0.4871 * (1 - alpha);
    return integrate_span(&curve, alpha, split) + integrate_span(&curve, split, 1);
}

double length_share(const toy_model *model, size_t joint, double alpha)
{
    const cut ends = cut_of(model, joint, alpha);
    if (adequacy_length(ends) > rounding)
        return adequate_length(ends) / adequacy_length(ends);
    return meets_demand(ends.low, ends.demand_high) ? 1 : 0;
}

double area_share(const toy_model *model, size_t joint, double alpha)
{
    const double area = integral_above((integrand){model, joint, adequacy_length}, alpha);
    if (area > rounding)
        return integral_above((integrand){model, joint, adequate_length}, alpha) / area;
    return length_share(model, joint, 1);
}

static bool have_same_cuts(const toy_model *model, size_t joint, size_t other)
{
    for (int step = 0; step <= 16; step++) {
        const cut first = cut_of(model, joint, step / 16.0);
        const cut second = cut_of(model, other, step / 16.0);
        if (fabs(first.low - second.low) > rounding || fabs(first.high - second.high) > rounding)
            return false;
    }
    return true;
}

static size_t state_like(const toy_model *model, const system_states *states, size_t joint)
{
    size_t state = 0;
    while (state < states->count && !have_same_cuts(model, states->example[state], joint))
        state++;
    return state;
}

static bool comes_before(const toy_model *model, const double *mean, size_t joint, size_t other)
{
    if (fabs(mean[joint] - mean[other]) > rounding)
        return mean[joint] < mean[other];
    return performance_end(model, joint, 0, LOWER) + rounding <
           performance_end(model, other, 0, LOWER);
}

system_states find_system_states(const toy_model *model)
{
    system_states states = {0};
    double mean[MAX_JOINT_STATES] = {0};
    for (size_t joint = 0; joint < joint_state_count(model); joint++) {
        if (state_like(model, &states, joint) < states.count)
            continue;
        mean[joint] = integral_above((integrand){model, joint, middle}, 0);
        size_t place = states.count++;
        for (; place > 0 && comes_before(model, mean, joint, states.example[place - 1]); place--)
            states.example[place] = states.example[place - 1];
        states.example[place] = joint;
        if (place > 0 && !comes_before(model, mean, states.example[place - 1], joint))
            states.order_is_open = true;
    }
    for (size_t joint = 0; joint < joint_state_count(model); joint++)
        states.of_joint[joint] = state_like(model, &states, joint);
    return states;
}
