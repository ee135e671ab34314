/* Scouts the box, searches from each scout that beats its neighbours, and tidies the best point. */
#include "solver/optimum.h"

#include <string.h>

#include "base/number.h"
#include "base/sort.h"

enum {
    SCOUTS_ON_A_LINE = 33,
    SCOUTS_AN_AXIS = 48,
    ALL_CORNERS_UP_TO = 6, /* Dimensions. */
    ALL_TRADES_UP_TO = 4,
    MOST_STARTS = 6,
    TIDY_DIGITS = 8
};

static const double TIDY_LOSS = 1e-7;

typedef struct scout {
    rated_point at;
    bool promising; /* No neighbour is better, and no search has started from it. */
    double spread;  /* How far a neighbour's objective is off, at most. */
} scout;

typedef struct scouting {
    size_t count;
    scout *scouts;
    double spacing;
} scouting;

/* Even steps along the first axis, and multiples of an irrational number along each other one. */
static double inner_coordinate(size_t point, size_t count, size_t axis)
{
    if (axis == 0)
        return (double)point / (double)(count - 1);
    const double odd = (double)(2 * axis - 1);
    return fmod(0.5 + (double)point * (sqrt(odd * odd + 4) - odd) / 2 * sqrt(odd), 1);
}

static fmss_status send_scouts(local_search *local, scouting *out)
{
    const size_t n = local->problem->dimension;
    const size_t inner = n == 1 ? SCOUTS_ON_A_LINE : SCOUTS_AN_AXIS * n;
    const size_t corners = n == 1 ? 0 : n <= ALL_CORNERS_UP_TO ? (size_t)1 << n : 2;
    *out = (scouting){inner + corners, NULL, lesser(pow((double)inner, -1 / (double)n), 0.25)};
    ALLOCATE(out->scouts, out->count, local->memory, local->error);
    for (size_t i = 0; i < out->count; i++) {
        rated_point *at = &out->scouts[i].at;
        ALLOCATE(at->u, n, local->memory, local->error);
        for (size_t axis = 0; axis < n; axis++)
            at->u[axis] = i < corners ? (double)(i >> (n <= ALL_CORNERS_UP_TO ? axis : 0) & 1)
                                      : inner_coordinate(i - corners, inner, axis);
        TRY(local_try(local, at->u));
        at->worth = local->worth;
    }
    return FMSS_OK;
}

static fmss_status meet_neighbours(local_search *local, const scouting *field, size_t own,
                                   keyed *others)
{
    const size_t n = local->problem->dimension;
    scout *self = &field->scouts[own];
    for (size_t i = 0; i < field->count; i++) {
        others[i] = (keyed){0, i};
        for (size_t axis = 0; axis < n; axis++)
            others[i].key += pow(field->scouts[i].at.u[axis] - self->at.u[axis], 2);
    }
    TRY(sort_keyed(field->count, &others, local->memory, local->error));
    self->promising = is_better(self->at.worth, NO_MERIT);
    for (size_t i = 0; i <= 2 * n && self->promising; i++) {
        const merit other = field->scouts[others[i].position].at.worth;
        self->promising = !is_better(other, self->at.worth);
        if (is_better(other, NO_MERIT))
            self->spread = greater(self->spread, fabs(other.objective - self->at.worth.objective));
    }
    return FMSS_OK;
}

/* The best promising scout, but for those whose objective is too far behind to catch up. */
static scout *next_start(const scouting *field, merit found)
{
    scout *next = NULL;
    for (size_t i = 0; i < field->count; i++) {
        scout *one = &field->scouts[i];
        const bool behind =
            is_feasible(found) && one->at.worth.objective - 2 * one->spread > found.objective;
        if (one->promising && !behind && (next == NULL || is_better(one->at.worth, next->at.worth)))
            next = one;
    }
    return next;
}

