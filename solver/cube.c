#include "solver/cube.h"

#include <nlopt.h>
#include <string.h>

enum {
    WIDEST_FOR_SLSQP = 24,
    MOST_EVALUATIONS = 400,
    REMEMBERED_STEPS = 8
};

/* A coordinate is pressed against its bound if it is this near, and its slope that steep. */
static const double NEAR_BOUND = 1e-8;
static const double FIRM_SLOPE = 10;

static const interval UNIT = {0, 1};

void cube_to_box(const cube *space, const double *u, double *x)
{
    for (size_t i = 0; i < space->dimension; i++) {
        const interval range = space->problem->box[i];
        x[i] = u[i] >= 1 ? range.high
                         : interval_clamp(range, range.low + u[i] * (range.high - range.low));
    }
}

void cube_from_box(const cube *space, const double *x, double *u)
{
    for (size_t i = 0; i < space->dimension; i++) {
        const interval range = space->problem->box[i];
        u[i] = x[i] >= range.high
                   ? 1
                   : interval_clamp(UNIT, (x[i] - range.low) / (range.high - range.low));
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

/* ---- Constraints ----------------------------------------------------------------------------- */

/* The value of one of the problem's constraints, and its gradient. */
static double constraint_at(const cube *space, size_t which, const double *u, double *gradient)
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
    const double miss = constraint_at(space, which, u, slope);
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
        double miss = constraint_at(space, which, u, space->slope);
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
        (void)constraint_at(space, which, u, row);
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

/* ---- One run of NLopt ------------------------------------------------------------------------ */

/* NLopt sees the cost as (cost - origin) / spread, so that its tolerances suit any size. */
typedef struct run {
    const cube *space;
    nlopt_opt optimizer;
    double origin, spread, enough;
    double *best; /* The cheapest point seen; with constraints, the last. */
    double best_cost;
    bool *held; /* The coordinates that stay where they start, known once it has `started`. */
    bool started, exhausted;
    fmss_status status;
    fmss_error *error;
} run;

static bool all_finite(size_t count, const double *x)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(x[i]))
            return false;
    return true;
}

/* SLSQP gives up where a steep slope presses one coordinate against its bound and the others have
 * little to gain. So it is not told of such a slope at its start. */
static void scale_for_nlopt(run *state, const double *u, double *gradient)
{
    const cube *space = state->space;
    for (size_t i = 0; i < space->dimension; i++) {
        gradient[i] /= state->spread;
        if (!state->started && !space->constrained[i])
            state->held[i] =
                fabs(gradient[i]) > FIRM_SLOPE && (gradient[i] > 0 ? u[i] : 1 - u[i]) < NEAR_BOUND;
        if (state->held[i] || (space->constrained[i] && space->constraints.count == 0))
            gradient[i] = 0;
    }
    state->started = true;
}

static double objective(unsigned n, const double *u, double *gradient, void *context)
{
    run *state = context;
    double cost = state->origin;
    const bool usable = state->status == FMSS_OK && all_finite(n, u);
    if (usable)
        state->status = cube_cost(state->space, u, &cost, gradient, state->error);
    if (!usable || state->status != FMSS_OK) {
        (void)nlopt_force_stop(state->optimizer);
        return 0;
    }
    if (cost < state->best_cost || state->space->constraints.count > 0) {
        state->best_cost = cost;
        memcpy(state->best, u, n * sizeof *u);
    }
    if (gradient != NULL)
        scale_for_nlopt(state, u, gradient);
    return (cost - state->origin) / state->spread;
}

static void constraints(unsigned count, double *values, unsigned n, const double *u,
                        double *gradients, void *context)
{
    const cube *space = ((const run *)context)->space;
    for (size_t k = 0; k < count; k++)
        values[k] = constraint_at(space, space->constraints.items[k], u,
                                  gradients == NULL ? space->slope : gradients + k * n);
}

