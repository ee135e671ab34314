#include "solver/local_search.h"

#include <nlopt.h>
#include <string.h>

#include "solver/crossing.h"

enum {
    MOST_STEPS = 200,
    EVALUATIONS_AN_AXIS = 100,
    TRADES_ACROSS = 24,
    HALVINGS = 44
};

static const double CROSSING_TOLERANCE = 1e-12, SHORTEST_STEP = 1e-10, SHORTEST_TRADE = 1e-8;
static const double INVALID_SLACK = -100;

merit merit_of(size_t reading_count, const double *readings)
{
    merit worth = {greater(0, -readings[READ_FIRM_SLACK]), 0, readings[READ_OBJECTIVE],
                   readings[READ_TIE]};
    for (size_t k = READ_SLACKS; k < reading_count; k++)
        worth.shortfall += greater(0, -readings[k]);

    /* Points that fall short alike, but for rounding, are told apart by their objectives. */
    int exponent = 0;
    const double fraction = frexp(worth.shortfall, &exponent);
    worth.shortfall = ldexp(round(fraction * 0x1p36), exponent - 36);

    return worth;
}

bool is_better(merit a, merit b)
{
    if (a.excess != b.excess)
        return a.excess < b.excess;
    if (a.shortfall != b.shortfall)
        return a.shortfall < b.shortfall;
    return a.objective != b.objective ? a.objective < b.objective : a.tie < b.tie;
}

fmss_status local_open(const optimum_problem *problem, arena *memory, local_search *out,
                       fmss_error *error)
{
    *out = (local_search){
        .problem = problem, .best.worth = NO_MERIT, .memory = memory, .error = error};
    double **points[] = {&out->best.u,  &out->x,       &out->trial,
                         &out->between, &out->ends[0], &out->ends[1]};
    double **readings[] = {&out->readings, &out->end_readings[0], &out->end_readings[1]};
    for (size_t i = 0; i < COUNT_OF(points); i++)
        ALLOCATE(*points[i], problem->dimension, memory, error);
    for (size_t i = 0; i < COUNT_OF(readings); i++)
        ALLOCATE(*readings[i], problem->reading_count, memory, error);
    return FMSS_OK;
}

static void copy_point(const local_search *local, double *to, const double *from)
{
    memmove(to, from, local->problem->dimension * sizeof *to);
}

/* A range that spans decades is spread by its logarithm. */
static double spread_over(interval range, double u)
{
    if (!(u > 0) || u >= 1)
        return u >= 1 ? range.high : range.low;
    if (range.low > 0 && range.high > 30 * range.low)
        return exp((1 - u) * log(range.low) + u * log(range.high));
    return range.low + u * (range.high - range.low);
}

void local_locate(local_search *local, const double *u)
{
    const interval *box = local->problem->box;
    for (size_t i = 0; i < local->problem->dimension; i++)
        local->x[i] = interval_clamp(box[i], spread_over(box[i], u[i]));
}

fmss_status local_read(local_search *local)
{
    const optimum_problem *problem = local->problem;
    bool valid = true;
    TRY(problem->evaluate(problem->context, local->x, local->readings, &valid, local->error));
    local->worth = valid ? merit_of(problem->reading_count, local->readings) : NO_MERIT;
    local->met_invalid = local->met_invalid || !valid;
    for (size_t k = READ_FIRM_SLACK; !valid && k < problem->reading_count; k++)
        local->readings[k] = INVALID_SLACK;
    return FMSS_OK;
}

fmss_status local_try(local_search *local, const double *u)
{
    local_locate(local, u);
    TRY(local_read(local));
    if (is_better(local->worth, local->best.worth)) {
        copy_point(local, local->best.u, u);
        local->best.worth = local->worth;
    }
    return FMSS_OK;
}

/* Whether the estimate at `u` leaves it a chance to beat the best point. */
static fmss_status may_be_better(local_search *local, const double *u, bool *out)
{
    const optimum_problem *problem = local->problem;
    local_locate(local, u);
    TRY(problem->estimate(problem->context, local->x, local->readings, local->error));
    *out = is_better(merit_of(problem->reading_count, local->readings), local->best.worth);
    return FMSS_OK;
}

