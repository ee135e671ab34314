#include "measure/compound/arguments.h"

enum {
    STEPS = 100
};

fmss_status arguments_spanning(interval range, arena *memory, axis *out, fmss_error *error)
{
    double *points = NULL;
    ALLOCATE(points, STEPS + 1, memory, error);
    if (range.high - range.low <= 1e-9 * interval_magnitude(range))
        range =
            interval_add(range, interval_multiply((interval){-0.5, 0.5},
                                                  interval_point(range.low == 0 ? 1 : range.low)));

    /* A step of two digits. The last point is past the range, where the function has reached 1. */
    const double least = (range.high - range.low) / (STEPS - 1.01);
    const double exponent = floor(log10(least)) - 1;
    const double scale = pow(10, fabs(exponent));
    const double digits = ceil(exponent < 0 ? least * scale : least / scale);
    const double first = floor((exponent < 0 ? range.low * scale : range.low / scale) / digits);
    for (size_t i = 0; i <= STEPS; i++) {
        const double whole = (first + (double)i) * digits;
        points[i] = exponent < 0 ? whole / scale : whole * scale;
    }
    if (!isfinite(points[0]) || !isfinite(points[STEPS]))
        return REFUSE(
            error, NOWHERE,
            "the range of the distribution function is not known; give its arguments with --at");
    *out = (axis){STEPS + 1, points, NULL};
    return FMSS_OK;
}
