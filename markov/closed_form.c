#include "markov/closed_form.h"

#include <string.h>

/* ---- Two states ------------------------------------------------------------------------------ */

/* At the pace of its two rates together, the chain forgets its start and draws a state afresh. */
typedef struct relaxation {
    double pace;
    double remembered, forgotten; /* The chances of no draw so far, and of some. */
    double limit[2];              /* The chances in a draw. */
} relaxation;

static relaxation relax(const generator *q, double time)
{
    const double pace = q->exits[0] + q->exits[1];
    if (pace == 0)
        return (relaxation){.remembered = 1};

    /* The smaller chance is computed, so that its complement loses no digit. */
    relaxation r = {.pace = pace, .limit = {q->exits[1] / pace, q->exits[0] / pace}};
    if (pace * time < M_LN2) {
        r.forgotten = -expm1(-pace * time);
        r.remembered = 1 - r.forgotten;
    } else {
        r.remembered = exp(-pace * time);
        r.forgotten = 1 - r.remembered;
    }
    return r;
}

static void two_state_probabilities(const generator *q, double time, double *probabilities)
{
    const relaxation r = relax(q, time);
    const double drawn = r.forgotten * (q->initial[0] + q->initial[1]);
    for (size_t s = 0; s < 2; s++)
        probabilities[s] = r.remembered * q->initial[s] + drawn * r.limit[s];
}

/* The chance of two draws or more, divided by the pace. */
static double redrawn_per_pace(relaxation r, double time)
{
    const double x = r.pace * time;
    if (x < 1e-3) /* The difference below would cancel. */
        return time * x * (1.0 / 2 - x * (1.0 / 3 - x * (1.0 / 8 - x / 30)));
    return r.forgotten / r.pace - time * r.remembered;
}

static void two_state_slopes(const generator *q, double time, const double *weights, double *slopes)
{
    const relaxation r = relax(q, time);
    const double span = r.remembered > 0 ? time : 0; /* The limit has no finite time. */
    const double redrawn = (r.remembered > 0 ? redrawn_per_pace(r, time) : 1 / r.pace) *
                           (q->initial[0] + q->initial[1]);
    for (size_t k = 0; k < q->transition_count; k++) {
        const transition move = q->transitions[k];
        slopes[k] = (weights[move.to] - weights[move.from]) *
                    (span * r.remembered * q->initial[move.from] + redrawn * r.limit[move.from]);
    }
    const double drawn = r.forgotten * (r.limit[0] * weights[0] + r.limit[1] * weights[1]);
    for (size_t s = 0; s < 2; s++)
        slopes[q->transition_count + s] = r.remembered * weights[s] + drawn;
}

/* ---- Three states ---------------------------------------------------------------------------- */

/* The least share of the terms that it is summed from, for a probability and for a slope. */
static const double PROBABILITY_SHARE = 1e-4;
static const double SLOPE_SHARE = 1e-7;

/* The eigenvalues of -Q are 0 and the roots of x^2 - sum x + product. So exp(Q t) takes the limit
 * to itself, and a vector d that sums to 0 to kept d + pushed d Q. */
typedef struct three_states {
    double rates[3][3], limit[3];
    double sum, product;
    double kept, pushed;
    double gap;  /* The square of half the roots' difference; negative if they are complex. */
    double even; /* The mean of exp(-x t) over both. */
} three_states;

static inline void decay(three_states *c, double time)
{
    const double half = c->sum / 2;
    c->gap = half * half - c->product;
    const double root = sqrt(fabs(c->gap));
    if (time == FMSS_STEADY) {
        c->pushed = c->even = 0;
    } else if (c->gap < 0) {
        const double fading = exp(-half * time);
        c->pushed = fading > 0 ? fading * sin(root * time) / root : 0;
        c->even = fading > 0 ? fading * cos(root * time) : 0;
    } else {
        const double slow = exp(-c->product / (half + root) * time);
        const double lag = 2 * root * time; /* Only a small one needs the slower expm1. */
        const double apart = lag < 0.03 ? -expm1(-lag) : 1 - exp(-lag);
        c->pushed = slow * (root > 0 ? apart / (2 * root) : time);
        c->even = slow * (1 - apart / 2);
    }
    c->kept = c->even + half * c->pushed;
}

/* A state's limit is in proportion to the weights of the spanning trees that lead to it. */
static inline bool solve_three(const generator *q, double time, three_states *c)
{
    double(*r)[3] = memset(c->rates, 0, sizeof c->rates);
    c->sum = q->exits[0] + q->exits[1] + q->exits[2];
    for (size_t k = 0; k < q->transition_count; k++)
        r[q->transitions[k].from][q->transitions[k].to] = q->rates[k];
    const double trees[] = {r[1][0] * q->exits[2] + r[1][2] * r[2][0],
                            r[2][1] * q->exits[0] + r[2][0] * r[0][1],
                            r[0][2] * q->exits[1] + r[0][1] * r[1][2]};
    c->product = trees[0] + trees[1] + trees[2];
    if (!(c->product > 1e-30 && c->sum < 1e15))
        return false;
    for (size_t s = 0; s < 3; s++)
        c->limit[s] = trees[s] / c->product;
    decay(c, time);
    return true;
}

