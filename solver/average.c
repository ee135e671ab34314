/* From one break to the next, the time runs as the fourth power of a variable s, which crowds the
 * nodes where the function is at its worst. A panel is a range of s, with the polynomial through
 * its Chebyshev nodes. All times share one tree of halved panels, and each goes down it only as far
 * as it needs. The function is read a round of panels at a time. */
#include "solver/average.h"

#include <string.h>

#include "fuzzy/interval.h"

enum {
    DEGREE = 32,
    NODES = DEGREE + 1,
    LAST_COEFFICIENTS = 3, /* That show a polynomial's error. */
    MOST_PANELS = 1 << 19
};

static const double TOLERANCE = 1e-9;

/* A panel shorter than this share of its span is allowed a greater error in proportion. */
static const double FULL_SHARE = 1.0 / 16;

/* As shares of the time: breaks this near are one, and a span's last node stays this far inside. */
static const double SAME_BREAK = 2e-12;
static const double INSIDE = 4e-13;

typedef struct panel {
    interval span, s;
    const double *values; /* At the nodes; NULL until they are read. */
    const double *fitted; /* Those of the first curve. */
    double error;
    size_t halves; /* The place of the first, or 0. */
    bool wanted;   /* In the next round. */
    bool used;
} panel;

struct mesh {
    average_request request;
    size_t span_count; /* The first panels are whole spans. */
    LIST(panel) panels;
    size_t width;
    double cosines[2 * DEGREE];
    double nodes[NODES], weights[NODES]; /* Of the Clenshaw-Curtis rule over [0, 1]. */
    arena *memory;
    fmss_error *error;
};

/* ---- One panel ------------------------------------------------------------------------------- */

static double halved_at_ends(size_t j)
{
    return j == 0 || j == DEGREE ? 0.5 : 1;
}

static void make_rule(mesh *m)
{
    for (size_t j = 0; j < COUNT_OF(m->cosines); j++)
        m->cosines[j] = cos(M_PI * (double)j / DEGREE);
    for (size_t j = 0; j < NODES; j++) {
        m->nodes[j] = (1 - m->cosines[j]) / 2;
        for (size_t k = 0; k < NODES; k += 2)
            m->weights[j] += halved_at_ends(k) * m->cosines[j * k % COUNT_OF(m->cosines)] /
                             (1 - (double)(k * k));
        m->weights[j] *= 2 * halved_at_ends(j) / DEGREE;
    }
}

static double time_at(interval span, double s)
{
    return span.low + (span.high - span.low) * (s * s) * (s * s);
}

static double node_time(const mesh *m, const panel *p, size_t j)
{
    return lesser(time_at(p->span, p->s.low + (p->s.high - p->s.low) * m->nodes[j]),
                  greater(p->span.low, p->span.high - INSIDE * (p->span.high + m->request.delay)));
}

static double last_coefficients(const mesh *m, const double *values)
{
    double size = 0;
    for (size_t k = NODES - LAST_COEFFICIENTS; k < NODES; k++) {
        double sum = 0;
        for (size_t j = 0; j < NODES; j++)
            sum += halved_at_ends(j) * values[j] * m->cosines[j * k % COUNT_OF(m->cosines)];
        size += fabs(sum) * 2 / DEGREE;
    }
    return size;
}

/* Adds to each node's weight what it has in `weight` times the polynomial at `x`, in [0, 1]. */
static void interpolate(const mesh *m, double x, double weight, double *weights)
{
    double terms[NODES];
    double sum = 0;
    for (size_t j = 0; j < NODES; j++) {
        if (x == m->nodes[j]) {
            weights[j] += weight;
            return;
        }
        sum += terms[j] = (j % 2 == 0 ? 1 : -1) * halved_at_ends(j) / (x - m->nodes[j]);
    }
    for (size_t j = 0; j < NODES; j++)
        weights[j] += weight * (terms[j] / sum);
}

/* Where a time lies in the panel, from 0 to 1. */
static double place_in(const panel *p, double time)
{
    const double share = greater(0, (time - p->span.low) / (p->span.high - p->span.low));
    return greater(0, lesser(1, (sqrt(sqrt(share)) - p->s.low) / (p->s.high - p->s.low)));
}

