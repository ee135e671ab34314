/* Scouts corners and inner points, then goes downhill from the middle and from the best of them. */
#include "solver/search.h"

#include <string.h>

#include "base/count.h"
#include "base/hash.h"
#include "base/sort.h"

enum {
    ALL_CORNERS_UP_TO = 6, /* Dimensions. */
    FLIPS_UP_TO = 32,
    MOST_INNER_SCOUTS = 48,
    MOST_STARTS = 16,
    MOST_LEAPS = 12,
    PROBES_A_LEAP = 4,
    MOST_RESTARTS = 6,
    WIDEST_CONSTRAINED_SEARCH = 400 /* NLopt's time for one goes as the cube of the dimension. */
};

typedef struct cube_point {
    double *u;
    double cost;
    bool settled; /* The gradient promises nothing here. */
} cube_point;

typedef struct search {
    cube space;
    arena *memory;
    LIST(cube_point) scouts;
    LIST(uint64_t) visited; /* The hashes of the points that a start has passed. */
    double corner_costs[1 << ALL_CORNERS_UP_TO];
    bool knows_corners; /* All were scouted. The bits of a corner's number are its coordinates. */
    double *gradient, *trial, *origin;
    bool bent; /* Some start did not get to its optimum by leaps alone. */
    fmss_error *error;
} search;

static double corner_coordinate(size_t dimension, size_t corner, size_t axis)
{
    if (dimension <= ALL_CORNERS_UP_TO)
        return (double)(corner >> axis & 1);
    return corner < 2 ? (double)corner : (double)(hash_fraction(corner, axis) < 0.5);
}

/* A Latin hypercube. A rate that spans decades does much of its work near its low end, so every
 * other point is spread by its logarithm. */
static double inner_coordinate(interval range, size_t point, size_t count, size_t axis)
{
    const size_t strides[] = {1, 53, 59, 61, 67, 71, 73, 79};
    const size_t stratum = (uint32_t)(point * strides[axis % COUNT_OF(strides)] +
                                      (size_t)(hash_fraction(0, axis) * 1e6)) %
                           (uint32_t)count;
    const double u = ((double)stratum + hash_fraction(point + 100, axis)) / (double)count;
    if (point % 2 == 0 || range.low < 0 || range.high < 10 * range.low)
        return u;
    const double ratio = range.low > 0 ? lesser(range.high / range.low, 1e12) : 1e4;
    return (pow(ratio, u) - 1) / (ratio - 1);
}

static fmss_status send_scout(search *s, double *u)
{
    cube_point found = {.u = u};
    if (!cube_repair(&s->space, u))
        return FMSS_OK;
    TRY(cube_cost(&s->space, u, &found.cost, NULL, s->error));
    APPEND(s->scouts, found, s->memory, s->error);
    return FMSS_OK;
}

static fmss_status scout_start(search *s)
{
    const search_problem *problem = s->space.problem;
    double *u = NULL;
    ALLOCATE(u, problem->dimension, s->memory, s->error);
    cube_from_box(&s->space, problem->start, u);
    return send_scout(s, u);
}

/* The middle goes first. */
static fmss_status send_scouts(search *s)
{
    const search_problem *problem = s->space.problem;
    const size_t n = problem->dimension;
    const size_t corners = problem->unimodal ? 2 : (size_t)1 << lesser_size(n, ALL_CORNERS_UP_TO);
    const size_t inner = problem->unimodal ? 0 : lesser_size(2 * n + 8, MOST_INNER_SCOUTS);
    double *u = NULL;
    ALLOCATE(u, (1 + corners + inner) * n, s->memory, s->error);
    if (!LIST_RESERVE(s->scouts, 1 + corners + inner, s->memory))
        return OUT_OF_MEMORY(s->error);
    for (size_t point = 0; point < 1 + corners + inner; point++, u += n) {
        for (size_t axis = 0; axis < n; axis++)
            u[axis] = point == 0 ? 0.5
                      : point <= corners
                          ? corner_coordinate(n, point - 1, axis)
                          : inner_coordinate(problem->box[axis], point - corners - 1, inner, axis);
        TRY(send_scout(s, u));
    }
    s->knows_corners =
        n <= ALL_CORNERS_UP_TO && !problem->unimodal && problem->constraint_count == 0;
    for (size_t corner = 0; s->knows_corners && corner < corners; corner++)
        s->corner_costs[corner] = s->scouts.items[1 + corner].cost;
    if (problem->start != NULL)
        TRY(scout_start(s));
    if (s->scouts.count == 0)
        return FAIL(s->error, FMSS_SOLVER_FAILED,
                    "no point of the box was found to meet its constraints");
    return FMSS_OK;
}

