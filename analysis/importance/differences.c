#include "analysis/importance/differences.h"

#include "expr/operation.h"

enum {
    MOST_HALVINGS = 10,
    APPROACHES = 4, /* Samples toward a tangent, */
    NEARER = 8      /* each this many times nearer than the last. */
};

/* The first is no round number, so that it never takes a count to another whole one. */
static const double STEPS[] = {M_SQRT1_2 * 1e-3, 1e-6, FINEST_STEP};
static const double ROUNDING = 1e-12;

/* The slopes over the first and the second step to one side. */
typedef struct one_sided_slope {
    bool exists;
    bool straight; /* They are alike. */
    double value;  /* Of the slope at the centre, but for any jump. */
} one_sided_slope;

static one_sided_slope flank_of(const interval *samples, side way, double step, double noise)
{
    const double near = samples[way == LOWER ? CENTRE - 1 : CENTRE + 1].low;
    const double far = samples[way == LOWER ? CENTRE - 2 : CENTRE + 2].low;
    const double run = way == LOWER ? -step : step;
    const double inner = (near - samples[CENTRE].low) / run;
    const double outer = (far - near) / run;
    const bool straight = fabs(outer - inner) <= 0.05 * fabs(inner) + noise;
    return (one_sided_slope){isfinite(inner) && isfinite(outer), straight,
                             straight                    ? 1.5 * inner - 0.5 * outer
                             : fabs(inner) < fabs(outer) ? inner
                                                         : outer};
}

static interval outer_quotient(const interval *samples, double step)
{
    const size_t first = isnan(samples[0].low) ? CENTRE : 0;
    const size_t last = isnan(samples[STENCIL - 1].low) ? CENTRE : STENCIL - 1;
    const interval rise = interval_subtract(samples[last], samples[first]);
    const double run = (double)(last - first) * step;
    return (interval){rise.low / run, rise.high / run};
}

/* Rounded performances leave only an enclosure of the quotient. */
static found_slope enclosed_slope(smoothness known, const interval *samples, double step)
{
    if (known.flat)
        return (found_slope){.found.caveats = SEARCHED};
    return (found_slope){.found = {.range = outer_quotient(samples, step), .caveats = ENCLOSED}};
}

found_slope slope_over_stairs(const interval samples[STENCIL], double step)
{
    const interval mean = outer_quotient(samples, step);
    if (!(interval_magnitude(mean) * step > ROUNDING * fabs(samples[CENTRE].low)))
        return (found_slope){.found.caveats = SEARCHED};
    return (found_slope){{.range = mean, .caveats = mean.low < mean.high ? ENCLOSED : SEARCHED},
                         SLOPE_STAIRS};
}

static found_slope flat_slope(const interval *samples)
{
    const double centre = samples[CENTRE].low;
    const bool jumps = fabs(samples[CENTRE - 1].low - centre) > ROUNDING * fabs(centre) ||
                       fabs(samples[CENTRE + 1].low - centre) > ROUNDING * fabs(centre);
    return (found_slope){{.caveats = jumps ? SEARCHED : PROVED}, jumps ? SLOPE_JUMP : SLOPE_SMOOTH};
}

found_slope slope_of_samples(smoothness known, const interval samples[STENCIL], double step)
{
    const double size = fabs(samples[CENTRE].low) / step;
    const one_sided_slope left = flank_of(samples, LOWER, step, known.noise * size);
    const one_sided_slope right = flank_of(samples, UPPER, step, known.noise * size);
    if (!left.exists && !right.exists)
        return (found_slope){.kind = SLOPE_NONE};
    for (size_t k = 0; k < STENCIL; k++)
        if (samples[k].low < samples[k].high)
            return enclosed_slope(known, samples, step);
    if (known.flat)
        return flat_slope(samples);

    const one_sided_slope a = left.exists ? left : right;
    const one_sided_slope b = right.exists ? right : left;
    found_slope out = {
        {.range = {lesser(a.value, b.value), greater(a.value, b.value)}, .caveats = SEARCHED},
        SLOPE_SMOOTH};
    if (!a.straight || !b.straight)
        out.kind = SLOPE_JUMP;
    else if (fabs(a.value - b.value) > 1e-6 * fabs(a.value) + known.noise * size)
        out.kind = SLOPE_KINK;
    else if (left.exists && right.exists)
        out.found.range = interval_point((8 * (samples[CENTRE + 1].low - samples[CENTRE - 1].low) -
                                          (samples[CENTRE + 2].low - samples[CENTRE - 2].low)) /
                                         (12 * step));
    out.found.range = (interval){without_residue(out.found.range.low, size),
                                 without_residue(out.found.range.high, size)};
    return out;
}

