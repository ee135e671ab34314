/* It is solved piece after piece: each continues the last, and meets the equation at Radau's nodes.
 * Both factors of a convolution are polynomials in pieces, so its integrals are exact, and a piece
 * may be far longer than a repair. A brief pulse of probability could fall between the nodes, but
 * it leaves a step in the number of moves, which cannot. */
#include "markov/renewal/equation.h"

#include <string.h>

#include "base/number.h"

enum {
    NODES = PIECE_TERMS - 1,
    MOST_STATES = 100,
    MOST_KINKS = 500,
    DEEPEST_KINK = 5,
    MOST_GROWTH = 4
};

/* In products. */
static const double MOST_WORK = 2e10;
static const double WORK_OF_AN_INTEGRAL = 500;

/* What rounding leaves in a piece's last terms, as a share of what it blurs. */
static const double NOISE = 1e-13;

/* A time at which a derivative of this order may jump. */
typedef struct kink {
    double time;
    size_t order;
} kink;

typedef struct renewal_solver {
    const renewal_request *request;
    size_t state_count, columns; /* Of v. */
    sojourn *stays;
    piecewise *solution;
    LIST(kink) kinks;

    /* A piece is its start plus (1 + x) times a polynomial. A row has the factors on the terms of
     * those, for all states, and then what they come to in each column. */
    double *starts, *rows, *sums;
    size_t row_size;
    piece_vector *terms;
    double work;
    arena *memory;
    fmss_error *error;
} renewal_solver;

/* ---- Convolutions ---------------------------------------------------------------------------- */

/* Adds a rule over some lags, applied to each power of the variable of a piece that has `lags`. */
KERNEL void add_moments(piece_vector rule, interval part, interval lags, piece_vector *moments)
{
    static const piece_vector ONES = {{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}};
    const piece_vector places = nodes_within(part, lags);
    for (size_t power = 0; power < PIECE_TERMS; power++) {
        moments->at[power] += piece_dot(&rule, &ONES);
        EACH_TERM (i)
            rule.at[i] *= -places.at[i];
    }
}

/* The integrals of density `i` times each power of the variable of a piece, which ended `lags.low`
 * ago, or will end, and began `lags.high` ago. */
KERNEL piece_vector moments_over(renewal_solver *s, const piecewise *densities, size_t i,
                                 interval lags)
{
    const curve_piece *pieces = densities->pieces.items;
    piece_vector moments = {{0}};
    size_t p = piecewise_find(densities, lags.low <= 0 ? lags.high : lags.low);
    if (lags.low <= 0 && p > 0)
        add_moments(pieces[p - 1].head[i], (interval){0, pieces[p - 1].span.high}, lags, &moments);
    for (; p < densities->pieces.count && pieces[p].span.low < lags.high; p++) {
        const interval part = interval_meet(lags, pieces[p].span);
        const piece_vector places = nodes_within(part, pieces[p].span);
        piece_vector rule = terms_values(&pieces[p].terms[i], &places);
        EACH_TERM (node)
            rule.at[node] *= GAUSS_WEIGHTS.at[node] * (part.high - part.low) / 2;
        if (part.low < part.high)
            add_moments(rule, part, lags, &moments);
        s->work += WORK_OF_AN_INTEGRAL;
    }
    return moments;
}

/* Adds to the sums what the finished pieces of state `to` give. Those at the start, which are many
 * and short, meet one piece of the density as a rule. */
KERNEL void add_history(renewal_solver *s, const piecewise *densities, size_t i, size_t to,
                        double time)
{
    const size_t last = piecewise_find(densities, time);
    for (size_t p = s->solution->pieces.count; p-- > 0;) {
        const curve_piece *past = &s->solution->pieces.items[p];
        const interval lags = {time - past->span.high, time - past->span.low};
        if (lags.low >= piecewise_end(densities))
            return;
        s->work += (double)(PIECE_TERMS * s->columns);
        if (last < densities->pieces.count && lags.low >= densities->pieces.items[last].span.low) {
            const curve_piece *piece = &densities->pieces.items[last];
            const piece_vector places = nodes_within((interval){time, lags.low}, piece->span);
            const piece_vector values = terms_values(&piece->terms[i], &places);
            for (size_t c = 0; c < s->columns; c++)
                s->sums[c] += piece_dot(&values, &past->head[to * s->columns + c]);
            return;
        }
        const piece_vector moments = moments_over(s, densities, i, lags);
        for (size_t c = 0; c < s->columns; c++)
            s->sums[c] += piece_dot(&moments, &past->terms[to * s->columns + c]);
    }
}

/* ---- One piece ------------------------------------------------------------------------------- */

