#include "markov/joint/band.h"
#include "base/count.h"

enum {
    POLL_FROM_WIDTH = 64
};

size_t band_width(const leaky_chain *q)
{
    size_t width = 0;
    for (size_t to = 0; to < q->state_count; to++)
        for (size_t e = q->first[to]; e < q->first[to + 1]; e++) {
            const size_t gap = q->from[e] > to ? q->from[e] - to : to - q->from[e];
            width = greater_size(width, gap);
        }
    return width;
}

/* The rates that leave a state, by the number of their target. */
static double *row_of(const band_factors *f, size_t state)
{
    return f->rates + 2 * state * f->width + f->width;
}

static size_t band_end(const band_factors *f, size_t state)
{
    return state + f->width < f->state_count ? state + f->width + 1 : f->state_count;
}

/* What led to the state now leads where that does. Its row becomes the chances of going there, and
 * its entry of `pivots` is its leak until then. */
static void eliminate(const band_factors *f, size_t state)
{
    const size_t end = band_end(f, state);
    double *restrict onward = row_of(f, state);
    const double leak = f->pivots[state];
    for (size_t to = state + 1; to < end; to++)
        f->pivots[state] += onward[to];
    for (size_t to = state + 1; to < end; to++)
        onward[to] /= f->pivots[state];
    for (size_t from = state + 1; from < end; from++) {
        double *restrict row = row_of(f, from);
        const double rate = row[state];
        if (rate == 0)
            continue;
        f->pivots[from] += rate * (leak / f->pivots[state]);
        for (size_t to = state + 1; to < end; to++)
            row[to] += rate * onward[to];
    }
}

fmss_status band_factor(const leaky_chain *q, double shift, monitor *watch, arena *memory,
                        band_factors *out, fmss_error *error)
{
    *out = (band_factors){.state_count = q->state_count, .width = band_width(q)};
    ALLOCATE(out->rates, q->state_count * (2 * out->width + 1), memory, error);
    ALLOCATE(out->pivots, q->state_count, memory, error);
    for (size_t to = 0; to < q->state_count; to++) {
        out->pivots[to] = q->leaks[to] + shift;
        for (size_t e = q->first[to]; e < q->first[to + 1]; e++)
            row_of(out, q->from[e])[to] += q->rates[e];
    }
    for (size_t state = 0; state < q->state_count; state++) {
        if (out->width >= POLL_FROM_WIDTH)
            TRY(monitor_poll(watch, error));
        eliminate(out, state);
    }
    return FMSS_OK;
}

void band_solve(const band_factors *factors, double *x)
{
    for (size_t state = 0; state < factors->state_count; state++) {
        const double *onward = row_of(factors, state);
        for (size_t to = state + 1; to < band_end(factors, state); to++)
            x[to] += x[state] * onward[to];
    }
    for (size_t state = factors->state_count; state-- > 0;) {
        double inflow = x[state];
        for (size_t from = state + 1; from < band_end(factors, state); from++)
            inflow += x[from] * row_of(factors, from)[state];
        x[state] = inflow / factors->pivots[state];
    }
}
