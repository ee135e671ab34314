/* Random points find little in many dimensions, so each start goes downhill along one line after
 * another. A line moves one value, or trades one probability for another of the same machine. */
#include <math.h>

#include "tests/property/plant.h"
#include "tests/support/check.h"

enum {
    MOST_SWEEPS = 6
};

typedef struct walk {
    const plant *p;
    double alpha, sign;
    uint64_t seed;
    plant_point at;
    double cost;
} walk;

typedef struct line {
    size_t rises, falls; /* The second is MOST_VALUES if there is none. */
    span reach;
} line;

plant_point plant_peak(const plant *p)
{
    plant_point peak = {{0}};
    for (size_t i = 0; i < p->value_count; i++)
        peak.values[i] = p->triangles[i][1];
    return peak;
}

static span reach_of(const walk *w, size_t i)
{
    const double *corners = w->p->triangles[i];
    return (span){corners[0] + w->alpha * (corners[1] - corners[0]) - w->at.values[i],
                  corners[2] + w->alpha * (corners[1] - corners[2]) - w->at.values[i]};
}

static line line_of(const walk *w, size_t i, size_t turn)
{
    const span own = reach_of(w, i);
    for (const machine *m = w->p->machines; m < w->p->machines + w->p->machine_count; m++) {
        if (m->move_count > 0 || i < m->first_chance || i >= m->first_chance + m->state_count)
            continue;
        const size_t ahead = i - m->first_chance + 1 + turn % (m->state_count - 1);
        const size_t other = m->first_chance + ahead % m->state_count;
        const span back = reach_of(w, other);
        return (line){i, other, {fmax(own.low, -back.high), fmin(own.high, -back.low)}};
    }
    return (line){i, MOST_VALUES, own};
}

static plant_point moved(plant_point from, line along, double distance)
{
    from.values[along.rises] += distance;
    if (along.falls < MOST_VALUES)
        from.values[along.falls] -= distance;
    return from;
}

static double cost_at(const walk *w, const plant_point *at)
{
    const double value = plant_value(w->p, at);
    assert_true(isfinite(value));
    return w->sign * value;
}

static double try_point(walk *w, plant_point at)
{
    const double cost = cost_at(w, &at);
    w->at = cost < w->cost ? at : w->at;
    w->cost = fmin(cost, w->cost);
    return cost;
}

/* Tries both ends, and the bottom of the parabola through them and a point between. */
static void search_line(walk *w, line along)
{
    const plant_point from = w->at;
    const double here = w->cost;
    const double a = along.reach.low;
    const double b = along.reach.high;
    const double near = 1e-6 * (b - a);
    const double m = a < -near && b > near ? 0 : a < -near ? b - 0.1 * (b - a) : a + 0.1 * (b - a);
    if (b - a < 1e-15)
        return;
    const double at_a = a < -near ? try_point(w, moved(from, along, a)) : here;
    const double at_b = b > near ? try_point(w, moved(from, along, b)) : here;
    const double at_m = m == 0 ? here : try_point(w, moved(from, along, m));
    const double slope = (at_m - at_a) / (m - a);
    const double bend = ((at_b - at_m) / (b - m) - slope) / (b - a);
    const double bottom = (a + m) / 2 - slope / (2 * bend);
    if (bend > 0 && a < bottom && bottom < b)
        (void)try_point(w, moved(from, along, bottom));
}

static double descend(walk *w, bool from_corner)
{
    w->at = plant_peak(w->p);
    for (size_t i = 0; i < w->p->value_count; i++) {
        const line along = line_of(w, i, 0);
        const double share =
            from_corner ? (double)random_below(&w->seed, 2) : random_between(&w->seed, 0, 1);
        w->at = moved(w->at, along, along.reach.low + share * (along.reach.high - along.reach.low));
    }
    w->cost = cost_at(w, &w->at);
    for (size_t sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        const double before = w->cost;
        for (size_t i = 0; i < w->p->value_count; i++)
            search_line(w, line_of(w, i, sweep));
        if (before - w->cost <= 1e-9 * fabs(before))
            break;
    }
    return w->cost;
}

/* By turns, one end is sought from a corner and the other from inside. */
span plant_search(const plant *p, double alpha, uint64_t seed)
{
    walk down = {p, alpha, 1, .seed = seed};
    walk up = {p, alpha, -1, .seed = ~seed};
    const bool turn = random_below(&seed, 2) == 0;
    return (span){descend(&down, turn), -descend(&up, !turn)};
}
