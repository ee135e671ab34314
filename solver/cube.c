#include "solver/cube.h"

#include <string.h>

static const interval UNIT = {0, 1};

void cube_to_box(const cube *space, const double *u, double *x)
{
    for (size_t i = 0; i < space->dimension; i++) {
        const interval range = space->problem->box[i];
        x[i] = u[i] >= 1 ? range.high
                         : interval_clamp(range, range.low + u[i] * (range.high - range.low));
    }
}

static void scale_gradient(const cube *space, double sign, double *gradient)
{
    for (size_t i = 0; i < space->dimension; i++)
        gradient[i] *= sign * (space->problem->box[i].high - space->problem->box[i].low);
}

fmss_status cube_cost(const cube *space, const double *u, double *cost, double *gradient,
                      fmss_error *error)
{
    cube_to_box(space, u, space->x);
    TRY(space->problem->evaluate(space->problem->context, space->x, cost, gradient, error));
    if (!isfinite(*cost))
        return FAIL(error, FMSS_SOLVER_FAILED,
                    "a function has no finite value at a point of its box");
    *cost *= space->sign;
    if (gradient != NULL)
        scale_gradient(space, space->sign, gradient);
    return FMSS_OK;
}

double cube_constraint(const cube *space, size_t which, const double *u, double *gradient)
{
    cube_to_box(space, u, space->x);
    memset(gradient, 0, space->dimension * sizeof *gradient);
    const double value =
        space->problem->constrain(space->problem->context, which, space->x, gradient);
    scale_gradient(space, 1, gradient);
    return value;
}

static double dot(size_t count, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* One Newton step on one constraint, by the coordinates that are free to help. */
static double step_toward(const cube *space, size_t which, double *u)
{
    double *slope = space->slope;
    const double miss = cube_constraint(space, which, u, slope);
    for (size_t i = 0; i < space->dimension; i++)
        if (u[i] == (miss * slope[i] > 0 ? 0 : 1))
            slope[i] = 0;
    const double steepness = dot(space->dimension, slope, slope);
    if (fabs(miss) > 1e-15 && steepness > 0)
        for (size_t i = 0; i < space->dimension; i++)
            u[i] = interval_clamp(UNIT, u[i] - miss * slope[i] / steepness);
    return fabs(miss);
}

bool cube_repair(const cube *space, double *u)
{
    double worst = 0;
    for (size_t round = 0; round < 1000; round++) {
        worst = 0;
        for (size_t which = 0; which < space->problem->constraint_count; which++)
            worst = greater(worst, step_toward(space, which, u));
        if (worst <= 1e-14)
            break;
    }
    return worst <= 1e-10;
}

/* The coordinate that lowers a constraint's `miss` at the least cost, or the dimension. */
static size_t cheapest_mend(const cube *space, const double *gradient, const double *corner,
                            double miss)
{
    const double *slope = space->slope;
    size_t cheapest = space->dimension;
    double least = INFINITY;
    for (size_t i = 0; i < space->dimension; i++)
        if (slope[i] != 0 && corner[i] != (miss * slope[i] > 0 ? 0 : 1) &&
            fabs(gradient[i] / slope[i]) < least) {
            least = fabs(gradient[i] / slope[i]);
            cheapest = i;
        }
    return cheapest;
}

bool cube_pull_in(const cube *space, const double *u, const double *gradient, double *corner)
{
    const size_t n = space->dimension;
    const double *slope = space->slope;
    for (size_t which = 0; which < space->problem->constraint_count; which++) {
        double miss = cube_constraint(space, which, u, space->slope);
        miss += dot(n, slope, corner) - dot(n, slope, u);
        for (size_t i = 0; (i = cheapest_mend(space, gradient, corner, miss)) < n;) {
            const double wanted = corner[i] - miss / slope[i];
            corner[i] = interval_clamp(UNIT, wanted);
            if (corner[i] == wanted)
                break;
            miss = (corner[i] - wanted) * slope[i];
        }
    }
    return cube_repair(space, corner);
}

/* SLSQP stops at a singular set of constraints. Gram-Schmidt on their gradients finds a regular
 * one. */
static fmss_status pick_constraints(cube *space, arena *memory, fmss_error *error)
{
    const size_t n = space->dimension;
    double *basis = NULL;
    double *u = NULL;
    ALLOCATE(basis, space->problem->constraint_count * n, memory, error);
    ALLOCATE(u, n, memory, error);
    for (size_t i = 0; i < n; i++)
        u[i] = 0.4 + 0.2 * (double)i / (double)n;

    for (size_t which = 0; which < space->problem->constraint_count; which++) {
        double *row = basis + space->constraints.count * n;
        (void)cube_constraint(space, which, u, row);
        for (size_t i = 0; i < n; i++)
            space->constrained[i] = space->constrained[i] || row[i] != 0;
        const double before = dot(n, row, row);
        for (const double *known = basis; known < row; known += n) {
            const double along = dot(n, row, known) / dot(n, known, known);
            for (size_t i = 0; i < n; i++)
                row[i] -= along * known[i];
        }
        if (dot(n, row, row) > 1e-16 * before)
            APPEND(space->constraints, which, memory, error);
    }
    return FMSS_OK;
}

fmss_status cube_open(const search_problem *problem, side end, arena *memory, cube *out,
                      fmss_error *error)
{
    *out =
        (cube){.problem = problem, .dimension = problem->dimension, .sign = end == LOWER ? 1 : -1};
    ALLOCATE(out->x, out->dimension, memory, error);
    ALLOCATE(out->slope, out->dimension, memory, error);
    ALLOCATE(out->constrained, out->dimension, memory, error);
    return problem->constraint_count == 0 ? FMSS_OK : pick_constraints(out, memory, error);
}