static bool three_state_probabilities(const generator *q, double time, double *probabilities)
{
    three_states c;
    if (!solve_three(q, time, &c))
        return false;
    const double *start = q->initial;
    for (size_t s = 0; s < 3; s++) {
        const double settled = (start[0] + start[1] + start[2]) * c.limit[s];
        const double in =
            start[0] * c.rates[0][s] + start[1] * c.rates[1][s] + start[2] * c.rates[2][s];
        const double out = start[s] * q->exits[s];
        const double size =
            settled + fabs(c.kept) * (start[s] + settled) + fabs(c.pushed) * (in + out);
        probabilities[s] = settled + c.kept * (start[s] - settled) + c.pushed * (in - out);
        if (!(probabilities[s] >= PROBABILITY_SHARE * size))
            return false;
    }
    return true;
}

/* The convolution of `pushed` with itself, which is its slope by -product. */
static double twice_pushed(const three_states *c, double time)
{
    const double z = c->gap * time * time;
    return fabs(z) < 1e-3 ? c->pushed * time * time * (1.0 / 6 - z * (1.0 / 90 - z / 945))
                          : (time * c->even - c->pushed) / (2 * c->gap);
}

static double dot_three(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* A rate moves the sum of the roots, their product, the limit, and the first push. */
static bool three_state_slopes(const generator *q, double time, const double *weights,
                               double *slopes)
{
    three_states c;
    if (!solve_three(q, time, &c))
        return false;
    const double w[] = {0, weights[1] - weights[0], weights[2] - weights[0]};
    const double gain = dot_three(c.limit, w);
    const double excess[] = {-gain, w[1] - gain, w[2] - gain};
    double drift[3];
    for (size_t s = 0; s < 3; s++)
        drift[s] = dot_three(c.rates[s], w) - q->exits[s] * w[s];

    const double span = c.even == 0 && c.pushed == 0 ? 0 : time;
    const double twice = twice_pushed(&c, span);
    const double growth = (span * c.pushed - c.sum * twice) / 2; /* Of that, in time. */
    const double ahead = dot_three(q->initial, excess);
    const double pace = dot_three(q->initial, drift);
    const double by_sum = c.product * twice * ahead - growth * pace;
    const double by_product = -(growth + c.sum * twice) * ahead - twice * pace;
    const double total = q->initial[0] + q->initial[1] + q->initial[2];
    const double by_tree = total * (1 - c.kept) / c.product;
    const double size = total * (fabs(w[1]) + fabs(w[2])) * c.sum *
                        (1 / c.product + c.sum * fabs(twice) + span * fabs(c.pushed));
    double found[6];
    for (size_t k = 0; k < q->transition_count; k++) {
        const transition move = q->transitions[k];
        const size_t third = 3 - move.from - move.to;
        found[k] = by_sum + q->exits[third] * (by_product + by_tree * excess[move.to]) +
                   c.rates[move.to][third] * (by_product + by_tree * excess[third]) +
                   c.pushed * q->initial[move.from] * (w[move.to] - w[move.from]);
        if (!(fabs(found[k]) >= SLOPE_SHARE * size))
            return false;
    }
    for (size_t k = 0; k < q->transition_count; k++)
        slopes[k] = found[k];
    for (size_t s = 0; s < 3; s++)
        slopes[q->transition_count + s] =
            weights[0] + gain + c.kept * excess[s] + c.pushed * drift[s];
    return true;
}

/* ---- Either ---------------------------------------------------------------------------------- */

/* With no rate at all, the limit jumps as one leaves zero. */
static bool has_two_state_form(const generator *q, double time)
{
    return q->state_count == 2 && (time != FMSS_STEADY || (q->fastest > 0 && q->fastest < 1e300));
}

bool closed_form_probabilities(const generator *q, double time, double *probabilities)
{
    if (!has_two_state_form(q, time))
        return q->state_count == 3 && three_state_probabilities(q, time, probabilities);
    two_state_probabilities(q, time, probabilities);
    return true;
}

bool closed_form_slopes(const generator *q, double time, const double *weights, double *slopes)
{
    if (!has_two_state_form(q, time))
        return q->state_count == 3 && three_state_slopes(q, time, weights, slopes);
    two_state_slopes(q, time, weights, slopes);
    return true;
}
