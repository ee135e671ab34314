/* Scouts the box, searches from each scout that beats its neighbours, and tidies the best point. */
#include "solver/optimum.h"

#include <string.h>

#include "base/number.h"
#include "base/sort.h"
#include "solver/quest.h"

enum {
    SCOUTS_ON_A_LINE = 33,
    SCOUTS_AN_AXIS = 48,
    ALL_CORNERS_UP_TO = 6, /* Dimensions. */
    ALL_TRADES_UP_TO = 4,
    MOST_STARTS = 6,
    TIDY_DIGITS = 8
};

static const double TIDY_LOSS = 1e-7;

merit merit_of(size_t reading_count, const double *readings)
{
    merit worth = {greater(0, -readings[READ_FIRM_SLACK]), 0, readings[READ_OBJECTIVE],
                   readings[READ_TIE]};
    for (size_t k = READ_SLACKS; k < reading_count; k++)
        worth.shortfall += greater(0, -readings[k]);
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

typedef struct scout {
    spot at;
    bool promising; /* No neighbour is better, and no search has started from it. */
    double spread;  /* How far a neighbour's objective is off, at most. */
} scout;

typedef struct survey {
    size_t count;
    scout *scouts;
    double spacing;
} survey;

/* Even steps along the first axis, and multiples of an irrational number along each other one. */
static double inner_coordinate(size_t point, size_t count, size_t axis)
{
    if (axis == 0)
        return (double)point / (double)(count - 1);
    const double odd = (double)(2 * axis - 1);
    return fmod(0.5 + (double)point * (sqrt(odd * odd + 4) - odd) / 2 * sqrt(odd), 1);
}

static fmss_status send_scouts(quest *q, survey *out)
{
    const size_t n = q->problem->dimension;
    const size_t inner = n == 1 ? SCOUTS_ON_A_LINE : SCOUTS_AN_AXIS * n;
    const size_t corners = n == 1 ? 0 : n <= ALL_CORNERS_UP_TO ? (size_t)1 << n : 2;
    *out = (survey){inner + corners, NULL, lesser(pow((double)inner, -1 / (double)n), 0.25)};
    ALLOCATE(out->scouts, out->count, q->memory, q->error);
    for (size_t i = 0; i < out->count; i++) {
        spot *at = &out->scouts[i].at;
        ALLOCATE(at->u, n, q->memory, q->error);
        for (size_t axis = 0; axis < n; axis++)
            at->u[axis] = i < corners ? (double)(i >> (n <= ALL_CORNERS_UP_TO ? axis : 0) & 1)
                                      : inner_coordinate(i - corners, inner, axis);
        TRY(quest_try(q, at->u));
        at->worth = q->worth;
    }
    return FMSS_OK;
}

static fmss_status meet_neighbours(quest *q, const survey *field, size_t own, keyed *others)
{
    const size_t n = q->problem->dimension;
    scout *self = &field->scouts[own];
    for (size_t i = 0; i < field->count; i++) {
        others[i] = (keyed){0, i};
        for (size_t axis = 0; axis < n; axis++)
            others[i].key += pow(field->scouts[i].at.u[axis] - self->at.u[axis], 2);
    }
    TRY(sort_keyed(field->count, &others, q->memory, q->error));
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
static scout *next_start(const survey *field, merit found)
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

static fmss_status search_from(quest *q, scout *start, double spacing)
{
    const spot before = q->best;
    start->promising = false;
    q->best = start->at;
    TRY(quest_descend(q, spacing, start->spread > 0 ? start->spread : 1));
    TRY(quest_creep(q, spacing));
    if (!is_better(q->best.worth, before.worth))
        q->best = before;
    return FMSS_OK;
}

static fmss_status trade(quest *q, double spacing)
{
    const size_t n = q->problem->dimension;
    for (size_t moved = 0; moved < n; moved++)
        for (size_t ahead = 1; ahead < (n <= ALL_TRADES_UP_TO ? n : 2); ahead++)
            TRY(quest_trade(q, moved, (moved + ahead) % n));
    return quest_creep(q, spacing);
}

static fmss_status explore(quest *q)
{
    survey field;
    keyed *others = NULL;
    TRY(send_scouts(q, &field));
    ALLOCATE(others, field.count, q->memory, q->error);
    for (size_t i = 0; i < field.count; i++)
        TRY(meet_neighbours(q, &field, i, others));
    for (size_t round = 0; round < MOST_STARTS; round++) {
        scout *start = next_start(&field, q->best.worth);
        if (start == NULL)
            break;
        TRY(search_from(q, start, field.spacing));
    }
    const bool found = is_better(q->best.worth, NO_MERIT);
    return found && q->problem->dimension > 1 ? trade(q, field.spacing) : FMSS_OK;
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
static fmss_status tidy_axis(quest *q, size_t axis, optimum *out)
{
    static const int SHIFTS[] = {0, 1, -1};
    const size_t size = q->problem->dimension * sizeof *q->x;
    for (size_t i = 0; i < COUNT_OF(SHIFTS) && out->point[axis] != 0; i++) {
        memcpy(q->x, out->point, size);
        q->x[axis] = short_number(out->point[axis], SHIFTS[i]);
        if (q->x[axis] == out->point[axis])
            break;
        if (!interval_holds(q->problem->box[axis], q->x[axis]))
            continue;
        TRY(quest_read(q));
        if (costs_little(q->worth, q->best.worth)) {
            memcpy(out->point, q->x, size);
            out->worth = q->worth;
            break;
        }
    }
    return FMSS_OK;
}

/* On a line where all is monotone the feasible points are an interval, and an end of it is best. */
static fmss_status search(quest *q, bool *proved)
{
    const optimum_problem *problem = q->problem;
    *proved = problem->dimension == 0;
    if (*proved)
        return quest_try(q, q->trial);
    if (problem->dimension == 1 && problem->monotone) {
        TRY(quest_cross_axis(q, q->trial, 0));
        *proved = !q->met_invalid;
    }
    if (!*proved || problem->always_nlopt)
        return explore(q);
    const merit found = q->best.worth;
    return is_feasible(found) && found.tie == found.objective ? FMSS_OK : quest_creep(q, 0.25);
}

fmss_status find_optimum(const optimum_problem *problem, arena *scratch, optimum *out,
                         fmss_error *error)
{
    quest q;
    TRY(quest_open(problem, scratch, &q, error));
    TRY(search(&q, &out->proved));
    quest_locate(&q, q.best.u);
    memcpy(out->point, q.x, problem->dimension * sizeof *q.x);
    out->worth = q.best.worth;
    for (size_t axis = 0; axis < problem->dimension && is_feasible(out->worth); axis++)
        TRY(tidy_axis(&q, axis, out));
    return FMSS_OK;
}