KERNEL void add_move(renewal_solver *s, const sojourn *stay, size_t i, interval span, double time,
                     double *row)
{
    const size_t move = stay->moves.items[i];
    const size_t to = stay->unit.source->transitions[move].to;
    const piece_vector moments =
        moments_over(s, &stay->densities, i, (interval){time - span.high, time - span.low});
    double *known = row + s->state_count * NODES;
    double *count = known + s->state_count + (s->request->counts_moves ? move : 0);
    for (size_t power = 0; power < NODES; power++)
        row[to * NODES + power] -= moments.at[power] + moments.at[power + 1];
    for (size_t c = 0; c < s->columns; c++)
        s->sums[c] = moments.at[0] * s->starts[to * s->columns + c];
    add_history(s, &stay->densities, i, to, time);
    for (size_t c = 0; c < s->columns; c++) {
        known[c] += s->sums[c];
        *count += c < s->state_count ? s->sums[c] : 0;
    }
}

KERNEL void pose(renewal_solver *s, interval span)
{
    memset(s->rows, 0, s->state_count * NODES * s->row_size * sizeof *s->rows);
    for (size_t r = 0; r < s->state_count * NODES; r++) {
        const size_t state = r / NODES;
        const sojourn *stay = &s->stays[state];
        const double x = RADAU_NODES.at[1 + r % NODES];
        const double time = span.high - (1 - x) * (span.high - span.low) / 2;
        double *row = s->rows + r * s->row_size;
        double *known = row + s->state_count * NODES;
        for (size_t power = 0; power < NODES; power++)
            row[state * NODES + power] = power == 0 ? 1 + x : x * row[state * NODES + power - 1];
        for (size_t c = 0; c < s->columns; c++)
            known[c] = -s->starts[state * s->columns + c];
        known[state] += sojourn_tail(stay, UPPER, time);
        for (size_t i = 0; i < stay->moves.count; i++)
            add_move(s, stay, i, span, time, row);
    }
}

KERNEL void subtract_row(renewal_solver *s, size_t from, size_t r, size_t first)
{
    double *row = s->rows + from * s->row_size;
    const double *pivot = s->rows + r * s->row_size;
    const double factor = row[r] / pivot[r];
    if (factor == 0)
        return;
#pragma omp simd
    for (size_t c = first; c < s->row_size; c++)
        row[c] -= factor * pivot[c];
    s->work += (double)(s->row_size - first);
}

/* A pivot comes from the rows of its own state, so that a small chance meets no large one. */
KERNEL void eliminate(renewal_solver *s)
{
    const size_t size = s->state_count * NODES;
    for (size_t r = 0; r < size; r++) {
        double *row = s->rows + r * s->row_size;
        double *best = row;
        for (size_t other = r + 1; other % NODES != 0; other++)
            if (fabs(s->rows[other * s->row_size + r]) > fabs(best[r]))
                best = s->rows + other * s->row_size;
        for (size_t c = r; c < s->row_size; c++) {
            const double moved = row[c];
            row[c] = best[c];
            best[c] = moved;
        }
        for (size_t other = r + 1; other < size; other++)
            subtract_row(s, other, r, r + 1);
    }
    for (size_t r = size; r-- > 0;)
        for (size_t other = 0; other < r; other++)
            subtract_row(s, other, r, size);
}

KERNEL interval sizes_of(const piece_vector *terms)
{
    const piece_vector values = terms_values(terms, &RADAU_NODES);
    interval sizes = {(double)INFINITY, 0};
    for (size_t i = 0; i < PIECE_TERMS; i++)
        sizes = interval_hull(sizes, interval_point(fabs(values.at[i])));
    return sizes;
}

/* Rounding blurs a piece's values, its times, and the start that the last one left it. Before any
 * time that is asked for, an error counts by the share of a stay that it lasts. */
KERNEL double allowed_error(const renewal_solver *s, size_t f, interval span)
{
    const size_t count = s->solution->pieces.count;
    const interval sizes = sizes_of(&s->terms[f]);
    const double before =
        count > 0 ? sizes_of(&s->solution->pieces.items[count - 1].terms[f]).high : 0;
    const double by_time = (sizes.high - sizes.low) * span.high / (span.high - span.low);
    const double briefness =
        span.high < s->request->fine.time
            ? greater(1, s->stays[f / s->columns].typical / (span.high - span.low))
            : 1;
    return briefness * (RENEWAL_ACCURACY * (sizes.low + s->request->fine.chance) +
                        NOISE * (sizes.high + before + by_time));
}

/* Reads the terms off, and gives their error as a share of what is allowed. */
KERNEL double judge(const renewal_solver *s, interval span)
{
    double worst = 0;
    for (size_t f = 0; f < s->solution->width; f++) {
        piece_vector *terms = &s->terms[f];
        *terms = (piece_vector){{s->starts[f]}};
        for (size_t power = 0, r = f / s->columns * NODES; power < NODES; power++, r++) {
            const double *row = s->rows + r * s->row_size;
            const double term = row[s->state_count * NODES + f % s->columns] / row[r];
            terms->at[power] += term;
            terms->at[power + 1] += term;
        }
        const double share = terms_error(terms) / allowed_error(s, f, span);
        worst = isnan(share) ? (double)INFINITY : greater(worst, share);
    }
    return worst;
}

