#include "markov/exponential.h"

#include <float.h>

#include "base/processor.h"

enum {
    SMALL = 4,          /* Up to so many states, loops are unrolled and matrices on the stack. */
    WORTH_POLLING = 16, /* From so many states on, the clock is cheap beside a product. */
    MATRICES = 7,       /* In an `exponential`. */
};

/* The most jumps that one step may be expected to hold. */
static const double JUMPS_IN_A_STEP = 0.25;

/* Matrices of n by n, row after row, for a step h. Killing leads to one more state, the last.
 *
 * Entry (j, i) of `response` is the integral over u from 0 to h of the probability of state i at u,
 * times the weight expected at h from state j at u. A rate from i to j trades what i expects for
 * what j does, so its slope is entry (j, i) less entry (i, i). This is the Fréchet derivative of
 * the exponential in the one direction `weights` times `initial`. */
typedef struct exponential {
    size_t n;
    const double *initial, *weights; /* Without weights there is no response. */
    double *jumps;                   /* h (Q + fastest I), which has no negative entry. */
    double *moves, *moves_term;      /* exp(h Q), and the last term of its series. */
    double *response, *response_term;
    double *product, *other_product;
} exponential;

KERNEL void multiply_rows(size_t n, const double *restrict a, const double *restrict b,
                          double *restrict product)
{
    for (size_t i = 0; i < n; i++) {
        double *row = product + i * n;
        for (size_t j = 0; j < n; j++)
            row[j] = a[i * n] * b[j];
        for (size_t k = 1; k < n; k++) {
            if (n > SMALL && a[i * n + k] == 0)
                continue;
            for (size_t j = 0; j < n; j++)
                row[j] += a[i * n + k] * b[k * n + j];
        }
    }
}

FOR_PROCESSOR("avx2")
static void multiply_with_avx2(size_t n, const double *restrict a, const double *restrict b,
                               double *restrict product)
{
    multiply_rows(n, a, b, product);
}

static void multiply(size_t n, const double *restrict a, const double *restrict b,
                     double *restrict product)
{
    if (n >= WORTH_POLLING && PROCESSOR_HAS("avx2"))
        multiply_with_avx2(n, a, b, product);
    else
        multiply_rows(n, a, b, product);
}

/* `count` numbers, `stride` apart, weighed by `factors`. */
static double dot(size_t count, const double *factors, const double *numbers, size_t stride)
{
    double sum = factors[0] * numbers[0];
    for (size_t i = 1; i < count; i++)
        sum += factors[i] * numbers[i * stride];
    return sum;
}

static void start_series(exponential e, const generator *q, double step)
{
    const size_t n = e.n;
    for (size_t i = 0; i < n * n; i++)
        e.jumps[i] = e.moves[i] = e.moves_term[i] = e.response[i] = e.response_term[i] = 0;
    for (size_t i = 0; i < n; i++) {
        const bool absorbs = i == q->state_count;
        e.jumps[i * n + i] = (q->fastest - (absorbs ? 0 : q->exits[i])) * step;
        e.moves[i * n + i] = e.moves_term[i * n + i] = 1;
        if (q->killing != NULL && !absorbs)
            e.jumps[i * n + n - 1] = q->killing[i] * step;
    }
    for (size_t k = 0; k < q->transition_count; k++)
        e.jumps[q->transitions[k].from * n + q->transitions[k].to] += q->rates[k] * step;
}

static void add_response_term(exponential e, double step, double over_order)
{
    const size_t n = e.n;
    multiply(n, e.jumps, e.response_term, e.product);
    for (size_t i = 0; i < n; i++) {
        const double stay = step * dot(n, e.initial, e.moves_term + i, n);
        for (size_t j = 0; j < n; j++)
            e.response_term[j * n + i] = (e.product[j * n + i] + e.weights[j] * stay) * over_order;
    }
    for (size_t i = 0; i < n * n; i++)
        e.response[i] += e.response_term[i];
}

/* Returns whether the term mattered to any entry, however small that entry is. */
static bool add_moves_term(exponential e, double over_order)
{
    multiply(e.n, e.jumps, e.moves_term, e.product);
    for (size_t i = 0; i < e.n * e.n; i++) {
        e.moves_term[i] = e.product[i] * over_order;
        e.moves[i] += e.moves_term[i];
    }
    for (size_t i = 0; i < e.n * e.n; i++)
        if (e.moves_term[i] > DBL_EPSILON * e.moves[i])
            return true;
    return false;
}

static double row_sum(size_t n, const double *row)
{
    double sum = row[0];
    for (size_t j = 1; j < n; j++)
        sum += row[j];
    return sum;
}

/* An error in the sum of a row would double with every squaring. */
static void normalize_rows(size_t n, const double *matrix, double *normalized)
{
    for (size_t i = 0; i < n; i++) {
        const double scale = 1 / row_sum(n, matrix + i * n);
        for (size_t j = 0; j < n; j++)
            normalized[i * n + j] = matrix[i * n + j] * scale;
    }
}

/* Only differences within a column count. What its entries share grows with time, and would
 * drown them. */
static void center_response(exponential e, double scale)
{
    for (size_t i = 0; i < e.n; i++) {
        const double shared = e.response[i * e.n + i];
        for (size_t j = 0; j < e.n; j++)
            e.response[j * e.n + i] = (e.response[j * e.n + i] - shared) * scale;
    }
}

static fmss_status keep_watch(exponential e, const generator *q, double done, fmss_error *error)
{
    return e.n < WORTH_POLLING ? FMSS_OK : monitor_advance(q->watch, done, error);
}

