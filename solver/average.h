/* The means up to t, for many t at once, of a function that is smooth between known breaks. It
 * may jump at a break, and change very fast or as a small power just after one. */
#ifndef FMSS_SOLVER_AVERAGE_H
#define FMSS_SOLVER_AVERAGE_H

#include "base/arena.h"

typedef struct curves {
    size_t width;

    /* Fills `values` with all the curves at each of `count` times in turn. */
    fmss_status (*evaluate)(void *context, size_t count, const double *times, double *values,
                            fmss_error *error);
    void *context;
} curves;

typedef struct average_request {
    size_t time_count;
    const double *times; /* Those that are no span are passed over. */

    /* Rising, and through the first that reaches the last time. The function is read no further
     * than that one, nor past `overshoot` times the last time. */
    size_t break_count;
    const double *breaks;
    double overshoot;

    double window; /* Each mean is over so much before its time; 0 stands for all. */

    /* Unless `share` is 0, a small mean is right to that share of the greatest value in its window,
     * or to `least`. */
    struct {
        double share, least;
    } small;

    /* Just before a break, the function may round a time as if it were so much later. */
    double delay;
} average_request;

/* Whether there is anything to average up to this time. */
static inline bool is_span(double time)
{
    return time > 1e-280 && time != FMSS_STEADY;
}

/* Where the mean up to a time starts. */
static inline double window_start(double window, double time)
{
    return window > 0 && window < time ? time - window : 0;
}

typedef struct mesh mesh;

/* Finds where to read one curve of order one, for means that are right to about 1e-9, and fills
 * `means` with one for each time. No bit of a mean depends on the other times. */
fmss_status average_fit(const average_request *request, const curves *f, arena *memory, mesh **out,
                        double *means, fmss_error *error);

/* The same means of other curves, read at the same places: all of them for each time in turn. */
fmss_status average_again(mesh *fitted, const curves *f, double *means, fmss_error *error);

/* For one time whose window starts at a break, the mean as a sum: where it reads a curve, and with
 * what weights, which are not negative. */
fmss_status average_rule(const mesh *fitted, size_t *count, double **times, double **weights,
                         fmss_error *error);

#endif