/* Whether an earlier start passed this very point. Notes it if not. */
static fmss_status visit(search *s, const double *u, bool *known)
{
    const uint64_t hash = hash_bytes(0, u, s->space.dimension * sizeof *u);
    *known = false;
    for (size_t i = 0; i < s->visited.count; i++)
        *known = *known || s->visited.items[i] == hash;
    if (!*known)
        APPEND(s->visited, hash, s->memory, s->error);
    return FMSS_OK;
}

/* The fall in cost that the gradient promises between `u` and the trial point. */
static double promise_from(const search *s, const double *u)
{
    double promise = 0;
    for (size_t i = 0; i < s->space.dimension; i++)
        promise += s->gradient[i] * (u[i] - s->trial[i]);
    return promise;
}

/* Puts in `trial` the corner that the gradient points away from, and gives its promise. */
static double aim(search *s, const double *u)
{
    for (size_t i = 0; i < s->space.dimension; i++)
        s->trial[i] = s->gradient[i] > 0 ? 0 : s->gradient[i] < 0 ? 1 : u[i];
    return promise_from(s, u);
}

/* Moves `start` to the trial point if that is cheaper. */
static fmss_status try_trial(search *s, cube_point *start)
{
    bool known = s->knows_corners;
    size_t corner = 0;
    for (size_t i = 0; known && i < s->space.dimension; i++) {
        known = s->trial[i] == 0 || s->trial[i] == 1;
        corner |= (size_t)(s->trial[i] == 1) << i;
    }
    double cost = s->corner_costs[corner];
    if (!known)
        TRY(cube_cost(&s->space, s->trial, &cost, NULL, s->error));
    if (cost < start->cost) {
        start->cost = cost;
        memcpy(start->u, s->trial, s->space.dimension * sizeof *s->trial);
    }
    return FMSS_OK;
}

/* Leaps to the corner that was aimed at, if that pays. One that pays far less than it promised may
 * have passed over a hollow, so points ever nearer to its start are tried too. */
static fmss_status leap_once(search *s, cube_point *start)
{
    const size_t n = s->space.dimension;
    if (!cube_pull_in(&s->space, start->u, s->gradient, s->trial))
        return FMSS_OK;
    const double before = start->cost;
    const double promise = promise_from(s, start->u);
    memcpy(s->origin, start->u, n * sizeof *s->origin);
    TRY(try_trial(s, start));
    const bool disappoints = start->cost < before && before - start->cost < promise / 3;
    for (size_t probe = 0; disappoints && probe < PROBES_A_LEAP; probe++) {
        for (size_t i = 0; i < n; i++)
            s->trial[i] = (s->origin[i] + s->trial[i]) / 2;
        if (cube_repair(&s->space, s->trial))
            TRY(try_trial(s, start));
    }
    return FMSS_OK;
}

/* Leaps from corner to corner while that pays, which no scaling of the unknowns can slow.
 * `promise` ends as 0 where there is nothing left for NLopt to do. */
static fmss_status leap(search *s, cube_point *start, double *promise)
{
    for (size_t round = 0; round < MOST_LEAPS; round++) {
        bool known = false;
        const double before = start->cost;
        double cost = 0;
        *promise = 0;
        TRY(visit(s, start->u, &known));
        if (known)
            return FMSS_OK;
        TRY(cube_cost(&s->space, start->u, &cost, s->gradient, s->error));
        *promise = aim(s, start->u);
        start->settled = *promise == 0;
        if (!start->settled)
            TRY(leap_once(s, start));
        if (start->cost == before)
            return FMSS_OK;
    }
    return FMSS_OK;
}

static double noise_at(const search *s, double cost)
{
    return greater(greater(s->space.problem->noise, 1e-15) * fabs(cost), 1e-290);
}

/* A start need only get near enough to its optimum to be compared with the others. */
static fmss_status go_downhill(search *s, cube_point *start)
{
    double promise = 0;
    TRY(leap(s, start, &promise));
    const double noise = noise_at(s, start->cost);
    if (!(promise > noise && isfinite(promise)))
        return FMSS_OK;
    s->bent = true;
    return cube_descend(&s->space, promise, greater(1e-7 * promise, noise), s->memory, start->u,
                        &start->cost, s->error);
}

/* Runs NLopt from the best point until a fresh run gains nothing, each time to the scale of what
 * is left to gain. */