/* Adds the integrals over what the panel has of `times` to `sums`. Returns that length. */
static double integrate_panel(const mesh *m, const panel *p, interval times, double *sums)
{
    const double length = p->span.high - p->span.low;
    const double width = p->s.high - p->s.low;
    const double first = place_in(p, times.low);
    const double part = place_in(p, times.high) - first;
    double weights[NODES] = {0};
    double covered = 0;
    for (size_t j = 0; j < NODES; j++) {
        const double x = first + part * m->nodes[j];
        const double s = p->s.low + width * x;
        const double weight = m->weights[j] * part * width * 4 * s * s * s * length;
        if (part == 1)
            weights[j] = weight;
        else
            interpolate(m, x, weight, weights);
    }
    for (size_t j = 0; j < NODES; j++) {
        covered += weights[j];
        for (size_t k = 0; k < m->width; k++)
            sums[k] += weights[j] * p->values[j * m->width + k];
    }
    return covered;
}

/* ---- The tree -------------------------------------------------------------------------------- */

/* One time's way down the tree. Without `sums`, it only marks the panels that it needs. */
typedef struct descent {
    interval times;
    double size; /* The greatest that the first curve has been so far. */
    double covered;
    double *sums;
} descent;

/* The nodes on either side of a short window stand for it. */
static double size_within(const mesh *m, const panel *p, interval times)
{
    const double first = place_in(p, times.low);
    const double last = place_in(p, times.high);
    double size = 0;
    for (size_t j = 0; p->fitted != NULL && j < NODES && m->nodes[j] <= last; j++)
        if (j == DEGREE || m->nodes[j + 1] > first)
            size = greater(size, fabs(p->fitted[j]));
    return size;
}

static bool must_halve(const mesh *m, const panel *p, descent *d)
{
    const average_request *asked = &m->request;
    const double end = time_at(p->span, p->s.high);
    const double share =
        (lesser(end, d->times.high) - greater(time_at(p->span, p->s.low), d->times.low)) /
        lesser(d->times.high - d->times.low, p->span.high - p->span.low);
    double allowed = TOLERANCE;
    if (end > asked->overshoot * d->times.high)
        return true;
    if (asked->small.share > 0) {
        d->size = greater(d->size, size_within(m, p, d->times));
        allowed = lesser(allowed, greater(asked->small.share * d->size, asked->small.least));
    }
    return p->error * lesser(1, share / FULL_SHARE) > allowed;
}

static fmss_status halve(mesh *m, size_t at)
{
    const panel whole = m->panels.items[at];
    const double middle = interval_middle(whole.s);
    if (m->panels.count > MOST_PANELS)
        return FAIL(m->error, FMSS_SOLVER_FAILED,
                    "the mean over time does not settle; ask for earlier times");
    m->panels.items[at].halves = m->panels.count;
    APPEND(m->panels, ((panel){.span = whole.span, .s = {whole.s.low, middle}}), m->memory,
           m->error);
    APPEND(m->panels, ((panel){.span = whole.span, .s = {middle, whole.s.high}}), m->memory,
           m->error);
    return FMSS_OK;
}

static fmss_status descend(mesh *m, size_t at, descent *d)
{
    panel *p = &m->panels.items[at];
    if (time_at(p->span, p->s.low) >= d->times.high * (1 - SAME_BREAK) ||
        time_at(p->span, p->s.high) <= d->times.low * (1 + SAME_BREAK))
        return FMSS_OK;
    if (must_halve(m, p, d)) {
        if (p->halves == 0)
            TRY(halve(m, at));
        TRY(descend(m, m->panels.items[at].halves, d));
        return descend(m, m->panels.items[at].halves + 1, d);
    }
    p->wanted = p->values == NULL;
    p->used = p->used || d->sums != NULL;
    if (d->sums != NULL)
        d->covered += integrate_panel(m, p, d->times, d->sums);
    return FMSS_OK;
}