static nlopt_result configure_and_run(run *state, double *u, const double *tolerances)
{
    nlopt_opt optimizer = state->optimizer;
    const unsigned constraint_count = (unsigned)state->space->constraints.count;
    if (nlopt_set_min_objective(optimizer, objective, state) < 0 ||
        nlopt_set_lower_bounds1(optimizer, 0) < 0 || nlopt_set_upper_bounds1(optimizer, 1) < 0 ||
        nlopt_set_ftol_abs(optimizer, state->enough / state->spread) < 0 ||
        nlopt_set_xtol_abs1(optimizer, 1e-10) < 0 ||
        nlopt_set_maxeval(optimizer, MOST_EVALUATIONS) < 0 ||
        nlopt_set_vector_storage(optimizer, REMEMBERED_STEPS) < 0 ||
        (constraint_count > 0 &&
         nlopt_add_equality_mconstraint(optimizer, constraint_count, constraints, state,
                                        tolerances) < 0))
        return NLOPT_OUT_OF_MEMORY;
    double scaled_cost = 0;
    return nlopt_optimize(optimizer, u, &scaled_cost);
}

/* A run that ends in a failed line search or in rounding still leaves a useful point. */
static fmss_status optimize(run *state, const double *start, arena *scratch)
{
    const size_t n = state->space->dimension;
    const size_t constraint_count = state->space->constraints.count;
    double *u = arena_copy(scratch, start, n, sizeof *u);
    double *tolerances = arena_allocate(scratch, constraint_count, sizeof *tolerances);
    if (u == NULL || tolerances == NULL)
        return OUT_OF_MEMORY(state->error);
    for (size_t k = 0; k < constraint_count; k++)
        tolerances[k] = 1e-12;

    const bool dense = constraint_count > 0 || n <= WIDEST_FOR_SLSQP;
    state->optimizer = nlopt_create(dense ? NLOPT_LD_SLSQP : NLOPT_LD_LBFGS, (unsigned)n);
    if (state->optimizer == NULL)
        return OUT_OF_MEMORY(state->error);
    const nlopt_result result = configure_and_run(state, u, tolerances);
    nlopt_destroy(state->optimizer);
    state->exhausted = result == NLOPT_MAXEVAL_REACHED;
    if (result == NLOPT_OUT_OF_MEMORY)
        return OUT_OF_MEMORY(state->error);
    if (result == NLOPT_INVALID_ARGS)
        return FAIL(state->error, FMSS_SOLVER_FAILED, "NLopt refused a search of %zu unknowns", n);
    return state->status;
}

fmss_status cube_descend(const cube *space, double spread, double enough, arena *scratch, double *u,
                         double *cost, fmss_error *error)
{
    const size_t n = space->dimension;
    if (space->constraints.count >= n)
        return FMSS_OK;
    run state = {.space = space,
                 .origin = *cost,
                 .spread = spread,
                 .enough = enough,
                 .best_cost = *cost,
                 .error = error};
    state.best = arena_copy(scratch, u, n, sizeof *u);
    if (state.best == NULL)
        return OUT_OF_MEMORY(error);
    ALLOCATE(state.held, n, scratch, error);
    TRY(optimize(&state, u, scratch));

    /* NLopt's point may lie just outside the cube, or off the constraints. */
    for (size_t i = 0; i < n; i++)
        if (state.held[i] || state.best[i] < 1e-14 || state.best[i] > 1 - 1e-14)
            state.best[i] = state.best[i] > 0.5;
    if (!cube_repair(space, state.best))
        return FMSS_OK;
    TRY(cube_cost(space, state.best, &state.best_cost, NULL, error));
    if (state.best_cost < *cost) {
        *cost = state.best_cost;
        memcpy(u, state.best, n * sizeof *u);
    }
    if (!state.exhausted || space->constraints.count == 0)
        return FMSS_OK;

    /* SLSQP crawls where a constraint leaves its coordinates no room. The others go on alone. */
    cube rest = *space;
    rest.constraints.count = 0;
    return cube_descend(&rest, spread, enough, scratch, u, cost, error);
}