static fmss_status polish(search *s, cube_point *best)
{
    if (best->settled && !s->space.problem->always_nlopt)
        return FMSS_OK;
    for (size_t round = 0; round < MOST_RESTARTS; round++) {
        double before = 0;
        TRY(cube_cost(&s->space, best->u, &before, s->gradient, s->error));
        const double noise = noise_at(s, before);
        const double promise = greater(aim(s, best->u), noise);
        if (!isfinite(promise))
            break;
        if (promise > noise)
            TRY(leap_once(s, best));
        TRY(cube_descend(&s->space, promise, noise, s->memory, best->u, &best->cost, s->error));
        if (before - best->cost <= greater(noise, 1e-9 * fabs(before)))
            break;
    }
    return FMSS_OK;
}

/* Where not all corners were scouted, the best point may have a better neighbour across the cube,
 * to which no slope leads. */
static fmss_status try_flips(search *s, cube_point *best)
{
    const size_t n = s->space.dimension;
    const double before = best->cost;
    if (!s->bent || n <= ALL_CORNERS_UP_TO || n > FLIPS_UP_TO || s->space.problem->unimodal)
        return FMSS_OK;
    for (size_t axis = 0; axis < n; axis++) {
        memcpy(s->trial, best->u, n * sizeof *s->trial);
        s->trial[axis] = s->trial[axis] < 0.5;
        if (cube_repair(&s->space, s->trial))
            TRY(try_trial(s, best));
    }
    if (before - best->cost <= noise_at(s, before))
        return FMSS_OK;
    best->settled = false;
    return polish(s, best);
}

static fmss_status explore(search *s, cube_point **best)
{
    keyed *order = NULL;
    TRY(send_scouts(s));
    ALLOCATE(order, s->scouts.count, s->memory, s->error);
    for (size_t i = 0; i < s->scouts.count; i++)
        order[i] = (keyed){i == 0 ? WHOLE_LINE.low : s->scouts.items[i].cost, i};
    TRY(sort_keyed(s->scouts.count, &order, s->memory, s->error));

    const size_t wanted = s->space.problem->unimodal ? 1 : s->space.dimension + 2;
    *best = &s->scouts.items[0];
    for (size_t i = 0; i <= wanted && i <= MOST_STARTS && i < s->scouts.count; i++) {
        cube_point *start = &s->scouts.items[order[i].position];
        TRY(go_downhill(s, start));
        if (start->cost < (*best)->cost)
            *best = start;
    }
    TRY(polish(s, *best));
    return try_flips(s, *best);
}

static fmss_status descend_from_start(search *s, cube_point **best)
{
    TRY(scout_start(s));
    if (s->scouts.count == 0)
        return explore(s, best);
    *best = s->scouts.items;
    TRY(go_downhill(s, *best));
    return polish(s, *best);
}

static fmss_status run_search(const search_problem *problem, side end, search *s,
                              fmss_status (*way)(search *s, cube_point **best), double *point,
                              double *value)
{
    cube_point *best = NULL;
    if (problem->constraint_count > 0 && problem->dimension > WIDEST_CONSTRAINED_SEARCH)
        return REFUSE(
            s->error, NOWHERE,
            "a bound needs a search over %zu unknowns under a unit sum, and the limit is %d",
            problem->dimension, WIDEST_CONSTRAINED_SEARCH);
    TRY(cube_open(problem, end, s->memory, &s->space, s->error));
    ALLOCATE(s->gradient, 3 * problem->dimension, s->memory, s->error);
    s->trial = s->gradient + problem->dimension;
    s->origin = s->trial + problem->dimension;
    TRY(way(s, &best));
    cube_to_box(&s->space, best->u, point);
    *value = s->space.sign * best->cost + 0.0;
    return FMSS_OK;
}

fmss_status search_box(const search_problem *problem, side end, arena *scratch, double *point,
                       double *value, fmss_error *error)
{
    return run_search(problem, end, &(search){.memory = scratch, .error = error}, explore, point,
                      value);
}

fmss_status search_downhill(const search_problem *problem, side end, arena *scratch, double *point,
                            double *value, fmss_error *error)
{
    return run_search(problem, end, &(search){.memory = scratch, .error = error},
                      descend_from_start, point, value);
}

fmss_status search_feasible(const search_problem *problem, arena *scratch, double *point,
                            bool *found, fmss_error *error)
{
    cube space;
    double *u = NULL;
    TRY(cube_open(problem, LOWER, scratch, &space, error));
    ALLOCATE(u, problem->dimension, scratch, error);
    cube_from_box(&space, problem->start, u);
    *found = cube_repair(&space, u);
    cube_to_box(&space, u, point);
    return FMSS_OK;
}
