/* Pieces double in length from near 0, where a density may be infinite. Each is halved until a
 * polynomial fits it and has the probability that the tails give it, so no narrow peak is missed.
 */
#include "markov/renewal/sojourn.h"

#include <float.h>

enum {
    MOST_PIECES = 5000
};

static const double FIT = RENEWAL_ACCURACY / 4;

/* The chance of the first piece, which is flat and shared out as if there were no race. */
static const double LUMP = 1e-10;
static const double SHORTEST = 1e-280;

/* What rounding does to a time, and to a tail. */
static const double BLUR = 1e-14;
static const double TAIL_ERROR = 1e-11;

/* For the totals. */
static const double LEAST_CHANCE = 1e-22;

static double clock_tail(const sojourn *stay, size_t i, side end, double time)
{
    const size_t move = stay->moves.items[i];
    if (stay->unit.source->clocks[move].drawn)
        return duration_tail(time_of_move(stay->unit, move), end, time);
    const double hazard = stay->unit.numbers[move] * time;
    return end == UPPER ? exp(-hazard) : -expm1(-hazard);
}

double sojourn_tail(const sojourn *stay, side end, double time)
{
    double chance = end == UPPER;
    for (size_t i = 0; i < stay->moves.count; i++) {
        const double own = clock_tail(stay, i, end, time);
        chance = end == UPPER ? chance * own : chance + (1 - chance) * own;
    }
    return chance;
}

/* A move's own density, times the chance that no other has come due. */
static void densities_at(const sojourn *stay, double time, size_t node, piece_vector *values)
{
    const size_t count = stay->moves.count;
    const double unstruck = stay->plain_rate > 0 ? exp(-stay->plain_rate * time) : 1;
    for (size_t i = 0; i < count; i++) {
        const size_t move = stay->moves.items[i];
        values[i].at[node] =
            unstruck * (stay->unit.source->clocks[move].drawn
                            ? duration_density(time_of_move(stay->unit, move), time)
                            : stay->unit.numbers[move]);
    }
    for (size_t i = 0; count > 1 && i < count; i++) {
        if (!stay->unit.source->clocks[stay->moves.items[i]].drawn)
            continue;
        const double waits = clock_tail(stay, i, UPPER, time);
        for (size_t other = 0; other < count; other++)
            values[other].at[node] *= other == i ? 1 : waits;
    }
}

typedef struct sojourn_fitter {
    sojourn *stay;
    double slack; /* A chance that does not count. */
    piece_vector *terms;
    arena *memory;
    fmss_error *error;
} sojourn_fitter;

/* Leaves the terms in the fitter, and gives their integral. */
static double fit_terms(const sojourn_fitter *f, interval span, bool *fits)
{
    const double length = span.high - span.low;
    double sum = 0;
    for (size_t node = 0; node < PIECE_TERMS; node++)
        densities_at(f->stay, span.low + (1 + GAUSS_NODES.at[node]) * length / 2, node, f->terms);
    *fits = true;
    for (size_t i = 0; i < f->stay->moves.count; i++) {
        const double chance = piece_dot(&f->terms[i], &GAUSS_WEIGHTS) * length / 2;
        f->terms[i] = terms_through(&f->terms[i]);
        *fits = *fits && terms_error(&f->terms[i]) * length <=
                             (FIT + BLUR * span.high / length) * chance + f->slack;
        sum += chance;
    }
    return sum;
}

static fmss_status fit_span(const sojourn_fitter *f, interval span)
{
    sojourn *stay = f->stay;
    const double below = sojourn_tail(stay, LOWER, span.high);
    const double tail = below < 0.5 ? below : sojourn_tail(stay, UPPER, span.low);
    const double chance = tail - (below < 0.5 ? sojourn_tail(stay, LOWER, span.low)
                                              : sojourn_tail(stay, UPPER, span.high));
    const double blur = BLUR * span.high / (span.high - span.low);
    bool fits = false;
    const double sum = fit_terms(f, span, &fits);
    const double miss = fabs(sum - chance) - TAIL_ERROR * tail - f->slack;
    if (stay->densities.pieces.count > MOST_PIECES || !isfinite(sum))
        return REFUSE_AS(
            f->error, MESSAGE_NEEDS_SIMULATION, NOWHERE,
            "the times of \"%s\" span too many orders of size for the renewal equation",
            stay->unit.source->name);
    if (blur < 1 && !(fits && miss <= blur * chance)) {
        TRY(fit_span(f, (interval){span.low, interval_middle(span)}));
        return fit_span(f, (interval){interval_middle(span), span.high});
    }
    for (size_t i = 0; miss > 0 && sum > 0 && i < stay->moves.count; i++)
        EACH_TERM (power)
            f->terms[i].at[power] *= chance / sum;
    return piecewise_append(&stay->densities, span.high, f->terms, f->memory, f->error);
}