static fmss_status descend_all(mesh *m, double *means)
{
    for (size_t i = 0; i < m->request.time_count; i++) {
        const double time = m->request.times[i];
        descent d = {.times = {window_start(m->request.window, time), time}};
        if (!is_span(time))
            continue;
        if (means != NULL)
            d.sums = memset(means + i * m->width, 0, m->width * sizeof *means);
        for (size_t at = 0; at < m->span_count; at++)
            TRY(descend(m, at, &d));
        for (size_t k = 0; means != NULL && k < m->width; k++)
            d.sums[k] /= d.covered;
    }
    return FMSS_OK;
}

/* Reads the curves on the panels that are wanted, and gives their number. */
static fmss_status read_round(mesh *m, const curves *f, size_t *count)
{
    double *times = NULL;
    double *values = NULL;
    *count = 0;
    for (size_t at = 0; at < m->panels.count; at++)
        *count += m->panels.items[at].wanted;
    ALLOCATE(times, *count * NODES, m->memory, m->error);
    ALLOCATE(values, *count * NODES * f->width, m->memory, m->error);
    for (size_t at = 0, done = 0; at < m->panels.count; at++) {
        panel *p = &m->panels.items[at];
        if (p->wanted)
            p->values = values + done * f->width;
        for (size_t j = 0; p->wanted && j < NODES; j++)
            times[done++] = node_time(m, p, j);
    }
    m->width = f->width;
    return *count == 0 ? FMSS_OK : f->evaluate(f->context, *count * NODES, times, values, m->error);
}

static fmss_status list_spans(mesh *m)
{
    double start = 0;
    for (size_t i = 0; i < m->request.break_count; i++) {
        const double end = m->request.breaks[i];
        if (end * (1 - SAME_BREAK / 2) <= start)
            continue;
        APPEND(m->panels, ((panel){.span = {start, end}, .s = {0, 1}}), m->memory, m->error);
        start = end;
    }
    m->span_count = m->panels.count;
    return FMSS_OK;
}

fmss_status average_fit(const average_request *request, const curves *f, arena *memory, mesh **out,
                        double *means, fmss_error *error)
{
    ALLOCATE(*out, 1, memory, error);
    mesh *m = *out;
    *m = (mesh){.request = *request, .memory = memory, .error = error};
    make_rule(m);
    TRY(list_spans(m));
    for (size_t count = 1; count > 0;) {
        TRY(descend_all(m, NULL));
        TRY(read_round(m, f, &count));
        for (size_t at = 0; at < m->panels.count; at++) {
            panel *p = &m->panels.items[at];
            p->fitted = p->values;
            p->error = p->wanted ? last_coefficients(m, p->values) : p->error;
            p->wanted = false;
        }
    }
    return descend_all(m, means);
}

fmss_status average_again(mesh *fitted, const curves *f, double *means, fmss_error *error)
{
    size_t count = 0;
    fitted->error = error;
    for (size_t at = 0; at < fitted->panels.count; at++)
        fitted->panels.items[at].wanted = fitted->panels.items[at].used;
    TRY(read_round(fitted, f, &count));
    return descend_all(fitted, means);
}

fmss_status average_rule(const mesh *fitted, size_t *count, double **times, double **weights,
                         fmss_error *error)
{
    double covered = 0;
    *count = 0;
    ALLOCATE(*times, fitted->panels.count * NODES, fitted->memory, error);
    ALLOCATE(*weights, fitted->panels.count * NODES, fitted->memory, error);
    for (const panel *p = fitted->panels.items; p < fitted->panels.items + fitted->panels.count;
         p++)
        for (size_t j = 0; p->used && j < NODES; j++, ++*count) {
            const double width = p->s.high - p->s.low;
            const double s = p->s.low + width * fitted->nodes[j];
            (*times)[*count] = node_time(fitted, p, j);
            covered += (*weights)[*count] =
                fitted->weights[j] * width * s * s * s * (p->span.high - p->span.low);
        }
    for (size_t i = 0; i < *count; i++)
        (*weights)[i] /= covered;
    return FMSS_OK;
}