/* One slack on the way from one of the search's ends to the other. */
typedef struct passage {
    local_search *local;
    size_t reading, from;
} passage;

static fmss_status slack_along(void *context, double share, double *slack, fmss_error *error)
{
    const passage *way = context;
    local_search *local = way->local;
    const double *from = local->ends[way->from];
    const double *to = local->ends[1 - way->from];
    (void)error;
    for (size_t i = 0; i < local->problem->dimension; i++)
        local->between[i] = from[i] + share * (to[i] - from[i]);
    TRY(local_try(local, local->between));
    *slack = local->readings[way->reading];
    return FMSS_OK;
}

static fmss_status cross_between_ends(local_search *local)
{
    const size_t count = local->problem->reading_count;
    for (size_t end = 0; end < 2; end++) {
        TRY(local_try(local, local->ends[end]));
        memcpy(local->end_readings[end], local->readings, count * sizeof *local->readings);
    }
    for (size_t k = READ_FIRM_SLACK; k < count; k++) {
        passage way = {local, k, local->end_readings[0][k] < 0};
        const probe reaches = {0, local->end_readings[way.from][k]};
        const probe misses = {1, local->end_readings[1 - way.from][k]};
        double share = 0;
        if (reaches.value >= 0 && misses.value < 0)
            TRY(find_crossing(slack_along, &way, 0, reaches, misses, CROSSING_TOLERANCE, &share,
                              local->error));
    }
    return FMSS_OK;
}

/* Where only one end of the line has a chance, brings the other in as far as the last point that
 * has one. That takes estimates alone, and mostly leaves no crossing to find. */
static fmss_status shorten_line(local_search *local, size_t axis)
{
    bool hopeful[2] = {false, false};
    for (size_t end = 0; end < 2; end++)
        TRY(may_be_better(local, local->ends[end], &hopeful[end]));
    if (hopeful[0] == hopeful[1])
        return FMSS_OK;
    double *moved = local->ends[hopeful[0] ? 1 : 0];
    double outside = moved[axis];
    double inside = 1 - outside;
    for (size_t i = 0; i < HALVINGS; i++) {
        bool has_chance = false;
        moved[axis] = (inside + outside) / 2;
        TRY(may_be_better(local, moved, &has_chance));
        *(has_chance ? &inside : &outside) = moved[axis];
    }
    moved[axis] = inside;
    return FMSS_OK;
}

fmss_status local_cross_axis(local_search *local, const double *u, size_t axis)
{
    for (size_t end = 0; end < 2; end++) {
        copy_point(local, local->ends[end], u);
        local->ends[end][axis] = (double)end;
    }
    if (is_feasible(local->best.worth))
        TRY(shorten_line(local, axis));
    return cross_between_ends(local);
}

/* NLopt sees the objective as (objective - origin) / spread. */
typedef struct local_run {
    local_search *local;
    nlopt_opt optimizer;
    double origin, spread;
    bool started;
    fmss_status status;
} local_run;

/* NLopt asks for the objective and then for the constraints at one point, which `trial` keeps. */
static void visit(local_run *run, const double *u)
{
    local_search *local = run->local;
    bool known = run->started;
    for (size_t i = 0; i < local->problem->dimension; i++) {
        const double inside = u[i] > 0 ? lesser(u[i], 1) : 0;
        known = known && local->trial[i] == inside;
        local->trial[i] = inside;
    }
    run->started = true;
    if (!known && run->status == FMSS_OK)
        run->status = local_try(local, local->trial);
    if (run->status != FMSS_OK)
        (void)nlopt_force_stop(run->optimizer);
}

/* NOLINTBEGIN(readability-non-const-parameter): NLopt fixes the types. */
static double objective(unsigned n, const double *u, double *gradient, void *context)
{
    local_run *run = context;
    (void)n, (void)gradient;
    visit(run, u);
    return interval_clamp((interval){-1e6, 1e6},
                          (run->local->worth.objective - run->origin) / run->spread);
}

