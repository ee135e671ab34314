#include "tests/property/points.h"

#include <string.h>

#include "tests/support/solve.h"

static const double rounding = 1e-9;

static double random_value(const toy_unknown *unknown, double alpha, double at_ends, uint64_t *seed)
{
    if (random_between(seed, 0, 1) < at_ends)
        return cut_end(unknown, alpha, random_below(seed, 2) == 0 ? LOWER : UPPER);
    return random_between(seed, cut_end(unknown, alpha, LOWER), cut_end(unknown, alpha, UPPER));
}

static double excess_weight(const toy_component *component, const toy_point *point)
{
    if (component->form == UNIT_BY_UNAVAILABILITY)
        return 0;
    double sum = 0;
    for (size_t state = 0; state < component->state_count; state++)
        sum += value_at(component->weight[state], point);
    return sum - 1;
}

/* Moves one probability after another as far toward a sum of one as its cut allows, which takes a
 * corner of the box to a vertex of what the sum leaves of it. Those that `row` lists stay. */
static void restore_sums(const toy_model *model, double alpha, const fmss_row *row,
                         toy_point *point, uint64_t *seed)
{
    for (size_t i = 0; i < model->component_count; i++) {
        const toy_component *component = &model->components[i];
        const size_t first = random_below(seed, component->state_count);
        for (size_t step = 0; step < component->state_count; step++) {
            const toy_value weight = component->weight[(first + step) % component->state_count];
            const toy_unknown *unknown = &model->unknowns[weight.unknown];
            if (weight.form != OWN || (row != NULL && find_witness(row, unknown->name) != NULL))
                continue;
            const double wanted = point->values[weight.unknown] - excess_weight(component, point);
            point->values[weight.unknown] =
                fmin(fmax(wanted, cut_end(unknown, alpha, LOWER)), cut_end(unknown, alpha, UPPER));
        }
    }
}

toy_point random_point(const toy_model *model, double alpha, double at_ends, uint64_t *seed)
{
    toy_point point = {{0}};
    for (size_t i = 0; i < model->unknown_count; i++)
        point.values[i] = random_value(&model->unknowns[i], alpha, at_ends, seed);
    restore_sums(model, alpha, NULL, &point, seed);
    return point;
}

toy_point random_neighbour(const toy_model *model, double alpha, toy_point point, uint64_t *seed)
{
    if (model->unknown_count > 0) {
        const size_t moved = random_below(seed, model->unknown_count);
        point.values[moved] = random_value(&model->unknowns[moved], alpha, 0.6, seed);
        restore_sums(model, alpha, NULL, &point, seed);
    }
    return point;
}

static void require(bool holds, const fmss_row *row, const char *name, const char *complaint)
{
    if (holds)
        return;
    print_row(row);
    fail_msg("in the witness, %s %s", name, complaint);
}

static size_t unknown_called(const toy_model *model, const char *name)
{
    size_t index = 0;
    while (index < model->unknown_count && strcmp(model->unknowns[index].name, name) != 0)
        index++;
    return index;
}

toy_point witness_point(const toy_model *model, const fmss_row *row, side bound, uint64_t *seed)
{
    toy_point point = random_point(model, row->alpha, 0, seed);
    for (size_t i = 0; i < row->witness_count; i++) {
        const fmss_witness *witness = &row->witnesses[i];
        const size_t index = unknown_called(model, witness->name);
        require(index < model->unknown_count, row, witness->name, "is no unknown of the model");
        const double value = bound == LOWER ? witness->at_lower : witness->at_upper;
        require(value >= cut_end(&model->unknowns[index], row->alpha, LOWER) - rounding &&
                    value <= cut_end(&model->unknowns[index], row->alpha, UPPER) + rounding,
                row, witness->name, "is outside its cut");
        point.values[index] = value;
    }
    restore_sums(model, row->alpha, row, &point, seed);
    for (size_t i = 0; i < model->component_count; i++)
        require(fabs(excess_weight(&model->components[i], &point)) <= rounding, row,
                model->components[i].name, "has probabilities that do not sum to one");
    return point;
}
