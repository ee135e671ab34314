#include "markov/propagator.h"

#include <string.h>

/* Of one series, whose terms then stay far from overflow. */
static const double MOST_JUMPS = 200;

static const double NEGLIGIBLE_TERM = 1e-17;

void row_propagate(const row_space *rows, const double *row, propagator by, size_t offset,
                   double *out)
{
    const size_t n = rows->state_count;
    memset(out, 0, rows->size * sizeof *out);
    for (size_t from = 0; from < n; from++) {
        if (by[from] == NULL)
            continue;
        const double *moves = by[from] + offset;
        const double chance = row[from];
        for (size_t at = 0; at < rows->size; at += n) {
            const double slope = at > 0 ? row[at + from] : 0;
            for (size_t s = 0; (chance != 0 || slope != 0) && s < n; s++)
                out[at + s] += chance * moves[at + s] + slope * moves[s];
        }
    }
}

/* An error in either sum would double with every squaring. */
void row_normalize(const row_space *rows, double *row)
{
    const size_t n = rows->state_count;
    for (size_t at = 0; at < rows->size; at += n) {
        double sum = 0;
        for (size_t s = 0; s < n; s++)
            sum += row[at + s] = at == 0 ? greater(0, row[s]) : row[at + s];
        for (size_t s = 0; s < n; s++)
            row[at + s] = at == 0 ? row[s] / sum : row[at + s] - sum * row[s];
    }
}

fmss_status propagator_new(const row_space *rows, propagator like, propagator *out)
{
    double **made = NULL;
    ALLOCATE(made, rows->state_count, rows->memory, rows->error);
    for (size_t s = 0; s < rows->state_count; s++)
        if (like == NULL || like[s] != NULL)
            ALLOCATE(made[s], rows->size, rows->memory, rows->error);
    *out = made;
    return FMSS_OK;
}

fmss_status propagator_square(const row_space *rows, propagator half, propagator out)
{
    for (size_t s = 0; s < rows->state_count; s++) {
        if (half[s] == NULL)
            continue;
        TRY(s % 16 == 15 ? monitor_poll(rows->watch, rows->error) : FMSS_OK);
        row_propagate(rows, half[s], half, 0, out[s]);
        row_normalize(rows, out[s]);
    }
    return FMSS_OK;
}

/* ---- Constant rates -------------------------------------------------------------------------- */

/* The term times (Q + fastest) * factor, in which no entry is negative. */
static void next_term(const constant_flow *flow, double factor)
{
    const generator *q = flow->q;
    const double *slopes = flow->slopes;
    for (size_t at = 0; at < flow->rows.size; at += q->state_count) {
        const double *term = flow->term + at;
        double *next = flow->next + at;
        for (size_t s = 0; s < q->state_count; s++)
            next[s] = term[s] * ((q->fastest - q->exits[s]) * factor);
        for (size_t k = 0; k < q->transition_count; k++) {
            const transition move = q->transitions[k];
            const double shift = at > 0 ? flow->term[move.from] * (*slopes++ * factor) : 0;
            next[move.to] += term[move.from] * (q->rates[k] * factor) + shift;
            next[move.from] -= shift;
        }
    }
}

/* A derivative has one jump more to make than its probability. */
static void sum_series(constant_flow *flow, double time, double *row)
{
    const double jumps = flow->q->fastest * time;
    const double stays = exp(-jumps);
    memcpy(flow->term, row, flow->rows.size * sizeof *row);
    for (size_t k = 1, idle = 0; idle < 2; k++) {
        double *term = flow->next;
        bool counts = (double)k < jumps;
        next_term(flow, time / (double)k);
        flow->next = flow->term;
        flow->term = term;
        for (size_t at = 0; at < flow->rows.size; at++)
            row[at] += term[at];
        for (size_t s = 0; s < flow->rows.state_count; s++)
            counts = counts || term[s] > NEGLIGIBLE_TERM * row[s] + DBL_MIN;
        idle = counts ? 0 : idle + 1;
    }
    for (size_t at = 0; at < flow->rows.size; at++)
        row[at] *= stays;
}

static fmss_status take_jumps(constant_flow *flow, double time, double *row)
{
    const size_t pieces = (size_t)(flow->q->fastest * time / MOST_JUMPS) + 1;
    for (size_t i = 0; time > 0 && i < pieces; i++)
        sum_series(flow, time / (double)pieces, row);
    return flow->rows.state_count > 16 ? monitor_poll(flow->rows.watch, flow->rows.error) : FMSS_OK;
}

static fmss_status add_power(constant_flow *flow, double step)
{
    const size_t count = flow->powers.count;
    propagator power = NULL;
    TRY(propagator_new(&flow->rows, NULL, &power));
    for (size_t s = 0; count == 0 && s < flow->rows.state_count; s++) {
        power[s][s] = 1;
        TRY(take_jumps(flow, step, power[s]));
        row_normalize(&flow->rows, power[s]);
    }
    TRY(count == 0 ? FMSS_OK
                   : propagator_square(&flow->rows, flow->powers.items[count - 1], power));
    APPEND(flow->powers, power, flow->rows.memory, flow->rows.error);
    return FMSS_OK;
}

/* The jumps of a step cost a few products with a matrix. */
fmss_status flow_advance(constant_flow *flow, double time, double *row)
{
    const double n = (double)flow->rows.state_count;
    const double step = 4 * n * n / (n + (double)flow->q->transition_count) / flow->q->fastest;
    const double rest = fmod(time, step);
    if (flow->term == NULL) {
        ALLOCATE(flow->term, 2 * flow->rows.size, flow->rows.memory, flow->rows.error);
        flow->next = flow->term + flow->rows.size;
    }
    double steps = lesser(round((time - rest) / step), DBL_MAX);
    for (size_t digit = 0; steps > 0; digit++) {
        TRY(digit == flow->powers.count ? add_power(flow, step) : FMSS_OK);
        const double half = floor(steps / 2);
        if (steps > 2 * half) {
            row_propagate(&flow->rows, row, flow->powers.items[digit], 0, flow->term);
            memcpy(row, flow->term, flow->rows.size * sizeof *row);
        }
        steps = half;
    }
    return take_jumps(flow, rest, row);
}