static void constraints(unsigned count, double *values, unsigned n, const double *u,
                        double *gradients, void *context)
{
    local_run *run = context;
    (void)n, (void)gradients;
    visit(run, u);
    for (size_t k = 0; k < count; k++)
        values[k] = -run->local->readings[READ_FIRM_SLACK + k];
}
/* NOLINTEND(readability-non-const-parameter) */

static nlopt_result configure_and_run(local_run *run, double step, double *u)
{
    const optimum_problem *problem = run->local->problem;
    nlopt_opt optimizer = run->optimizer;
    const unsigned count = (unsigned)(problem->reading_count - READ_FIRM_SLACK);
    if (nlopt_set_min_objective(optimizer, objective, run) < 0 ||
        nlopt_add_inequality_mconstraint(optimizer, count, constraints, run, NULL) < 0 ||
        nlopt_set_lower_bounds1(optimizer, 0) < 0 || nlopt_set_upper_bounds1(optimizer, 1) < 0 ||
        nlopt_set_initial_step1(optimizer, step) < 0 || nlopt_set_xtol_rel(optimizer, 1e-7) < 0 ||
        nlopt_set_maxeval(optimizer, EVALUATIONS_AN_AXIS * (int)problem->dimension) < 0)
        return NLOPT_OUT_OF_MEMORY;
    double value = 0;
    return nlopt_optimize(optimizer, u, &value);
}

/* COBYLA ends as often just outside a constraint as inside, so the way to its last point is
 * searched for the edge. */
fmss_status local_descend(local_search *local, double step, double spread)
{
    const size_t n = local->problem->dimension;
    local_run run = {.local = local, .origin = local->best.worth.objective, .spread = spread};
    run.optimizer = nlopt_create(NLOPT_LN_COBYLA, (unsigned)n);
    if (run.optimizer == NULL)
        return OUT_OF_MEMORY(local->error);
    copy_point(local, local->between, local->best.u);
    const nlopt_result result = configure_and_run(&run, step, local->between);
    nlopt_destroy(run.optimizer);
    TRY(run.status);
    if (result == NLOPT_OUT_OF_MEMORY)
        return OUT_OF_MEMORY(local->error);
    if (result == NLOPT_INVALID_ARGS)
        return FAIL(local->error, FMSS_SOLVER_FAILED, "NLopt refused a search of %zu choices", n);
    copy_point(local, local->ends[0], local->best.u);
    copy_point(local, local->ends[1], local->trial);
    return cross_between_ends(local);
}

/* Puts in `trial` the best point moved along an axis, and says whether that is another point. */
static bool step_aside(local_search *local, size_t axis, double step)
{
    copy_point(local, local->trial, local->best.u);
    local->trial[axis] = interval_clamp((interval){0, 1}, local->trial[axis] + step);
    return local->trial[axis] != local->best.u[axis];
}

fmss_status local_creep(local_search *local, double step)
{
    for (size_t round = 0; round < MOST_STEPS && step > SHORTEST_STEP; round++) {
        const merit before = local->best.worth;
        for (size_t move = 0; move < 2 * local->problem->dimension; move++) {
            bool hopeful = false;
            if (step_aside(local, move / 2, move % 2 == 0 ? -step : step))
                TRY(may_be_better(local, local->trial, &hopeful));
            if (hopeful)
                TRY(local_try(local, local->trial));
        }
        if (!is_better(local->best.worth, before))
            step /= 4;
    }
    return FMSS_OK;
}

fmss_status local_trade(local_search *local, size_t moved, size_t mending)
{
    for (size_t i = 0; i <= TRADES_ACROSS; i++) {
        copy_point(local, local->trial, local->best.u);
        local->trial[moved] = (double)i / TRADES_ACROSS;
        TRY(local_cross_axis(local, local->trial, mending));
    }
    double step = 0.5 / TRADES_ACROSS;
    for (size_t round = 0; round < MOST_STEPS && step > SHORTEST_TRADE; round++) {
        const merit before = local->best.worth;
        for (size_t move = 0; move < 2; move++)
            if (step_aside(local, moved, move == 0 ? -step : step))
                TRY(local_cross_axis(local, local->trial, mending));
        if (!is_better(local->best.worth, before))
            step /= 4;
    }
    return FMSS_OK;
}
