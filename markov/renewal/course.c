/* Times and probabilities fall into classes by their size, and each class has a solution that is
 * just fine enough. So no answer depends on what else is asked. */
#include "markov/renewal/course.h"

#include <string.h>

#include "markov/renewal/equation.h"

enum {
    OCTAVES_A_CLASS = 8,
    KEY_TAIL = 4
};

static const double FINER = 1e-7;

/* No stay is told from one of no length before this, and no time is later than the next. */
static const interval TIMES = {1e-250, 1e250};

fmss_status unit_key(semi_markov unit, size_t extra, arena *memory, memo_key *out, double **tail,
                     fmss_error *error)
{
    const process *source = unit.source;
    const size_t moves = source->transition_count;
    const size_t size = 2 + number_count(source) + 2 * moves + extra;
    double *key = NULL;
    ALLOCATE(key, size, memory, error);
    *out = (memo_key){NULL, key, size, size};
    *key++ = (double)source->state_count;
    *key++ = (double)moves;
    memcpy(key, unit.numbers, number_count(source) * sizeof *key);
    *tail = key + number_count(source);
    for (size_t k = 0; k < moves; k++) {
        key[k] = source->clocks[k].drawn ? -1.0 - source->clocks[k].kind : key[k];
        *(*tail)++ = source->transitions[k].from;
        *(*tail)++ = source->transitions[k].to;
    }
    return FMSS_OK;
}

/* As a memo keeps it: the number of pieces, and then for each its span and the terms of each of
 * `width` columns, from the process's own start. */
static fmss_status flatten(const renewal_request *request, size_t width, arena *memory,
                           size_t *size, double **out, fmss_error *error)
{
    const process *source = request->unit.source;
    const double *initial = request->unit.numbers + source->transition_count;
    piecewise v;
    TRY(renewal_solve(request, memory, &v, error));
    *size = 1 + v.pieces.count * (2 + width * PIECE_TERMS);
    ALLOCATE(*out, *size, memory, error);
    double *next = *out;
    *next++ = (double)v.pieces.count;
    for (const curve_piece *piece = v.pieces.items; piece < v.pieces.items + v.pieces.count;
         piece++) {
        *next++ = piece->span.low;
        *next++ = piece->span.high;
        for (size_t c = 0; c < width; c++, next += PIECE_TERMS)
            for (size_t start = 0; start < source->state_count; start++)
                EACH_TERM (power)
                    next[power] +=
                        initial[start] *
                        piece->terms[start * (v.width / source->state_count) + c].at[power];
    }
    return FMSS_OK;
}

static double reach_of(const double *solution, size_t width)
{
    return solution[2 + ((size_t)solution[0] - 1) * (2 + width * PIECE_TERMS)];
}

/* Any solution of the class that reaches the time will do. Each new one goes twice as far at least.
 */
static fmss_status find_solution(process_solver *solver, renewal_request request, double time,
                                 size_t width, const double **out, fmss_error *error)
{
    memo_key key;
    double *tail = NULL;
    double *made = NULL;
    size_t size = 0;
    arena_reset(&solver->scratch);
    TRY(unit_key(request.unit, KEY_TAIL, &solver->scratch, &key, &tail, error));
    tail[0] = request.fine.chance;
    tail[1] = request.counts_moves;
    tail[2] = request.fine.time = exp2(floor(logb(time) / OCTAVES_A_CLASS) * OCTAVES_A_CLASS);
    while ((*out = memo_find(&solver->lasting, key)) != NULL) {
        if (reach_of(*out, width) >= time)
            return FMSS_OK;
        request.horizon = greater(request.horizon, 2 * reach_of(*out, width));
        tail[3]++;
    }
    request.horizon = interval_clamp((interval){time, ldexp(request.fine.time, OCTAVES_A_CLASS)},
                                     request.horizon);
    request.watch = solver->watch;
    TRY(flatten(&request, width, &solver->scratch, &size, &made, error));
    memo_store(&solver->lasting, key, size, made);
    *out = made;
    return FMSS_OK;
}

static double value_or_slope(const double *piece, size_t column, double time, bool wants_slope)
{
    const double *terms = piece + 2 + column * PIECE_TERMS;
    const double length = piece[1] - piece[0];
    const double x = ((time - piece[0]) + (time - piece[1])) / length;
    double value = 0;
    double slope = 0;
    for (size_t power = PIECE_TERMS; power-- > 0;) {
        slope = slope * x + value;
        value = value * x + terms[power];
    }
    return wants_slope ? 2 * slope / length : value;
}

/* Fills the probabilities or the flows, and gives the least of the values that are not 0. Rounding
 * lets all of them drift alike, by about 1e-16 a move. */
static double read_solution(const renewal_request *request, const double *solution, size_t width,
                            double time, double *out)
{
    const process *source = request->unit.source;
    const size_t first = request->counts_moves ? source->state_count : 0;
    const double *piece = solution + 1;
    double total = 0;
    double sum = 0;
    double least = 1;
    while (piece[1] < time)
        piece += 2 + width * PIECE_TERMS;
    for (size_t s = 0; s < source->state_count; s++) {
        total += request->unit.numbers[source->transition_count + s];
        sum += greater(0, value_or_slope(piece, s, time, false));
    }
    for (size_t c = first; c < width; c++) {
        const double value = value_or_slope(piece, c, time, request->counts_moves);
        const double size = fabs(value) * (request->counts_moves ? time : 1);
        least = size > 0 ? lesser(least, size) : least;
        out[c - first] = sum > 0 ? greater(0, value) * (total / sum) : 0;
    }
    return least;
}

static fmss_status follow(process_solver *solver, renewal_request request, double time, double *out,
                          fmss_error *error)
{
    const process *source = request.unit.source;
    const size_t width =
        source->state_count + (request.counts_moves ? source->transition_count : 0);
    time = interval_clamp(TIMES, time);
    request.fine.chance = COARSE_CHANCE;
    for (;;) {
        const double *solution = NULL;
        TRY(find_solution(solver, request, time, width, &solution, error));
        const double least = read_solution(&request, solution, width, time, out);
        const double before = request.fine.chance;
        while (solver->keeps_small && least < request.fine.chance &&
               request.fine.chance > 2 * FINEST_CHANCE)
            request.fine.chance *= FINER;
        if (request.fine.chance == before)
            return FMSS_OK;
    }
}

fmss_status course_probabilities(process_solver *solver, semi_markov unit, double time,
                                 double horizon, double *probabilities, fmss_error *error)
{
    if (time > 0)
        return follow(solver, (renewal_request){unit, .horizon = horizon}, time, probabilities,
                      error);
    memcpy(probabilities, unit.numbers + unit.source->transition_count,
           unit.source->state_count * sizeof *probabilities);
    return FMSS_OK;
}

fmss_status course_flows(process_solver *solver, semi_markov unit, double time, double horizon,
                         double *flows, fmss_error *error)
{
    return follow(solver, (renewal_request){unit, .horizon = horizon, .counts_moves = true}, time,
                  flows, error);
}