KERNEL double try_plainly(renewal_solver *s, interval span)
{
    pose(s, span);
    eliminate(s);
    return judge(s, span);
}

FOR_PROCESSOR("avx2") static double try_with_avx2(renewal_solver *s, interval span)
{
    return try_plainly(s, span);
}

static double try_piece(renewal_solver *s, interval span)
{
    return PROCESSOR_HAS("avx2") ? try_with_avx2(s, span) : try_plainly(s, span);
}

/* ---- All of them ----------------------------------------------------------------------------- */

/* Each corner of a density repeats a kink, one order higher. The rest are left to shorter pieces.
 */
static fmss_status pass_kink(renewal_solver *s, kink passed)
{
    for (size_t state = 0; passed.order < DEEPEST_KINK && state < s->state_count; state++)
        for (size_t i = 0; i < s->stays[state].corners.count; i++) {
            const kink echo = {passed.time + s->stays[state].corners.items[i], passed.order + 1};
            size_t k = 0;
            while (k < s->kinks.count &&
                   fabs(s->kinks.items[k].time - echo.time) > 1e-13 * echo.time)
                k++;
            if (k == s->kinks.count && k < MOST_KINKS)
                APPEND(s->kinks, echo, s->memory, s->error);
        }
    return FMSS_OK;
}

static kink next_kink(const renewal_solver *s, double time)
{
    kink next = {(double)INFINITY, 0};
    for (size_t k = 0; k < s->kinks.count; k++)
        if (s->kinks.items[k].time > time && s->kinks.items[k].time < next.time)
            next = s->kinks.items[k];
    return next;
}

static fmss_status accept_piece(renewal_solver *s, double end, kink next)
{
    for (size_t f = 0; f < s->solution->width; f++)
        s->starts[f] = terms_values(&s->terms[f], &RADAU_NODES).at[NODES];
    s->work += (double)s->solution->width * 20 * WORK_OF_AN_INTEGRAL;
    TRY(piecewise_append(s->solution, end, s->terms, s->memory, s->error));
    return end == next.time ? pass_kink(s, next) : FMSS_OK;
}

static fmss_status refuse_work(const renewal_solver *s)
{
    return REFUSE_AS(s->error, MESSAGE_NEEDS_SIMULATION, NOWHERE,
                     "the renewal equation of \"%s\" is past its limit of work at t = %s",
                     s->request->unit.source->name,
                     number_with_digits(piecewise_end(s->solution), 3).text);
}

/* The error of a first piece falls slowly with its length, where a density is infinite at 0. */
static double next_step(interval tried, double error)
{
    const interval factors = {1.0 / 16, error <= 1 ? 2 : tried.low > 0 ? 0.7 : 0.25};
    return (tried.high - tried.low) * interval_clamp(factors, 0.88 * pow(error, -1.0 / NODES));
}

static fmss_status march(renewal_solver *s)
{
    double step = s->request->fine.time;
    while (piecewise_end(s->solution) < s->request->horizon) {
        const double reached = piecewise_end(s->solution);
        const double longest = reached > 0 ? (MOST_GROWTH - 1) * reached : step;
        const kink next = next_kink(s, reached);
        const interval span = {reached, lesser(reached + lesser(step, longest), next.time)};
        if (s->work > MOST_WORK || span.high == reached)
            return refuse_work(s);
        const double error = try_piece(s, span);
        if (error <= 1)
            TRY(accept_piece(s, span.high, next));
        if (error > 1 || span.high < next.time)
            step = next_step(span, error);
        TRY(monitor_poll(s->request->watch, s->error));
    }
    return FMSS_OK;
}

fmss_status renewal_solve(const renewal_request *request, arena *memory, piecewise *out,
                          fmss_error *error)
{
    const process *source = request->unit.source;
    const size_t n = source->state_count;
    const size_t columns = n + (request->counts_moves ? source->transition_count : 1);
    renewal_solver s = {request,          n,
                        columns,          .solution = out,
                        .memory = memory, .row_size = n * NODES + columns,
                        .error = error};
    if (n > MOST_STATES)
        return REFUSE_AS(error, MESSAGE_NEEDS_SIMULATION, NOWHERE,
                         "\"%s\" is past the limit of %d states for the renewal equation",
                         source->name, MOST_STATES);
    *out = (piecewise){.width = n * columns};
    ALLOCATE(s.stays, n, memory, error);
    ALLOCATE(s.terms, out->width, memory, error);
    ALLOCATE(s.starts, out->width + columns + n * NODES * s.row_size, memory, error);
    s.sums = s.starts + out->width;
    s.rows = s.sums + columns;
    for (size_t state = 0; state < n; state++) {
        s.starts[state * columns + state] = 1;
        TRY(sojourn_fit(request->unit, state, request->fine, (MOST_GROWTH + 1) * request->horizon,
                        memory, &s.stays[state], error));
    }
    TRY(pass_kink(&s, (kink){0, 0}));
    return march(&s);
}