static fmss_status sum_series(exponential e, const generator *q, double step, fmss_error *error)
{
    bool mattered = true;
    for (int order = 1; mattered; order++) {
        TRY(keep_watch(e, q, 0, error));
        if (e.weights != NULL)
            add_response_term(e, step, 1.0 / order);
        mattered = add_moves_term(e, 1.0 / order);
    }
    /* Every row sums to exp(fastest * step), the factor that the shift of Q brought in. */
    if (e.weights != NULL)
        center_response(e, 1 / row_sum(e.n, e.moves));
    normalize_rows(e.n, e.moves, e.moves);
    return FMSS_OK;
}

static void double_step(exponential e)
{
    if (e.weights != NULL) {
        multiply(e.n, e.moves, e.response, e.product);
        multiply(e.n, e.response, e.moves, e.other_product);
        for (size_t i = 0; i < e.n * e.n; i++)
            e.response[i] = e.product[i] + e.other_product[i];
        center_response(e, 1);
    }
    multiply(e.n, e.moves, e.moves, e.product);
    normalize_rows(e.n, e.product, e.moves);
}

static void write_answer(exponential e, const generator *q, double *answer)
{
    if (e.weights == NULL) {
        for (size_t s = 0; s < e.n; s++)
            answer[s] = dot(e.n, e.initial, e.moves + s, e.n);
        return;
    }
    for (size_t k = 0; k < q->transition_count; k++)
        answer[k] = e.response[q->transitions[k].to * e.n + q->transitions[k].from];
    for (size_t s = 0; s < e.n; s++)
        answer[q->transition_count + s] = dot(e.n, e.weights, e.moves + s * e.n, 1);
}

static exponential lay_out(size_t n, const generator *q, const double *weights, double *room)
{
    return (exponential){.n = n,
                         .initial = q->initial,
                         .weights = weights,
                         .jumps = room,
                         .moves = room + n * n,
                         .moves_term = room + 2 * n * n,
                         .response = room + 3 * n * n,
                         .response_term = room + 4 * n * n,
                         .product = room + 5 * n * n,
                         .other_product = room + 6 * n * n};
}

/* Multiplies each of `alive` by the chance of no killing, at twice the time of the last. */
static fmss_status write_survivals(exponential e, const generator *q, survival_curve *curve,
                                   fmss_error *error)
{
    for (size_t k = 0; k < curve->count; k++) {
        double alive = 0;
        double killed = 0;
        for (size_t s = 0; s + 1 < e.n; s++) {
            alive += q->initial[s] * row_sum(e.n - 1, e.moves + s * e.n);
            killed += q->initial[s] * e.moves[s * e.n + e.n - 1];
        }
        if (killed < alive)
            alive = generator_mass(q, q->initial) - killed;
        curve->alive[k] *= curve->copies == 1 ? alive : pow(alive, curve->copies);
        if (curve->alive[k] < VANISHED)
            curve->count = k;
        TRY(keep_watch(e, q, 0, error));
        if (k + 1 < curve->count)
            double_step(e);
    }
    return FMSS_OK;
}

/* It has a curve or an answer. That is the slopes if there are weights, and else probabilities. */
typedef struct exponential_request {
    const generator *q;
    double time;
    const double *weights;
    double *answer;
    survival_curve *curve;
} exponential_request;

static fmss_status exponentiate(size_t n, exponential_request asked, double *room,
                                fmss_error *error)
{
    const generator *q = asked.q;
    const exponential e = lay_out(n, q, asked.weights, room);
    double step = asked.time;
    size_t halvings = 0;
    for (; q->fastest * step > JUMPS_IN_A_STEP; halvings++)
        step /= 2;
    start_series(e, q, step);
    TRY(sum_series(e, q, step, error));
    for (size_t done = 0; done < halvings; done++) {
        TRY(keep_watch(e, q, (double)done / (double)halvings, error));
        double_step(e);
    }
    if (asked.answer != NULL)
        write_answer(e, q, asked.answer);
    return asked.curve != NULL ? write_survivals(e, q, asked.curve, error) : FMSS_OK;
}

static fmss_status solve(exponential_request asked, arena *scratch, fmss_error *error)
{
    const size_t n = asked.q->state_count + (asked.curve != NULL);
    double small_room[MATRICES * SMALL * SMALL];
    if (n == 3)
        return exponentiate(3, asked, small_room, error);
    if (n == SMALL)
        return exponentiate(SMALL, asked, small_room, error);
    double *room = arena_allocate(scratch, MATRICES * n, n * sizeof *room);
    if (room == NULL)
        return OUT_OF_MEMORY(error);
    return exponentiate(n, asked, room, error);
}

/* Flattening gives each of these its own copy of the code above for each constant size. */

__attribute__((flatten)) fmss_status exponential_probabilities(const generator *q, double time,
                                                               arena *scratch,
                                                               double *probabilities,
                                                               fmss_error *error)
{
    return solve((exponential_request){q, time, NULL, probabilities, NULL}, scratch, error);
}

__attribute__((flatten)) fmss_status exponential_slopes(const generator *q, double time,
                                                        const double *weights, arena *scratch,
                                                        double *slopes, fmss_error *error)
{
    return solve((exponential_request){q, time, weights, slopes, NULL}, scratch, error);
}

__attribute__((flatten)) fmss_status exponential_survivals(const generator *q, double time,
                                                           arena *scratch, survival_curve *curve,
                                                           fmss_error *error)
{
    return solve((exponential_request){q, time, NULL, NULL, curve}, scratch, error);
}
