#include "report/html/chart/ruler.h"

#include <stdlib.h>

#include "base/count.h"
#include "fuzzy/interval.h"
#include "report/text.h"

/* Sizes beyond these count as zero and infinity, so that no step underflows or overflows. */
static const double least_size = 1e-280, greatest_size = 1e280;

/* The part of a step by which a value may pass a tick, as rounding makes it do. */
static const double slack = 1e-6;

static const double most_steps = 6, most_decades = 15;

/* Of the moderate values from `floor` up; low > high if there is none. */
static interval extent(size_t count, const double *values, double floor)
{
    interval all = {greatest_size, -greatest_size};
    for (size_t i = 0; i < count; i++)
        if (fabs(values[i]) <= greatest_size && values[i] >= floor)
            all = interval_hull(all, interval_point(fabs(values[i]) < least_size ? 0 : values[i]));
    return all;
}

/* Whether a linear scale would press half of the values against zero. */
static bool wants_logarithms(size_t count, const double *values, interval positive)
{
    size_t above_zero = 0;
    size_t pressed = 0;
    for (size_t i = 0; i < count; i++) {
        if (values[i] < 0)
            return false;
        above_zero += values[i] >= least_size;
        pressed += values[i] >= least_size && values[i] < positive.high / 50;
    }
    return positive.low < 1e-3 && positive.low * 100 <= positive.high && 2 * pressed >= above_zero;
}

/* units * 10^power, as a multiple of 10^exponent. */
static numeral label_of(long long units, int power, int exponent)
{
    numeral label = {"0"};
    if (units == 0)
        return label;
    long long one = 1;
    for (int i = power; i > exponent; i--)
        units *= 10;
    for (int i = power; i < exponent; i++)
        one *= 10;
    char *end = label.text + sizeof label.text;
    char *next = label.text;
    next += snprintf(next, sizeof label.text, "%s%lld", units < 0 ? "-" : "", llabs(units) / one);
    if (one > 1) {
        /* The leading 1 keeps the zeros after the point, and gives its place to the point. */
        int length = snprintf(next, (size_t)(end - next), "%lld", one + llabs(units) % one);
        *next = '.';
        next += length;
    }
    if (exponent != 0)
        (void)snprintf(next, (size_t)(end - next), "e%d", exponent);
    return label;
}

static ruler logarithmic_ruler(interval span)
{
    int last = (int)ceil(log10(span.high) - slack);
    double decades = last - floor(log10(span.low) + slack);
    decades = interval_clamp((interval){1, most_decades}, decades);
    int stride = (int)ceil(decades / most_steps);
    int steps = (int)ceil(decades / stride);
    ruler axis = {.logarithmic = true, .count = (size_t)steps + 1};
    for (int i = 0; i <= steps; i++) {
        int power = last - (steps - i) * stride;
        axis.ticks[i] = (tick){pow(10, power), label_of(1, power, abs(power) < 3 ? 0 : power)};
    }
    axis.low = axis.ticks[0].value;
    axis.high = axis.ticks[steps].value;
    return axis;
}

/* Room round a constant. A probability's stays below 1, and shows how far from 1 it is. */
static interval room_round(double value)
{
    if (value == 0)
        return (interval){0, 1};
    if (fabs(1 - value) < 1e-12)
        return (interval){0.9, 1};
    double room = fabs(value) / 10;
    if (value < 1)
        room = lesser(room, 1 - value);
    return (interval){value - room, value + room};
}

static ruler linear_ruler(interval span, bool tight)
{
    if (span.high - span.low <= 1e-12 * interval_magnitude(span)) {
        span = room_round(span.low);
        tight = false;
    }
    double least_step = (span.high - span.low) / most_steps * (1 - slack);
    int power = (int)floor(log10(least_step));
    double leading = least_step / pow(10, power);
    long long units = leading <= 2 ? 2 : 5;
    if (leading > 5) {
        units = 1;
        power++;
    }
    double step = (double)units * pow(10, power);
    double first = tight ? ceil(span.low / step - slack) : floor(span.low / step + slack);
    double last = tight ? floor(span.high / step + slack) : ceil(span.high / step - slack);
    int exponent = (int)floor(log10((greater(fabs(first), fabs(last)) - 0.5) * step));
    if (exponent >= -3 && exponent < 6)
        exponent = 0;

    ruler axis = {.low = tight ? span.low : first * step,
                  .high = tight ? span.high : last * step,
                  .count = (size_t)(last - first) + 1};
    for (size_t i = 0; i < axis.count; i++) {
        double steps = first + (double)i;
        axis.ticks[i] = (tick){steps * step, label_of((long long)steps * units, power, exponent)};
    }
    return axis;
}

static void mark_end(tick *end, const char *sign)
{
    numeral plain = end->label;
    (void)snprintf(end->label.text, sizeof end->label.text, "%s%.32s", sign, plain.text);
}

static void mark_open_ends(ruler *axis, size_t count, const double *values)
{
    double margin = (axis->high - axis->low) / 100;
    double floor = axis->logarithmic ? axis->low * 0.99 : axis->low - margin;
    bool below = false;
    bool above = false;
    for (size_t i = 0; i < count; i++) {
        below |= values[i] < floor;
        above |= values[i] > axis->high + margin;
    }
    if (below)
        mark_end(&axis->ticks[0], "≤");
    if (above)
        mark_end(&axis->ticks[axis->count - 1], "≥");
}

ruler ruler_fit(chart_scale scale, bool tight, size_t count, const double *values)
{
    interval all = extent(count, values, -greatest_size);
    interval positive = extent(count, values, least_size);
    if (scale == CHART_ZERO_TO_ONE || all.low > all.high)
        all = (interval){0, 1};
    if (scale == CHART_AUTOMATIC && wants_logarithms(count, values, positive))
        scale = CHART_LOG;
    ruler axis = scale == CHART_LOG && positive.low <= positive.high ? logarithmic_ruler(positive)
                                                                     : linear_ruler(all, tight);
    mark_open_ends(&axis, count, values);
    return axis;
}

double ruler_place(const ruler *axis, double value)
{
    value = interval_clamp((interval){axis->low, axis->high}, value);
    if (axis->logarithmic)
        return log(value / axis->low) / log(axis->high / axis->low);
    return (value - axis->low) / (axis->high - axis->low);
}

size_t ruler_label_width(const ruler *axis)
{
    size_t widest = 0;
    for (size_t i = 0; i < axis->count; i++)
        widest = greater_size(widest, text_width(axis->ticks[i].label.text));
    return widest;
}
