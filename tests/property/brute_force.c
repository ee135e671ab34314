#include "tests/property/brute_force.h"

#include <math.h>

#include "tests/property/exponential.h"

double cut_end(const toy_unknown *unknown, double alpha, side end)
{
    const double *points = unknown->points;
    return end == LOWER ? points[0] + alpha * (points[1] - points[0])
                        : points[3] + alpha * (points[2] - points[3]);
}

toy_point corner_of(const toy_model *model, double alpha, side end)
{
    toy_point corner = {{0}};
    for (size_t i = 0; i < model->unknown_count; i++)
        corner.values[i] = cut_end(&model->unknowns[i], alpha, end);
    return corner;
}

double value_at(toy_value value, const toy_point *point)
{
    const double unknown = point->values[value.unknown];
    switch (value.form) {
    case OWN:
        return unknown;
    case RISING:
        return value.number * unknown;
    case FALLING:
        return value.number * (PARAMETER_CEILING - unknown);
    case HUMP:
        return value.number * unknown * (PARAMETER_CEILING - unknown);
    default:
        return value.number;
    }
}

bool meets_demand(double performance, double demand)
{
    return performance >= demand - 1e-10 * fabs(demand);
}

/* The number of joint states of the first `count` components. */
static size_t states_of_first(const toy_model *model, size_t count)
{
    size_t states = 1;
    for (size_t i = 0; i < count; i++)
        for (size_t copy = 0; copy < model->components[i].copies; copy++)
            states *= model->components[i].state_count;
    return states;
}

size_t joint_state_count(const toy_model *model)
{
    return states_of_first(model, model->component_count);
}

size_t state_of_copy(const toy_model *model, size_t joint, size_t component, size_t copy)
{
    const size_t base = model->components[component].state_count;
    size_t digits = joint / states_of_first(model, component);
    for (size_t i = 0; i < copy; i++)
        digits /= base;
    return digits % base;
}

static double kth_highest(size_t k, size_t count, const double *values)
{
    double best = -(double)INFINITY;
    for (size_t i = 0; i < count; i++) {
        size_t as_high = 0;
        for (size_t j = 0; j < count; j++)
            as_high += values[j] >= values[i];
        if (as_high >= k)
            best = fmax(best, values[i]);
    }
    return best;
}

static double apply(const toy_node *node, size_t count, const double *values)
{
    double sum = 0;
    switch (node->kind) {
    case SERIES:
        return kth_highest(count, count, values);
    case BEST:
        return kth_highest(1, count, values);
    case K_OF_N:
        return kth_highest(node->k, count, values);
    case DIFFERENCE:
        return values[0] - values[1];
    case DISTANCE:
        return fabs(values[0] - values[1]);
    case STAGES:
        for (size_t i = 0; i < count; i++)
            sum += values[i] == 0 ? (double)INFINITY : 1 / values[i];
        return 1 / sum;
    default:
        for (size_t i = 0; i < count; i++)
            sum += values[i];
        return sum;
    }
}

static double copy_performance(const toy_model *model, size_t joint, size_t component, size_t copy,
                               const toy_point *point)
{
    const size_t state = state_of_copy(model, joint, component, copy);
    return value_at(model->components[component].performance[state], point);
}

double node_value(const toy_model *model, size_t index, size_t joint, const toy_point *point,
                  const toy_point *opposite)
{
    const toy_node *node = &model->nodes[index];
    if (node->kind == VALUE)
        return value_at(node->value, point);
    if (node->kind == COMPONENT)
        return copy_performance(model, joint, node->component, 0, point);

    double values[MAX_ARGUMENTS * MAX_COPIES] = {0};
    size_t count = 0;
    for (size_t i = 0; i < node->argument_count; i++) {
        const toy_node *argument = &model->nodes[node->arguments[i]];
        const toy_point *taken = node->kind == DIFFERENCE && i == 1 ? opposite : point;
        const toy_point *other = taken == point ? opposite : point;
        if (argument->kind != COMPONENT)
            values[count++] = node_value(model, node->arguments[i], joint, taken, other);
        else
            for (size_t copy = 0; copy < model->components[argument->component].copies; copy++)
                values[count++] = copy_performance(model, joint, argument->component, copy, taken);
    }
    return apply(node, count, values);
}

static matrix rates_at(const toy_component *component, const toy_point *point)
{
    matrix rates = {.size = component->state_count};
    for (size_t from = 0; from < rates.size; from++) {
        for (size_t to = 0; to < rates.size; to++) {
            const double value = value_at(component->rate[from][to], point);
            const bool is_time = component->form == UNIT_BY_MEAN_TIMES && from != to;
            rates.at[from][to] = is_time ? 1 / value : value;
        }
    }
    return rates;
}

/* A component that is given by its probabilities is a chain that never moves. */
static void state_probabilities(const toy_component *component, const toy_point *point, double time,
                                double *probability)
{
    if (component->form == UNIT_BY_UNAVAILABILITY) {
        probability[DOWN] = value_at(component->weight[DOWN], point);
        probability[UP] = 1 - probability[DOWN];
        return;
    }
    const matrix rates = rates_at(component, point);
    const matrix moves = transition_matrix(&rates, time);
    for (size_t to = 0; to < component->state_count; to++)
        for (size_t from = 0; from < component->state_count; from++)
            probability[to] += value_at(component->weight[from], point) * moves.at[from][to];
}

static double joint_probability(const toy_model *model, const outcome *found, size_t joint)
{
    double product = 1;
    for (size_t i = 0; i < model->component_count; i++)
        for (size_t copy = 0; copy < model->components[i].copies; copy++)
            product *= found->state_probability[i][state_of_copy(model, joint, i, copy)];
    return product;
}

outcome outcome_at(const toy_model *model, const toy_point *point, double time)
{
    outcome found = {0};
    for (size_t i = 0; i < model->component_count; i++)
        state_probabilities(&model->components[i], point, time, found.state_probability[i]);
    const size_t joint_count = joint_state_count(model);
    for (size_t joint = 0; joint < joint_count; joint++) {
        const double probability = joint_probability(model, &found, joint);
        const double performance = node_value(model, model->system, joint, point, point);
        const double demand = node_value(model, model->demand, joint, point, point);
        if (meets_demand(performance, demand))
            found.availability += probability;
        else
            found.unavailability += probability;
        found.performance += probability * performance;
        found.deficiency += probability * fmax(demand - performance, 0);
        found.joint_probability[joint] = probability;
    }
    return found;
}