static fmss_status fit_start(const sojourn_fitter *f, double least_time)
{
    const sojourn *stay = f->stay;
    double end = least_time;
    double chance = sojourn_tail(stay, LOWER, end);
    while ((chance > LUMP || chance * end > f->slack * least_time) && end > SHORTEST) {
        end /= 4;
        chance = sojourn_tail(stay, LOWER, end);
    }
    double sum = 0;
    for (size_t i = 0; i < stay->moves.count; i++) {
        f->terms[i] = (piece_vector){{clock_tail(stay, i, LOWER, end)}};
        sum += f->terms[i].at[0];
    }
    for (size_t i = 0; sum > 0 && i < stay->moves.count; i++)
        f->terms[i].at[0] *= chance / sum / end;
    return piecewise_append(&f->stay->densities, end, f->terms, f->memory, f->error);
}

static fmss_status list_moves(sojourn *stay, size_t state, arena *memory, fmss_error *error)
{
    const process *source = stay->unit.source;
    for (size_t k = 0; k < source->transition_count; k++) {
        const random_time time = time_of_move(stay->unit, k);
        if (source->transitions[k].from != state)
            continue;
        APPEND(stay->moves, k, memory, error);
        if (!source->clocks[k].drawn)
            stay->plain_rate += stay->unit.numbers[k];
        else if (time.kind == DISTRIBUTION_UNIFORM || time.kind == DISTRIBUTION_BETA)
            APPEND(stay->corners, time.kind == DISTRIBUTION_BETA ? 1 : time.second, memory, error);
        if (source->clocks[k].drawn && time.kind == DISTRIBUTION_UNIFORM && time.first > 0)
            APPEND(stay->corners, time.first, memory, error);
    }
    stay->densities.width = stay->moves.count;
    return FMSS_OK;
}

fmss_status sojourn_fit(semi_markov unit, size_t state, resolution fine, double horizon,
                        arena *memory, sojourn *out, fmss_error *error)
{
    sojourn_fitter f = {out, FIT * fine.chance, NULL, memory, error};
    *out = (sojourn){.unit = unit};
    TRY(list_moves(out, state, memory, error));
    ALLOCATE(f.terms, out->moves.count, memory, error);
    out->typical = fine.time;
    while (out->typical > SHORTEST && sojourn_tail(out, LOWER, out->typical) > 0.5)
        out->typical /= 2;
    TRY(fit_start(&f, out->typical));
    for (interval span = {0, piecewise_end(&out->densities)};
         span.high < horizon && sojourn_tail(out, UPPER, span.high) > f.slack * 1e-3;) {
        span = (interval){span.high, 2 * span.high};
        for (size_t i = 0; i < out->corners.count; i++)
            if (out->corners.items[i] > span.low)
                span.high = lesser(span.high, out->corners.items[i]);
        TRY(fit_span(&f, span));
    }
    return FMSS_OK;
}

fmss_status sojourn_totals(semi_markov unit, size_t state, arena *scratch, double *chances,
                           double *mean, fmss_error *error)
{
    sojourn stay;
    TRY(sojourn_fit(unit, state, (resolution){1, LEAST_CHANCE}, (double)INFINITY, scratch, &stay,
                    error));
    *mean = 0;
    for (size_t i = 0; i < stay.moves.count; i++) {
        double *chance = &chances[stay.moves.items[i]];
        *chance = 0;
        for (size_t p = 0; p < stay.densities.pieces.count; p++) {
            const curve_piece *piece = &stay.densities.pieces.items[p];
            const double half = (piece->span.high - piece->span.low) / 2;
            const piece_vector values = terms_values(&piece->terms[i], &GAUSS_NODES);
            for (size_t node = 0; node < PIECE_TERMS; node++) {
                const double share = values.at[node] * GAUSS_WEIGHTS.at[node] * half;
                *chance += share;
                *mean += share * (piece->span.low + (1 + GAUSS_NODES.at[node]) * half);
            }
        }
        *chance = greater(0, *chance);
    }
    return FMSS_OK;
}