static fmss_status search_from(local_search *local, scout *start, double spacing)
{
    const rated_point before = local->best;
    start->promising = false;
    local->best = start->at;
    TRY(local_descend(local, spacing, start->spread > 0 ? start->spread : 1));
    TRY(local_creep(local, spacing));
    if (!is_better(local->best.worth, before.worth))
        local->best = before;
    return FMSS_OK;
}

static fmss_status trade(local_search *local, double spacing)
{
    const size_t n = local->problem->dimension;
    for (size_t moved = 0; moved < n; moved++)
        for (size_t ahead = 1; ahead < (n <= ALL_TRADES_UP_TO ? n : 2); ahead++)
            TRY(local_trade(local, moved, (moved + ahead) % n));
    return local_creep(local, spacing);
}

static fmss_status explore(local_search *local)
{
    scouting field;
    keyed *others = NULL;
    TRY(send_scouts(local, &field));
    ALLOCATE(others, field.count, local->memory, local->error);
    for (size_t i = 0; i < field.count; i++)
        TRY(meet_neighbours(local, &field, i, others));
    for (size_t round = 0; round < MOST_STARTS; round++) {
        scout *start = next_start(&field, local->best.worth);
        if (start == NULL)
            break;
        TRY(search_from(local, start, field.spacing));
    }
    const bool found = is_better(local->best.worth, NO_MERIT);
    return found && local->problem->dimension > 1 ? trade(local, field.spacing) : FMSS_OK;
}

/* The number of TIDY_DIGITS digits that is `shift` last places from the nearest to `x`. */
static double short_number(double x, int shift)
{
    const double unit = pow(10, floor(log10(fabs(x))) + 1 - TIDY_DIGITS);
    double size = 0;
    (void)number_read(number_with_digits(fabs(x) + shift * unit, TIDY_DIGITS).text, &size);
    return copysign(size, x);
}

static bool costs_little(merit tidy, merit found)
{
    return is_feasible(tidy) &&
           tidy.objective <= found.objective + TIDY_LOSS * fabs(found.objective);
}

/* A design is copied by hand, and a capacity that must reach 50 should read 50. */
static fmss_status tidy_axis(local_search *local, size_t axis, optimum *out)
{
    static const int SHIFTS[] = {0, 1, -1};
    const size_t size = local->problem->dimension * sizeof *local->x;
    for (size_t i = 0; i < COUNT_OF(SHIFTS) && out->point[axis] != 0; i++) {
        memcpy(local->x, out->point, size);
        local->x[axis] = short_number(out->point[axis], SHIFTS[i]);
        if (local->x[axis] == out->point[axis])
            break;
        if (!interval_holds(local->problem->box[axis], local->x[axis]))
            continue;
        TRY(local_read(local));
        if (costs_little(local->worth, local->best.worth)) {
            memcpy(out->point, local->x, size);
            out->worth = local->worth;
            break;
        }
    }
    return FMSS_OK;
}

/* On a line where all is monotone the feasible points are an interval, and an end of it is best. */
static fmss_status search(local_search *local, bool *proved)
{
    const optimum_problem *problem = local->problem;
    *proved = problem->dimension == 0;
    if (*proved)
        return local_try(local, local->trial);
    if (problem->dimension == 1 && problem->monotone) {
        TRY(local_cross_axis(local, local->trial, 0));
        *proved = !local->met_invalid;
    }
    if (!*proved || problem->always_nlopt)
        return explore(local);
    const merit found = local->best.worth;
    return is_feasible(found) && found.tie == found.objective ? FMSS_OK : local_creep(local, 0.25);
}

fmss_status find_optimum(const optimum_problem *problem, arena *scratch, optimum *out,
                         fmss_error *error)
{
    local_search local;
    TRY(local_open(problem, scratch, &local, error));
    TRY(search(&local, &out->proved));
    local_locate(&local, local.best.u);
    memcpy(out->point, local.x, problem->dimension * sizeof *local.x);
    out->worth = local.best.worth;
    for (size_t axis = 0; axis < problem->dimension && is_feasible(out->worth); axis++)
        TRY(tidy_axis(&local, axis, out));
    return FMSS_OK;
}
