#include "tests/property/hold.h"

#include <stdlib.h>
#include <string.h>

#include "tests/property/points.h"

enum {
    MAX_ROWS = MAX_JOINT_STATES + 2 * MAX_COMPONENTS * MAX_STATES + 4,
    RANDOM_POINTS = 30,
    NEIGHBOURS = 2
};

/* The rows of one time and level, which one point of the box puts to the test together. */
typedef struct cell {
    const toy_model *model;
    const system_states *states;
    double time, alpha, tolerance;
    uint64_t seed;
    size_t row_count;
    const fmss_row *rows[MAX_ROWS];
} cell;

static bool is(const char *name, const char *other)
{
    return strcmp(name, other) == 0;
}

/* The number in a subject such as "system/2"; 0 for any other. */
static size_t system_state_number(const fmss_row *row)
{
    static const char prefix[] = "system/";
    const size_t length = sizeof prefix - 1;
    return strncmp(row->subject, prefix, length) == 0 ? strtoul(row->subject + length, NULL, 10)
                                                      : 0;
}

static double system_value(const fmss_row *row, const outcome *found)
{
    if (is(row->quantity, "availability"))
        return found->availability;
    if (is(row->quantity, "unavailability"))
        return found->unavailability;
    if (is(row->quantity, "performance"))
        return found->performance;
    assert_string_equal(row->quantity, "deficiency");
    return found->deficiency;
}

static double system_state_value(const cell *rows, size_t state, const outcome *found)
{
    double sum = 0;
    for (size_t joint = 0; joint < joint_state_count(rows->model); joint++)
        if (rows->states->of_joint[joint] == state)
            sum += found->joint_probability[joint];
    return sum;
}

static bool names_state(const char *subject, const toy_component *component, size_t state)
{
    const size_t length = strlen(component->name);
    return strncmp(subject, component->name, length) == 0 && subject[length] == '/' &&
           is(subject + length + 1, component->state_names[state]);
}

/* What the brute force gives for a row's quantity and subject; NaN if it knows neither. */
static double true_value(const cell *rows, const fmss_row *row, const toy_point *point,
                         const outcome *found)
{
    if (is(row->subject, "system"))
        return system_value(row, found);
    if (system_state_number(row) > 0)
        return system_state_value(rows, system_state_number(row) - 1, found);
    for (size_t i = 0; i < rows->model->component_count; i++) {
        const toy_component *component = &rows->model->components[i];
        for (size_t state = 0; state < component->state_count; state++)
            if (names_state(row->subject, component, state))
                return is(row->quantity, "state_probability")
                           ? found->state_probability[i][state]
                           : value_at(component->performance[state], point);
    }
    return NAN;
}

static void fail_at(const cell *rows, const fmss_row *row, const toy_point *point,
                    const char *where, double value)
{
    print_row(row);
    print_error("but it is %.12g at %s:\n", value, where);
    for (size_t i = 0; i < rows->model->unknown_count; i++)
        print_error("    %s = %.12g\n", rows->model->unknowns[i].name, point->values[i]);
    fail();
}

static void hold_inside(const cell *rows, toy_point point)
{
    const outcome found = outcome_at(rows->model, &point, rows->time);
    for (size_t i = 0; i < rows->row_count; i++) {
        const fmss_row *row = rows->rows[i];
        const double value = true_value(rows, row, &point, &found);
        if (!(value >= row->lower - rows->tolerance && value <= row->upper + rows->tolerance))
            fail_at(rows, row, &point, "a point of the box", value);
    }
}

/* A bound that stops short of the extreme is most easily beaten next to its own witness. */
static void hold_witness(cell *rows, const fmss_row *row, side bound)
{
    const toy_point point = witness_point(rows->model, row, bound, &rows->seed);
    const outcome found = outcome_at(rows->model, &point, rows->time);
    const double value = true_value(rows, row, &point, &found);
    if (!(fabs(value - (bound == LOWER ? row->lower : row->upper)) <= rows->tolerance))
        fail_at(rows, row, &point, bound == LOWER ? "the lower witness" : "the upper witness",
                value);
    for (size_t i = 0; i < NEIGHBOURS; i++)
        hold_inside(rows, random_neighbour(rows->model, rows->alpha, point, &rows->seed));
}

static bool belongs_in(const cell *rows, const fmss_row *row)
{
    if (row->time != rows->time || row->alpha != rows->alpha || !is(row->method, "extension"))
        return false;
    return system_state_number(row) == 0 ||
           (rows->states != NULL && is(row->quantity, "state_probability"));
}

static void hold_cell(cell *rows, const fmss_results *results)
{
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        assert_true(rows->row_count < MAX_ROWS);
        if (belongs_in(rows, row))
            rows->rows[rows->row_count++] = row;
    }
    /* Corners, faces and the interior in turn. */
    for (size_t i = 0; i < RANDOM_POINTS; i++)
        hold_inside(rows, random_point(rows->model, rows->alpha, (double)(i % 3) / 2, &rows->seed));
    for (size_t i = 0; i < rows->row_count; i++) {
        if (rows->rows[i]->status == FMSS_ENCLOSED)
            continue;
        hold_witness(rows, rows->rows[i], LOWER);
        hold_witness(rows, rows->rows[i], UPPER);
    }
}

void hold_bounds(const trial *tried, const system_states *states, const fmss_results *results,
                 double tolerance)
{
    size_t cell_count = 0;
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        /* There is one such row for each time and level. */
        const fmss_row *row = fmss_results_row(results, i);
        if (!is(row->quantity, "availability") || !is(row->method, "extension"))
            continue;
        cell rows = {.model = &tried->model,
                     .states = states,
                     .time = row->time,
                     .alpha = row->alpha,
                     .tolerance = tolerance,
                     .seed = tried->seed + i};
        hold_cell(&rows, results);
        cell_count++;
    }
    assert_true(cell_count > 0);
}
