#include "markov/renewal/piecewise.h"

const piece_vector GAUSS_NODES = {{-0.9815606342467192, -0.9041172563704749, -0.7699026741943047,
                                   -0.5873179542866175, -0.3678314989981802, -0.1252334085114689,
                                   0.1252334085114689, 0.3678314989981802, 0.5873179542866175,
                                   0.7699026741943047, 0.9041172563704749, 0.9815606342467192}};
const piece_vector GAUSS_WEIGHTS = {
    {0.04717533638651183, 0.10693932599531843, 0.16007832854334622, 0.20316742672306592,
     0.2334925365383548, 0.24914704581340277, 0.24914704581340277, 0.2334925365383548,
     0.20316742672306592, 0.16007832854334622, 0.10693932599531843, 0.04717533638651183}};
const piece_vector RADAU_NODES = {{-1.0, -0.9761647731351688, -0.8765358562457037,
                                   -0.7057771007138596, -0.4776806479830875, -0.2107203062284263,
                                   0.07347753143132127, 0.3518889233533302, 0.6019578420737977,
                                   0.8034219755802935, 0.939941935677027, 1.0}};

/* For each node of Gauss, 1 / the product of its distances from the others. */
static const piece_vector LAGRANGE_FACTORS = {
    {-19.38166002876709, 65.22928051565634, -119.19376689860127, 170.30350563414217,
     -209.7616180147292, 231.180964026765, -231.180964026765, 209.7616180147292,
     -170.30350563414217, 119.19376689860127, -65.22928051565634, 19.38166002876709}};

/* Divided differences, and then Newton's form multiplied out. */
piece_vector terms_through(const piece_vector *values)
{
    const double *x = GAUSS_NODES.at;
    piece_vector terms = *values;
    for (size_t k = 1; k < PIECE_TERMS; k++)
        for (size_t i = PIECE_TERMS - 1; i >= k; i--)
            terms.at[i] = (terms.at[i] - terms.at[i - 1]) / (x[i] - x[i - k]);
    for (size_t k = PIECE_TERMS - 1; k-- > 0;)
        for (size_t i = k; i + 1 < PIECE_TERMS; i++)
            terms.at[i] -= x[k] * terms.at[i + 1];
    return terms;
}

double terms_error(const piece_vector *terms)
{
    return ldexp(fabs(terms->at[PIECE_TERMS - 1]) + 2 * fabs(terms->at[PIECE_TERMS - 2]),
                 2 - PIECE_TERMS);
}

static piece_vector lagrange_at(double x)
{
    piece_vector basis = LAGRANGE_FACTORS;
    double before = 1;
    double after = 1;
    for (size_t i = 0, k = PIECE_TERMS - 1; i < PIECE_TERMS; i++, k--) {
        basis.at[i] *= before;
        basis.at[k] *= after;
        before *= x - GAUSS_NODES.at[i];
        after *= x - GAUSS_NODES.at[k];
    }
    return basis;
}

/* Adds rules over a part of the way from 0 to `end`, as rules over all of it. */
static void add_rules(size_t width, interval part, const piece_vector *rules, double end,
                      piece_vector *sums)
{
    const piece_vector places = nodes_within(part, (interval){0, end});
    for (size_t node = 0; node < PIECE_TERMS; node++) {
        const piece_vector basis = lagrange_at(places.at[node]);
        for (size_t c = 0; c < width; c++)
            EACH_TERM (i)
                sums[c].at[i] += rules[c].at[node] * basis.at[i];
    }
}

fmss_status piecewise_append(piecewise *f, double end, const piece_vector *terms, arena *memory,
                             fmss_error *error)
{
    curve_piece added = {.span = {piecewise_end(f), end}};
    ALLOCATE(added.terms, 2 * f->width, memory, error);
    added.head = added.terms + f->width;
    for (size_t c = 0; c < f->width; c++) {
        added.terms[c] = terms_values(&terms[c], &GAUSS_NODES);
        EACH_TERM (i)
            added.terms[c].at[i] *= GAUSS_WEIGHTS.at[i] * (end - added.span.low) / 2;
    }
    add_rules(f->width, added.span, added.terms, end, added.head);
    if (f->pieces.count > 0)
        add_rules(f->width, (interval){0, added.span.low},
                  f->pieces.items[f->pieces.count - 1].head, end, added.head);
    for (size_t c = 0; c < f->width; c++)
        added.terms[c] = terms[c];
    APPEND(f->pieces, added, memory, error);
    return FMSS_OK;
}

size_t piecewise_find(const piecewise *f, double time)
{
    size_t first = 0;
    for (size_t last = f->pieces.count; first < last;) {
        const size_t middle = (first + last) / 2;
        if (f->pieces.items[middle].span.high <= time)
            first = middle + 1;
        else
            last = middle;
    }
    return first;
}
