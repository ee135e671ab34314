/* Each end of an enclosure is a curve that holds for every point of the box. So only those curves
 * need be integrated, and only to the fineness that the box asks for. */
#include "measure/compound/time_integral.h"

#include "solver/quadrature.h"

enum {
    MOST_POINTS = 400,
    POINTS_A_PIECE = 4
};

/* The share of the fineness that each piece may be off by. */
static const double PIECE_SHARE = 1.0 / 64;

/* The times stay this far inside the span, as a maintenance may stand at either end. */
static const double INSIDE = 1e-11;

/* The curves are the range, and then each slope. */
typedef struct integration {
    const timed_enclosure *f;
    interval span;
    enclosure *sum;
    integrands curves;
    interval *sizes; /* The greatest size of each end; infinite if some value was. */
    size_t points;
} integration;

static double weighted(double value, double weight, double *size)
{
    *size = isfinite(value) ? greater(*size, fabs(value * weight)) : WHOLE_LINE.high;
    return isfinite(*size) ? value * weight : 0;
}

/* The time goes as the cube of the variable. */
static fmss_status read_curves(void *context, size_t count, const double *x, interval *values,
                               fmss_error *error)
{
    integration *job = context;
    const double length = job->span.high - job->span.low;
    double *times = NULL;
    ALLOCATE(times, count, job->f->scratch, error);
    for (size_t i = 0; i < count; i++)
        times[i] =
            lesser(job->span.low + length * x[i] * x[i] * x[i], job->span.high * (1 - INSIDE));
    if (job->f->prepare != NULL)
        TRY(job->f->prepare(job->f->context, count, times));
    for (size_t i = 0; i < count; i++, values += job->curves.width) {
        enclosure now = *job->sum;
        now.slopes = values + 1;
        enclosure_clear(&now);
        TRY(job->f->enclose(job->f->context, i, times[i], &now));
        job->sum->work = now.work;
        job->sum->by_parts = now.by_parts;
        values[0] = now.range;
        for (size_t k = 0; k < job->curves.width; k++)
            values[k] = (interval){weighted(values[k].low, 3 * x[i] * x[i], &job->sizes[k].low),
                                   weighted(values[k].high, 3 * x[i] * x[i], &job->sizes[k].high)};
    }
    job->points += count;
    return FMSS_OK;
}

fmss_status enclosure_integrate(const timed_enclosure *f, interval span, double scale,
                                fmss_error *error, enclosure *sum)
{
    const size_t width = 1 + sum->axis_count;
    integration job = {f, span, sum, .points = 0};
    interval *means = NULL;
    bool settled = false;
    job.curves =
        (integrands){width, read_curves, &job, 0, PIECE_SHARE * sum->over.fineness, MOST_POINTS, 1};
    arena_reset(f->scratch);
    ALLOCATE(job.sizes, 2 * width, f->scratch, error);
    means = job.sizes + width;
    TRY(integrate_all(&job.curves, (interval){0, 1}, means, &settled, error));
    const double doubt = job.curves.share * (double)job.points / POINTS_A_PIECE;
    for (size_t k = 0; k < width; k++) {
        const interval mean = {means[k].low - doubt * job.sizes[k].low,
                               means[k].high + doubt * job.sizes[k].high};
        interval *total = k == 0 ? &sum->range : &sum->slopes[k - 1];
        *total = interval_add(
            *total, interval_multiply(mean, interval_point(scale * (span.high - span.low))));
    }
    return FMSS_OK;
}
