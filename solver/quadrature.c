/* A piece has five nodes. The quartic through them gives its integral, and that quartic's leading
 * coefficient its error. All pieces that are off are split in one round, which is one call of the
 * functions. */
#include "solver/quadrature.h"

#include "base/arena.h"

enum {
    NODES = 5,
    DEEPEST = 46,
    MOST_POINTS = 1 << 20
};

/* Where a piece splits. At its middle, the nodes would be evenly spaced, and a staircase of equal
 * steps could pass for a straight line. */
#define SPLIT 0.4812118250596034

static const double PLACES[NODES] = {0, SPLIT *SPLIT, SPLIT, (2 - SPLIT) * SPLIT, 1};

/* Its nodes, as places in the list of points. */
typedef struct piece {
    size_t nodes[NODES];
} piece;

typedef LIST(piece) piece_list;

typedef struct quadrature {
    const integrands *f;
    double weights[NODES], differences[NODES];
    LIST(double) points;
    LIST(interval) values; /* Of the points evaluated so far. */
    interval *sizes, *sums;
    arena memory;
    fmss_error *error;
} quadrature;

/* Three points of Gauss integrate each of Lagrange's quartics exactly. */
static void find_weights(quadrature *q)
{
    const double gauss[] = {0.5 - sqrt(0.15), 0.5, 0.5 + sqrt(0.15)};
    for (size_t i = 0; i < NODES; i++) {
        double terms[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
        double scale = 1;
        for (size_t j = 0; j < NODES; j++) {
            scale *= j == i ? 1 : PLACES[i] - PLACES[j];
            for (size_t g = 0; g < COUNT_OF(gauss) && j != i; g++)
                terms[g] *= gauss[g] - PLACES[j];
        }
        q->weights[i] = (terms[0] + terms[1] + terms[2]) / scale;
        q->differences[i] = 1 / scale / 128; /* As the gap between two rules of Simpson. */
    }
}

static interval value_at(const quadrature *q, const piece *p, size_t node, size_t pair)
{
    return q->values.items[p->nodes[node] * q->f->width + pair];
}

static double length(const quadrature *q, const piece *p, size_t from, size_t to)
{
    return q->points.items[p->nodes[to]] - q->points.items[p->nodes[from]];
}

/* Measured from the first value, so that a constant leaves no rounding. */
static interval weigh(const quadrature *q, const piece *p, size_t pair, const double *weights)
{
    const interval first = value_at(q, p, 0, pair);
    interval sum = {0, 0};
    for (size_t i = 1; i < NODES; i++) {
        sum.low += weights[i] * (value_at(q, p, i, pair).low - first.low);
        sum.high += weights[i] * (value_at(q, p, i, pair).high - first.high);
    }
    return sum;
}

static double integral_of(const quadrature *q, const piece *p, size_t pair, side end)
{
    return length(q, p, 0, NODES - 1) * (interval_end(value_at(q, p, 0, pair), end) +
                                         interval_end(weigh(q, p, pair, q->weights), end));
}

static double allowance(const quadrature *q, size_t pair, side end)
{
    return q->f->tolerance + q->f->share * size_of_end(q->sizes[pair], end, q->f->kinship);
}

static bool halves_agree(const quadrature *q, const piece *whole, const piece halves[2])
{
    for (size_t pair = 0; pair < q->f->width; pair++)
        for (side end = LOWER; end <= UPPER; end++)
            if (fabs(integral_of(q, &halves[0], pair, end) + integral_of(q, &halves[1], pair, end) -
                     integral_of(q, whole, pair, end)) > allowance(q, pair, end))
                return false;
    return true;
}

static bool is_settled(const quadrature *q, const piece *p, double leeway)
{
    for (size_t pair = 0; pair < q->f->width; pair++) {
        const interval miss = weigh(q, p, pair, q->differences);
        for (side end = LOWER; end <= UPPER; end++)
            if (length(q, p, 0, NODES - 1) * fabs(interval_end(miss, end)) >
                leeway * allowance(q, pair, end))
                return false;
    }
    return true;
}

static void add_to_sum(quadrature *q, size_t pair, double width, interval mean)
{
    q->sums[pair].low += width * mean.low;
    q->sums[pair].high += width * mean.high;
}

static void accept(quadrature *q, const piece *p)
{
    for (size_t pair = 0; pair < q->f->width; pair++)
        add_to_sum(q, pair, length(q, p, 0, NODES - 1),
                   interval_add(value_at(q, p, 0, pair), weigh(q, p, pair, q->weights)));
}

static void accept_outward(quadrature *q, const piece *p)
{
    for (size_t pair = 0; pair < q->f->width; pair++)
        for (size_t i = 1; i < NODES; i++)
            add_to_sum(q, pair, length(q, p, i - 1, i),
                       interval_hull(value_at(q, p, i - 1, pair), value_at(q, p, i, pair)));
}

/* Adds the piece that has these three points already. */
static fmss_status add_piece(quadrature *q, const size_t known[3], piece_list *pieces)
{
    const size_t fresh = q->points.count;
    const double start = q->points.items[known[0]];
    const double width = q->points.items[known[2]] - start;
    APPEND(q->points, start + PLACES[1] * width, &q->memory, q->error);
    APPEND(q->points, start + PLACES[3] * width, &q->memory, q->error);
    APPEND(*pieces, ((piece){{known[0], fresh, known[1], fresh + 1, known[2]}}), &q->memory,
           q->error);
    return FMSS_OK;
}

static fmss_status evaluate_fresh(quadrature *q)
{
    const size_t width = q->f->width;
    const size_t first = q->values.count / width;
    const size_t count = q->points.count - first;
    if (!LIST_RESERVE(q->values, count * width, &q->memory))
        return OUT_OF_MEMORY(q->error);
    interval *fresh = q->values.items + q->values.count;
    TRY(q->f->evaluate(q->f->context, count, q->points.items + first, fresh, q->error));
    q->values.count += count * width;
    for (size_t i = 0; i < count * width; i++) {
        interval *size = &q->sizes[i % width];
        *size = (interval){greater(size->low, fabs(fresh[i].low)),
                           greater(size->high, fabs(fresh[i].high))};
    }
    return FMSS_OK;
}

/* Accepts the halves that are settled, and keeps the rest. */
static void sift(quadrature *q, const piece_list *wholes, piece_list *halves, bool last)
{
    size_t open = 0;
    for (size_t i = 0; 2 * i < halves->count; i++) {
        const piece own[] = {halves->items[2 * i], halves->items[2 * i + 1]};
        const double leeway =
            q->f->leeway > 1 && halves_agree(q, &wholes->items[i], own) ? q->f->leeway : 1;
        for (size_t k = 0; k < COUNT_OF(own); k++)
            if (last || is_settled(q, &own[k], leeway))
                accept(q, &own[k]);
            else
                halves->items[open++] = own[k];
    }
    halves->count = open;
}

static fmss_status refine(quadrature *q, interval span, bool *settled)
{
    piece_list open = {0};
    ALLOCATE(q->sizes, q->f->width, &q->memory, q->error);
    APPEND(q->points, span.low, &q->memory, q->error);
    APPEND(q->points, span.low + SPLIT * (span.high - span.low), &q->memory, q->error);
    APPEND(q->points, span.high, &q->memory, q->error);
    TRY(add_piece(q, (const size_t[]){0, 1, 2}, &open));

    for (size_t depth = 1; open.count > 0 && q->points.count + 4 * open.count <= q->f->most_points;
         depth++) {
        piece_list halves = {0};
        for (size_t i = 0; i < 2 * open.count; i++)
            TRY(add_piece(q, open.items[i / 2].nodes + 2 * (i % 2), &halves));
        TRY(evaluate_fresh(q));
        sift(q, &open, &halves, depth == DEEPEST);
        open = halves;
    }
    for (size_t i = 0; i < open.count; i++)
        accept_outward(q, &open.items[i]);
    *settled = open.count == 0;
    return FMSS_OK;
}

fmss_status integrate_all(const integrands *f, interval span, interval *out, bool *settled,
                          fmss_error *error)
{
    quadrature q = {.f = f, .sums = out, .error = error};
    find_weights(&q);
    for (size_t pair = 0; pair < f->width; pair++)
        out[pair] = (interval){0, 0};
    const fmss_status status = refine(&q, span, settled);
    arena_free(&q.memory);
    return status;
}

typedef struct one_pair {
    integrand f;
    void *context;
} one_pair;

static fmss_status one_by_one(void *context, size_t count, const double *x, interval *values,
                              fmss_error *error)
{
    const one_pair *pair = context;
    for (size_t i = 0; i < count; i++)
        TRY(pair->f(pair->context, x[i], &values[i], error));
    return FMSS_OK;
}

fmss_status integrate(integrand f, void *context, interval span, double tolerance, interval *out,
                      fmss_error *error)
{
    one_pair pair = {f, context};
    const integrands all = {1, one_by_one, &pair, tolerance, 0, MOST_POINTS, 1, 0};
    bool settled = false;
    TRY(integrate_all(&all, span, out, &settled, error));
    return settled ? FMSS_OK
                   : FAIL(error, FMSS_SOLVER_FAILED, "an integral over the levels does not settle");
}
