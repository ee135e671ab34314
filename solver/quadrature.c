#include "solver/quadrature.h"

/* The first halvings are made whatever the error seems to be, lest a symmetry hide a kink. */
enum {
    SHALLOWEST = 1,
    DEEPEST = 44
};

typedef struct quadrature {
    integrand f;
    void *context;
    double tolerance;
    interval sum;
    fmss_error *error;
} quadrature;

typedef struct piece {
    interval span;
    interval first, middle, last;
} piece;

static interval simpson(const piece *p)
{
    const double weight = (p->span.high - p->span.low) / 6;
    return (interval){weight * (p->first.low + 4 * p->middle.low + p->last.low),
                      weight * (p->first.high + 4 * p->middle.high + p->last.high)};
}

static fmss_status refine(quadrature *q, const piece *whole, size_t depth)
{
    const double middle = interval_middle(whole->span);
    piece left = {{whole->span.low, middle}, .first = whole->first, .last = whole->middle};
    piece right = {{middle, whole->span.high}, .first = whole->middle, .last = whole->last};
    TRY(q->f(q->context, interval_middle(left.span), &left.middle, q->error));
    TRY(q->f(q->context, interval_middle(right.span), &right.middle, q->error));

    const interval coarse = simpson(whole);
    const interval fine = interval_add(simpson(&left), simpson(&right));
    const double miss = greater(fabs(fine.low - coarse.low), fabs(fine.high - coarse.high));
    if (depth == DEEPEST || (depth >= SHALLOWEST && miss <= q->tolerance)) {
        q->sum = interval_add(q->sum, fine);
        return FMSS_OK;
    }
    TRY(refine(q, &left, depth + 1));
    return refine(q, &right, depth + 1);
}

fmss_status integrate(integrand f, void *context, interval span, double tolerance, interval *out,
                      fmss_error *error)
{
    quadrature q = {f, context, tolerance, {0, 0}, error};
    piece whole = {.span = span};
    TRY(f(context, span.low, &whole.first, error));
    TRY(f(context, interval_middle(span), &whole.middle, error));
    TRY(f(context, span.high, &whole.last, error));
    TRY(refine(&q, &whole, 0));
    *out = q.sum;
    return FMSS_OK;
}