/* A fuzzy value cannot leave its support, which may be narrower than the first step. */
static fmss_status climb_stairs(const slope_request *request, interval *samples, found_slope *out)
{
    double step = 2 * STAIRS_STEP * request->size;
    samples[0] = samples[STENCIL - 1] = (interval){(double)NAN, (double)NAN};
    for (size_t i = 0;
         i < MOST_HALVINGS && isnan(samples[0].low) && isnan(samples[STENCIL - 1].low); i++) {
        step /= 2;
        TRY(request->sample(request->context, -CENTRE * step, &samples[0]));
        TRY(request->sample(request->context, CENTRE * step, &samples[STENCIL - 1]));
    }
    const found_slope mean = slope_over_stairs(samples, step);
    if (mean.kind == SLOPE_STAIRS)
        *out = mean;
    return FMSS_OK;
}

/* Toward a finite slope, the rises between the samples come to shrink as their distances do. Toward
 * a vertical tangent they lag behind for good. The centre is left out, so a jump plays no part. */
static fmss_status find_if_vertical(const slope_request *request, side way, bool *vertical)
{
    double offset = (way == LOWER ? -STEPS[1] : STEPS[1]) * request->size;
    interval at[APPROACHES];
    for (size_t k = 0; k < APPROACHES; k++) {
        TRY(request->sample(request->context, offset, &at[k]));
        offset /= NEARER;
    }
    const double outer = at[0].low - at[1].low;
    const double middle = at[1].low - at[2].low;
    const double inner = at[2].low - at[3].low;
    const double lag = 1 - middle / inner / NEARER;
    const double doubt = 100 * request->known.noise * fabs(at[3].low / inner);
    *vertical |= middle / inner > 1 && lag > greater(1e-3, lesser(doubt, 0.1)) && doubt < 100 &&
                 lag > (1 - outer / middle / NEARER) / 2 && outer / middle > 1;
    return FMSS_OK;
}

fmss_status slope_by_differences(const slope_request *request, found_slope *out)
{
    const smoothness known = request->known;
    const size_t last = COUNT_OF(STEPS) - (known.stepped ? 1 : 2);
    interval samples[STENCIL];
    TRY(request->sample(request->context, 0, &samples[CENTRE]));
    for (size_t i = known.flat ? last : 0; i <= last; i++) {
        const double step = STEPS[i] * request->size;
        for (size_t k = 0; k < STENCIL; k++)
            if (k != CENTRE)
                TRY(request->sample(request->context, ((double)k - CENTRE) * step, &samples[k]));
        *out = slope_of_samples(known, samples, step);
        if (out->kind == SLOPE_SMOOTH)
            break;
    }
    const bool is_one_sided = isnan(samples[0].low) || isnan(samples[STENCIL - 1].low);
    bool vertical = false;
    for (side way = LOWER; way <= UPPER; way++)
        if (!known.flat && out->kind != SLOPE_NONE && (out->kind != SLOPE_SMOOTH || is_one_sided))
            TRY(find_if_vertical(request, way, &vertical));
    out->kind = vertical ? SLOPE_INFINITE : out->kind;
    const bool on_tread = out->kind == SLOPE_SMOOTH && interval_magnitude(out->found.range) == 0;
    return known.stairs && (on_tread || out->kind == SLOPE_JUMP)
               ? climb_stairs(request, samples, out)
               : FMSS_OK;
}
