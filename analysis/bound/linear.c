#include "analysis/bound/linear.h"

void linear_negate(linear_form *f)
{
    f->value = -f->value;
    for (size_t axis = 0; axis < f->count; axis++)
        f->slopes[axis] = interval_negate(f->slopes[axis]);
}

static double fall_with(const linear_form *f, size_t axis, interval slope)
{
    const interval way = {f->box[axis].low - f->centre[axis], f->box[axis].high - f->centre[axis]};
    return -(isfinite(slope.low - slope.high) ? finite_product : interval_multiply)(slope, way).low;
}

double linear_fall(const linear_form *f, size_t axis)
{
    return fall_with(f, axis, f->slopes[axis]);
}

double linear_least(const linear_form *f)
{
    double fall = 0;
    for (size_t axis = 0; axis < f->count; axis++)
        fall += linear_fall(f, axis);
    return isnan(f->value - fall) ? WHOLE_LINE.low : f->value - fall;
}

/* The distances from 0 on at which a slope adds no more than `room`. They may be none. */
static interval distances_within(double slope, double room)
{
    if (slope > 0)
        return (interval){0, room / slope};
    if (room >= 0)
        return (interval){0, WHOLE_LINE.high};
    return (interval){slope < 0 ? room / slope : WHOLE_LINE.high, WHOLE_LINE.high};
}

interval linear_within(const linear_form *f, size_t axis, double spare)
{
    const interval cut = f->box[axis];
    const interval slope = f->slopes[axis];
    const double centre = f->centre[axis];
    const double room = spare - linear_fall(f, axis);
    const interval up = distances_within(slope.low, room);
    const interval down = distances_within(-slope.high, room);
    const interval above = {greater(cut.low, centre + up.low), lesser(cut.high, centre + up.high)};
    const interval below = {greater(cut.low, centre - down.high),
                            lesser(cut.high, centre - down.low)};
    if (above.low <= above.high)
        return below.low <= below.high ? interval_hull(above, below) : above;
    return below.low <= below.high ? below : cut;
}

bool linear_narrow(const linear_form *f, double bar)
{
    const double spare = bar - linear_least(f);
    for (size_t axis = 0; spare >= 0 && isfinite(spare) && axis < f->count; axis++)
        f->box[axis] = linear_within(f, axis, spare);
    return !(spare < 0);
}

static interval slope_with(const linear_form *f, const linear_form *zero, size_t axis, double times)
{
    return interval_add(f->slopes[axis],
                        interval_multiply(zero->slopes[axis], interval_point(times)));
}

static double fall_of_all(const linear_form *f, const linear_form *zero, double times)
{
    double fall = 0;
    for (size_t axis = 0; axis < f->count; axis++)
        if (zero->slopes[axis].low != 0 || zero->slopes[axis].high != 0)
            fall += fall_with(f, axis, slope_with(f, zero, axis, times));
    return fall;
}

/* The best multiple makes an end of some slope zero. */
void linear_add_constraint(const linear_form *f, const linear_form *zero)
{
    double best = 0;
    double least = fall_of_all(f, zero, 0);
    for (size_t i = 0; i < 2 * f->count; i++) {
        const double times =
            -interval_end(f->slopes[i / 2], (side)(i % 2)) / interval_middle(zero->slopes[i / 2]);
        const double fall = isfinite(times) ? fall_of_all(f, zero, times) : least;
        best = fall < least ? times : best;
        least = lesser(least, fall);
    }
    for (size_t axis = 0; axis < f->count; axis++)
        f->slopes[axis] = slope_with(f, zero, axis, best);
}

static double doubt_along(const linear_form *f, size_t axis)
{
    const double width = f->box[axis].high - f->box[axis].low;
    return width > 0 ? width * (f->slopes[axis].high - f->slopes[axis].low) : 0;
}

double linear_doubt(const linear_form *f)
{
    double sum = 0;
    for (size_t axis = 0; axis < f->count; axis++)
        sum += doubt_along(f, axis);
    return sum;
}

double linear_gain_of_split(const linear_form *f, size_t axis)
{
    const interval slope = f->slopes[axis];
    const double either_way = greater(0, lesser(-slope.low, slope.high)) / (slope.high - slope.low);
    return doubt_along(f, axis) * sqrt((either_way > 0 ? either_way : 0) + 0.01);
}

/* Baumann's centre, at which both ends of the axis may fall by as much. */
double linear_best_centre(const linear_form *f, size_t axis)
{
    const interval cut = f->box[axis];
    const interval slope = f->slopes[axis];
    if (!isfinite(slope.high - slope.low))
        return interval_middle(cut);
    if (slope.low >= 0 || slope.high <= 0)
        return slope.high > 0  ? cut.low
               : slope.low < 0 ? cut.high
                               : interval_clamp(cut, f->centre[axis]);
    return interval_clamp(cut,
                          cut.low + (cut.high - cut.low) * -slope.low / (slope.high - slope.low));
}
