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

/* An end near 0 is rough, and need not be known much more finely than the other. */
static const double KINSHIP = 0.25;

/* The times stay this far inside the span, as a maintenance may stand at either end. */
static const double INSIDE = 1e-11;

/* The curves are the range, and then each slope. */
typedef struct integration {
    const timed_enclosure *f;
    interval span;
    enclosure *sum;
    integrands curves;
    interval *sizes; /* The greatest size of each end, */
    interval *lost;  /* and whether that is all: 0, or infinite if some value was. */
    size_t points;
} integration;

static double weighted(double value, double weight, double *size, double *lost)
{
    *lost = isfinite(value) ? *lost : WHOLE_LINE.high;
    value = *lost == 0 ? value * weight : 0;
    *size = greater(*size, fabs(value));
    return value;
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
            values[k] = (interval){
                weighted(values[k].low, 3 * x[i] * x[i], &job->sizes[k].low, &job->lost[k].low),
                weighted(values[k].high, 3 * x[i] * x[i], &job->sizes[k].high, &job->lost[k].high)};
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
    job.curves = (integrands){width,       read_curves, &job,   0, PIECE_SHARE * sum->over.fineness,
                              MOST_POINTS, 1,           KINSHIP};
    arena_reset(f->scratch);
    ALLOCATE(job.sizes, 3 * width, f->scratch, error);
    job.lost = job.sizes + width;
    means = job.lost + width;
    TRY(integrate_all(&job.curves, (interval){0, 1}, means, &settled, error));
    const double doubt = job.curves.share * (double)job.points / POINTS_A_PIECE;
    for (size_t k = 0; k < width; k++) {
        const interval mean = {
            means[k].low - doubt * size_of_end(job.sizes[k], LOWER, KINSHIP) - job.lost[k].low,
            means[k].high + doubt * size_of_end(job.sizes[k], UPPER, KINSHIP) + job.lost[k].high};
        interval *total = k == 0 ? &sum->range : &sum->slopes[k - 1];
        *total = interval_add(
            *total, interval_multiply(mean, interval_point(scale * (span.high - span.low))));
    }
    return FMSS_OK;
}
